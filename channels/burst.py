"""Errors in bursts: a two-state chain, the usual model of a decision-feedback equaliser."""

import math
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Bits, Flags, Floats
from ..model.code import Code
from .base import Channel


@dataclass(frozen=True)
class Burst(Channel):
    """The slicer errs with chance `p` after a right symbol, and `propagation` after a wrong.

    A wrong channel symbol has one wrong bit of its `bits`. With `precoding`, a symbol comes out
    wrong exactly where the chain changes state. Code symbols go to `depth` codewords in turn.
    """

    p: float
    propagation: float
    code: Code
    bits: int = 1
    depth: int = 1
    precoding: bool = False

    @property
    def length(self) -> int:
        """The channel symbols of one code symbol."""
        return self.code.m // self.bits

    @property
    def log_step(self) -> Floats:
        """[from, to]: the log chances of one step, where state 1 is an error of the slicer."""
        entering = np.array([self.p, self.propagation])
        with np.errstate(divide="ignore"):
            return np.stack([np.log1p(-entering), np.log(entering)], axis=1)

    @property
    def log_stationary(self) -> Floats:
        """The log chance of each state, long after the start."""
        odds = self.log_step[[1, 0], [0, 1]]
        return np.asarray(odds - np.logaddexp(*odds))

    @property
    def log_gap(self) -> Floats:
        """[from, to]: across the other codewords' symbols, between two of one's own."""
        gap, square, steps = log_identity(2), self.log_step, (self.depth - 1) * self.length
        while steps:
            gap = log_product(gap, square) if steps % 2 else gap
            square, steps = log_product(square, square), steps // 2
        return gap

    @property
    def wrong_steps(self) -> Flags:
        """[from, to]: whether the symbol comes out wrong."""
        return np.array([[0, 1], [1, 0]] if self.precoding else [[0, 1], [0, 1]], bool)

    @property
    def log_raw_ber(self) -> float:
        steps = self.log_stationary[:, None] + self.log_step
        return float(np.logaddexp.reduce(steps[self.wrong_steps])) - math.log(self.bits)

    def transmit(self, bits: Bits, rng: np.random.Generator) -> Floats:
        from .burst_sampling import wrong_symbols  # numba is slow to import, and bounds do without

        wrong = np.zeros((len(bits), self.code.n * self.length), bool)
        rates = -self.log_step[[0, 1], [0, 1]]
        start = math.exp(self.log_stationary[1])
        wrong_symbols(rates, start, self.length, self.depth, self.precoding, rng, wrong)
        return self.apply(wrong, bits, rng)

    def apply(self, wrong: Flags, bits: Bits, rng: np.random.Generator) -> Floats:
        """LLRs of size 1 for `bits`, with one bit flipped in each wrong channel symbol."""
        llrs, (frames, symbols) = np.where(bits, -1.0, 1.0), np.nonzero(wrong)
        llrs[frames, symbols * self.bits + rng.integers(0, self.bits, len(frames))] *= -1
        return llrs


def log_identity(size: int) -> Floats:
    """The logarithms of an identity matrix."""
    return np.where(np.eye(size) == 1, 0.0, -np.inf)


def log_product(left: Floats, right: Floats) -> Floats:
    """The matrix product, of and as logarithms."""
    return np.asarray(np.logaddexp.reduce(left[..., None] + right, axis=-2))
