"""Factorisation: the rational roots Z = ω/Λ of the re-encoded interpolation polynomial.

The Roth-Ruckenstein algorithm gives the first terms of each root's power series. If deg Λ <= τ and
deg ω <= deg Λ + weight, where `weight` is the weighted degree of Z, then 2τ + weight + 1 terms
determine the fraction, and the Berlekamp-Massey algorithm finds it.
"""

from typing import NamedTuple

from ...model.arrays import Elements
from ...runtime.jit import inner
from ..field import Field, divide, multiply, trace
from ..polynomials import (
    Recurrence,
    add_multiple,
    add_product,
    berlekamp_massey,
    copy,
    degree_of,
    evaluate,
)

# The number of values of X to test. Each value rejects about half of the rootless quadratics.
SPECIALISATIONS = 10


class Branches(NamedTuple):
    """The open branches of the Roth-Ruckenstein search.

    After t steps, branch i holds q(X, series[i] + X^t·Z), divided by the highest possible power of
    X.
    """

    polynomials: Elements
    series: Elements
    z_degrees: Elements  # the degree in Z
    widths: Elements  # the number of coefficients in X that the remaining steps can use
    constant: Elements  # scratch space for one branch's polynomial at X = 0


class RationalRoot(NamedTuple):
    """A rational root ω/Λ, with scratch arrays to verify it. Λ is `recurrence.coefficients`."""

    recurrence: Recurrence
    omega: Elements
    total: Elements
    power: Elements
    scratch: Elements


@inner
def may_have_root(gf: Field, q: Elements) -> bool:
    """Return False only if the interpolation polynomial q certainly has no rational root in Z.

    At high rates and M = 2, q is a·Z² + b·Z + c. A rational root gives a root in the field at every
    X = x where a(x) is not 0. If b(x) is not 0 either, that root exists only if ac/b² has trace 0.
    """
    for x in range(min(SPECIALISATIONS, gf.order + 1) if len(q) == 3 else 0):
        a, b, c = evaluate(gf, q[2], x), evaluate(gf, q[1], x), evaluate(gf, q[0], x)
        if b and trace(gf, divide(gf, multiply(gf, a, c), multiply(gf, b, b))):
            return False
    return len(q) > 1


@inner
def series_roots(gf: Field, q: Elements, terms: int, branches: Branches) -> int:
    """Find the first `terms` coefficients of each power-series root of q, and count the roots.

    The coefficients are written to `branches.series`. All branches advance together.
    """
    polynomials, series, z_degrees, widths, constant = branches
    z_degree, skip = len(q) - 1, q.shape[1]
    for j in range(z_degree + 1):
        skip = min(skip, _lowest_degree(q[j]))
    z_degrees[0], widths[0], count = z_degree, z_degree * terms + 1, 1
    for j in range(z_degree + 1):
        copy(q[j, skip:], polynomials[0, j, : widths[0]])
    for t in range(terms):
        for i in range(count - 1, -1, -1):
            rows = z_degrees[i] + 1
            for j in range(rows):
                constant[j] = polynomials[i, j, 0]
            degree, first_new = degree_of(constant[:rows]), count
            widths[i] = min(widths[i], degree * (terms - t - 1) + 1)
            found = 0
            if degree == 1:
                series[i, t], found = divide(gf, constant[0], constant[1]), 1
            for root in range(gf.order + 1 if degree > 1 else 0):
                if evaluate(gf, constant[: degree + 1], root) == 0:
                    if found:
                        _copy_branch(branches, i, count)
                        count += 1
                    series[count - 1 if found else i, t] = root
                    found += 1
            if not found:
                count -= 1
                _copy_branch(branches, count, i)
            elif t < terms - 1:
                _substitute(gf, branches, i, series[i, t])
                for new in range(first_new, count):
                    _substitute(gf, branches, new, series[new, t])
    return count


@inner
def _lowest_degree(row: Elements) -> int:
    for i in range(len(row)):
        if row[i]:
            return i
    return len(row)


@inner
def _copy_branch(branches: Branches, source: int, target: int) -> None:
    polynomials, series, z_degrees, widths, _ = branches
    copy(series[source], series[target])
    z_degrees[target], widths[target] = z_degrees[source], widths[source]
    for j in range(z_degrees[source] + 1):
        copy(polynomials[source, j], polynomials[target, j, : max(widths[source], 1)])


@inner
def _substitute(gf: Field, branches: Branches, branch: int, root: int) -> None:
    """Substitute root + X·Z for Z in a Roth-Ruckenstein branch, and divide out the power of X."""
    q = branches.polynomials[branch]
    z_degree = branches.z_degrees[branch]
    width = branches.widths[branch]
    for low in range(z_degree):
        for j in range(z_degree - 1, low - 1, -1):
            add_multiple(gf, q[j, :width], q[j + 1], root)
    skip = width
    for j in range(z_degree + 1):
        skip = min(skip, j + _lowest_degree(q[j, : max(skip - j, 0)]))
    width -= skip
    for j in range(z_degree + 1):
        row, shift = q[j], j - skip
        if shift < 0:
            copy(row[-shift:], row[:width])
        elif shift > 0:
            for i in range(width - 1, -1, -1):
                row[i] = row[i - shift] if i >= shift else 0
    while _lowest_degree(q[z_degree, :width]) == width:  # truncation soon removes high powers of Z
        z_degree -= 1
    branches.z_degrees[branch], branches.widths[branch] = z_degree, width


@inner
def as_fraction(gf: Field, q: Elements, series: Elements, weight: int, root: RationalRoot) -> int:
    """Return deg Λ if `series` starts a rational root ω/Λ of the interpolation polynomial, or -1.

    The polynomials ω and Λ are written to `root`.
    """
    degree = berlekamp_massey(gf, series[weight + 1 :], root.recurrence)
    if 2 * degree > len(series) - weight - 1 or root.recurrence.coefficients[degree] == 0:
        return -1
    locator, omega = root.recurrence.coefficients[: degree + 1], root.omega[: degree + weight + 1]
    omega.fill(0)
    add_product(gf, omega, locator, series)

    # A truncated series can match a fraction by coincidence, so check that Σ q_j·ω^j·Λ^(d-j) = 0,
    # where d is the degree of q in Z.
    total, power, scratch = root.total, root.power, root.scratch
    length, power_length, growth = q.shape[1], 1, degree + max(weight, 0)
    copy(q[-1], total[:length])
    power[0] = 1
    for j in range(len(q) - 2, -1, -1):
        scratch[: power_length + degree].fill(0)
        add_product(gf, scratch, locator, power[:power_length])
        power, scratch, power_length = scratch, power, power_length + degree
        scratch[: length + growth].fill(0)
        add_product(gf, scratch, total[:length], omega)
        add_product(gf, scratch, q[j], power[:power_length])
        total, scratch, length = scratch, total, length + growth
    return degree if degree_of(total[:length]) < 0 else -1
