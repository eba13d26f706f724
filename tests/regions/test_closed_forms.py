"""Appendices A and B derived afresh with sympy, and held against numerical optimisation."""

import math

import pytest
import sympy
from scipy import optimize

from rsbounds.api.regions.radius import radius
from rsbounds.api.regions.region import region
from rsbounds.model.code import Code

t0, t1, t2, e, f, n, degree, m = sympy.symbols("t0 t1 t2 e f n degree m", positive=True)
SCORE = (n - e - f) * t0 + e * t1 + f * t2
DOUBLE_COST = (n - f) * (t0**2 + m * t1**2) + 2 * f * t2**2


@pytest.fixture(scope="module")
def derived():
    """The t that maximises S²/(2C), and the polynomial in e that vanishes where that is K - 1."""
    lagrangian = SCORE - DOUBLE_COST  # the multiplier only scales the assignment
    (best,) = sympy.solve([lagrangian.diff(t) for t in (t0, t1, t2)], [t0, t1, t2], dict=True)
    ratio = sympy.cancel(SCORE.subs(best) ** 2 / DOUBLE_COST.subs(best))
    return best[t1] / best[t0], sympy.numer(sympy.together(ratio - degree))


def derived_limit(derived, code, erasures):
    values = {n: code.n, degree: code.k - 1, m: code.m, f: erasures}
    limit = min(sympy.solve(derived[1].subs(values), e))
    return limit, derived[0].subs(values).subs(e, limit)


def numerical_limit(code, erasures):
    def limit(t):
        cost = (code.n - erasures) * (1 + code.m * t[0] ** 2) + 2 * erasures * t[1] ** 2
        return (code.n - erasures * (1 - t[1]) - math.sqrt((code.k - 1) * cost)) / (1 - t[0])

    options = {"xatol": 1e-9, "fatol": 1e-12}
    best = optimize.minimize(lambda t: -limit(t), [0.1, 0.5], method="Nelder-Mead", options=options)
    return -best.fun, best.x[0]


# The last two have m(K-1) = N, where the printed x₀ is 0/0.
@pytest.mark.parametrize(
    "code",
    [Code(255, 239), Code(255, 55), Code(255, 30), Code(7, 3), Code(6, 3), Code(248, 32)],
    ids=str,
)
def test_appendix_a(derived, code):
    (row,) = radius(code, "optimal", channel="bsc-1bit", exact=True)
    limit, t = derived_limit(derived, code, 0)
    assert sympy.expand(row.exact - limit) == 0
    assert abs((row.exact_t - t).evalf(40)) < 1e-30
    assert (float(limit), float(t)) == pytest.approx(numerical_limit(code, 0), rel=1e-5)
    assert row.t == pytest.approx(float(t), rel=1e-12)

    slope, gap = code.m * (code.k - 1), code.redundancy + 1
    x0 = gap / (slope + math.sqrt(slope**2 + gap * code.m * (slope - code.n)))
    assert (row.t, float(row.exact)) == pytest.approx((x0, code.n / (1 / (code.m * x0) + 1)))
    assert row.high_rate_approximation == pytest.approx(code.n * gap / (code.n + code.k - 1))


@pytest.mark.parametrize(
    ("code", "erasures"), [(Code(255, 239), 9), (Code(63, 23), 1), (Code(63, 23), 30)]
)
def test_appendix_b(derived, code, erasures):
    step = region(code, "outer", exact=True)[erasures]
    limit, _ = derived_limit(derived, code, erasures)
    assert sympy.expand(step.exact - limit) == 0
    assert float(limit) == pytest.approx(numerical_limit(code, erasures)[0], rel=1e-8)
    assert (step.max_errors, step.kind) == (sympy.ceiling(limit) - 1, "outer bound")


def test_the_outer_bound_ends_at_its_validity_limit():
    last = region(Code(63, 23), "outer")[-1]
    assert (last.erasures, last.max_errors, last.kind) == (63, 0, "validity limit")


@pytest.mark.parametrize(
    "code", [Code(31, 25), Code(16, 5), Code(7, 1), Code(7, 2), Code(7, 7)], ids=str
)
def test_each_exact_boundary_gives_its_step(code):
    steps = region(code, ["bm", "genie", "gs", "bgmd"], [2, 4, math.inf], exact=True)
    for theorem in (6, 7, 8):
        steps += region(code, theorem=theorem, exact=True)
    for step in steps:
        if step.exact is None:  # only Theorem 8 runs out, past e + f = N
            assert step.decoder == "bgmd" and step.max_errors + step.erasures >= code.n - 1
        else:
            assert sympy.ceiling(step.exact) - 1 == step.max_errors, step


@pytest.mark.parametrize("channel", ["bsc", "bsc-1bit"])
@pytest.mark.parametrize(("length", "bits"), [(4, 2), (8, 3), (16, 4)])
def test_each_exact_radius_gives_its_integer(channel, length, bits):
    for k in range(1, length + 1):
        for row in radius(Code(length, k, bits), channel=channel, exact=True):
            if row.exact is None:
                assert row.radius == length * (bits if channel == "bsc" else 1)
            else:
                assert sympy.ceiling(row.exact) - 1 == row.radius, row
            if row.decoder == "optimal":
                assert float(row.exact_t) == pytest.approx(row.t)
