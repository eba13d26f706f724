"""Tests of whether the wrong bits of a capture, and its weak bits, fall independently."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from ...model.arrays import Flags, Ints

# Six tests are made, so that at most about 1 in 80 independent captures is doubted.
_LEVEL = 0.002
_NEAR = (1, 8)  # the distances in bits within which pairs are counted


class Events:
    """The counts of one kind of bit, such as wrong bits: in each frame, and close together."""

    def __init__(self, name: str, frame_bits: int):
        self.name, self.frame_bits = name, frame_bits
        self.by_frame: Ints = np.zeros(1, np.int64)  # the number of frames with each count
        self._pairs, self._count, self._bits = np.zeros(len(_NEAR)), 0, 0

    def add(self, flags: Flags) -> Ints:
        """Add the next bits, which start a frame, and return the count in each whole frame."""
        places, frames = np.flatnonzero(flags), len(flags) // self.frame_bits
        for index, distance in enumerate(_NEAR):
            ahead = np.searchsorted(places, places + distance, "right")
            self._pairs[index] += (ahead - np.arange(1, len(places) + 1)).sum()
        self._count, self._bits = self._count + len(places), self._bits + len(flags)
        counts = np.bincount(places // self.frame_bits, minlength=frames)[:frames]
        found = np.bincount(counts, minlength=len(self.by_frame))
        found[: len(self.by_frame)] += self.by_frame
        self.by_frame = found
        return counts

    def doubts(self) -> Iterator[str]:
        """Yield a sentence if these bits come in bursts, and one if frames differ too much."""
        if self._count < 2:
            return
        expected = np.array(_NEAR) * self._count * (self._count - 1) / self._bits
        chances = special.gammainc(np.maximum(self._pairs, 1e-9), expected)
        if chances.min() < _LEVEL:
            ratio = (self._pairs / expected)[chances.argmin()]
            yield (
                f"{self.name} lie close together {ratio:.3g} times as often as independent bits "
                "would, so the channel has bursts or fading, and an interleaver would help"
            )
        elif (ratio := self._excess_variance()) is not None:
            yield (
                f"the number of {self.name} in a frame has {ratio:.3g} times the binomial "
                "variance, so the channel changes slowly: measure each state apart, or interleave "
                "across frames"
            )

    def _excess_variance(self) -> float | None:
        """Return the frames' variance over the binomial variance, if chance cannot explain it."""
        counts, frames = np.arange(len(self.by_frame)), int(self.by_frame.sum())
        mean = self.by_frame @ counts / max(frames, 1)
        if frames < 2 or not 0 < mean < self.frame_bits:
            return None
        index = self.by_frame @ (counts - mean) ** 2 / (mean * (1 - mean / self.frame_bits))
        # Fisher's index of dispersion is chi-squared, but more skewed where the counts are small.
        skew = (8 + 4 / mean) / (2 * math.sqrt(2 * (frames - 1)))
        shape, score = 4 / skew**2, (index - (frames - 1)) / math.sqrt(2 * (frames - 1))
        chance = special.gammaincc(shape, max(shape + score * math.sqrt(shape), 0.0))
        return float(index / (frames - 1)) if chance < _LEVEL else None
