"""The most erasures, or the most bit errors, that are decodable wherever they fall."""

import math
from fractions import Fraction

from ..model.code import Code
from .conditions import largest
from .profiles import best_slope, moments, optimal_decodes, profile_energy


def erasure_radius(code: Code, group: int) -> int:
    """The most erased groups of `group` bits that PMAS decodes at infinite cost.

    The worst pattern is an even spread, and it decodes while η > K-1 [JN, Lemmas 4 and 5]. This
    is Theorems 2 and 3, and holds outside their ranges of rate too.

    >>> [erasure_radius(Code(255, 239), group) for group in (1, 2, 4, 8)]
    [33, 22, 18, 17]
    """
    kept = Fraction(1, 2**group)
    return largest(
        lambda f: even_spread_score(code.n, f, kept) > code.k - 1, code.n * (code.m // group)
    )


def even_spread_score(n: int, events: int, ratio: Fraction) -> Fraction:
    """Σ ratio^i over n symbols, when `events` are spread evenly and i of them hit a symbol."""
    each, extra = divmod(events, n)
    return ratio**each * (n - extra + extra * ratio)


def optimal_radius(code: Code, max_flips: int) -> int:
    """The most bit errors under the best assignment, at most `max_flips` of them to a symbol.

    Reach 1 is the 1-bit flipped BSC [JN, Appendix A], and reach m the true BSC.

    >>> optimal_radius(Code(255, 30), 1), optimal_radius(Code(255, 30), 8)
    (214, 212)
    """
    return largest(lambda e: optimal_decodes(code, e, max_flips), code.n * max_flips)


def radius_quadratic(code: Code, support: int, erasures: int = 0) -> tuple[Fraction, Fraction]:
    """(c, d) such that the best profile on this support decodes e < c - √d errors."""
    zeroth, first, second = moments(code.m, support)
    symbols = code.n - erasures
    spare = (code.k - 1 - Fraction(erasures, 2)) * zeroth - symbols
    return Fraction(first * symbols, zeroth), spare * symbols * (
        zeroth * second - first**2
    ) / zeroth**2


def optimal_profile(code: Code, max_flips: int) -> tuple[Fraction, int, Fraction]:
    """The slope that maximises the real-valued radius, its support, and twice its cost a symbol.

    An irrational slope is rounded to 40 digits, which still gives a valid assignment.
    """
    for support in range(1, max_flips + 1):
        centre, square = radius_quadratic(code, support)
        if square >= 0:
            scale = square.denominator * 10**40
            errors = centre - Fraction(math.isqrt(int(square * scale**2)), scale)
            if square == 0:  # the flat profile only ties, so aim at the last whole count instead
                errors = Fraction(math.ceil(centre) - 1) if support == max_flips else centre
            slope, found = best_slope(code.m, max(errors, Fraction(0)) / code.n, max_flips)
            if found == support:
                return slope, support, profile_energy(code.m, slope, support)
    return Fraction(0), max_flips, profile_energy(code.m, Fraction(0), max_flips)


def pmas_decodes(code: Code, errors: int, p: Fraction) -> bool:
    """Whether PMAS designed for crossover probability p decodes every pattern of bit errors.

    Its multiplicities fall geometrically with distance, so an even spread is the worst pattern.
    """
    ratio = p / (1 - p)
    cost = code.n * (1 + ratio**2) ** code.m
    return even_spread_score(code.n, errors, ratio) ** 2 > (code.k - 1) * cost


def pmas_design(code: Code, errors: int) -> Fraction | None:
    """A design p, as short a decimal as will do, with which PMAS decodes `errors`; else None."""
    each, extra = divmod(errors, code.n)

    def rising(ratio: Fraction) -> bool:
        # The derivative of log(S²/C) in log(ratio); by Descartes' rule it changes sign once.
        gain = each + extra * ratio / (code.n - extra + extra * ratio)
        return gain * (1 + ratio**2) > code.m * ratio**2

    scale = 2**60
    ratio = Fraction(1 + largest(lambda i: rising(Fraction(i + 1, scale)), scale - 1), scale)
    rounded = (round(ratio / (1 + ratio), digits) for digits in (3, 6, 12, 24))
    return next((p for p in rounded if pmas_decodes(code, errors, p)), None)


def pmas_radius(code: Code, max_flips: int) -> tuple[int, Fraction]:
    """The radius of PMAS at its best design p, and that p [JN, section IV].

    >>> pmas_radius(Code(255, 55), max_flips=8)
    (149, Fraction(129, 1000))
    """
    radius = largest(lambda e: pmas_design(code, e) is not None, code.n * max_flips)
    return radius, pmas_design(code, radius) or Fraction(0)
