"""Grids of round values of an SNR or a channel's error probability, for automatic sweeps."""

import math
from typing import NamedTuple

from .axis import Axis


class Grid(NamedTuple):
    """Round noise levels: `step` dB apart, or the `mantissas` of every `step`-th power of ten."""

    step: float
    mantissas: tuple[float, ...] = ()

    def value(self, index: int) -> float:
        """Return the grid's noise level at an index. The channel improves as the index rises.

        >>> Grid(0.1).value(63), [Grid(1, (1, 2, 5)).value(index) for index in (3, 4, 5)]
        (6.3, [0.1, 0.05, 0.02])
        """
        if not self.mantissas:
            return round(index * self.step, 9) + 0.0
        decade, place = divmod(-index, len(self.mantissas))
        return float(f"{self.mantissas[place]}e{decade * int(self.step)}")

    def near(self, value: float) -> int:
        """Return the index of a round noise level near this SNR or probability."""
        if not self.mantissas:
            return round(value / self.step)
        return round(-math.log10(value) * len(self.mantissas) / self.step)


_DECIBELS = [Grid(step) for step in (20, 10, 5, 2, 1, 0.5, 0.25, 0.1, 0.05)]
_MANTISSAS = [(1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)]
_PROBABILITIES = [
    *(Grid(step, (1,)) for step in (5, 2, 1)),
    *(Grid(1, mantissas) for mantissas in _MANTISSAS),
    Grid(1, tuple(round(10 ** (i / 24), 1) for i in range(24))),
]


def grids(axis: Axis) -> list[Grid]:
    """Return the grids of round values that suit a channel parameter, from coarse to fine."""
    return _DECIBELS if axis.in_decibels else _PROBABILITIES
