"""The default FER counts wrong selections too, and is held against the real decoders."""

import itertools
import sys

import pytest
from scipy import stats

from rsbounds import Code, Decoder, InputError, LlrChannel, bound, compare, simulate

SHORT = Code(15, 13)
CAUCHY = LlrChannel(lambda _ebn0, _rate: stats.cauchy(1, 0.01), "Cauchy")


def test_the_fer_of_a_short_code_is_the_sum_of_both_parts_unless_a_method_is_named():
    (whole,), (named,) = (bound(SHORT, "chase", ebn0=13, method=m) for m in (None, "tight"))
    assert (whole.kind, named.kind) == ("upper bound", "exact")
    assert whole.wrong_selection == pytest.approx(2.291e-22, 1e-3, 0)  # an independent value
    assert whole.fer == pytest.approx(whole.list_miss + whole.wrong_selection, 1e-12, 0)
    assert named.fer == whole.list_miss < 1e-36 and "list misses only" in named.note


@pytest.mark.parametrize(("channel", "gain"), [("awgn", 1.78), ("rayleigh", 15.1)])
def test_a_gain_counts_wrong_selections(channel, gain):
    (row,) = bound(SHORT, "chase", channel=channel, target_fer=1e-6)
    assert row.gain_db == pytest.approx(gain, 0.01)


@pytest.mark.parametrize("code", [Code(255, 239), "kp4"])
def test_a_long_code_keeps_its_list_misses_and_its_kind(code):
    for link in ({"ebn0": [5, 7]}, {"modulation": "pam4", "snr": 17}):
        rows = bound(code, "lcc", **link)
        assert {(row.kind, row.note) for row in rows} == {("exact", "")}
        assert [row.fer for row in rows] == pytest.approx([r.list_miss for r in rows], 1e-3, 0)


def test_the_generator_matters_and_estimated_weights_are_named():
    odd, even = (bound(Code(15, 13, first_root=root), "lcc", ebn0=12)[0] for root in (1, 0))
    assert even.fer < odd.fer / 1000 and even.generator == "first root 0"
    (row,) = bound(Code(40, 36, 8), "lcc", channel="rayleigh", ebn0=30)
    assert row.kind == "approximation, estimated weights"


def test_a_decoder_that_cannot_choose_has_no_wrong_selections():
    rows = bound(SHORT, ["bm", "gs", Decoder("chase", test_bits=0)], ebn0=9)
    rows += bound(SHORT, ["gmd"], channel="bec", p=0.01)
    rows += bound(SHORT, ["kv"], channel="bec", p=0.01, group=4)
    assert {(row.wrong_selection, row.kind) for row in rows} == {(0, "exact")}


def test_heavy_tails_have_no_useful_bound():
    (row,) = compare(Code(31, 25), "lcc", channel=CAUCHY, ebn0=5, sampler="plain")
    assert row.list_miss < 2e-4 and 0.03 < row.fer < 0.08 and row.bound == 1
    assert row.verdict == "no bound" and "simulate" in row.note
    with pytest.raises(InputError, match="no useful bound"):
        bound(Code(31, 25), "lcc", channel=CAUCHY, target_fer=1e-3)


def test_the_real_decoder_meets_the_whole_fer_and_ber_where_wrong_selections_rule():
    (row,) = compare(SHORT, "chase", ebn0=6.5, sampler="plain", max_errors=150, ber=True)
    assert row.wrong_selections > 10 * row.list_misses and row.verdict == "consistent"
    assert row.low < row.bound < 1.6 * row.fer and abs(row.gap_db) < 0.15
    assert row.ber_low < row.bound_ber < 1.6 * row.ber


@pytest.mark.slow
@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
@pytest.mark.parametrize("decoder", ["chase", "lcc", "gmd", "bgmd"])
def test_the_whole_fer_against_real_decoders_on_a_grid(decoder, channel):
    sizes = [(15, 13), (15, 11), (15, 7), (31, 29), (31, 27), (31, 25), (63, 59), (63, 55)]
    ratios = {}
    for size, root in itertools.product(sizes, (0, 1)):
        code = Code(*size, first_root=root)
        (point,) = bound(code, decoder, channel=channel, target_fer=9e-4)
        options = {"sampler": "plain", "max_errors": 150, "seed": 1}
        (real,) = simulate(code, decoder, channel=channel, ebn0=point.ebn0, **options)
        ratios[size, root] = round(point.fer / real.fer, 2)
        assert stats.binom.sf(real.errors - 1, real.frames, point.fer) > 1e-4
    sys.stdout.write(f"{decoder} {channel} {ratios}\n")
    assert decoder == "gmd" or max(ratios.values()) < 1.6 * 1.25  # three standard errors
