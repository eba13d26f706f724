"""Bounds on ML decoding and on any code, against published values and second methods."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from rsbounds import Code, LlrChannel, bound, choose, encode
from rsbounds.bounds.llr_table import llr_table
from rsbounds.bounds.ml import Chernoff, log_gallager, log_rcus
from rsbounds.channels.awgn import Awgn

# ML decoding simulated by S. Scholl, F. Gensheimer and M. Helmling: Database of Channel Codes and
# ML Simulation Results, University of Kaiserslautern, 2017. Each has 50 or 100 errors.
KAISERSLAUTERN = {
    (7, 3): {0: 0.2506, 3: 0.01987, 5: 9.104e-4, 7: 5.115e-6},
    (7, 5): {2: 0.1451, 6: 7.043e-4, 8: 2.991e-6},
    (15, 7): {1: 0.1106, 4: 9.272e-5, 5: 1.787e-6},
    (15, 11): {2: 0.1603, 5: 1.604e-4, 6: 4.75e-6},
    (15, 13): {3: 0.198, 6: 7.527e-4, 7.5: 5.405e-6},
    (31, 25): {3: 0.04299, 4.5: 8.562e-5, 5.3: 9.115e-7},
    (31, 29): {4: 0.2381, 6.5: 3.341e-4, 8: 1.453e-6},
}


def fers(*arguments, **options):
    return [row.fer for row in bound(*arguments, **options)]


def listed_weights(code):
    words = encode(code, list(itertools.product(range(2**code.m), repeat=code.k))[1:])
    return np.bitwise_count(words).sum(axis=1, dtype=int)


@pytest.mark.parametrize("size", KAISERSLAUTERN, ids=str)
def test_published_ml_rates_lie_between_the_limit_and_near_the_bound(size):
    code, points = Code(*size), KAISERSLAUTERN[size]
    upper, lower = (fers(code, name, ebn0=list(points)) for name in ("ml", "limit"))
    for published, ml, limit in zip(points.values(), upper, lower, strict=True):
        assert limit < published < 1.5 * ml < 1.5 * (2 if published < 1e-3 else 3) * published


def test_values_of_an_independent_implementation():
    assert fers(Code(15, 13), "ml", ebn0=[10, 13]) == pytest.approx([5.558e-11, 2.291e-22], 1e-3, 0)
    fading = {"decoder": "ml", "channel": "rayleigh"}
    assert fers(Code(15, 13), **fading, ebn0=25) == pytest.approx([1.550e-6], 1e-3)
    assert fers(Code(255, 253), **fading, ebn0=36) == pytest.approx([2.643e-7], 1e-3)
    long, ebn0 = Code(255, 239), [4.5, 5, 5.5]
    assert fers(long, "limit", ebn0=ebn0) == pytest.approx([1.79e-3, 2.17e-7, 2.51e-13], 0.01, 0)
    assert fers(long, "ml", ebn0=ebn0) == pytest.approx([6.3e-3, 2.2e-6, 1.1e-11], 0.04, 0)
    assert fers(Code(31, 25), "limit", ebn0=[4, 5]) == pytest.approx([3.89e-4, 2.58e-7], 0.01)


def test_the_published_meta_converse_of_128_bits():
    # From G. Durisi's lecture notes on finite-blocklength information theory.
    found = fers(Code(16, 8, 8), "limit", ebn0=[2, 2.5, 3, 3.5])
    assert found == pytest.approx([4.21e-3, 4.79e-4, 2.95e-5, 9.61e-7], 0.05)


@pytest.mark.parametrize("p", [1e-9, 1e-3, 0.02, 0.2])
def test_the_limit_on_the_bsc_is_the_sphere_packing_bound(p):
    code, room, wrong = Code(31, 25), 2**30, 0.0
    for errors in range(code.bits + 1):
        taken = min(math.comb(code.bits, errors), room)
        room -= taken
        wrong += (
            (math.comb(code.bits, errors) - taken) * p**errors * (1 - p) ** (code.bits - errors)
        )
    assert fers(code, "limit", channel="bsc", p=p) == pytest.approx([wrong], 1e-6, 0)


def test_the_limit_on_the_bec_is_met_by_an_mds_code_but_for_lucky_guesses():
    options = {"channel": "bec", "p": 0.01, "group": 8}
    limit, bm = fers(Code(255, 239), ["limit", "bm"], **options)
    assert 255 / 256 * bm < limit < bm


def test_the_union_bound_on_each_kind_of_channel_is_the_sum_over_the_listed_code():
    code = Code(7, 3, first_root=0)
    w = listed_weights(code)
    ties = (w % 2 == 0) * stats.binom.pmf(w // 2, w, 0.01) / 2
    on_bsc = np.sum(stats.binom.sf(w // 2, w, 0.01) + ties)
    assert fers(code, "ml", channel="bsc", p=0.01) == pytest.approx([on_bsc], 1e-6)
    assert fers(code, "ml", raw_ber=0.01, llr_bits=1) == pytest.approx([on_bsc], 1e-6)
    assert fers(code, "ml", channel="bec", p=0.1) == pytest.approx([np.sum(0.1**w)], 1e-9)
    # These LLRs are not true, since their variance is not twice their mean.
    untrue = LlrChannel(lambda snr, _: stats.norm(1000, 1000 / snr), parameter="snr")
    expected = [stats.norm.sf(np.sqrt(w) * snr).sum() for snr in (2, 9)]
    assert fers(code, "ml", channel=untrue, snr=[2, 9]) == pytest.approx(expected, 3e-3, 0)


def test_the_tangential_sphere_bound_is_above_ml_decoding_and_below_the_union_bound():
    code, rng = Code(7, 3), np.random.default_rng(0)
    words = encode(code, list(itertools.product(range(8), repeat=3)))
    signs = 1.0 - 2 * (words[..., None] >> np.arange(3) & 1).reshape(512, -1)
    sigma = Awgn(0.0, code).sigma
    simulated = np.mean((rng.normal(1, sigma, (20_000, 21)) @ signs.T).argmax(axis=1) > 0)
    (ml,) = fers(code, "ml", ebn0=0)
    assert (
        simulated < ml < 1.25 * simulated < stats.norm.sf(listed_weights(code) ** 0.5 / sigma).sum()
    )


def test_the_rcus_bound_is_the_mean_that_defines_it():
    code = Code(15, 11)
    table = llr_table(channel := Awgn(3.0, code))
    llrs = channel.noise((20_000, code.bits), np.random.default_rng(0))
    sums = [-special.log_expit(s * llrs).sum(axis=1) for s in (0.7, 0.8, 0.9, 1)]
    sampled = min(np.minimum(np.exp(each) / 2**16, 1).mean() for each in sums) * (16 / 15) ** 4
    _, s = log_gallager(code, table, Chernoff.of(table))
    assert math.exp(log_rcus(code, table, s).log) == pytest.approx(sampled, 0.04)


@pytest.mark.parametrize(
    "link",
    [
        {"ebn0": [-30, 0, 5, 9, 25]},
        {"channel": "rayleigh", "ebn0": [-30, 8, 30, 300]},
        {"modulation": "qam64", "ebn0": [5, 14, 30]},
        {"llr_bits": 3, "llr_step": 0.2, "ebn0": [2, 6, 20]},
        {"channel": "bsc", "p": [0.5, 0.01, 1e-200]},
        {"channel": "bec", "p": [0.9, 0.05, 1e-200]},
    ],
    ids=range(6),
)
@pytest.mark.parametrize("code", [Code(3, 3), Code(15, 11), Code(255, 239)], ids=str)
def test_the_limit_is_below_ml_and_both_fall_on_every_channel(code, link):
    ml, limit = ([row.log10_fer for row in bound(code, each, **link)] for each in ("ml", "limit"))
    assert all(low <= high + 0.01 for low, high in zip(limit, ml, strict=True))
    assert np.diff(ml).max() < 1e-9 and np.diff(limit).max() < 1e-9


def test_a_method_of_other_decoders_gives_the_ensemble_union_bound():
    with pytest.warns(UserWarning, match="answers with the method union"):
        (row,) = bound(Code(255, 253), "ml", channel="rayleigh", ebn0=36, method="joint")
    assert (row.method, f"{row.fer:.1e}") == ("union", "6.1e-08")


def test_bm_caps_the_default_and_no_named_method():
    code, link = Code(255, 253), {"channel": "bsc", "p": 1e-4}
    (row,) = bound(code, "ml", **link)
    assert row.fer == row.wrong_selection == pytest.approx(stats.binom.sf(1, 255, 1 - 0.9999**8))
    assert row.kind == "upper bound" and row.note.endswith("BM's FER, which also bounds ML's FER")
    assert fers(code, "ml", **link, method=["combined", "union"]) == [1, 1]


def test_a_capped_row_needs_no_estimated_weights_and_warns_of_untrue_llrs():
    (erased,) = bound(Code(40, 36, 8), "ml", channel="bec", group=8, p=0.01)
    assert erased.kind == "upper bound" and erased.fer == pytest.approx(stats.binom.sf(4, 40, 0.01))
    cauchy = LlrChannel(lambda _ebn0, _rate: stats.cauchy(1, 0.01))
    bm, ml = bound(Code(31, 25), ["bm", "ml"], channel=cauchy, ebn0=5)
    assert ml.fer == bm.fer and "takes untrue LLRs as true" in ml.note


@pytest.mark.parametrize("p", [0.01, 0.1, 0.3])
def test_the_capped_row_bounds_a_search_of_the_codebook(p):
    code = Code(4, 2)
    words = encode(code, list(itertools.product(range(4), repeat=2))) @ 4 ** np.arange(4)
    nearest = np.bitwise_count(np.arange(256)[:, None] ^ words).min(axis=1)
    searched = 1 - np.sum(p**nearest * (1 - p) ** (8 - nearest)) / len(words)
    ml, bm = fers(code, ["ml", "bm"], channel="bsc", p=p)
    assert searched <= ml <= bm


LINKS = [
    {},
    {"channel": "rayleigh"},
    {"channel": "bsc"},
    {"modulation": "pam4"},
    {"llr_bits": 1},
    {"llr_bits": 2, "llr_step": 0.1},
]


@settings(max_examples=25)
@given(st.sampled_from(LINKS), st.sampled_from([7, 20, 63]), st.integers(0, 3), st.floats(1, 6))
def test_ml_is_never_above_bm(link, n, parity, decades):
    ml, bm = fers(Code(n, n - parity), ["ml", "bm"], **link, raw_ber=10**-decades)
    assert ml <= bm


@pytest.mark.parametrize("link", [{"channel": "bsc"}, {"llr_bits": 1}], ids=str)
def test_ml_needs_no_better_channel_and_no_more_parity_than_bm(link):
    (row,) = bound(Code(63, 61), "ml", **link, target_fer=1e-3)
    assert row.gain_db == pytest.approx(0, abs=1e-6)
    bm, ml = choose(63, ["bm", "ml"], **link, raw_ber=1e-4, target_fer=1e-3)
    assert ml.k == bm.k == 61
