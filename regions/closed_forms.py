"""Region boundaries and radii as sympy expressions, for display only.

Other modules decide what is decodable. Every limit here is strict: the count of errors or erasures
must stay below the limit.
"""

from fractions import Fraction

import sympy

from ..model.code import Code
from ..results.regions import Expression
from .profiles import moments
from .radii import radius_quadratic


def rational(value: int | Fraction) -> Expression:
    """Return an integer or a fraction as a sympy number."""
    return sympy.Rational(value)


def straight_line(code: Code, error_divisor: int, erasure_divisor: int) -> Expression:
    """Return the limit (N-K+1)/error_divisor - f/erasure_divisor on errors, with f erasures.

    >>> straight_line(Code(255, 239), 2, 3)  # Theorem 7
    17/2 - f/3
    """
    return sympy.Rational(code.redundancy + 1, error_divisor) - sympy.Symbol("f") / erasure_divisor


def johnson_bound(code: Code, erasures_per_symbol: int) -> Expression:
    """Return the Johnson bound on decodable errors, as an expression in the erasure count f.

    The f erasures shorten the code by f/`erasures_per_symbol` symbols. A divisor of 2 gives BGMD's
    region at infinite cost [JN, Theorem 6].
    """
    span = code.n - sympy.Symbol("f") / erasures_per_symbol
    return span - sympy.sqrt((code.k - 1) * span)


def optimal_limit(code: Code, support: int, erasures: int = 0) -> Expression | None:
    """Return the limit on bit errors under optimal multiplicities, or None if all patterns decode.

    `support` is the largest Hamming distance that gets a multiplicity. With support 1 the limit is
    e_max of [JN, Appendix A], and with erasures it is J_opt of Appendix B.

    >>> optimal_limit(Code(7, 3), support=1)
    21/4 - sqrt(21)/4
    """
    centre, square = radius_quadratic(code, support, erasures)
    if square < 0 or erasures == code.n:
        return None
    return sympy.Rational(centre) - sympy.sqrt(sympy.Rational(square))


def best_t(code: Code, support: int) -> Expression:
    """Return the optimal multiplicity at Hamming distance 1, relative to the received symbol's.

    The value is x₀ of [JN, Appendix A], in a form that avoids the printed 0/0 at m(K-1) = N.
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
    """Return a closed form for PMAS's limit on erased groups of `group` bits.

    PMAS is proportional multiplicity assignment, and `radius` is its integer erasure radius. On the
    BEC the limit is (i+1)N - 2^i(K-1) [JN, Theorem 2].
    """
    return _even_spread_limit(code, radius, sympy.Rational(1, 2**group), code.k - 1)


def pmas_limit(code: Code, radius: int, design: Fraction) -> Expression:
    """Return the limit on bit errors for multiplicities proportional to symbol probabilities.

    The probabilities are those of a BSC with the crossover probability `design`.
    """
    ratio = sympy.Rational(design / (1 - design))
    growth = sympy.Dummy()  # substituted last and left unexpanded, to avoid printing huge integers
    limit = _even_spread_limit(code, radius, ratio, sympy.sqrt(code.n * (code.k - 1)) * growth)
    base, exponent = 1 + ratio**2, sympy.Rational(code.m, 2)
    with sympy.evaluate(False):
        return limit.xreplace({growth: sympy.Pow(base, exponent)})


def _even_spread_limit(
    code: Code, radius: int, ratio: Expression, needed: Expression
) -> Expression:
    """Return the real count of evenly spread errors or erasures that lowers the score to `needed`.

    Each error or erasure multiplies its symbol's score by `ratio`. The count lies just above the
    integer decoding radius `radius`.
    """
    each = radius // code.n
    return each * code.n + (code.n - needed / ratio**each) / (1 - ratio)


def at_most(formula: Expression, limit: int) -> Expression:
    """Return the lesser of a formula and a whole number, as a formula."""
    lesser: Expression = sympy.Min(formula, limit)
    return lesser
