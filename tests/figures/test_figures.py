"""Figures, plots, and the gains that are read off them."""

import csv
import dataclasses
import io
import math
from types import SimpleNamespace

import matplotlib
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from scipy import stats

from rsbounds import (
    Code,
    Decoder,
    InputError,
    Staircase,
    bound,
    compare,
    make_figures,
    plot,
    radius,
    region,
    simulate,
)
from rsbounds.api.request.rows import decoder_record
from rsbounds.catalogue.decoders import DECODERS
from rsbounds.catalogue.record_lookup import decoder_of
from rsbounds.figures.paper import gains, simulated


def curves(path):
    found = {}
    for row in csv.DictReader(io.StringIO(path.read_text())):
        found.setdefault(row["curve"], {})[round(float(row["x"]), 6)] = row
    return found


def test_the_analytic_figures_plot_the_known_values(tmp_path):
    written = make_figures([2, 3, 4, 5, 6], tmp_path)
    assert len(written) == len(list(tmp_path.iterdir())) == 15
    assert (tmp_path / "fig06.pdf").read_bytes().startswith(b"%PDF")
    best = [
        max(float(row["y"]) for row in c.values()) for c in curves(tmp_path / "fig02.csv").values()
    ]
    assert best == [150, 149, 137, 100]  # the paper
    assert max(curves(tmp_path / "fig04.csv")["BGMD M=2"]) == 25
    outer = curves(tmp_path / "fig05.csv")["outer bound, where e + f ≤ N"]
    assert all(f + int(row["y"]) < 63 for f, row in outer.items())
    joint = curves(tmp_path / "fig06.csv")["BGMD M=2, joint bound"]
    assert float(joint[8]["y"]) == pytest.approx(1.77666e-14, rel=1e-5, abs=0)
    assert "GMD, joint, exact" in curves(tmp_path / "fig06.csv")  # not the name in the legend
    tight = curves(tmp_path / "fig06.csv")["BGMD M=2, tight bound"]
    assert float(tight[8]["y"]) == pytest.approx(1.35130e-14, rel=1e-4, abs=0)


@pytest.mark.parametrize(
    "number", [7, 11, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 8, 9, 10, 12))]
)
def test_a_simulated_figure_has_a_curve_with_intervals_for_each_decoder(
    tmp_path, monkeypatch, number
):
    # A floor so far above 1 leaves one point for each simulated and each calculated curve.
    plan = dataclasses.replace(simulated.PLANS[number], quick_frames=29, floor=40.0)
    monkeypatch.setitem(simulated.PLANS, number, plan)
    make_figures([number], tmp_path)
    found = curves(tmp_path / f"fig{number:02}.csv")
    estimates = {
        name: c[plan.start] for name, c in found.items() if c.get(plan.start, {}).get("high")
    }
    assert len(estimates) == len(plan.decoders)
    assert ("BGMD M=2, tight bound" in found) == (7 <= number <= 10)
    for name, row in estimates.items():
        assert float(row["low"]) <= float(row["y"]) <= float(row["high"])
        infinite_cost = "inf" in name or name.startswith(("Gaussian", "Chernoff"))
        assert name.endswith("by the condition" if infinite_cost else "real decoder")


def test_a_crossing_is_read_off_a_bent_curve():
    rows = [
        SimpleNamespace(x=x, fer=fer, low=fer / 1.2, high=fer * 1.2, errors=100)
        for x in (3, 3.5, 4, 4.5, 5, 5.5)
        for fer in [stats.norm.sf(x)]
    ]
    x, spread = gains.crossing(rows, 1e-5)
    assert x == pytest.approx(stats.norm.isf(1e-5), abs=0.002) and 0.025 < spread < 0.045
    assert math.isnan(gains.crossing(rows, 1e-12)[0])


