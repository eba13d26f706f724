"""Bit error rates, coding gains, PAM, quantisers and bursts, against values from elsewhere."""

import itertools
import math

import numpy as np
import pytest
from scipy import special, stats

from rsbounds import Code, InputError, bound

G709, KP4 = Code(255, 239), Code.named("kp4")
PAM4, BURSTS = {"modulation": "pam4"}, {"channel": "burst", "propagation": 0.75}


# From an independent implementation, to the digits shown.
@pytest.mark.parametrize(
    ("code", "decoder", "options", "column", "expected"),
    [
        (G709, "bm", {"raw_ber": [1e-4, 1e-5], "ber": True}, "ber", [5.400e-15, 6.336e-24]),
        (Code(528, 514), "bm", {"raw_ber": 5e-5, "ber": True}, "ber", [6.688e-13]),
        (G709, "bgmd", {"ebn0": 8, "ber": True}, "ber", [6.644e-17]),
        (G709, ["bm", "bgmd"], {"target_ber": 1e-15}, "raw_ber", [8.263e-5, 3.465e-4]),
        (G709, ["bm", "bgmd"], {"target_ber": 1e-15}, "ncg_db", [6.197, 7.106]),
        (G709, "bm", {"target_ber": 1e-15, "channel": "bsc"}, "ncg_db", [6.197]),
        (G709, "bgmd", {"ebn0": 8, "llr_bits": 2, "llr_step": 0.2}, "fer", [2.7672e-12]),
        (G709, "bgmd", {"ebn0": 8, "llr_bits": 3, "llr_step": 0.1}, "fer", [7.5036e-14]),
        (G709, "bgmd", {"ebn0": 8, "llr_bits": 4, "llr_step": 0.05}, "fer", [2.1766e-14]),
        (KP4, "bm", {"snr": 17.5, **PAM4}, "fer", [2.0516e-11]),
        (KP4, ["bgmd", "lcc"], {"snr": 17, **PAM4}, "fer", [5.468e-12, 2.0514e-10]),
        (KP4, ["bm", "bgmd"], {"target_fer": 1.45e-11, **PAM4}, "snr", [17.517, 16.965]),
        (KP4, None, {"target_fer": 1.45e-11, "ber": True, **PAM4}, "raw_ber", [6.055e-4]),
        (KP4, "bm", {"target_fer": 1.45e-11, "ber": True, **PAM4}, "raw_ber", [2.920e-4]),
        (
            *(KP4, None, {"p": 1e-4, "interleave": [1, 2, 4], **PAM4, **BURSTS}),
            *("fer", [2.5629e-8, 1.2422e-13, 3.7074e-19]),
        ),
        (
            *(KP4, None, {"p": 1e-4, "interleave": [1, 2, 4], "precoding": True, **PAM4, **BURSTS}),
            *("fer", [1.2706e-11, 1.8820e-15, 2.3925e-19]),
        ),
    ],
)
def test_reference_values(code, decoder, options, column, expected):
    within = {"abs": 0.003} if column in ("snr", "ncg_db") else {"rel": 0.002, "abs": 0}
    found = [getattr(row, column) for row in bound(code, decoder, **options)]
    assert found == pytest.approx(expected, **within)


@pytest.mark.parametrize("raw", [0.3, 1e-3, 1e-6, 1e-20])
@pytest.mark.parametrize("channel", ["awgn", "rayleigh", "bsc", "bec"])
def test_the_ber_of_bm_is_the_closed_form(channel, raw):
    """A wrong bit stays if t other symbols are wrong; half of the erased bits are wrong."""
    p, others = (2 * raw, 16) if channel == "bec" else (raw, 8)
    expected = raw * stats.binom.sf(others - 1, 254, -math.expm1(8 * math.log1p(-p)))
    (row,) = bound(G709, "bm", channel=channel, raw_ber=raw, ber=True)
    assert row.ber == pytest.approx(expected, rel=1e-4, abs=0) and row.x == raw
    assert row.ber_kind == "exact but for miscorrection"


# From aff3ct/error_rate_references: BER and FER, of 1,000 frame errors each but the last, of 506.
@pytest.mark.parametrize(
    ("code", "point", "ber", "fer"),
    [
        (G709, {"ebn0": 5}, 7.26e-3, 9.62e-1),
        (G709, {"ebn0": 6.4}, 1.35e-4, 2.85e-2),
        (G709, {"ebn0": 7.2}, 3.50e-7, 7.77e-5),
        (Code(31, 25), {"ebn0": 5}, 3.50e-3, 1.03e-1),
        (Code(31, 25), {"ebn0": 8}, 1.47e-7, 4.70e-6),
        (Code(63, 59), {"channel": "bsc", "p": 0.0025}, 1.11e-3, 7.11e-2),
        (Code(63, 59), {"channel": "bsc", "p": 0.0001}, 1.21e-7, 8.07e-6),
    ],
)
def test_aff3ct_has_our_ber_and_that_of_miscorrection(code, point, ber, fer):
    """A failed frame lies within t of another codeword as often as a random word does."""
    t, q = code.redundancy // 2, 2**code.m
    miscorrected = sum(math.comb(code.n, i) * (q - 1) ** i for i in range(t + 1)) / q ** (2 * t)
    (row,) = bound(code, "bm", ber=True, **point)
    added = miscorrected * t * (code.m / 2 * q / (q - 1)) / code.bits
    assert ber / fer == pytest.approx(row.ber / row.fer + added, rel=0.05)


