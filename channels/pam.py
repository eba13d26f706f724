"""Gray-mapped PAM in Gaussian noise, with max-log LLRs and ideally interleaved bits.

The levels are ±1, ±3, ... A bit's reliability x is σ²/2 times the size of its LLR, which near one
of its thresholds is the distance to that. Square QAM is two such axes.
"""

import collections
import functools
import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..model.arrays import Floats, Ints
from .base import Memoryless, cuts_at

TABLE_POINTS, SCORE_STEP = 4000, 1 / 256  # of the quantile: on each side of 0, and between scores


def mean_power(bits: int) -> float:
    """That of 2^bits levels.

    >>> mean_power(2)
    5.0
    """
    return float(4**bits - 1) / 3


def _labels(bits: int) -> Ints:
    """[position, level]: the Gray code's bits, the levels in rising order."""
    levels = np.arange(2**bits)
    return np.asarray((levels ^ levels >> 1) >> np.arange(bits)[:, None] & 1)


@functools.cache
def _max_log(bits: int) -> tuple[Floats, Floats]:
    """A sent bit's reliability, negative if it is wrong, as a line between each two whole r.

    Both are flat tables over position, sent level and r: the value at the lower r, and the rise.
    """
    size, labels = 2**bits, _labels(bits)
    squares = (np.arange(-size, size + 1.0)[:, None] - np.arange(1 - size, size, 2)) ** 2
    zero, one = (np.where(labels[:, None] == b, squares, np.inf).min(2) for b in (0, 1))
    signed = (one - zero)[:, None] / 4 * (1 - 2 * labels[:, :, None])
    return signed[..., :-1].ravel(), np.diff(signed).ravel()


class Segments(NamedTuple):
    """The stretches over which a reliability rises from 0, each as one sent level sees it."""

    log_weights: Floats
    offsets: Floats  # from the sent level to the threshold, in the direction of the rise
    lengths: Floats  # up to the middle between two thresholds, or without end
    levels: Floats  # that it can pass; each makes it steeper


@functools.cache
def _segments(bits: int) -> tuple[Segments, Segments]:
    """Those on which the bit is (wrong, right). By symmetry, the upward ones stand for all."""
    size = 2**bits
    found: list[collections.Counter[tuple[float, ...]]] = [collections.Counter() for _ in range(2)]
    for labels in _labels(bits):
        starts = [*(np.flatnonzero(np.diff(labels)) + 1), size]
        for (start, end), sent in itertools.product(itertools.pairwise(starts), range(size)):
            length = math.inf if end == size else end - start
            found[int(labels[sent] == labels[start])][
                2 * (start - sent) - 1, length, end - start
            ] += 2
    wrong, right = (
        Segments(np.log(np.array([*each.values()]) / (size * bits)), *np.array([*each], float).T)
        for each in found
    )
    return wrong, right


def _distances(segments: Segments, x: Floats) -> tuple[Floats, Floats]:
    """How far along each slope, on a new last axis, the reliability is x; and its steepness there.

    Beside the k-th level past the threshold, x = k(distance - k + 1).
    """
    k = np.minimum(np.floor((1 + np.sqrt(1 + 4 * x)) / 2)[..., None], segments.levels)
    return x[..., None] / k + k - 1, k


def _log_normal_mass(low: Floats, high: Floats) -> Floats:
    """Between two values of a standard normal, from whichever tail is the nearer."""
    above = low + high > 0
    larger = special.log_ndtr(np.where(above, -low, high))
    smaller = special.log_ndtr(np.where(above, -high, low))
    with np.errstate(divide="ignore"):
        return np.asarray(larger + np.log(-np.expm1(np.minimum(smaller - larger, 0.0))))


def _interpolate(values: Floats, rises: Floats, line: np.ndarray, along: Floats) -> Floats:
    """Linear interpolation. Knowing each `line` makes it several times as fast as numpy's."""
    along *= rises.take(line)
    along += values.take(line)
    return along


