"""Verdicts, and users' own curves."""

import pytest

from rsbounds import Code, LimitError, bound, compare
from rsbounds.bounds.binomial import LogValue
from rsbounds.bounds.order_statistics import engine as order_statistics
from rsbounds.bounds.tight import bgmd as tight
from rsbounds.model import limits

CODE = Code(31, 25)

# Rows of the RS(31,25) trace in AFF3CT's error_rate_references, without the last two columns.
TRACE = """[metadata]
command=aff3ct --sim-type "BFER" -C "RS" -N "31" -K "25"
ci=off
url=a 1 2
title=RS (31,25,3)
sizes=155, 125
[trace]
#    ** Noise range            = 0 -> 8.2 dB
#  Signal Noise Ratio  ||   Bit Error Rate (BER) and Frame Error Rate (FER)
#     Es/N0 |    Eb/N0 ||      FRA |       BE |       FE |      BER |      FER
#      (dB) |     (dB) ||          |          |          |          |
# ----------|----------||----------|----------|----------|----------|----------
      -0.93 |     0.00 ||     1011 |    13376 |     1011 | 1.06e-01 | 1.00e+00
       6.87 |     7.80 || 87527707 |     3829 |     1000 | 3.50e-07 | 1.14e-05
       7.27 |     8.20 || 3.16e+08 |     1915 |      499 | 4.85e-08 | 1.58e-06
# End of the simulation.
"""


def measured(tmp_path, content, decoder="bm", **options):
    path = tmp_path / "curve"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return compare(CODE, decoder, measured=path, **options)


@pytest.mark.parametrize(
    ("decoder", "judge", "factor", "verdict"),
    [
        ("bm", None, 0, "consistent"),
        ("bm", None, 1, "inconsistent"),  # an exact value may be neither too high
        ("bm", None, -1, "inconsistent"),  # nor too low
        ("bgmd", None, 1, "consistent"),  # but an upper bound may be high
        ("bgmd", None, -1, "inconsistent"),
        ("bgmd", "condition", 1, "inconsistent"),
        ("bgmd", "region", 1, "inconsistent"),
        ("cga", None, 0, "no bound"),
    ],
)
def test_a_wrong_bound_is_caught(monkeypatch, decoder, judge, factor, verdict):
    def shifted(true):
        return lambda *args: LogValue(true(*args).log + factor, 0)

    monkeypatch.setattr(order_statistics, "log_failure", shifted(order_statistics.log_failure))
    monkeypatch.setattr(tight, "log_tight", shifted(tight.log_tight))
    assert compare(CODE, decoder, ebn0=5, judge=judge)[0].verdict == verdict


def test_each_judge_meets_the_method_that_is_exact_for_it():
    for judge, method in [("decoder", "tight"), ("condition", "tight"), ("region", "joint")]:
        (row,) = compare(CODE, ebn0=4, judge=judge)
        assert (row.method, row.verdict) == (method, "consistent")


def test_the_gap_shows_a_loose_bound():
    code = Code(31, 11)
    (close,), (loose,) = (compare(code, ebn0=4.5, method=name) for name in ("tight", "joint"))
    assert close.verdict == loose.verdict == "consistent"
    assert abs(close.gap_db) < 0.15 and loose.gap_db > 0.4
    (there,) = bound(code, ebn0=4.5 + loose.gap_db, method="joint")
    assert there.fer == pytest.approx(loose.list_fer, rel=1e-5)


def test_there_is_no_gap_without_misses_or_without_decibels():
    assert compare(CODE, ebn0=9, sampler="plain", max_frames=100)[0].gap_db is None
    assert compare(CODE, channel="bec", p=0.05)[0].gap_db is None


def test_past_its_limits_the_tight_bound_gives_way_or_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "TIGHT_WORK", 5)
    (row,) = compare(CODE, ebn0=4)
    assert row.method == "joint" and "tight is past its limits" in row.note
    with pytest.raises(LimitError, match="give `method='joint'`"):
        compare(CODE, ebn0=4, method="tight")


def test_a_named_method_is_held_against_list_misses_and_the_default_against_all_errors():
    options = {"channel": "bsc", "p": 0.05, "max_errors": 400}
    named, whole = (compare(Code(7, 3), "gs", 4, method=m, **options)[0] for m in ("exact", None))
    assert named.low > named.bound and "list misses only" in named.note
    assert whole.low < whole.bound and named.verdict == whole.verdict == "consistent"


def test_an_aff3ct_trace_lies_on_the_curve_of_bm(tmp_path):
    flat, *rows = measured(tmp_path, TRACE)
    assert flat.distance_db is None
    assert [(row.ebn0, row.errors, row.verdict) for row in rows] == [
        (7.8, 1000, "on bound"),
        (8.2, 499, "on bound"),
    ]
    assert all(abs(row.distance_db) < 0.02 for row in rows)


def test_no_errors_in_too_few_frames_says_nothing(tmp_path):
    rows = measured(tmp_path, "ebn0,frames,errors\n9,1000,0\n5,1000,0")
    assert [row.verdict for row in rows] == ["inconclusive", "below bound"]


def test_the_distance_is_in_db_at_equal_fer(tmp_path):
    (row,) = measured(tmp_path, f"ebn0,fer\n7.5,{bound(CODE, ebn0=7)[0].fer}", "bgmd")
    assert row.distance_db == pytest.approx(0.5, abs=1e-6) and row.verdict == "above bound"


def test_a_ber_is_held_against_the_calculated_ber(tmp_path):
    (known,) = bound(CODE, "bm", ebn0=7, ber=True)
    (row,) = measured(tmp_path, f"Eb/N0,BER\n7.5,{known.ber}")
    assert row.fer is None and row.ber == known.ber > row.bound_ber and "BER" in row.note
    assert row.distance_db == pytest.approx(0.5, abs=1e-6) and row.verdict == "above bound"


def test_our_own_results_come_back_each_under_its_name(run, tmp_path):
    saved = run("simulate 31 25 --decoder bm,bgmd --ebn0 4,5 --format csv").out
    (tmp_path / "own.csv").write_text(saved)
    outcome = run("compare 31 25 --decoder bm --measured own.csv --format json --plot own.svg")
    assert [(row["curve"], row["verdict"]) for row in outcome.rows] == [
        *[("BM", "on bound")] * 2,
        *[("BGMD M=2", "below bound")] * 2,
    ]
    assert not outcome.err and "measured, BGMD M=2" in (tmp_path / "own.svg").read_text()
    assert "another code, RS(31,25)" in run("compare 31 23 --measured own.csv").err
    assert "channel, awgn" in run("compare 31 25 --channel rayleigh --measured own.csv").err
