"""Poltyrev's tangential-sphere bound on maximum-likelihood decoding of BPSK in Gaussian noise.

All codewords lie on one sphere, so the decision depends only on the received vector's direction.
Given the angle ψ between that direction and the sent word, the direction is uniform on a smaller
sphere, of which each other codeword wins a cap. The bound is the mean over ψ of the caps' total
share, or of 1 where that total is larger.
"""

import functools
import math

import numpy as np
from scipy import special

from ...model.arrays import Floats
from ...model.weights import BinaryWeights
from ...runtime.work import count_work
from ..binomial import LogValue
from ..order_statistics.quadrature import Grid, gauss_rule
from ..tilted_sum import log_sum

LONGEST = 8192  # in bits; the angle of a longer code is too sharply peaked for the grid


def log_tangential_sphere(weights: BinaryWeights, sigma: float) -> LogValue:
    """Return the log bound for these weights, in noise of standard deviation `sigma`."""
    n = len(weights.log_counts) - 1
    angles, log_factors = _integrand(weights)
    amplitude = math.sqrt(n) / sigma
    # The density of ψ integrates over the length ρ of the received vector, here in log ρ.
    along = amplitude * np.cos(angles)[:, None]
    mode = (along + np.sqrt(along**2 + 4 * n)) / 2
    step = 0.6 / np.sqrt(n + mode**2)
    lengths = mode * np.exp(step * np.arange(-30, 15))
    radial = log_sum(n * np.log(lengths) - (lengths - along) ** 2 / 2 + np.log(step))
    across = (n - 2) * np.log(np.sin(angles)) - (amplitude * np.sin(angles)) ** 2 / 2
    constant = (1 - n / 2) * math.log(2) - math.log(math.pi) / 2 - math.lgamma((n - 1) / 2)
    count_work(30 * lengths.size)
    return LogValue(min(float(log_sum(radial + across + log_factors)) + constant, 0.0), 1e-4)


@functools.lru_cache(maxsize=16)
def _integrand(weights: BinaryWeights) -> tuple[Floats, Floats]:
    """Return quadrature nodes in ψ, and the log of each node's weight times the caps' share."""
    n = len(weights.log_counts) - 1
    present = np.flatnonzero(weights.log_counts[:n] > -np.inf)
    log_counts, tangents = weights.log_counts[present], np.sqrt(present / (n - present))

    def log_share(angles: Floats) -> Floats:
        near = tangents < np.tan(angles.max())  # no other word can win
        heights = np.minimum(tangents[near] / np.tan(angles)[:, None], 1.0)
        return np.minimum(_log_caps(heights, log_counts[near], n), 0.0)

    # The complement of the sent word wins only beyond a right angle, where the share is taken as 1.
    first = low = math.atan(tangents[0]) if len(present) else math.pi / 2
    high = math.pi / 2
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if log_share(np.array([middle]))[0] < 0 else (low, middle)
    inside = Grid(np.linspace(first, high + 1e-12, 25))
    outside = Grid(high + (math.pi - high) * np.linspace(0, 1, 41) ** 2)
    logs = [np.log(grid.widths * gauss_rule()[1][:, -1]).ravel() for grid in (inside, outside)]
    logs[0] += log_share(inside.x.ravel())
    return np.append(inside.x, outside.x), np.concatenate(logs)


def _log_caps(heights: Floats, log_counts: Floats, n: int) -> Floats:
    """Return the log of Σ count·P(u > height), for one of the n-1 entries u of a unit vector."""
    a, rest = (n - 2) / 2, 1 - heights**2
    with np.errstate(divide="ignore"):
        # This upper bound on a cap is close wherever the cap is too small for a float.
        upper = a * np.log(rest) - np.log(2 * a * heights) - special.betaln(a, 0.5)
    logs = np.minimum(upper, 0.0)
    terms = logs + log_counts
    exact = (terms > terms.max(axis=1, keepdims=True, initial=-np.inf) - 15) & (logs > -600)
    logs[exact] = np.log(special.betainc(a, 0.5, rest[exact]) / 2)
    return np.asarray(np.logaddexp.reduce(logs + log_counts, axis=1, initial=-np.inf))
