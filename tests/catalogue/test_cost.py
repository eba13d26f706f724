"""The trials and constraints of a frame, against the schedules of the real decoders."""

import math

import numpy as np
import pytest

from rsbounds import Code, Decoder, bound
from rsbounds.decoder.schedule import bgmd_schedule, kv_schedule


def worst(schedule):
    frames = np.split(schedule.points, schedule.starts[1:-1])
    first_trials = [points[points[:, 3] == 0, 2] for points in frames]
    return schedule.points[:, 4].max(), max((m * (m + 1) // 2).sum() for m in first_trials)


@pytest.mark.parametrize("multiplicity", [2, 4])
@pytest.mark.parametrize("code", [Code(255, 239), Code(15, 7), Code(7, 6), Code(7, 7)], ids=str)
def test_bgmd_against_frames_whose_weak_bits_come_in_pairs(code, multiplicity):
    rank = np.arange(1.0, code.bits + 1).reshape(code.n, code.m) + 1e4 * (np.arange(code.m) > 1)
    later = [np.arange(code.n)[:, None] >= pairs for pairs in range(code.n)]
    llrs = [rank + 5e3 * late * (np.arange(code.m) == 1) for late in later]
    (row,) = bound(code, "bgmd", multiplicity, ebn0=5)
    schedule = bgmd_schedule(code, multiplicity, np.reshape(llrs, (code.n, -1)))
    assert (row.trials, row.constraints) == worst(schedule)


def test_the_other_decoders():
    code = Code(31, 25)
    rows = bound(code, ["bm", "gmd", "chase", "lcc", "gs", Decoder("kv", 4.99), "ml"], ebn0=5)
    kv = worst(kv_schedule(code, 4.99, np.full((1, code.bits), 20.0)))
    expected = [(1, 0), (4, 0), (16, 0), (64, 0), (1, math.inf), kv, (None, None)]
    assert [(row.trials, row.constraints) for row in rows] == expected


def test_the_table_shows_the_cost_where_it_compares_decoders_at_a_target(run):
    assert "constraints" in run("bound 31 25 --decoder bm,bgmd --target-fer 1e-3").out
    assert "constraints" not in run("bound 31 25 --decoder bm,bgmd --ebn0 5").out
