"""Optimal multiplicity profiles at infinite cost.

A profile gives multiplicity m_i to each of the c_i = C(m, i) candidates at Hamming distance i from
the received symbol. Suppose that a_i symbols arrive with i wrong bits. By Cauchy-Schwarz, S²/(2C)
is at most Σ a_i²/(N·c_i). For N symbols and e wrong bits, the a_i that minimise this sum are
proportional to c_i·max(0, 1 - i·s), and the profile m_i = max(0, 1 - i·s) attains the minimum
against every pattern. With at most one wrong bit per symbol, this is the profile of [JN, Appendix
A], with t = 1 - s. docs/methods.md has the whole argument, including the case where the minimising
a_i are not whole numbers.
"""

import math
from fractions import Fraction

from ..model.code import Code


def moments(m: int, support: int) -> tuple[int, int, int]:
    """Return Σ C(m, i)·i^r over the Hamming distances i = 0..support, for r = 0, 1, 2."""
    zeroth, first, second = (
        sum(math.comb(m, i) * i**r for i in range(support + 1)) for r in range(3)
    )
    return zeroth, first, second


def best_slope(m: int, mean_errors: Fraction, max_flips: int) -> tuple[Fraction, int]:
    """Return the slope s and the support of the optimal multiplicities 1 - i·s at distance i.

    The symbols have `mean_errors` wrong bits on average. `max_flips` is the most wrong bits that
    one symbol can have. The support is the largest Hamming distance that may get a multiplicity.
    Slope 0 gives all candidates the same multiplicity.

    >>> best_slope(3, Fraction(4, 7), max_flips=3)
    (Fraction(5, 9), 1)
    """
    for support in range(1, max_flips + 1):
        zeroth, first, second = moments(m, support)
        if mean_errors * zeroth < first:
            slope = (first - mean_errors * zeroth) / (second - mean_errors * first)
            if support == max_flips or slope * (support + 1) >= 1:
                return slope, support
    return Fraction(0), max_flips


def profile_energy(m: int, slope: Fraction, support: int) -> Fraction:
    """Return twice a symbol's interpolation cost, Σ C(m, i)·m_i², where m_i = 1 - i·slope.

    m_i is the multiplicity of a candidate at Hamming distance i.
    """
    return sum((math.comb(m, i) * (1 - i * slope) ** 2 for i in range(support + 1)), Fraction(0))


def optimal_decodes(code: Code, errors: int, max_flips: int, erasures: int = 0) -> bool:
    """Return whether some multiplicity assignment decodes up to `errors` wrong bits anywhere.

    A symbol has at most `max_flips` wrong bits. Each of `erasures` further symbols has one erased
    bit, and at its best multiplicity adds 1/2 to S²/(2C) [JN, Appendix B].
    """
    symbols = code.n - erasures
    ratio = Fraction(erasures, 2)
    if symbols:
        slope, support = best_slope(code.m, Fraction(errors, symbols), max_flips)
        ratio += (symbols - slope * errors) ** 2 / (
            symbols * profile_energy(code.m, slope, support)
        )
    return ratio > code.k - 1
