"""The probability that a frame fails the paper's condition, if its symbols are independent.

A frame's score S and cost C are sums over its symbols, and the frame fails if S is at most a
concave function of C [JN, Lemmas 1 and 2]. One symbol's distribution is tilted until the frame's
mean lies on that boundary, and its 2-D FFT is raised to the power N.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, optimize

from ..channels.base import log_sum
from ..model.arrays import Floats
from ..runtime.work import count_work
from .binomial import LogValue
from .tilted_sum import FFT_NOISE, with_lattice_error

_EXACT_CELLS = 2**21  # the largest lattice of whole scores and costs
_COST_CELLS = 256


class SymbolOutcomes(NamedTuple):
    """The scores and costs that one symbol can have, and the log probability of each pair.

    At finite cost [JN, Lemma 1] applies. At infinite cost the cost is Σ multiplicity².
    """

    scores: np.ndarray
    costs: np.ndarray
    logs: Floats
    is_finite_cost: bool

    @staticmethod
    def of(scores: np.ndarray, costs: np.ndarray, probabilities: Floats) -> "SymbolOutcomes":
        """Return the possible outcomes, from arrays that broadcast to the probabilities' shape.

        Whole numbers mean finite cost, and floats mean infinite cost.
        """
        possible = probabilities > 0
        scores, costs = (np.broadcast_to(x, possible.shape)[possible] for x in (scores, costs))
        logs = np.log(probabilities[possible] / probabilities.sum())
        return SymbolOutcomes(scores, costs, logs, scores.dtype.kind == "i")


class Tilt(NamedTuple):
    """The exponential tilt exp(-theta·(S - slope·C)) of a symbol's score S and cost C."""

    theta: float
    slope: float

    def logs(self, symbol: SymbolOutcomes) -> Floats:
        """Return the log of each outcome's probability times its tilt."""
        return np.asarray(symbol.logs - self.theta * (symbol.scores - self.slope * symbol.costs))

    def log_moment(self, symbol: SymbolOutcomes) -> float:
        """Return the log of the tilt's mean."""
        return float(log_sum(self.logs(symbol)))


def _highest_failing_score(costs: Floats, k: int, is_finite_cost: bool) -> Floats:
    """Return T⁻¹(C) of [JN, Appendix C] for each cost C, or its limit at infinite cost."""
    costs = np.maximum(costs, 0.0)
    if not is_finite_cost:
        return np.sqrt((k - 1) * costs)
    degree = np.floor((np.sqrt(1 + 8 * costs / (k - 1)) - 1) / 2)
    return np.asarray(costs / (degree + 1) + degree * (k - 1) / 2)


def dominant_tilt(symbol: SymbolOutcomes, n: int, k: int) -> Tilt:
    """Return the tilt of the best Chernoff bound, among the tangents to the boundary. K > 1."""
    most = n * max(float(symbol.costs.max()), 1e-9)
    costs = np.linspace(0, 1, 1025) ** 2 * most
    scores = _highest_failing_score(costs, k, symbol.is_finite_cost)
    slopes = np.diff(scores) / np.diff(costs)
    steepest = (50 - 2 * symbol.logs.min()) / max(float(symbol.scores.max()), 1e-9)

    def best_at(log_slope: float) -> tuple[float, float]:
        slope = math.exp(log_slope)
        intercept = float((scores - slope * costs).max())
        found = optimize.minimize_scalar(
            lambda theta: n * Tilt(theta, slope).log_moment(symbol) + theta * intercept,
            bounds=(0.0, steepest),
            options={"xatol": 1e-6 * steepest},
        )
        return float(found.fun), float(found.x)

    # The slope at the mean cost is near the best, and is the best where most frames fail.
    mean = n * float(np.exp(symbol.logs) @ symbol.costs)
    start = math.log(slopes[min(int(np.searchsorted(costs, mean)), len(slopes)) - (mean > 0)])
    if best_at(start)[0] < -0.5:
        ends = max(math.log(slopes[-1]), start - 0.5) - 1e-6, start + 1.5
        found = optimize.minimize_scalar(
            lambda x: best_at(x)[0], bounds=ends, options={"xatol": 2e-3}
        )
        start = min(start, float(found.x), key=lambda x: best_at(x)[0])
    count_work(3000 * len(symbol.logs))
    return Tilt(best_at(start)[1], math.exp(start))


