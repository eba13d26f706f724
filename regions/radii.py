"""Decoding radii: the most erasures, or bit errors, that are decodable wherever they fall.

PMAS is the name in [JN] for the proportional multiplicity assignment of Koetter and Vardy (KV).

On the BEC, PMAS decodes while η = Σ 2^(-erased bits), summed over the symbols, exceeds K - 1. An
even spread of the erasures makes η least, so the radius is the largest count whose even spread
passes.

On the BSC, PMAS designed for crossover probability p gives r^i to a candidate at Hamming distance
i, with r = p/(1-p). An even spread is again the worst. For each error count, bisection finds the r
with the most margin. `design_p` is the matching p, rounded to a short decimal that still decodes.
"""

import math
from fractions import Fraction

from ..model.code import Code
from .conditions import last_true
from .profiles import best_slope, moments, optimal_decodes, profile_energy


def erasure_radius(code: Code, group: int) -> int:
    """Return the most erased groups of `group` bits that KV always decodes at infinite cost.

    The worst pattern spreads the erasures evenly. It decodes while η > K-1, where η is the sum of
    2^-(erased bits) over the symbols [JN, Lemmas 4 and 5]. The result agrees with Theorems 2 and 3,
    and also holds outside their ranges of rate.

    >>> [erasure_radius(Code(255, 239), group) for group in (1, 2, 4, 8)]
    [33, 22, 18, 17]
    """
    kept = Fraction(1, 2**group)
    return last_true(
        lambda f: even_spread_score(code.n, f, kept) > code.k - 1, code.n * (code.m // group)
    )


def even_spread_score(n: int, events: int, ratio: Fraction) -> Fraction:
    """Return the score Σ ratio^i of n symbols, when `events` errors or erasures spread evenly.

    The exponent i is the number of events in a symbol.
    """
    each, extra = divmod(events, n)
    return ratio**each * (n - extra + extra * ratio)


def optimal_radius(code: Code, max_flips: int) -> int:
    """Return the most bit errors that the optimal multiplicity assignment always decodes.

    A symbol has at most `max_flips` wrong bits: 1 on the 1-bit flipped BSC [JN, Appendix A], and m
    on the true BSC.

    >>> optimal_radius(Code(255, 30), 1), optimal_radius(Code(255, 30), 8)
    (214, 212)
    """
    return last_true(lambda e: optimal_decodes(code, e, max_flips), code.n * max_flips)


def radius_quadratic(code: Code, support: int, erasures: int = 0) -> tuple[Fraction, Fraction]:
    """Return (c, d) such that optimal multiplicities decode e < c - √d bit errors.

    `support` is the largest Hamming distance that gets a multiplicity.
    """
    zeroth, first, second = moments(code.m, support)
    symbols = code.n - erasures
    spare = (code.k - 1 - Fraction(erasures, 2)) * zeroth - symbols
    return Fraction(first * symbols, zeroth), spare * symbols * (
        zeroth * second - first**2
    ) / zeroth**2


def optimal_profile(code: Code, max_flips: int) -> tuple[Fraction, int, Fraction]:
    """Return the slope, support and energy of the multiplicities with the largest real radius.

    The multiplicity at Hamming distance i is 1 - i·slope, for i up to the support. The energy is
    twice the cost of one symbol. An irrational slope is rounded to 40 digits, which still gives a
    valid assignment.
    """
    for support in range(1, max_flips + 1):
        centre, square = radius_quadratic(code, support)
        if square >= 0:
            scale = square.denominator * 10**40
            errors = centre - Fraction(math.isqrt(int(square * scale**2)), scale)
            # If the flat profile only ties, optimise for the integer radius instead.
            if square == 0:
                errors = Fraction(math.ceil(centre) - 1) if support == max_flips else centre
            slope, found = best_slope(code.m, max(errors, Fraction(0)) / code.n, max_flips)
            if found == support:
                return slope, support, profile_energy(code.m, slope, support)
    return Fraction(0), max_flips, profile_energy(code.m, Fraction(0), max_flips)


def pmas_decodes(code: Code, errors: int, p: Fraction) -> bool:
    """Return whether KV, designed for crossover probability p, decodes all `errors`-bit patterns.

    KV's multiplicities fall geometrically with Hamming distance, so the worst pattern spreads the
    errors evenly.
    """
    ratio = p / (1 - p)
    cost = code.n * (1 + ratio**2) ** code.m
    return even_spread_score(code.n, errors, ratio) ** 2 > (code.k - 1) * cost


def pmas_design(code: Code, errors: int) -> Fraction | None:
    """Return a design crossover probability with which KV decodes all `errors`-bit patterns.

    The probability is rounded to a short decimal that still decodes. Return None if there is none.
    """
    each, extra = divmod(errors, code.n)

    def rising(ratio: Fraction) -> bool:
        # The derivative of log(S²/C) in log(ratio); by Descartes' rule it changes sign once.
        gain = each + extra * ratio / (code.n - extra + extra * ratio)
        return gain * (1 + ratio**2) > code.m * ratio**2

    scale = 2**60
    ratio = Fraction(1 + last_true(lambda i: rising(Fraction(i + 1, scale)), scale - 1), scale)
    rounded = (round(ratio / (1 + ratio), digits) for digits in (3, 6, 12, 24))
    return next((p for p in rounded if pmas_decodes(code, errors, p)), None)


def pmas_radius(code: Code, max_flips: int) -> tuple[int, Fraction]:
    """Return the largest bit-error radius of proportional multiplicities [JN, section IV].

    Also return the crossover probability for which those multiplicities are designed.

    >>> pmas_radius(Code(255, 55), max_flips=8)
    (149, Fraction(129, 1000))
    """
    radius = last_true(lambda e: pmas_design(code, e) is not None, code.n * max_flips)
    return radius, pmas_design(code, radius) or Fraction(0)
