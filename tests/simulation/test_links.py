"""Real decoders on PAM, quantisers and bursts, and their bit errors, against calculated values."""

import math

import pytest

from rsbounds import Code, bound, compare, plot, simulate

CODE = Code(63, 55)
BURSTS = {"channel": "burst", "propagation": 0.6}
LINKS = [
    ("lcc", {"modulation": "pam4"}),
    ("gmd", {"modulation": "pam8"}),
    ("chase", {"modulation": "qam256"}),
    ("bgmd", {"modulation": "qam64", "llr_bits": 3, "llr_step": 0.12}),
    ("bgmd", {"llr_bits": 2}),
    ("lcc", {"llr_bits": 1}),
    ("bm", BURSTS),
    ("bm", {"interleave": 3, "modulation": "pam4", **BURSTS}),
    ("bm", {"interleave": 2, "precoding": True, **BURSTS}),
]


@pytest.mark.parametrize(("sampler", "fer"), [("plain", 0.05), ("importance", 1e-8)])
@pytest.mark.parametrize(("decoder", "link"), LINKS, ids=str)
@pytest.mark.slow
def test_the_real_decoder_meets_the_calculated_value(decoder, link, sampler, fer):
    (known,) = bound(CODE, decoder, target_fer=fer, **link)
    point = {known.axis: known.x, "llr_step": known.llr_step}
    (row,) = simulate(CODE, decoder, sampler=sampler, max_errors=200, **link | point)
    assert row.trusted and row.list_fer == pytest.approx(fer, rel=0.25)


@pytest.mark.parametrize(
    ("decoder", "options"),
    [
        pytest.param("bgmd", {"judge": "condition", "ebn0": [4.5, 8]}, marks=pytest.mark.slow),
        pytest.param(
            "gmd",
            {"judge": "region", "channel": "rayleigh", "raw_ber": [0.02, 1e-3]},
            marks=pytest.mark.slow,
        ),
        ("kv", {"channel": "bec", "group": 2, "p": [0.05, 0.002]}),
        ("bm", {"judge": "region", "p": [5e-3, 1e-6], "precoding": True, **BURSTS}),
    ],
)
def test_counted_bit_errors_meet_the_calculated_ber(decoder, options):
    rows = compare(CODE, decoder, ber=True, max_errors=300, **options)
    assert [row.sampler for row in rows] == ["plain", "importance"]
    for row in rows:
        assert row.ber == pytest.approx(row.bound_ber, rel=0.2, abs=0)
        assert row.ber_low < row.ber < row.ber_high < 1.4 * row.ber_low


def test_a_real_decoder_has_the_miscorrections_of_aff3ct():
    """Its trace of RS(63,59) has 5,768 bit errors in 1,003 frames, half again the calculated."""
    (row,) = simulate(Code(63, 59), "bm", channel="bsc", p=0.005, max_errors=3000)
    assert row.bit_errors / row.errors == pytest.approx(5768 / 1003, rel=0.05)
    assert row.ber == pytest.approx(row.bit_errors / (row.frames * 59 * 6))
    assert row.raw_ber == pytest.approx(0.005)


def test_with_no_errors_the_ber_has_the_fers_upper_limit():
    (row,) = simulate(CODE, "bm", ebn0=12, sampler="plain", max_frames=100)
    assert (row.ber, row.ber_low, row.ber_high) == (0, 0, row.high)


def test_a_store_keeps_the_settings_apart_and_the_bit_counts(tmp_path):
    options = {"p": 0.01, "interleave": [1, 2], "sampler": "importance", **BURSTS}
    first = simulate(CODE, store=tmp_path / "store.csv", **options)
    text = (tmp_path / "store.csv").read_text()
    assert simulate(CODE, store=tmp_path / "store.csv", **options) == first
    assert (tmp_path / "store.csv").read_text() == text
    assert first == simulate(CODE, **options) and "burst interleave=2 propagation=0.6" in text


def test_a_plot_of_the_ber_has_the_uncoded_curve_and_joins_the_best_steps():
    rows = bound(Code(15, 11), ebn0=[4, 6], llr_bits=[2, 3], ber=True)
    two, three, uncoded = plot(rows, ber=True).get_lines()
    assert "2-bit" in two.get_label() and list(three.get_ydata()) == [r.ber for r in rows[2:]]
    assert uncoded.get_ydata()[0] == pytest.approx(math.erfc(10**0.2) / 2, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_importance_sampling_reaches_a_burst_that_began_before_the_frame(seed):
    link = {"channel": "burst", "propagation": 0.9, "precoding": True, "p": 1e-9}
    (exact,) = bound(Code(15, 11), **link)
    (row,) = simulate(Code(15, 11), seed=seed, max_errors=2000, **link)
    assert row.fer == pytest.approx(exact.fer, rel=0.08, abs=0)
