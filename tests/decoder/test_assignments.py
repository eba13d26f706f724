import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import optimize, special

from rsbounds.decoder.assignments import (
    Workspace,
    assign,
    chernoff_is_listed,
    gauss_is_listed,
    kv_is_listed,
)
from rsbounds.model.code import Code
from rsbounds.model.errors import InputError, LimitError


def assignment_of(code, llrs, chernoff):
    workspace = Workspace(*np.empty((3, code.n, 2**code.m)), *np.empty((3, code.n)))
    return assign(np.array(llrs, float), code.m, code.k, chernoff, workspace)


def gauss_assignment(code, llrs):
    return assignment_of(code, llrs, chernoff=False)


def chernoff_assignment(code, llrs):
    return assignment_of(code, llrs, chernoff=True)


JUDGES = [kv_is_listed, gauss_is_listed, chernoff_is_listed]
OPTIMISED = [(gauss_assignment, gauss_is_listed), (chernoff_assignment, chernoff_is_listed)]


def awgn(code, sigma, frames, seed=1):
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, (frames, code.bits), dtype=np.uint8)
    return 2 / sigma**2 * (1 - 2.0 * bits + sigma * rng.standard_normal(bits.shape)), bits


def probabilities(code, llrs):
    signs = 1 - 2 * (np.arange(2**code.m)[:, None] >> np.arange(code.m)[::-1] & 1)
    return special.expit(llrs.reshape(code.n, 1, code.m) * signs).prod(axis=2)


def condition(code, q, bits):
    sent = bits.reshape(code.n, code.m) @ (1 << np.arange(code.m)[::-1])
    return q[np.arange(code.n), sent].sum() ** 2 > (code.k - 1) * (q**2).sum()


def gauss_objective(q, pi, k):
    means = (pi * q).sum(axis=1, keepdims=True)
    spread = math.sqrt((pi * (q - means) ** 2).sum())
    return -(means.sum() - math.sqrt(k - 1) * np.linalg.norm(q)) / spread


def chernoff_objective(u, pi, k):
    return math.sqrt(k - 1) * np.linalg.norm(u) + np.log((pi * np.exp(-u)).sum(axis=1)).sum()


@pytest.mark.parametrize(
    ("assignment", "objective"),
    [(gauss_assignment, gauss_objective), (chernoff_assignment, chernoff_objective)],
)
@pytest.mark.parametrize(
    "code",
    [Code(3, 2), Code(4, 3), Code(5, 4), pytest.param(Code(7, 3), marks=pytest.mark.slow)],
    ids=str,
)
def test_a_general_optimiser_finds_the_same_assignment(assignment, objective, code):
    frames = [x for x in awgn(code, 0.7, 60)[0] if (probabilities(code, x) ** 2).sum() > code.k]
    assert len(frames) >= 2
    for llrs in frames[: 2 if code.m == 2 else 1]:
        pi = probabilities(code, llrs)
        best = optimize.minimize(
            lambda x, pi=pi: objective(x.reshape(pi.shape), pi, code.k),
            pi.ravel(),
            method="SLSQP",
            bounds=[(0, None)] * pi.size,
            options={"ftol": 1e-13, "maxiter": 500},
        )
        q = assignment(code, llrs)
        scaled = q * np.linalg.norm(best.x) / np.linalg.norm(q)
        assert objective(scaled, pi, code.k) <= best.fun + 1e-8
        assert scaled.ravel() == pytest.approx(best.x, abs=1e-3 * best.x.max())


@pytest.mark.parametrize("sigma", [0.45, 0.3])
def test_chernoff_assignment_is_its_own_tilted_distribution(sigma):
    code = Code(31, 25)
    for llrs in awgn(code, sigma, 10)[0]:
        pi, p = probabilities(code, llrs), chernoff_assignment(code, llrs)
        first, last = p[0].argmax(), p[0].argmin()
        tilts = np.log(pi[0] / p[0])
        strength = (tilts[first] - tilts[last]) / (p[0, first] - p[0, last])
        assert p == pytest.approx(special.softmax(np.log(pi) - strength * p, axis=1), rel=1e-9)
        assert (p**2).sum() == pytest.approx(code.k - 1, rel=1e-10)


@pytest.mark.parametrize(("assignment", "lists"), [(probabilities, kv_is_listed), *OPTIMISED])
@pytest.mark.parametrize(
    ("code", "sigma"), [(Code(31, 25), 0.55), (Code(7, 3), 1.0), (Code(4, 2), 1.0)], ids=str
)
def test_verdicts_are_the_condition_on_the_explicit_matrix(assignment, lists, code, sigma):
    llrs, bits = awgn(code, sigma, 300)
    llrs[::3, 1] = 0.0
    llrs[::5, 2] *= np.inf
    expected = [condition(code, assignment(code, x), b) for x, b in zip(llrs, bits, strict=True)]
    assert 10 < sum(expected) < 290
    assert lists(code, llrs, bits).tolist() == expected


