"""The far tail of a sum of independent terms, by exponential tilting and an FFT.

Tilting moves the sum's mean to the threshold, where the FFT's rounding errors are harmless. Each
term is put on a lattice by sharing its probability between the two nearest points.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..channels.base import log_sum
from ..model.arrays import Floats
from ..runtime.work import count_work
from .binomial import LogValue

FFT_NOISE = 1e-15  # of a tilted probability
_CELLS_PER_DEVIATION = 16


def least_on(
    function: Callable[[Floats], Floats], low: float, high: float, rounds: int = 6
) -> float:
    """Return where a function with one minimum is least. The function takes many points at once."""
    for _ in range(rounds):
        points = np.linspace(low, high, 9)
        best = int(function(points).argmin())
        low, high = points[max(best - 1, 0)], points[min(best + 1, 8)]
    return float(points[best])


class Term(NamedTuple):
    """The distribution of one term of a sum. `unit`, if not 0, divides all the values."""

    values: Floats
    logs: Floats
    unit: float = 0.0

    def log_moment(self, tilts: Floats) -> Floats:
        """Return log E[exp(t·X)] for each tilt t."""
        return log_sum(tilts[..., None] * self.values + self.logs)


def sum_distribution(
    term: Term, tilt: float, counts: np.ndarray, shares: Floats, widest_cell: float, coarser: bool
) -> tuple[Floats, Floats]:
    """Return a lattice, and the probabilities there of the tilted sum of a number of terms.

    The number of terms is each of `counts`, with the probabilities `shares`. With `coarser`, the
    cells are twice as wide, so that two results show the error of the lattice.
    """
    logs = tilt * term.values + term.logs
    probabilities = np.exp(logs - log_sum(logs))
    most, kept = float(counts.max()), probabilities > 1e-20
    values, probabilities = term.values[kept], probabilities[kept]
    mean = float(probabilities @ values)
    deviation = math.sqrt(probabilities @ (values - mean) ** 2)
    reach = np.abs(values - mean)[probabilities * most > 1e-12].max()
    half = 9 * deviation * math.sqrt(most) + reach + abs(mean) * np.ptp(counts) / 2 + 1e-9
    largest = max(2**14, 1024 * math.sqrt(most))
    cell = max(min(deviation / _CELLS_PER_DEVIATION, widest_cell), 2 * half / largest) * (
        1 + coarser
    )
    if term.unit > cell:  # the values lie on the lattice, and the result is exact
        cell = term.unit
    size = 2 ** math.ceil(math.log2(2 * half / cell + 4))
    places = values / cell
    below = np.floor(places + 1e-9)
    upper, index = probabilities * np.maximum(places - below, 0.0), (below % size).astype(int)
    single = np.bincount(index, probabilities - upper, size)
    spectrum = np.fft.rfft(single + np.bincount((index + 1) % size, upper, size))
    alive = np.abs(spectrum) > 1e-20 ** (1 / counts.min())
    total = np.zeros_like(spectrum)
    total[alive] = shares @ spectrum[alive] ** counts[:, None]
    count_work(100 * (size + len(counts) * int(alive.sum())))
    first = round(mean * (most + counts.min()) / 2 / cell) - size // 2
    found = np.roll(np.fft.irfft(total, size), -first)
    return (first + np.arange(size)) * cell, np.maximum(found, 0.0)


def with_lattice_error(log_on_lattice: Callable[[bool], float]) -> LogValue:
    """Return a log probability from the fine lattice, with its distance from the coarser one's."""
    fine, coarse = log_on_lattice(False), log_on_lattice(True)
    return LogValue(min(fine, 0.0), min(math.expm1(min(abs(fine - coarse), 1.0)) + 1e-4, 1.0))
