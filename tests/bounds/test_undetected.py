"""Undetected errors, and BM with fewer corrections."""

import itertools
import math

import numpy as np
import pytest

from rsbounds import Code, Decoder, InputError, bound, decode, region, simulate
from rsbounds.bounds.undetected import log_undetected


def bm(most):
    return Decoder("bm", max_corrections=most)


@pytest.mark.parametrize(
    ("code", "most", "p", "expected"),
    [
        (Code(255, 239), None, 1e-3, 4.251e-9),
        (Code(255, 239), 6, 1e-3, 2.043e-18),
        (Code(255, 253), None, 1e-4, 1.798e-2),
        (Code(544, 514), None, 2e-4, 1.701e-30),
    ],
)
def test_values_of_an_independent_implementation(code, most, p, expected):
    (row,) = bound(code, bm(most), channel="bsc", p=p, undetected=True)
    assert row.undetected == pytest.approx(expected, 1e-3, 0)
    assert most is None or row.fer == pytest.approx(4.741e-3, 1e-3)


def test_the_share_of_17_wrong_symbols_that_rs_255_223_miscorrects():
    code, p = Code(255, 223), 1e-12  # nearly every failed frame then has 17 wrong symbols
    (row,) = bound(code, channel="bsc", p=p, undetected=True)
    assert row.undetected / row.fer == pytest.approx(9.464e-15, 1e-3, 0)


@pytest.mark.parametrize("most", [0, 1])
def test_the_formula_is_the_sum_over_every_received_word(most):
    code, wrong = Code(4, 2), 1 - 0.9**2
    words = np.array(list(itertools.product(range(4), repeat=4)))
    result, weights = decode(code, words, bm(most), input="symbols"), words.astype(bool).sum(1)
    passed = (result.status == "ok") & result.codewords.any(axis=1)
    expected = np.sum(passed * (wrong / 3) ** weights * (1 - wrong) ** (4 - weights))
    assert math.exp(log_undetected(code, most, math.log(0.1)).log) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("code", "p"), [(Code(255, 253), 3e-4), (Code(255, 251), 1e-3), (Code(31, 25), 0.02)], ids=str
)
def test_a_real_decoder_on_the_bsc(code, p):
    link = {"channel": "bsc", "p": p, "undetected": True}
    (real,) = simulate(code, "bm", **link, max_errors=3000, sampler="plain")
    (row,) = bound(code, **link)
    assert real.undetected_errors == real.wrong_decodes
    assert 0.8 * real.undetected_low < row.undetected < 1.2 * real.undetected_high


def test_a_list_decoder_reports_some_of_its_wrong_words_and_a_store_adds_the_count(tmp_path):
    options = {"ebn0": 3, "store": tmp_path / "store.csv", "sampler": "plain"}
    (plain,) = simulate(Code(63, 55), **options)
    counted, stored = (simulate(Code(63, 55), **options, undetected=True)[0] for _ in range(2))
    assert counted == stored and (plain.undetected, plain.errors) == (None, counted.errors)
    assert 0 < counted.undetected_errors < counted.wrong_decodes


def test_light_words_that_uniform_values_overlook_get_a_note():
    rows = bound(Code(255, 239), [bm(0), bm(8)], channel="bsc", p=1e-3, undetected=True)
    assert ["lightest words" in row.note for row in rows] == [True, False]


def test_fewer_corrections_in_the_region_and_the_decoder():
    assert [row.max_errors for row in region(Code(15, 9), bm(1))] == [1, 1, 1, 1, 1, 0, 0]
    received = [[1] + [0] * 14, [1, 1] + [0] * 13, [1, -1, -1, -1, -1] + [0] * 10]
    found = decode(Code(15, 9), received, bm(1), input="symbols")
    assert found.status.tolist() == ["ok", "failed", "ok"]
    with pytest.raises(InputError, match="use 0 to 3"):
        bound(Code(15, 9), bm(4), ebn0=5)
    with pytest.raises(InputError, match="only for BM"):
        bound(Code(15, 9), "bgmd", ebn0=5, undetected=True)