@pytest.mark.parametrize("lists", JUDGES)
@pytest.mark.parametrize("k", [1, 2, 4, 7])
def test_erasures_are_judged_exactly_and_a_tie_fails(lists, k):
    code, rng = Code(7, k), np.random.default_rng(k)
    bits = rng.integers(0, 2, (600, code.bits), dtype=np.uint8)
    erased = rng.random(bits.shape) < rng.random((600, 1))
    counts = erased.reshape(-1, code.n, code.m).sum(axis=2).tolist()
    scores = [sum(Fraction(1, 2**count) for count in frame) for frame in counts]
    assert k == 1 or k - 1 in scores
    llrs = np.where(erased, 0.0, np.inf) * (1 - 2.0 * bits)
    assert lists(code, llrs, bits).tolist() == [score > k - 1 for score in scores]


def test_example_1_kv_fails_with_no_error():
    code = Code(255, 239)
    llrs = np.full((code.n, code.m), np.inf)
    llrs[:, 0] = math.log(0.7 / 0.3)
    pi = probabilities(code, llrs)
    assert (pi[:, 0].sum(), (pi**2).sum() / 2) == pytest.approx((178.5, 73.95))
    assert not kv_is_listed(code, llrs.reshape(1, -1), np.zeros((1, code.bits), np.uint8))[0]


@pytest.mark.parametrize("assignment", [gauss_assignment, chernoff_assignment])
def test_the_two_ends_where_no_optimum_exists(assignment):
    code = Code(7, 3)
    noisy = awgn(code, 4.0, 1)[0][0]
    assert assignment(code, noisy) == pytest.approx(probabilities(code, noisy))
    clean = np.tile([np.inf, -np.inf, 3.0], code.n)
    assert assignment(code, clean).tolist() == [[0, 0, 0.5, 0.5, 0, 0, 0, 0]] * code.n


@pytest.mark.parametrize("lists", JUDGES)
def test_with_k_1_any_possible_symbol_lists(lists):
    llrs = np.full((3, 21), -np.inf)
    llrs[1, :3], llrs[2, :2] = -5000.0, 1.0
    assert lists(Code(7, 1), llrs, np.zeros((3, 21), np.uint8)).tolist() == [False, True, False]


@pytest.mark.parametrize("lists", [gauss_is_listed, chernoff_is_listed])
@pytest.mark.parametrize("scale", [1e2, 1e4, 1e8, 1e16, 1e30, 1e99])
def test_one_weak_error_among_huge_llrs_is_listed(lists, scale):
    code = Code(31, 25)
    llrs = scale * (0.1 + np.random.default_rng(2).standard_exponential((40, code.bits)) / 10)
    llrs[:, 7] = -1.0
    assert lists(code, llrs, np.zeros(llrs.shape, np.uint8)).all()


@pytest.mark.parametrize("wrong", [0, 1, 2, 3, 4])
def test_gauss_verdict_where_doubles_cannot_tell_the_norm_from_k_minus_1(wrong):
    # Four halved symbols give exactly K-1, and the next bit is far more reliable.
    code, weakest = Code(7, 6), [2, 5, 9, 14, 200, 210, 220]
    with mpmath.workdps(150):
        pi = [[1 / (1 + mpmath.exp(sign * llr)) for sign in (-1, 1)] for llr in weakest]
        low, high = mpmath.mpf(0), mpmath.mpf(300)
        for _ in range(50):
            middle = (low + high) / 2
            rows = [[p / (mpmath.exp(-middle) + p) for p in row] for row in pi]
            q = [[value / sum(row) for value in row] for row in rows]
            sharp = sum(value**2 for row in q for value in row) > code.k - 1
            low, high = (middle, high) if sharp else (low, middle)
        expected = sum(row[j == wrong] for j, row in enumerate(q)) > code.k - 1
    llrs, bits = np.full((7, 3), np.inf), np.zeros((7, 3), np.uint8)
    llrs[:, 0], bits[wrong, 0] = weakest, 1
    assert gauss_is_listed(code, llrs.reshape(1, -1), bits.reshape(1, -1))[0] == expected


def test_only_kv_takes_a_code_past_the_matrix_limit():
    code = Code(300, 200, 16)
    llrs, bits = np.full((1, code.bits), 9.0), np.zeros((1, code.bits), np.uint8)
    assert kv_is_listed(code, llrs, bits)[0]
    for _, lists in OPTIMISED:
        with pytest.raises(LimitError):
            lists(code, llrs, bits)


@pytest.mark.parametrize("lists", JUDGES)
def test_an_llr_that_is_no_number_is_refused(lists):
    with pytest.raises(InputError, match="NaN"):
        lists(Code(7, 3), np.full((2, 21), np.nan), np.zeros((2, 21), np.uint8))
