"""Rows are shown while a long command still runs."""

import itertools
import sys

import pytest

from rsbounds.commands import progress


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("bound 7 3 --ebn0 5,6", "RS(7,3) BGMD M=2 at Eb/N0 = 6 dB: FER"),
        ("compare 7 3 --ebn0 2,3 --decoder bm", "%: RS(7,3) BM"),
        ("choose 15 --raw-ber 1e-3,1e-4 --target-fer 1e-6 --decoder bm", "BM at raw BER = 0.0001"),
    ],
)
def test_a_long_run_logs_each_finished_row(run, monkeypatch, command, expected):
    monkeypatch.setattr(progress, "LOG_INTERVAL_SECONDS", float("inf"))
    assert ": FER" not in run(command).err
    monkeypatch.setattr(progress, "LOG_INTERVAL_SECONDS", -1)
    shown = run(command)
    last = [line for line in shown.err.splitlines() if "%: " in line][-1]
    assert expected in shown.err and ": FER" not in shown.out and int(last.split("%")[0]) > 90


def test_a_log_gets_a_line_for_each_tenth_of_the_work_at_most(run, monkeypatch):
    monkeypatch.setattr(progress, "LOG_INTERVAL_SECONDS", -1)
    lines = run("bound 7 3 --decoder bm --ebn0 0:0.01:5.99").err.splitlines()
    shares = [int(line.partition("%")[0]) for line in lines[1:]]
    assert len(lines) <= 11 and min(b - a for a, b in itertools.pairwise(shares)) >= 10


def test_a_terminal_shows_finished_rows_above_the_bar(run, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "BGMD M=2 at Eb/N0 = 5 dB: FER" in run("bound 7 3 --ebn0 5,6").err
