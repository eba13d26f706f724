"""The ML union bound, against the ensemble's binary weight enumerator written out in full."""

import functools
import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import special, stats

from rsbounds.api.rates.bound import bound
from rsbounds.bounds.union import log_symbol_weights
from rsbounds.model.code import Code

CODES = [Code(4, 2), Code(7, 1), Code(7, 3), Code(7, 7), Code(8, 3), Code(15, 11), Code(31, 25)]


def symbol_weights(code):
    """A_w of an MDS code by the textbook formula, in integers."""
    q, d = 2**code.m, code.redundancy + 1
    return {
        w: math.comb(code.n, w)
        * sum((-1) ** j * math.comb(w, j) * (q ** (w - d + 1 - j) - 1) for j in range(w - d + 1))
        for w in range(d, code.n + 1)
    }


@functools.cache
def group_weights(code, group=1):
    """The mean number of codewords with 0, 1, 2, ... non-zero groups, the zero word left out."""
    parts, counts = code.m // group, symbol_weights(code)
    symbol = [math.comb(parts, i) * (2**group - 1) ** i * (i > 0) for i in range(parts + 1)]
    total, power = np.zeros(code.n * parts + 1), np.ones(1)
    for w in range(1, code.n + 1):
        power = np.convolve(power, np.array(symbol) / (2**code.m - 1))
        total[: len(power)] += float(counts.get(w, 0)) * power
    return np.arange(1, len(total)), total[1:]


def assert_union(code, weights, pairwise, **point):
    (row,) = bound(code, "ml", method="union", **point)
    assert row.fer == pytest.approx(min(1, weights @ pairwise), rel=1e-9, abs=0)


def test_symbol_weights_of_a_listed_code():
    # Polynomials of degree below 2 over GF(4), evaluated at all four points.
    times = [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]]
    weights = Counter(
        sum(a ^ times[b][x] != 0 for x in range(4))
        for a, b in itertools.product(range(4), repeat=2)
    )
    assert np.exp(log_symbol_weights(Code(4, 2))) == pytest.approx([weights[3], weights[4]])


@pytest.mark.parametrize("code", [*CODES, Code(255, 239), Code(256, 3), Code(255, 55)], ids=str)
def test_symbol_weights_agree_with_integers(code):
    expected = [math.log(count) for count in symbol_weights(code).values()]
    assert log_symbol_weights(code) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("code", CODES, ids=str)
def test_union_bound_on_awgn(code):
    w, counts = group_weights(code)
    for ebn0 in (-10, 4, 7, 15):
        pairwise = stats.norm.sf(np.sqrt(2 * w * code.rate * 10 ** (ebn0 / 10)))
        assert_union(code, counts, pairwise, ebn0=ebn0)


@pytest.mark.parametrize("code", CODES, ids=str)
def test_union_bound_on_rayleigh_fading(code):
    w, counts = group_weights(code)
    for ebn0 in (8, 15, 40):
        snr = code.rate * 10 ** (ebn0 / 10)
        # The textbook error rate of w-fold diversity, as an incomplete beta function.
        pairwise = special.betainc(w, w, (1 - math.sqrt(snr / (1 + snr))) / 2)
        assert_union(code, counts, pairwise, channel="rayleigh", ebn0=ebn0)


@pytest.mark.parametrize("code", CODES, ids=str)
def test_union_bound_on_the_bsc(code):
    w, counts = group_weights(code)
    for p in (1e-20, 1e-4, 0.02, 0.3, 0.5):
        pairwise = stats.binom.sf(w // 2, w, p) + (w % 2 == 0) * stats.binom.pmf(w // 2, w, p) / 2
        assert_union(code, counts, pairwise, channel="bsc", p=p)


@pytest.mark.parametrize("code", CODES, ids=str)
def test_union_bound_on_erasure_channels(code):
    for group, p in itertools.product(range(1, code.m + 1), (1e-9, 0.02, 0.6)):
        if code.m % group == 0:
            w, counts = group_weights(code, group)
            assert_union(code, counts, p**w, channel="bec", p=p, group=group)
