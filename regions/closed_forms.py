"""Boundaries and radii as sympy expressions, for showing. Decisions are made elsewhere.

Each limit is strict: the count must stay below it.
"""

from fractions import Fraction

import sympy

from ..model.code import Code
from .profiles import moments
from .radii import radius_quadratic
from .region import Expression


def rational(value: int | Fraction) -> Expression:
    """The same number."""
    return sympy.Rational(value)


def straight_line(code: Code, error_divisor: int, erasure_divisor: int) -> Expression:
    """The limit on errors for f erasures, from the code's distance.

    >>> straight_line(Code(255, 239), 2, 3)  # Theorem 7
    17/2 - f/3
    """
    return sympy.Rational(code.redundancy + 1, error_divisor) - sympy.Symbol("f") / erasure_divisor


def johnson_bound(code: Code, erasures_per_symbol: int) -> Expression:
    """The limit on errors at infinite cost; with two erasures to a symbol, Theorem 6 of [JN]."""
    span = code.n - sympy.Symbol("f") / erasures_per_symbol
    return span - sympy.sqrt((code.k - 1) * span)


def optimal_limit(code: Code, support: int, erasures: int = 0) -> Expression | None:
    """The limit on errors under the best profile, or None if it decodes every pattern.

    With support 1 this is e_max of [JN, Appendix A], and with erasures J_opt of Appendix B.

    >>> optimal_limit(Code(7, 3), support=1)
    21/4 - sqrt(21)/4
    """
    centre, square = radius_quadratic(code, support, erasures)
    if square < 0 or erasures == code.n:
        return None
    return sympy.Rational(centre) - sympy.sqrt(sympy.Rational(square))


def best_t(code: Code, support: int) -> Expression:
    """The multiplicity at distance 1, relative to the received symbol's: x₀ of [JN, Appendix A].

    The printed x₀ is 0/0 at m(K-1) = N; this form is not.
    """
    limit = optimal_limit(code, support)
    if limit is None:
        return sympy.Integer(1)
    if radius_quadratic(code, support)[1] == 0:  # t = 1 only ties: see `optimal_profile`
        limit = sympy.ceiling(limit) - 1
    zeroth, first, second = moments(code.m, support)
    slope = (first * code.n - limit * zeroth) / (second * code.n - limit * first)
    return sympy.expand(sympy.radsimp(1 - slope))


def erasure_limit(code: Code, radius: int, group: int) -> Expression:
    """The limit on erased groups for PMAS; on the BEC, (i+1)N - 2^i(K-1) [JN, Theorem 2]."""
    return _even_spread_limit(code, radius, sympy.Rational(1, 2**group), code.k - 1)


def pmas_limit(code: Code, radius: int, design: Fraction) -> Expression:
    """The limit on bit errors for PMAS with this design p."""
    ratio = sympy.Rational(design / (1 - design))
    growth = sympy.Dummy()  # put in last and unexpanded, which spares the reader huge integers
    limit = _even_spread_limit(code, radius, ratio, sympy.sqrt(code.n * (code.k - 1)) * growth)
    base, exponent = 1 + ratio**2, sympy.Rational(code.m, 2)
    with sympy.evaluate(False):
        return limit.xreplace({growth: sympy.Pow(base, exponent)})


def _even_spread_limit(
    code: Code, radius: int, ratio: Expression, needed: Expression
) -> Expression:
    """The count, just past `radius`, at which an even spread brings the score down to `needed`.

    Each event multiplies its symbol's score by `ratio`.
    """
    each = radius // code.n
    return each * code.n + (code.n - needed / ratio**each) / (1 - ratio)