class _Axis(NamedTuple):
    """One coordinate of the lattice: each outcome's place in cells, and the sum's lattice."""

    places: Floats
    cell: float
    first: int  # the window starts at this cell, and the lattice wraps around
    size: int
    origin: float  # the sum's value at cell 0

    @staticmethod
    def of(values: Floats, probabilities: Floats, n: int, size: int | None) -> "_Axis":
        """Return a lattice of `size` cells that spans the sum, or else one of whole numbers."""
        mean = float(probabilities @ values)
        reach = float(np.abs(values - mean)[probabilities * n > 1e-12].max())
        half = 8 * math.sqrt(n * (probabilities @ (values - mean) ** 2)) + reach + 1e-9
        cell = 2 * half / (size - 4) if size else 1.0
        size = size or int(fft.next_fast_len(int(2 * half) + 4, real=True))
        anchor = float(values[probabilities.argmax()])  # the likeliest outcome is not smeared
        first = round(n * (mean - anchor) / cell) - size // 2
        return _Axis((values - anchor) / cell, cell, first, size, n * anchor)

    @staticmethod
    def of_whole(values: np.ndarray, probabilities: Floats, n: int) -> "_Axis":
        """Return a lattice on which the sum of whole numbers is exact."""
        step = max(int(np.gcd.reduce(values)), 1)
        axis = _Axis.of(values / step, probabilities, n, None)
        return axis._replace(cell=step, origin=axis.origin * step)

    @property
    def sums(self) -> Floats:
        """The sum's value at each index of the FFT's output."""
        return self.origin + self.cell * (
            (np.arange(self.size) - self.first) % self.size + self.first
        )

    def neighbours(self) -> list[tuple[np.ndarray, Floats]]:
        """Return the index of each outcome's lower and upper neighbour, each with its share."""
        below = np.floor(self.places)
        index, upper = (below % self.size).astype(int), self.places - below
        return [(index, 1 - upper), ((index + 1) % self.size, upper)]


def _power(rows: _Axis, columns: _Axis, probabilities: Floats, n: int) -> Floats:
    """Return the distribution of the sum of n outcomes on a lattice."""
    size = rows.size * columns.size
    single = sum(
        np.bincount(i * columns.size + j, probabilities * across * along, size)
        for i, across in rows.neighbours()
        for j, along in columns.neighbours()
    )
    spectrum = fft.rfft2(np.reshape(single, (rows.size, columns.size)))
    alive = spectrum.real**2 + spectrum.imag**2 > 1e-40 ** (1 / n)
    spectrum[alive] **= n
    spectrum[~alive] = 0
    count_work(60 * size)
    return np.asarray(fft.irfft2(spectrum, (rows.size, columns.size)))


def log_failure(
    symbol: SymbolOutcomes, n: int, k: int, tilt: Tilt, lumpy: bool = False
) -> LogValue:
    """Return the log probability that a frame of n such symbols fails the condition, for K > 1.

    With `lumpy`, the sums take few values, so the error allows for values close to the boundary.
    """
    (theta, slope), log_moment, finite = tilt, tilt.log_moment(symbol), symbol.is_finite_cost
    probabilities = np.exp(tilt.logs(symbol) - log_moment)
    if symbol.scores.dtype.kind == "i":
        costs, scores = (_Axis.of_whole(each, probabilities, n) for each in symbol[1::-1])
        if costs.size * scores.size <= _EXACT_CELLS:
            highest = _highest_failing_score(costs.sums, k, finite)[:, None]
            exponents = theta * (scores.sums - slope * costs.sums[:, None])
            failing = (scores.sums <= highest + 1e-9) & (costs.sums[:, None] >= 0)
            found = _power(costs, scores, probabilities, n)
            return LogValue(min(n * log_moment + _untilted(found, exponents, failing), 0.0), 1e-6)

    def on_lattice(coarser: bool, shift: float = 0.0) -> float:
        # Only the distance from the boundary needs fine cells, so the lattice is sheared.
        size = 2 ** math.ceil(math.log2(100 * math.sqrt(n) + 8000 * lumpy + 500)) >> coarser
        margins = _Axis.of(symbol.scores - slope * symbol.costs, probabilities, n, size)
        costs = _Axis.of(symbol.costs * 1.0, probabilities, n, _COST_CELLS >> coarser)
        # Whole scores and costs put the margins `slope` apart, and the boundary itself fails.
        highest = _highest_failing_score(costs.sums, k, finite) - slope * (costs.sums - finite / 2)
        failing = np.clip((highest[:, None] - margins.sums) / margins.cell + 0.5 + shift, 0, 1)
        found = _power(costs, margins, probabilities, n)
        return n * log_moment + _untilted(found, theta * margins.sums, failing)

    log, error = with_lattice_error(on_lattice)
    if lumpy:
        error += abs(math.expm1(min(on_lattice(False, -1 - math.sqrt(n)), 0) - log))
        error += abs(math.expm1(min(on_lattice(False, 1 + math.sqrt(n)), 0) - log))
    return LogValue(log, error)


def _untilted(found: Floats, exponents: Floats, failing: np.ndarray) -> float:
    """Return the log of Σ found·exp(exponents)·failing, with the FFT's noise added."""
    exponents, fails = np.broadcast_to(exponents, found.shape), failing > 0
    if not fails.any():
        return -math.inf
    peak = float(exponents[fails].max())
    total = (found[fails] * failing[fails]) @ np.exp(exponents[fails] - peak)
    return peak + math.log(max(total, 0.0) + FFT_NOISE)
