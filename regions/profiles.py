"""Optimal multiplicity profiles at infinite cost.

A profile gives multiplicity m_i to each of the c_i = C(m, i) candidates at Hamming distance i from
the received symbol. Suppose that a_i symbols arrive with i wrong bits. By Cauchy-Schwarz, S²/(2C)
is at most Σ a_i²/(N·c_i). For N symbols and e wrong bits, the a_i that minimise this sum are
proportional to c_i·max(0, 1 - i·s), and the profile m_i = max(0, 1 - i·s) attains the minimum
against every pattern. With at most one wrong bit per symbol, this is the profile of [JN, Appendix
A], with t = 1 - s.

Profiles are enough, because the condition S > √(2(K-1)C) is concave in the multiplicities, and the
set of words with at most e errors is unchanged by permuting symbols, or the bits of a symbol. So
averaging a good assignment over those permutations keeps it good. A word has Σ a_i = N,
Σ i·a_i = e, S = Σ a_i·m_i and 2C = N·Σ c_i·m_i², and is decodable when S²/(2C) > K - 1.

1. The ramp m_i = max(0, 1 - i·s) gives every word S >= N - s·e, with equality if the word has no
   symbol past the ramp's end.
2. The Cauchy-Schwarz bound on any profile is an equality when a_i is proportional to c_i·m_i.
3. Let a* be proportional to c_i·max(0, 1 - i·s), with sum N. Let the ramp end after distance L, and
   write μ_r = Σ c_i·i^r over i <= L. Then a* has e errors when s = (N·μ₁ - e·μ₀)/(N·μ₂ - e·μ₁).
   With this s, steps 1 and 2 are equalities on a*. So the ramp does at least as well on every word
   as any profile does on a*.
4. Setting S²/(2C) = K - 1 on a* gives the radius

       e < (N·μ₁ - √(N·((K-1)·μ₀ - N)·(μ₀·μ₂ - μ₁²))) / μ₀,

where L satisfies L·s < 1 <= (L+1)·s, or is m. If (K-1)·2^m < N, the flat profile decodes every
word.

a* need not be a word, but S is linear in a, so step 2 still binds if a* is an average of words with
e errors. For L = 1, a* = (N - e, e) is a word. For L = 2 the words lie on one line, and a* is
between two of them if a*₁ >= 1. Beyond that there is no proof that the ramp is optimal. A general
convex solve over whole words finds no better profile for any K, with N <= 32 or N = 63, 127, 255
and m <= 8. In every case the reported radius is exactly that of the reported profile.

The reported t belongs to the profile with the largest real-valued limit. If that is the flat
profile, and it only ties, as for RS(8,2), t is the best for the integer radius instead.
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
