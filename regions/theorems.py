"""The three closed forms of [JN] for BGMD's region. Each is a strict limit on the errors e."""

import math
from fractions import Fraction

from ..model.code import Code
from .conditions import score_threshold


def theorem_6_holds(code: Code, errors: int, erasures: int) -> bool:
    """Return whether e < N - f/2 - √((K-1)(N - f/2)), the region for M = ∞ [JN, Theorem 6].

    The inequality is squared, so that the test uses only integers.
    """
    span = 2 * code.n - erasures
    return span > 2 * errors and (span - 2 * errors) ** 2 > 2 * (code.k - 1) * span


def theorem_7_limit(code: Code, erasures: int) -> Fraction:
    """Return the error limit (N-K+1)/2 - f/3 for M = 2 [JN, Theorem 7].

    The limit is exact at rates of 2/3 + 1/N and above.
    """
    return Fraction(code.redundancy + 1, 2) - Fraction(erasures, 3)


def theorem_8_limit(code: Code, multiplicity: int, erasures: int) -> Fraction:
    """Return the error limit N - f/2 - T⁻¹(C)/M for any even M [JN, Theorem 8].

    The limit is exact while e + f <= N.

    >>> theorem_8_limit(Code(255, 239), 2, erasures=0)
    Fraction(17, 2)
    """
    half = multiplicity // 2
    cost = (code.n - erasures) * math.comb(multiplicity + 1, 2) + erasures * half * (half + 1)
    return code.n - Fraction(erasures, 2) - score_threshold(cost, code.k) / multiplicity


def is_high_rate(code: Code) -> bool:
    """Return whether the code's rate is at least 2/3 + 1/N, where [JN, Theorem 7] is exact."""
    return 3 * (code.k - 1) >= 2 * code.n
