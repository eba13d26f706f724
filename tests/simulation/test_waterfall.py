"""The points of a call that gives no sweep."""

import itertools
import shlex

import pytest

from rsbounds import Code, bound, compare, simulate
from rsbounds.analysis import simulated_rates


@pytest.mark.parametrize(
    "link",
    [
        "255 239",
        "7 3 --decoder bm,gmd,ml",
        "31 25 --channel rayleigh",
        "15 9 --channel bec",
        "63 55 --channel bsc",
        "--code kp4 --channel burst --propagation 0.75",
        "63 55 --modulation pam4 --ber",
    ],
)
def test_bound_crosses_the_waterfall_and_says_how(run, link):
    outcome = run(f"bound {link} --format json")
    option = outcome.err.partition("waterfall: ")[2].strip()
    assert run(shlex.split(f"bound {link} {option} --format json")).rows == outcome.rows
    for _, rows in itertools.groupby(outcome.rows, lambda row: row["label"]):
        rows = list(rows)
        assert 8 <= len(rows) <= 30 and rows[0]["fer"] >= 0.03 and rows[-1]["log10_fer"] <= -14
        assert all(float(f"{row.get('p') or row['ebn0']:.4g}") in row.values() for row in rows)


def test_compare_reaches_1e_14_and_simulate_1e_6():
    rows = compare(Code(31, 25), "bm")
    assert {row.verdict for row in rows} == {"consistent"} and rows[-2].bound > 1e-14 > rows[-1].fer
    assert [row.x for row in rows] == sorted(row.x for row in rows)
    first, *_, last = simulate(Code(15, 9), "bm", channel="bsc")
    assert first.fer > 0.02 and 1e-9 < last.fer < 1.3e-6 and last.trusted


def test_a_channel_without_bounds_gets_points_too():
    rows = simulate(Code(31, 25), "bm", channel="perpendicular", max_frames=2000)
    assert rows[0].fer > 0.02 and rows[-1].fer < 0.015 and len(rows) >= 5


def test_a_default_run_ends_in_time_and_names_what_it_left(monkeypatch):
    now, points = [0.0], set()
    monkeypatch.setattr(simulated_rates.time, "monotonic", lambda: now[0])

    def progress(step):
        if "choosing" not in step.task:
            points.add(step.task.removesuffix(" (tuning the importance sampler)"))
        now[0] = 1e6 * (len(points) > 4)

    with pytest.warns(UserWarning, match="other points give `ebn0="):
        rows = simulate(Code(31, 25), ["bm", "genie"], progress=progress)
    assert [row.decoder for row in rows] == ["bm", "bm", "genie", "genie"]
    exact = bound(Code(31, 25), "bm", ebn0=rows[1].x)[0].fer
    assert rows[1].fer == pytest.approx(exact, rel=0.3)