def _log_sum(logs: Floats) -> Floats:
    peak = np.maximum(logs.max(axis=-1), -1e300)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.exp(logs - peak[..., None]).sum(axis=-1)) + peak)


@dataclass(frozen=True)
class Pam(Memoryless):
    """2^bits levels. Each bit of a frame travels at a random position of a level of its own."""

    bits: int
    sigma: float

    @property
    def llr_scale(self) -> float:
        """The LLR of a reliability of 1."""
        return 2 / self.sigma**2

    @property
    def breaks(self) -> Floats:
        """Where a slope steepens or ends."""
        k = np.arange(1.0, 2 ** (self.bits - 1))
        return np.asarray(k * (k + 1))

    def noise(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        # The physical model, not the law below, so that plain simulation checks that law.
        size, (values, rises) = 2**self.bits, _max_log(self.bits)
        sent = rng.integers(0, self.bits * size, shape, np.int16)  # a position and a level
        received = self.sigma * rng.standard_normal(shape)
        received += 2 * (sent & size - 1) + 1  # counted from -size
        knot = np.clip(received, 0, 2 * size - 1).astype(np.int16)
        return (
            _interpolate(values, rises, sent * (2 * size) + knot, received - knot) * self.llr_scale
        )

    @functools.cached_property
    def _quantiles(self) -> tuple[float, Floats, Floats]:
        """The LLRs at evenly spaced normal scores, from the first on: nearly a straight line."""
        steepest, ramp = 2 ** (self.bits - 1), np.linspace(0, 1, TABLE_POINTS)
        reach = (38 * self.sigma, 2 * steepest + 9 * self.sigma)
        k = np.arange(1, steepest + 1)[:, None]
        wrong, right = (np.union1d((k * (ramp * r - k + 1)).max(0), self.breaks) for r in reach)
        lower, right = self.log_beyond(wrong[::-1])[0], right[1:]
        below = np.logaddexp(lower[-1], self.log_between(0 * right, right)[1])
        above = self.log_beyond(right)[1]
        upper = np.where(below < above, 1, -1) * special.ndtri_exp(np.minimum(below, above))
        scores = np.maximum.accumulate(np.append(special.ndtri_exp(lower), upper))
        even = np.arange(-39, 9, SCORE_STEP) + scores[len(lower) - 1] % SCORE_STEP  # one at LLR 0
        llrs = np.interp(even, scores, np.append(-wrong[::-1], right)) * self.llr_scale
        return float(even[0]), llrs, np.diff(llrs)

    def quantile(self, uniform: Floats) -> Floats:
        first, llrs, rises = self._quantiles
        place = (special.ndtri(np.maximum(uniform, 1e-320)) - first) / SCORE_STEP
        knot = place.astype(int)
        return _interpolate(llrs, rises, knot, place - knot)

    def cuts(self) -> Floats:
        # Failures come from bits between the next level and the sent one.
        return cuts_at(self, np.linspace(0, 1.2, 25))

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        def density(segments: Segments) -> Floats:
            along, steepness = _distances(segments, x)
            logs = -(((segments.offsets + along) / self.sigma) ** 2) / 2 - np.log(steepness)
            return _log_sum(
                np.where(along < segments.lengths, logs + segments.log_weights, -np.inf)
            )

        wrong, right = _segments(self.bits)
        peak = -math.log(self.sigma * math.sqrt(2 * math.pi))
        return peak + density(wrong), peak + density(right)

    def log_between(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Log probabilities of being (wrong, right) with a reliability between the two."""

        def mass(segments: Segments) -> Floats:
            ends = (np.minimum(_distances(segments, x)[0], segments.lengths) for x in (low, high))
            scores = ((segments.offsets + along) / self.sigma for along in ends)
            return _log_sum(segments.log_weights + _log_normal_mass(*scores))

        wrong, right = _segments(self.bits)
        return mass(wrong), mass(right)

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        return self.log_between(x, np.array(np.inf))
