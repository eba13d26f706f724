import functools
import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rsbounds import Decoder
from rsbounds.api.regions.region import check_pattern, region, staircase
from rsbounds.model.code import Code
from rsbounds.model.errors import InputError
from rsbounds.model.staircase import Staircase

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
codes = st.integers(1, 70).flatmap(lambda n: st.builds(Code, st.just(n), st.integers(1, n)))
even = st.sampled_from([2, 4, 6, 10, 50])


@functools.cache
def every_word(n, m, multiplicity, halves):
    """(errors, erasures, score, twice the cost) of every received word, symbol by symbol."""
    symbols = set()
    for erased, wrong in itertools.product(range(m + 1), repeat=2):
        if erased + wrong <= m:
            # Infinite cost keeps only the leading term, here in units of M/2.
            full, linear = (2, 0) if multiplicity == math.inf else (multiplicity, 1)
            each = full if erased == 0 else full // 2 if erased == 1 and halves else 0
            symbols.add((wrong, erased, 0 if wrong else each, 2**erased * each * (each + linear)))
    words = {(0, 0, 0, 0)}
    for _ in range(n):
        words = {
            (e + de, f + df, s + ds, c + dc) for e, f, s, c in words for de, df, ds, dc in symbols
        }
    return words


@functools.cache
def decodes(score, double_cost, k, unlimited):
    if k == 1 or unlimited:
        return score**2 > (k - 1) * double_cost
    return 2 * sum(range(score, 0, -(k - 1))) > double_cost


@pytest.mark.parametrize(("n", "m"), [(3, 2), (4, 2), (7, 3), (10, 4)])
@pytest.mark.parametrize(
    ("name", "multiplicity"),
    [("bgmd", 2), ("bgmd", 4), ("bgmd", math.inf), ("gs", 1), ("gs", 3), ("gs", math.inf)],
)
def test_region_agrees_with_exhaustive_search(n, m, name, multiplicity):
    words = every_word(n, m, multiplicity, name == "bgmd")
    for k in range(1, n + 1):
        code = Code(n, k, m)
        failing = {(e, f) for e, f, *sides in words if not decodes(*sides, k, multiplicity > 99)}
        found = staircase(code, name, multiplicity)
        for e, f in itertools.product(range(n + 1), range(2 * n + 1)):
            if e + f <= n * m:
                assert found.contains(e, f) == ((e, f) not in failing), (k, e, f)


@seeded
@given(codes, even)
def test_theorem_9_regions_grow_with_m(code, multiplicity):
    chain = [staircase(code, "bgmd", m) for m in (multiplicity, multiplicity + 2, math.inf)]
    for smaller, larger in itertools.pairwise(chain):
        assert all(larger.contains(*corner) for corner in smaller.corners)


@seeded
@given(codes, even)
def test_theorems_6_7_8_lie_inside_the_region_and_meet_it_where_they_say(code, multiplicity):
    for theorem, m in ((6, math.inf), (7, 2), (8, multiplicity)):
        truth = staircase(code, "bgmd", m)
        for step in region(code, "bgmd", m, theorem=theorem):
            assert truth.contains(step.max_errors, step.erasures)
            if step.kind == "exact":
                assert not truth.contains(step.max_errors + 1, step.erasures)


@pytest.mark.parametrize(("theorem", "multiplicity"), [(6, math.inf), (7, 2), (8, 2), (8, 4)])
def test_each_theorem_is_the_whole_region_at_a_high_rate(theorem, multiplicity):
    steps = region(Code(255, 239), "bgmd", multiplicity, theorem=theorem)
    truth = staircase(Code(255, 239), "bgmd", multiplicity)
    assert tuple(step.max_errors for step in steps) == truth.max_errors
    assert {step.kind for step in steps} == {"exact"}


def test_theorem_7_is_loose_at_a_low_rate():
    first = region(Code(63, 23), theorem=7)[0]
    assert (first.max_errors, first.kind) == (20, "inner bound")  # e < 41/2; the region has 22


@seeded
@given(codes)
def test_bm_gs_bgmd_and_the_outer_bound_are_nested(code):
    chain = [staircase(code, name, math.inf) for name in ("bm", "gs", "bgmd", "outer")]
    for smaller, larger in itertools.pairwise(chain):
        for f, e in enumerate(smaller.max_errors[: code.n + 1]):
            assert larger.contains(min(e, code.n - f), f)


def test_gs_lists_one_more_error_than_bm_at_odd_erasure_counts():
    bm, gs = (staircase(Code(255, 239), name).max_errors for name in ("bm", "gs"))
    assert [ours - theirs for ours, theirs in zip(gs, bm, strict=True)] == [0, 1] * 8 + [0]


def test_the_trials_of_each_decoder():
    code = Code(15, 11)
    expected = {
        Decoder("bm"): Staircase([2], "symbol"),
        Decoder("genie"): Staircase([4], "symbol"),
        Decoder("gmd"): Staircase([2, 1, 1, 0, 0], "symbol"),
        Decoder("chase", test_bits=3): Staircase([2] * 4),
        Decoder("bma", control_band=6): Staircase([2] * 11 + [1] * 6),
    }
    assert {decoder: decoder.algorithm.region(code).trials for decoder in expected} == expected


def test_a_pattern_check_gives_the_reason():
    # 6 errors and 8 erasures leave 241 right symbols: S = 490, T = 490 + 252 + 14, C = 741 + 16.
    (check,) = check_pattern(Code(255, 239), errors=6, erasures=8)
    assert (check.decodable, check.score, check.cost, check.monomials) == (False, 490, 757, 756)
    assert check.min_multiplicity == 4
    assert check_pattern(Code(255, 239), errors=9)[0].min_multiplicity is None


@pytest.mark.parametrize("name", ["bm", "gs", "bgmd", "outer", "genie"])
@pytest.mark.parametrize("k", [1, 4, 15])
def test_pattern_checks_agree_with_the_region(name, k):
    code = Code(15, k)
    found = staircase(code, name)
    for e, f in itertools.product(range(16), range(32)):
        if name != "outer" or e + f <= 15:
            (check,) = check_pattern(code, name, errors=e, erasures=f)
            assert check.decodable == found.contains(e, f)


def test_the_extreme_rates_get_answers():
    assert staircase(Code(15, 1)).corners[0] == (14, 1)
    assert staircase(Code(15, 1)).max_erasures == 29
    assert staircase(Code(15, 15)).max_errors == (0, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda code: region(code, "bgmd", 3), "M = 3"),
        (lambda code: region(code, "ml"), "no error-and-erasure region"),
        (lambda code: region(code, theorem=5), "6, 7 or 8"),
        (lambda code: region(code, "bgmd", 4, theorem=7), "M = 2"),
        (lambda code: region(code, "bma"), "control band = 22"),
        (lambda code: region(code, Staircase([0] * 9, "symbol")), "shorten"),
        (lambda code: check_pattern(code, errors=-1), "errors = -1"),
        (lambda code: check_pattern(code, errors=20, erasures=2), "21 bits"),
        (lambda code: check_pattern(code, "outer", errors=4, erasures=4), "<= 7"),
    ],
)
def test_bad_requests_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(Code(7, 3))
