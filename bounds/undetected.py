"""The probability that a bounded-distance decoder outputs a wrong codeword.

Each wrong symbol is taken to have a uniformly random wrong value. The decoding spheres are
disjoint, so their probabilities add up over the MDS weight distribution (Huntoon and Michelson).
"""

import math

import numpy as np
from scipy import special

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
    outside, total = np.full(len(weights), -np.inf), np.full(len(weights), -np.inf)
    for errors in range(radius + 1):
        # At most `errors` of the codeword's zeros differ, and exactly the rest of the radius among
        # its other symbols.
        fits = errors <= code.n - weights
        more = log_pmf(code.n - weights[fits], errors, log_wrong, log_right)
        outside[fits] = np.logaddexp(outside[fits], more)
        inside = log_pmf(weights, radius - errors, math.log1p(-math.exp(log_match)), log_match)
        total = np.logaddexp(total, inside + outside)
    return with_rounding_error(float(special.logsumexp(total + log_symbol_weights(code))), code.n)


def log_lightest_words(code: Code, radius: int, log_p: float, log_count: float) -> float:
    """Return the log probability of decoding to one of the codewords of binary weight N-K+1.

    There are exp(`log_count`) such codewords. Single bit errors, which uniform values make too
    rare, reach the spheres of those codewords, so the result is a lower bound on a wrong output.
    """
    d = code.redundancy + 1
    pattern = (d - radius) * log_p + (code.bits - d + radius) * math.log1p(-math.exp(log_p))
    return log_count + math.log(math.comb(d, radius)) + pattern
