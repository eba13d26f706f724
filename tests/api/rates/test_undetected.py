"""Undetected errors, and BM with fewer corrections."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from rsbounds import Code, Decoder, InputError, bound, decode, encode, region, simulate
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


def searched(code, most, p):
    """BM's rate of wrong outputs on the BSC, from the probability of each syndrome."""
    units = np.kron(np.eye(code.k, dtype=int), 1 << np.arange(code.m)[:, None])
    parity = encode(code, units)[:, code.k :] @ (1 << code.m * np.arange(code.redundancy))
    every = np.arange(2 ** (code.m * code.redundancy))
    columns = np.append(parity, 1 << np.arange(code.m * code.redundancy)).reshape(code.n, code.m)
    by_errors = np.zeros((most + 2, len(every)))  # the last row is for more than `most` symbols
    by_errors[0, 0] = 1
    for symbol in columns:
        intact, hit = by_errors, np.zeros_like(by_errors)
        for column in symbol:
            hit = (1 - p) * hit + p * (intact + hit)[:, every ^ column]
            intact = (1 - p) * intact
        by_errors = intact
        by_errors[1:] += hit[:-1]
        by_errors[-1] += hit[-1]
    return by_errors[-1, by_errors[:-1].any(axis=0)].sum()


@st.composite
def small_syndromes(draw):
    m = draw(st.integers(3, 7))
    parity = draw(st.integers(1, 15 // m))
    n = draw(st.integers(parity + 1, min(2**m - 1, 31)))
    code = Code(n, n - parity, m, first_root=draw(st.sampled_from([0, 1, 5])))
    return code, draw(st.integers(0, parity // 2))


@settings(max_examples=40)
@given(small_syndromes(), st.sampled_from([1e-6, 1e-3, 0.03, 0.5]))
@example((Code(31, 28, first_root=0), 1), 1e-3)  # 1.9 times too low, at full length
@example((Code(5, 3, 7, first_root=0), 1), 1e-6)  # 2 times, and no word of low weight shows that
def test_the_rate_is_exact_without_corrections_and_else_high_enough_or_noted(case, p):
    code, most = case
    (row,) = bound(code, bm(most), channel="bsc", p=p, undetected=True)
    true = searched(code, most, p)
    if most:
        assert true < 1.5 * row.undetected or "more common than stated" in row.note
    else:
        assert row.undetected == pytest.approx(true, 1e-9, 0)
        assert (row.undetected_kind, row.note) == ("exact", "")


@pytest.mark.parametrize("p", [1e-3, 0.1, 0.13, 0.19, 0.5])
def test_the_exact_rate_of_a_parity_check_on_each_bit_plane_holds_for_heavy_words(p):
    (row,) = bound(Code(255, 254, first_root=0), channel="bsc", p=p, undetected=True)
    even = (1 + (1 - 2 * p) ** 255) / 2
    assert row.undetected == pytest.approx(even**8 - (1 - p) ** 2040, 1e-9)


def test_a_shortened_code_whose_real_decoder_errs_three_times_as_often_gets_a_note():
    code, link = Code(20, 18, 10), {"channel": "bsc", "p": 1e-3, "undetected": True}
    (real,) = simulate(code, "bm", **link, max_errors=3000, sampler="plain")
    (row,) = bound(code, **link)
    assert real.undetected > 2.5 * row.undetected and "more common than stated" in row.note


@pytest.mark.parametrize("code", [Code(31, 25), Code(255, 253), "dvb", "ccsds", "kp4"], ids=str)
def test_a_usual_code_gets_no_note(code):
    assert not any(row.note for row in bound(code, raw_ber=[1e-6, 1e-3], undetected=True))


def test_fewer_corrections_in_the_region_and_the_decoder():
    assert [row.max_errors for row in region(Code(15, 9), bm(1))] == [1, 1, 1, 1, 1, 0, 0]
    received = [[1] + [0] * 14, [1, 1] + [0] * 13, [1, -1, -1, -1, -1] + [0] * 10]
    found = decode(Code(15, 9), received, bm(1), input="symbols")
    assert found.status.tolist() == ["ok", "failed", "ok"]
    with pytest.raises(InputError, match="use 0 to 3"):
        bound(Code(15, 9), bm(4), ebn0=5)
    with pytest.raises(InputError, match="only for BM"):
        bound(Code(15, 9), "bgmd", ebn0=5, undetected=True)


def test_a_sweep_that_would_take_over_ten_minutes_is_refused_at_once(run):
    error = run("bound 65535 32767 --channel bsc --p 0.01:0.001:0.03 --undetected").error
    assert "ten minutes" in error and "--max-corrections" in error
