"""A quick estimate of the binary weight distribution of a Reed-Solomon code."""

import collections
import functools
import math

import numpy as np
from scipy import special

from ..model.arrays import Floats
from ..model.code import Code


@functools.lru_cache(maxsize=64)
def log_expected_words(code: Code, group: int = 1) -> Floats:
    """Estimate the log number of codewords of each weight, counted in groups of `group` bits.

    A word that is confined to j bits of each symbol has fewer than (N-K)·m parity checks to
    satisfy, because conjugate roots of the generator polynomial then give the same checks. For
    j = 1 such words are BCH codewords. For j = m the count is that of a random code.
    """
    order, planes = 2**code.m - 1, code.m // group
    first = code.first_root - (code.n > order)
    roots = (code.step * power for power in range(first, first + code.redundancy))
    classes = collections.Counter(
        frozenset((root << i) % order for i in range(code.m)) for root in roots
    )
    total = np.full(code.n * planes + 1, -np.inf)
    for used in range(1, planes + 1):
        size = code.n * used
        checks = sum(min(used * group * len(c), count * code.m) for c, count in classes.items())
        expected = log_patterns(size, group) - checks * math.log(2)
        if used == 1 and checks < size * group:
            expected[size] = max(expected[size], 0.0)  # the constant word always exists
        expected += math.log(math.comb(planes, used))
        total[: size + 1] = np.logaddexp(total[: size + 1], expected)
    total[: code.redundancy + 1] = -np.inf
    return total


def log_patterns(size: int, group: int = 1) -> Floats:
    """Return the log number of words of each weight, among `size` groups of `group` bits."""
    factorials, weights = special.gammaln(np.arange(size + 1.0) + 1), np.arange(size + 1)
    choices = factorials[-1] - factorials - factorials[::-1]
    return np.asarray(choices + weights * math.log(2**group - 1))
