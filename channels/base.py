"""What a channel offers: LLRs to the simulator, and a reliability law to the bounds.

An LLR is log P(0)/P(1), and a bit 0 is sent as +1.
"""

import math
from abc import ABC, abstractmethod
from typing import Any, Protocol, runtime_checkable

import numpy as np

from ..model.arrays import Bits, Floats
from ..model.code import Code


class Channel(ABC):
    """Anything that turns sent bits into LLRs."""

    @abstractmethod
    def transmit(self, bits: Bits, rng: np.random.Generator) -> Floats:
        """LLRs for frames of bits, one frame a row."""

    @property
    def log_raw_ber(self) -> float | None:
        """The log chance that a hard decision is wrong; None if only a simulation can tell."""
        if isinstance(self, ReliabilityLaw):
            return float(self.log_beyond(np.zeros(1))[0][0])
        return None


class Memoryless(Channel):
    """A symmetric channel that treats each group of bits alike and independently.

    Its noise is one uniform number a group, which is what importance sampling tilts.
    """

    group = 1

    @abstractmethod
    def quantile(self, uniform: Floats) -> Floats:
        """The LLR of a sent 0 that has probability `uniform` of being undercut."""

    @abstractmethod
    def cuts(self) -> Floats:
        """Rising probabilities that cut the noise into bins, the most harmful bin first."""

    def noise(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        """LLRs for sent zeros."""
        return self.quantile(rng.random(shape))

    def transmit(self, bits: Bits, rng: np.random.Generator) -> Floats:
        return self.apply(self.noise((len(bits), bits.shape[1] // self.group), rng), bits)

    def apply(self, noise: Floats, bits: Bits) -> Floats:
        """Turn the LLRs of sent zeros, which are overwritten, into those of `bits`."""
        llrs = noise if self.group == 1 else np.repeat(noise, self.group, axis=1)
        llrs *= 1 - 2 * bits.view(np.int8)
        return llrs


@runtime_checkable
class Pairwise(Protocol):
    """A channel on which a word at distance w beats the sent one with the mean of z(θ)^w / 2."""

    def log_z(self, log_cosec2: Floats) -> Floats:
        """Given log(1/sin²θ), for 0 < θ < π/2 (Craig's form)."""


@runtime_checkable
class HighPrecision(Protocol):
    """A channel whose law is also written in mpmath, for `digits`."""

    def precise_law(self, mp: Any, x: Any) -> tuple[Any, Any, Any, Any]:
        """A unit's densities at x of being wrong and right, and then its masses beyond x."""


@runtime_checkable
class ReliabilityLaw(Protocol):
    """The joint law of one position's reliability x >= 0 and of its being wrong or right.

    Any object with the two methods is one.

    Notes
    -----
    The densities are smooth, but for jumps at the x in an optional attribute `breaks`. If the law
    ends, its end is the last of those, and the logarithms are -inf from there on.

    Examples
    --------
    >>> from .awgn import Awgn
    >>> wrong, right = Awgn(0.0, Code(3, 3)).log_beyond(np.zeros(1))
    >>> np.exp(wrong).round(4).tolist()  # BPSK's bit error rate at 0 dB
    [0.0786]
    """

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        """Log densities of being (wrong, right) with reliability x; together they have mass 1."""

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        """Log probabilities of being (wrong, right) with reliability above x."""


def noise_variance(ebn0: float, rate: float) -> float:
    """σ² = N/(2K·Eb/N0) for BPSK of unit energy, with Eb/N0 in dB."""
    return float(10 ** (-ebn0 / 10) / (2 * rate))


def precise_variance(mp: Any, ebn0: float, code: Code) -> Any:
    """The same in mpmath, from the decimal that the user wrote."""
    return code.n / (2 * code.k * 10 ** (mp.mpf(repr(ebn0)) / 10))


def mirrored_cuts(channel: Memoryless, distribution: ReliabilityLaw) -> Floats:
    """Cuts at 0, and on both sides of it at reliabilities past which errors grow ever rarer."""
    wrong = math.exp(distribution.log_beyond(np.zeros(1))[0][0])
    tails = wrong * np.exp(-30 * np.linspace(0, 1, 22) ** 1.7)
    tails = tails[tails > 0]
    right = np.exp(distribution.log_beyond(np.abs(channel.quantile(tails[1:])))[1])
    return np.sort(np.append(tails, np.clip(1 - right, wrong, 1 - 1e-9)))


def cuts_at(distribution: ReliabilityLaw, reliabilities: Floats) -> Floats:
    """Cuts at these rising reliabilities from 0 on, for wrong bits and for right ones."""
    wrong, right = distribution.log_beyond(reliabilities)
    below = -np.expm1(right[1:])
    below = below[below > max(math.exp(wrong[0]) * (1 + 1e-6), 1e-12)]  # else lost in rounding
    return np.append(np.exp(wrong[::-1]), np.minimum(below, 1 - 1e-9))
