"""A simulation's error counts, which add up over batches, and their confidence intervals."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from .arrays import Floats


class WeightedCount(NamedTuple):
    """The number of simulated frames with some event, and statistics of their importance weights.

    The statistics are the logarithms of the sum, the sum of squares and the maximum.
    """

    hits: int = 0
    log_sum: float = -math.inf
    log_squares: float = -math.inf
    log_largest: float = -math.inf

    @staticmethod
    def of(log_weights: Floats) -> "WeightedCount":
        """Return a count of simulated frames, given the logs of their importance weights."""
        log_sum, log_squares = (float(np.logaddexp.reduce(power * log_weights)) for power in (1, 2))
        largest = float(log_weights.max(initial=-np.inf))
        return WeightedCount(len(log_weights), log_sum, log_squares, largest)

    def plus(self, other: "WeightedCount") -> "WeightedCount":
        """Return the sum of two counts of simulated frames with importance weights."""
        log_sum, log_squares = np.logaddexp(self[1:3], other[1:3]).tolist()
        largest = max(self.log_largest, other.log_largest)
        return WeightedCount(self.hits + other.hits, log_sum, log_squares, largest)

    @property
    def effective(self) -> float:
        """The effective sample size: the number of equal weights that would be as informative."""
        return math.exp(2 * self.log_sum - self.log_squares) if self.hits else 0.0

    def interval(
        self, frames: int, weighted: bool, level: float = 0.95
    ) -> tuple[float, float, float]:
        """Return the estimate of the probability, and the ends of its confidence interval.

        Plain counts get the Clopper-Pearson interval. Weighted sums are skewed, so they get
        Student's interval on a log scale; fewer than two events say nothing about the weights not
        yet seen, and give the interval from 0 to 1. A sum that is too low has missed some large
        weights, so the upper end allows for one more event of the largest weight, as in Fay and
        Feuer's interval for weighted counts.

        >>> [round(value, 4) for value in WeightedCount(0).interval(100, weighted=False)]
        [0.0, 0.0, 0.0362]
        """
        tail, hits = (1 - level) / 2, self.hits
        if not weighted:
            low = _inverse_binomial_tail(hits, frames, tail) if hits else 0.0
            high = _inverse_binomial_tail(hits + 1, frames, 1 - tail) if hits < frames else 1.0
            return hits / frames, low, high
        estimate = math.exp(min(self.log_sum - math.log(frames), 0.0))
        if hits < 2:
            return estimate, 0.0, 1.0
        more = self.plus(WeightedCount.of(np.array([self.log_largest])))
        high = more.log_sum - math.log(frames) + more._log_margin(frames, tail)
        return estimate, estimate / math.exp(self._log_margin(frames, tail)), math.exp(min(high, 0))

    def _log_margin(self, frames: int, tail: float) -> float:
        spread = math.sqrt(max(1 / self.effective - 1 / frames, 0.0))
        return float(min(special.stdtrit(self.effective, 1 - tail) * spread, 50.0))


def _inverse_binomial_tail(hits: int, frames: int, probability: float) -> float:
    """Return the p at which `hits` or more events in `frames` frames have the given probability.

    scipy's own inverse, betaincinv, is far off for exactly 1000 hits in some 1e8 frames or more.
    """

    from scipy import optimize  # slow to import, which would delay every refusal

    def excess(log_p: float) -> float:
        return float(special.betainc(hits, float(frames - hits + 1), math.exp(log_p))) - probability

    return math.exp(optimize.brentq(excess, -80.0, 0.0, xtol=1e-13))


class BitErrors(NamedTuple):
    """The counts of wrong message bits after decoding, and of wrong bits before decoding.

    `raw` is counted only where no formula gives the raw BER. `shares` sums each frame's weight
    times the fraction of the frame's message bits that are wrong.
    """

    decoded: int = 0
    raw: int = 0
    shares: WeightedCount = WeightedCount()

    def plus(self, other: "BitErrors") -> "BitErrors":
        """Return the sum of the bit error counts of two batches of simulated frames."""
        return BitErrors(
            self.decoded + other.decoded, self.raw + other.raw, self.shares.plus(other.shares)
        )


class Tally(NamedTuple):
    """The counts of a simulation.

    `errors` counts the frames whose output is not the sent codeword, `misses` the frames whose list
    lacks the sent codeword, and `failures` the frames whose list is empty. `bits` is None if some
    batches were stored without bit counts. `undetected` counts the errors that `decode` would call
    ok, and is None if some batches were run without that count.
    """

    frames: int = 0
    failures: int = 0
    errors: WeightedCount = WeightedCount()
    misses: WeightedCount = WeightedCount()
    bits: BitErrors | None = BitErrors()
    undetected: WeightedCount | None = WeightedCount()

    def plus(self, other: "Tally") -> "Tally":
        """Return the sum of the frame and error counts of two batches of simulated frames."""
        return Tally(
            self.frames + other.frames,
            self.failures + other.failures,
            self.errors.plus(other.errors),
            self.misses.plus(other.misses),
            self.bits and other.bits and self.bits.plus(other.bits),
            self.undetected and other.undetected and self.undetected.plus(other.undetected),
        )