@pytest.mark.slow
def test_the_gains_of_rs_31_25(run, monkeypatch):
    monkeypatch.setattr(gains, "GAINS", gains.GAINS[:2])
    rows = run("verify --simulate --format json").rows[-2:]
    assert [float(row["computed"].split()[0]) for row in rows] == pytest.approx([1.3, 0.6], abs=0.1)


def test_a_plot_goes_onto_given_axes_and_leaves_text_and_settings_alone():
    before, name = dict(matplotlib.rcParams), r"_my $\bad{ 50% rule$"
    figure = Figure()
    ax = figure.add_subplot()
    assert plot(bound(Code(31, 25), Staircase([3, 2], name=name), ebn0=[5, 6]), ax) is ax
    figure.savefig(io.BytesIO())
    assert r"_my \$\bad{ 50% rule\$" in ax.get_legend().get_texts()[0].get_text()
    assert ax.get_yscale() == "log" and dict(matplotlib.rcParams) == before


def test_a_second_plot_keeps_the_first():
    ax = Figure().add_subplot()
    ax.plot([6, 7], [0.1, 0.01], label="mine")
    plot(bound(Code(255, 239), ebn0=[6, 8]), ax)
    plot(bound(Code(31, 25), ebn0=[6, 7]), ax)
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert len(labels) == 3 and "RS(31,25)" in labels[2] and "RS(255,239)" in ax.get_title()
    assert ax.get_ylim()[0] < 1e-14 and ax.lines[1].get_marker() != ax.lines[2].get_marker()


def legend(records):
    return [text.get_text() for text in plot(records).get_figure().legends[0].get_texts()]


def test_different_experiments_are_different_curves():
    code, bec = Code(15, 9), {"channel": "bec", "p": [0.1, 0.2]}
    assert legend(bound(code, "bm", **bec) + bound(code, "bm", **bec, group=2)) == [
        "BM, exact, single bits",
        "BM, exact, groups of 2 bits",
    ]
    assert "groups of 2 bits" in plot(bound(code, "bm", **bec, group=2)).get_title()
    compared = legend(compare(code, "bm", **bec) + compare(code, "bm", **bec, group=4))
    assert len(set(compared)) == 4 and sum("groups of 4" in label for label in compared) == 2
    seeds = simulate(code, "bm", ebn0=2) + simulate(code, "bm", ebn0=3, seed=1)
    assert [label[-6:] for label in legend(seeds)] == ["seed 0", "seed 1"]
    roots = simulate(code, ebn0=2) + simulate(Code(15, 9, first_root=0), ebn0=3)
    assert legend(roots)[1].endswith("first root 0")
    radii = radius(code, "bm") + radius(code, "bm", channel="bec")
    assert [label[-3:] for label in legend(radii)] == ["BSC", "BEC"]


def test_curves_that_no_field_tells_apart_are_numbered_and_equal_ones_drawn_once():
    one, other = (bound(Code(15, 9), Staircase([e]), ebn0=[3, 4]) for e in (1, 2))
    assert [label[-3:] for label in legend(one + other)] == ["(1)", "(2)"]
    assert len(legend(one + one)) == 1


def test_equal_curves_both_show_and_all_differ_without_colour():
    ax = plot(bound(Code(31, 25), ["bm", "bgmd"], llr_bits=[3, math.inf], ebn0=[5, 6, 7]))
    under, over, *_ = ax.lines
    assert (under.get_ydata() == pytest.approx(over.get_ydata())) and len(ax.lines) == 4
    assert under.get_linewidth() > over.get_linewidth() + 2
    assert len({line.get_marker() for line in ax.lines}) == 4


def test_a_legend_on_given_axes_hides_no_curve():
    ax = Figure(figsize=(4, 3.5)).add_subplot()
    plot(bound(Code(31, 25), ["bm", "gmd", "bgmd", "chase", "genie", "lcc"], ebn0=[3, 5, 7]), ax)
    box = ax.get_legend().get_window_extent()
    assert box.y0 >= 0 and not box.overlaps(ax.bbox)