@pytest.mark.parametrize(
    ("depth", "precoding", "modulation"),
    list(itertools.product([1, 2], [False, True], ["bpsk", "pam4"])),
)
def test_bursts_against_every_path_of_the_chain(depth, precoding, modulation):
    code, p, propagation, length = Code(3, 1), 0.1, 0.6, 2 if modulation == "bpsk" else 1
    states = np.array(list(itertools.product([0, 1], repeat=3 * length * depth + 1)))
    entering = np.where(states[:, :-1], propagation, p)
    chance = np.where(states[:, 1:], entering, 1 - entering).prod(1)
    chance *= np.where(states[:, 0], p, 1 - propagation) / (1 - propagation + p)
    wrong = states[:, 1:] ^ states[:, :-1] * precoding
    own = wrong.reshape(-1, 3, depth, length)[:, :, 0]
    fails, share = own.any(2).sum(1) > 1, own.sum((1, 2)) / code.bits
    settings = {"interleave": depth, "precoding": precoding, "modulation": modulation}
    (row,) = bound(code, channel="burst", p=p, propagation=propagation, ber=True, **settings)
    expected = [chance @ fails, chance @ (fails * share), chance @ share]
    assert [row.fer, row.ber, row.raw_ber] == pytest.approx(expected, rel=1e-10)


def test_a_chain_without_memory_is_the_bsc_at_any_depth():
    (flips,) = bound(KP4, "bm", channel="bsc", p=1e-40)
    (row,) = bound(KP4, channel="burst", p=1e-40, propagation=1e-40, interleave=3)
    assert row.fer is None and row.log10_fer == pytest.approx(flips.log10_fer, abs=1e-9)


def test_qam_is_two_pams_and_its_snr_counts_both():
    (qam,) = bound(G709, "bm", modulation="qam16", ebn0=11, ber=True)
    (pam,) = bound(G709, "bm", modulation="pam4", snr=11 + 10 * math.log10(4 * G709.rate))
    assert (qam.fer, qam.snr, qam.ebn0) == pytest.approx((pam.fer, pam.snr, pam.ebn0))
    tails = special.ndtr(-np.array([1, 3, 5]) * math.sqrt(10 ** (qam.snr / 10) / 5))
    assert qam.raw_ber == pytest.approx(tails @ [3, 2, -1] / 4)
    assert bound(G709, modulation="qpsk", ebn0=7)[0].fer == bound(G709, ebn0=7)[0].fer


def test_the_best_step_beats_its_neighbours_and_repeats_the_row():
    (best,) = bound(Code(31, 25), ebn0=7, llr_bits=3)
    steps = [best.llr_step * factor for factor in (1, 0.5, 0.9, 1.1, 2)]
    same, *others = bound(Code(31, 25), ebn0=7, llr_bits=3, llr_step=steps)
    assert same.fer == best.fer < min(row.fer for row in others)


def test_more_bits_gain_more_and_each_row_meets_its_target():
    rows = bound(KP4, target_fer=1.45e-11, llr_bits=[1, 2, 4, math.inf], **PAM4)
    assert [row.fer for row in rows] == pytest.approx([1.45e-11] * 4, rel=1e-3, abs=0)
    assert [row.gain_db for row in rows] == sorted(row.gain_db for row in rows)
    assert [row.llr_step is None for row in rows] == [True, False, False, True]


def test_the_union_bound_of_a_plain_law_lies_just_above_that_of_awgn():
    (craig,) = bound(Code(15, 11), "ml", ebn0=8)
    (loose,) = bound(Code(15, 11), "ml", ebn0=8, llr_bits=8, llr_step=0.01)
    assert craig.fer < loose.fer < 10 * craig.fer


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"decoder": "bgmd", "p": 1e-4, **BURSTS}, "but no reliabilities: use one of bm"),
        ({"channel": "burst", "p": 1e-4}, "propagation=0.75"),
        ({"p": 1e-4, "modulation": "qam16", **BURSTS}, "use bpsk or pam4"),
        ({"p": 1e-4, "llr_bits": 3, **BURSTS}, "use the channel awgn"),
        (
            {"ebn0": 5, "precoding": True},
            "no `precoding=True`: leave it out, or use the channel burst",
        ),
        ({"ebn0": 5, "llr_step": 0.1}, "give `llr_bits=` too"),
        ({"ebn0": 5, "llr_bits": 9}, "from 1 to 8"),
        ({"ebn0": 5, "channel": "rayleigh", **PAM4}, "use the channel awgn"),
        ({"ebn0": 5, "raw_ber": 1e-3}, "keep one"),
        ({"target_fer": 1e-3, "target_ber": 1e-3}, "keep one"),
        ({"decoder": "ml", "ebn0": 5, "ber": True}, "ask for the FER"),
        ({"decoder": "bm", "snr": 5, "digits": 20}, "give `ebn0=`"),
        ({"code": Code(31, 25), "p": 1e-4, **PAM4, **BURSTS}, "even `m=`"),
    ],
)
def test_what_makes_no_sense_is_refused_with_what_would(options, words):
    with pytest.raises(InputError, match=words):
        bound(**{"code": G709} | options)


@pytest.mark.parametrize("link", [{}, {"channel": "bsc"}, {"modulation": "pam4"}], ids=str)
def test_a_raw_symbol_error_rate_gives_bm_the_binomial_tail(link):
    (row,) = bound(Code(255, 239), "bm", raw_ser=0.01, **link)
    assert (row.raw_ser, row.fer) == (0.01, pytest.approx(stats.binom.sf(8, 255, 0.01), 1e-7))


@pytest.mark.parametrize(
    "link",
    [{"propagation": 0.6}, {"propagation": 0.6, "precoding": True, "modulation": "pam4"}],
    ids=str,
)
def test_a_raw_symbol_error_rate_on_bursts_is_the_fer_of_one_uncoded_symbol(link):
    (row,) = bound(Code(1, 1, 8), "bm", channel="burst", raw_ser=0.02, **link)
    assert row.fer == pytest.approx(0.02, 1e-7)
