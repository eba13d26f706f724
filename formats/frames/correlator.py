"""Compare the signs of a stream's LLRs with a sync marker, in either polarity."""

import itertools
import math

import numpy as np

from ...model.arrays import Floats

_LOG_LOOSEST = math.log(1e-3)  # noise passes for a marker at most so often: 6 wrong bits of 32
_LONGEST_PATTERN = 32  # the bits of one period of a preamble or of idle fill


class MarkerCorrelator:
    """A correlator that weighs a match by the probability that noise matches a marker as closely.

    `signs` has 1 or -1 for each bit of the marker, and 0 for a bit that may have any value.
    """

    def __init__(self, signs: Floats):
        self.signs, self._known = signs, int(np.count_nonzero(signs))
        counts = (math.comb(self._known, wrong) for wrong in range(self._known + 1))
        self._log_tails = np.log([each / 2**self._known for each in itertools.accumulate(counts)])
        self._log_chances = np.minimum(self._log_tails + math.log(2), 0)  # in either polarity
        self.log_exact = float(self._log_chances[0])
        # A marker of a few bits is never rare in noise, but must be found where it is exact.
        self._log_loosest = max(_LOG_LOOSEST, self.log_exact)
        tolerated = int(np.sum(self._log_chances <= self._log_loosest)) - 1
        longest = min(max(self._known // 4, 1), _LONGEST_PATTERN)
        patterns = np.array([self._nearest_pattern(each) for each in range(1, longest + 1)])
        distances = np.count_nonzero(patterns != signs, axis=1)
        self._patterns = patterns[distances <= tolerated + 2]  # two errors could make it a marker
        self.is_periodic = not distances.all()
        self._unmistakable = self._known - 2 * min(tolerated, (self._shift_distance() - 1) // 2)

    def _nearest_pattern(self, period: int) -> Floats:
        """Return the pattern with this period that agrees with the marker in the most bits."""
        phases = np.arange(len(self.signs)) % period
        majority = np.where(np.bincount(phases, self.signs) < 0, -1.0, 1.0)
        return np.asarray(majority[phases] * np.abs(self.signs))

    def _shift_distance(self) -> int:
        """Return the fewest bits in which the marker differs from a shift of up to half of it."""
        shifts = range(1, self._known // 2 + 1)
        products = (self.signs[shift:] * self.signs[:-shift] for shift in shifts)
        return min(int(min(np.sum(each > 0), np.sum(each < 0))) for each in products)

    def log_chances(self, llrs: Floats) -> Floats:
        """Return, for each start, the log probability that noise matches the marker as closely.

        The value is 0 where no marker is found: too many bits are wrong, or a repeating pattern
        has under half as many wrong bits, as in a long preamble that the marker starts with.
        """
        if len(llrs) < len(self.signs):
            return np.empty(0)
        signs = np.sign(llrs)
        wrong = (self._known - np.abs(np.correlate(signs, self.signs)).astype(int) + 1) // 2
        chances = self._log_chances[wrong]
        chances[chances > self._log_loosest] = 0
        if len(self._patterns):
            found = np.flatnonzero(chances)
            fields = np.lib.stride_tricks.sliding_window_view(signs, len(self.signs))[found]
            off_pattern = (self._known - np.abs(fields @ self._patterns.T).max(axis=1)) / 2
            chances[found[2 * off_pattern < wrong[found]]] = 0
        return np.asarray(chances)

    def log_chance_upright(self, field: Floats) -> float:
        """Return the log probability that noise is as near the marker, not inverted, as `field`."""
        return float(self._log_tails[(self._known - int(np.sign(field) @ self.signs) + 1) // 2])

    def polarity(self, field: Floats) -> float:
        """Return -1 if these LLRs are nearer to the inverse of the marker, and otherwise 1."""
        return -1.0 if np.sign(field) @ self.signs < 0 else 1.0

    def unmistakable_polarities(self, fields: Floats) -> Floats:
        """Return the polarity of each marker with too few wrong bits to be misaligned, else 0."""
        agreement = np.sign(fields) @ self.signs
        return np.asarray(np.sign(agreement) * (np.abs(agreement) >= self._unmistakable))