def test_a_picture_fits_a_journals_column(run, tmp_path):
    rows = compare(Code(31, 25), ["bm", "bgmd"], modulation="pam4", llr_bits=3, ebn0=[7, 8])
    figure = plot(rows, width="column").get_figure()
    figure.draw_without_rendering()
    sizes = [text.get_fontsize() for text in figure.findobj(Text) if text.get_text()]
    box = figure.get_tightbbox()
    assert figure.get_figwidth() == 3.5 and min(sizes) >= 7 and 0 <= box.x0 < box.x1 <= 3.5
    assert run("region 31 25 --plot a.pdf --plot-width 3").status == 0
    assert b"/MediaBox [ 0 0 216 " in (tmp_path / "a.pdf").read_bytes()
    assert "mean column?" in run("region 31 25 --plot a.pdf --plot-width colum").error


def test_a_point_with_no_errors_is_an_upper_limit():
    (row,) = simulate(Code(31, 25), "bm", ebn0=12, sampler="plain", max_frames=100)
    ax = plot([row])
    assert "upper limits" in ax.get_figure().legends[0].get_title().get_text()
    assert ax.get_ylim()[0] < row.high < ax.get_ylim()[1]


@pytest.mark.parametrize(
    "command",
    [
        "region 255 239 --errors 5 --erasures 10",
        "radius 255 55",
        "bound 255 191 --channel bsc --p 1e-15,1e-14 --decoder bm",
        "bound 15 1 --channel bec --p 0.1 --decoder kv,bgmd",
        "compare 31 25 --ebn0 4,5",
        "compare 31 25 --channel bec --p 0.05",
    ],
)
def test_commands_draw_in_the_format_of_the_ending(run, tmp_path, command):
    assert run(f"{command} --plot a.SVG").status == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a.SVG"]
    assert "<svg" in (tmp_path / "a.SVG").read_text()


def test_records_that_make_no_plot():
    for records in ([], region(Code(7, 3)) + bound(Code(7, 3), ebn0=5)):
        with pytest.raises(InputError):
            plot(records)


@pytest.mark.parametrize(
    "decoder",
    [*DECODERS, Decoder("kv", 4.99), Decoder("bma", order=2, control_band=10), Decoder("bgmd", 12)],
    ids=str,
)
def test_a_records_label_gives_back_its_decoder(decoder):
    algorithm = (Decoder(decoder) if isinstance(decoder, str) else decoder).algorithm
    assert decoder_of(decoder_record(Code(7, 3), algorithm)) == algorithm


def test_a_comparison_of_a_users_decoder_is_drawn_with_its_own_bound():
    rows = compare(Code(15, 9), Staircase([3, 2, 2], name="mine"), ebn0=[2, 3])
    assert list(plot(rows).lines[0].get_ydata()) == [row.bound for row in rows]


def test_a_legend_names_the_method_only_where_a_decoder_has_several_curves_of_one_kind():
    code = Code(255, 239)
    assert legend(bound(code, "gmd", ebn0=7, method="joint")) == ["GMD, exact"]
    assert set(legend(bound(code, "bma", ebn0=7, method=["joint", "first-order"]))) == {
        "BMA(1,22), approximation (joint method)",
        "BMA(1,22), approximation (first-order method)",
    }


def test_the_limit_runs_off_the_axis_and_flattens_no_decoder():
    def bottom(decoders, ebn0):
        rows = bound("RS(255,239)", decoders, ebn0=ebn0)
        return plot(rows).get_ylim()[0], [row.fer for row in rows]

    end, (_, bm, _, limit) = bottom(["bm", "limit"], [4.5, 8])
    assert limit < 1e-60 and bm / 10 < end < bm
    for decoders, ebn0 in ((["limit"], [4.5, 8]), (["bm", "limit"], [8])):
        end, rates = bottom(decoders, ebn0)
        assert end < min(rates)
