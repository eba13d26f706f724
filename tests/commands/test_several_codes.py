"""Several codes side by side."""

import math

import pytest
from scipy import stats

from rsbounds import Code, bound, plot


@pytest.mark.parametrize(
    "codes", ["--code kr4,kp4", "kr4,KP4", "--code RS(528,514),RS(544,514) --first-root 0"]
)
def test_each_row_is_that_of_its_code_alone(run, codes):
    rest = "--decoder bm,lcc --ebn0 7 --format json"
    kr4, kp4 = (run(f"bound --code {name} {rest}").rows for name in ("kr4", "kp4"))
    assert run(f"bound {codes} {rest}").rows == [kr4[0], kp4[0], kr4[1], kp4[1]]


def test_the_gain_between_codes_is_net_of_their_rates():
    on_awgn, on_bsc = (bound("kr4,kp4", "bm", channel=c, target_fer=1e-12) for c in ("awgn", "bsc"))
    gross = 20 * math.log10(stats.norm.isf(on_bsc[0].p) / stats.norm.isf(on_bsc[1].p))
    for rows in (on_awgn, on_bsc):
        assert [row.gain_db for row in rows] == [0, 0]
        net = [row.net_gain_db for row in rows]
        assert net == pytest.approx([0, gross + 10 * math.log10(528 / 544)], abs=1e-5)


@pytest.mark.parametrize("command", ["bound", "simulate", "compare"])
def test_tables_name_each_code(run, command):
    shown = run(f"{command} --code RS(7,3),RS(15,11) --decoder bm --ebn0 3").out
    assert shown.count("RS(7,3)") == shown.count("RS(15,11)") == (1 if command == "compare" else 2)


def test_a_plot_has_a_curve_for_each_code():
    lines = plot(bound([Code(7, 3), "RS(15,11)"], "bm", ebn0=[3, 4])).lines
    assert [line.get_label() for line in lines] == ["RS(7,3) BM, exact", "RS(15,11) BM, exact"]


def test_a_repeated_code_keeps_the_last_and_shows_the_list(run):
    outcome = run("bound --code kr4 --code kp4 --decoder bm --ebn0 7 --format json")
    assert [row["n"] for row in outcome.rows] == [544] and "--code kr4,kp4" in outcome.err
    assert "takes one" in run("region --code kr4,kp4").error
