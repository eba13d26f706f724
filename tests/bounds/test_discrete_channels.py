"""The exact FERs on the BEC and the BSC, against a sum over every received word."""

import itertools
import math
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rsbounds.api.rates.bound import bound
from rsbounds.api.regions.radius import radius
from rsbounds.model.code import Code
from rsbounds.regions.radii import optimal_profile

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=50)
codes = st.integers(2, 40).flatmap(lambda n: st.builds(Code, st.just(n), st.integers(1, n)))


def words(n, parts, p):
    """Each word, as the parts hit in each symbol in rising order, with its probability."""
    chances = stats.binom.pmf(range(parts + 1), parts, p)
    return [
        (
            hits,
            math.factorial(n)
            * math.prod(chances[i] ** a / math.factorial(a) for i, a in Counter(hits).items()),
        )
        for hits in itertools.combinations_with_replacement(range(parts + 1), n)
    ]


def erasures_decode(name, multiplicity, k, erased):
    if name == "bm":
        return erased.count(0) >= k
    if name == "kv":
        return sum(0.5**i for i in erased) > k - 1
    if multiplicity == math.inf or k == 1:
        return erased.count(0) + erased.count(1) / 2 > k - 1
    points = [multiplicity] * erased.count(0) + [multiplicity // 2] * 2 * erased.count(1)
    score = multiplicity * erased.count(0) + multiplicity // 2 * erased.count(1)
    return sum(range(score, 0, 1 - k)) > sum(math.comb(each + 1, 2) for each in points)


@pytest.mark.parametrize(("n", "m", "group"), [(4, 2, 1), (7, 3, 1), (6, 4, 2), (7, 3, 3)])
@pytest.mark.parametrize("p", [1e-6, 0.3, 0.95])
def test_exact_fer_on_erasure_channels(n, m, group, p):
    received = [([group * i for i in hits], chance) for hits, chance in words(n, m // group, p)]
    decoders = [("bm", None), ("kv", None), ("bgmd", 2), ("bgmd", 4), ("bgmd", math.inf)]
    for k, decoder in itertools.product(range(1, n + 1), decoders):
        expected = sum(
            chance for bits, chance in received if not erasures_decode(*decoder, k, bits)
        )
        (row,) = bound(Code(n, k, m), *decoder, channel="bec", p=p, group=group)
        assert (row.method, row.list_miss) == ("exact", pytest.approx(expected, rel=1e-10, abs=0))


@seeded
@given(codes, st.floats(1e-9, 0.99), st.sampled_from(["kv", "bgmd"]), st.data())
def test_lower_exact_upper_on_erasure_channels(code, p, decoder, data):
    group = data.draw(st.sampled_from([u for u in range(1, code.m + 1) if code.m % u == 0]))
    rows = bound(code, decoder, channel="bec", p=p, group=group, method=["lower", "exact", "upper"])
    lower, exact, upper = (row.log10_fer for row in rows)
    assert lower - 1e-10 <= exact <= upper + 1e-10


@pytest.mark.parametrize(("n", "m"), [(4, 2), (7, 3), (8, 3), (10, 4)])
@pytest.mark.parametrize("p", [1e-6, 0.2, 0.5])
def test_exact_fer_on_the_bsc(n, m, p):
    received = words(n, m, p)
    for k in range(1, n + 1):
        code = Code(n, k, m)
        slope, *_ = optimal_profile(code, m)  # tests/regions shows that it is the optimal one
        profile = [max(0, slope.denominator - i * slope.numerator) for i in range(m + 1)]
        needed = (k - 1) * n * sum(math.comb(m, i) * value**2 for i, value in enumerate(profile))
        most = radius(code, "optimal")[0].radius
        expected = [0, 0, 0, 0]
        for hits, chance in received:
            expected[0] += chance * (2 * (n - hits.count(0)) > n - k)
            expected[1] += chance * (hits.count(0) ** 2 <= n * (k - 1))
            expected[2] += chance * (sum(profile[i] for i in hits) ** 2 <= needed)
            expected[3] += chance * (sum(hits) > most)
        rows = bound(code, ["bm", "gs", "optimal"], channel="bsc", p=p, method=["exact", "upper"])
        assert [row.fer for row in rows] == pytest.approx(expected, rel=1e-10, abs=0)
        assert rows[2].fer <= rows[3].fer * (1 + 1e-10)


@pytest.mark.parametrize(("channel", "allowed"), [("bsc", 8), ("bec", 16)])
def test_solving_for_p(channel, allowed):
    (row,) = bound(Code(255, 239), "bm", channel=channel, target_fer=1e-12)
    assert stats.binom.sf(allowed, 255, 1 - (1 - row.p) ** 8) == pytest.approx(
        1e-12, rel=1e-6, abs=0
    )


def test_the_gain_on_the_bsc_is_that_of_the_hard_decisions():
    bm, gs = bound(Code(255, 55), ["bm", "gs"], channel="bsc", target_fer=1e-12)
    assert stats.norm.sf(stats.norm.isf(bm.p) / 10 ** (gs.gain_db / 20)) == pytest.approx(gs.p)
