"""Quantised LLRs: a sign, and a reliability quantised to levels of equal width.

Bits on the same level are ordered at random. The bounds model that as follows: a bit keeps its
unquantised reliability x, but its error probability is that of its whole level.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Flags, Floats, Ints
from .base import LlrTable, Memoryless, bin_edges_at
from .pam import Pam

# This fraction of a step orders the bits of one level, and is too small to have another effect.
TIE_BREAK = 1e-6


@dataclass(frozen=True)
class Quantised(Memoryless):
    """A PAM channel whose LLRs are quantised to `bits` bits, including the sign.

    Each level is `step` wide in reliability, and has the LLR of its midpoint. The top level extends
    to infinity.
    """

    channel: Pam
    bits: int
    step: float

    @functools.cached_property
    def edges(self) -> Floats:
        """The edges of the quantisation levels, from 0 to infinity."""
        return np.append(self.step * np.arange(2 ** (self.bits - 1)), np.inf)

    @functools.cached_property
    def breaks(self) -> Floats:
        """The reliabilities where the density jumps: quantiser edges, and PAM's own jumps."""
        return np.union1d(self.edges[1:-1], self.channel.breaks)

    @functools.cached_property
    def _log_masses(self) -> Floats:
        """The log probability of a bit's outcome, indexed [wrong or right, quantiser level]."""
        return np.array(self.channel.log_between(self.edges[:-1], self.edges[1:]))

    @functools.cached_property
    def _log_conditional(self) -> Floats:
        """The log probability that a bit is wrong or right, given its quantiser level.

        The array is indexed [wrong or right, level].
        """
        return np.asarray(self._log_masses - np.logaddexp(*self._log_masses))

    @functools.cached_property
    def _log_masses_above(self) -> Floats:
        """The log probability that a bit is wrong or right, and above each quantiser level.

        The array is indexed [wrong or right, level].
        """
        higher = np.logaddexp.accumulate(self._log_masses[:, :0:-1], axis=1)[:, ::-1]
        return np.hstack([higher, np.full((2, 1), -np.inf)])

    def llr_table(self) -> LlrTable:
        unit = self.step * self.channel.llr_per_reliability / 2
        wrong, right = self._log_masses
        return LlrTable(unit * np.arange(1, 2**self.bits, 2), wrong, right, unit)

    def _level(self, x: Floats) -> Ints:
        return np.searchsorted(self.edges[1:-1], x, "right")

    def _llrs(self, wrong: Flags, level: Ints, rank: Floats) -> Floats:
        size = (level + 0.5 + TIE_BREAK * rank) * (self.step * self.channel.llr_per_reliability)
        return np.where(wrong, -size, size)

    def noise(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        signed = self.channel.noise(shape, rng) / self.channel.llr_per_reliability
        return self._llrs(signed < 0, self._level(np.abs(signed)), rng.random(shape))

    def quantile(self, uniform: Floats) -> Floats:
        wrong, right = np.exp(self._log_masses)
        masses = np.append(wrong[::-1], right)  # in order of increasing LLR
        starts = np.append(0.0, np.cumsum(masses)[:-1])
        cell = np.searchsorted(starts, uniform, "right") - 1
        inside = np.minimum((uniform - starts[cell]) / np.maximum(masses[cell], 1e-300), 1.0)
        is_wrong, level = cell < len(wrong), cell - len(wrong)
        return self._llrs(
            is_wrong, np.where(is_wrong, -1 - level, level), np.where(is_wrong, 1 - inside, inside)
        )

    def bin_edges(self) -> Floats:
        ends = self.edges[1:-1]
        return bin_edges_at(
            self, np.union1d(np.linspace(0, 1.2, 19), ends if len(ends) < 16 else [])
        )

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        either = np.logaddexp(*self.channel.log_density(x))
        wrong, right = self._log_conditional[:, self._level(x)] + either
        return wrong, right

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        level = self._level(x)
        rest = np.logaddexp(*self.channel.log_between(x, self.edges[level + 1]))
        wrong, right = np.logaddexp(
            self._log_conditional[:, level] + rest, self._log_masses_above[:, level]
        )
        return wrong, right
