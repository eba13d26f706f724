"""The probability that a bounded-distance decoder outputs a wrong codeword.

Each wrong symbol is taken to have a uniformly random wrong value. The decoding spheres are
disjoint, so their probabilities add up over the MDS weight distribution (Huntoon and Michelson).
"""

import math

import numpy as np
from scipy import special

from ..model.arrays import Floats, Ints
from ..model.code import Code
from .binomial import LogValue, log_any, log_pmf, with_rounding_error
from .union import log_symbol_weights


def log_undetected(code: Code, radius: int, log_p: float) -> LogValue:
    """Return the log probability that another codeword is within `radius` symbols of the input.

    Each bit is wrong with probability exp(`log_p`), independently.
    """
    log_wrong, log_right = float(log_any(log_p, code.m)), code.m * math.log1p(-math.exp(log_p))
    log_match = log_wrong - math.log(2**code.m - 1)  # a symbol takes one given wrong value
    weights = np.arange(code.redundancy + 1, code.n + 1)
    log_differs = math.log1p(-math.exp(log_match))
    total = _log_in_ball(code.n, weights, radius, (log_wrong, log_right), (log_differs, log_match))
    return with_rounding_error(float(special.logsumexp(total + log_symbol_weights(code))), code.n)


def log_within_bits(code: Code, radius: int, log_p: float, log_counts: Floats) -> float:
    """Return the log probability that another codeword is within `radius` bits of the input.

    `log_counts` counts the codewords by binary weight. A ball of `radius` bits lies inside the
    decoding sphere, so the result is a lower bound on a wrong output, and is exact at radius 0.
    """
    weights, log_q = np.flatnonzero(log_counts > -np.inf), math.log1p(-math.exp(log_p))
    total = _log_in_ball(code.bits, weights, radius, (log_p, log_q), (log_q, log_p))
    return float(np.logaddexp.reduce(total + log_counts[weights]))


def _log_in_ball(
    length: int, weights: Ints, radius: int, zero: tuple[float, float], other: tuple[float, float]
) -> Floats:
    """Return the log probability that the input is within `radius` of a word of each weight.

    `zero` and `other` are the log probabilities that the input differs from the word, and agrees
    with the word, in a position where the word is 0, and where the word is not 0.
    """
    outside, total = np.full(len(weights), -np.inf), np.full(len(weights), -np.inf)
    for errors in range(radius + 1):
        # At most `errors` of the word's zeros differ, and exactly the rest of the radius among its
        # other positions.
        fits = errors <= length - weights
        outside[fits] = np.logaddexp(outside[fits], log_pmf(length - weights[fits], errors, *zero))
        total = np.logaddexp(total, log_pmf(weights, radius - errors, *other) + outside)
    return total
