"""Rows are shown while a long command still runs."""

import sys

import pytest

from rsbounds.commands import progress


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("bound 7 3 --ebn0 5,6", "RS(7,3) BGMD M=2 at Eb/N0 = 6 dB: FER"),
        ("compare 7 3 --ebn0 2,3 --decoder bm", "BM at Eb/N0 = 3 dB: FER"),
        ("choose 15 --raw-ber 1e-3,1e-4 --target-fer 1e-6 --decoder bm", "BM at raw BER = 0.0001"),
    ],
)
def test_a_long_run_logs_each_finished_row(run, monkeypatch, command, expected):
    monkeypatch.setattr(progress, "LOG_INTERVAL_SECONDS", float("inf"))
    assert ": FER" not in run(command).err
    monkeypatch.setattr(progress, "LOG_INTERVAL_SECONDS", -1)
    shown = run(command)
    assert shown.err.count(": FER") == 2 and expected in shown.err and ": FER" not in shown.out


def test_a_terminal_shows_finished_rows_above_the_bar(run, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "BGMD M=2 at Eb/N0 = 5 dB: FER" in run("bound 7 3 --ebn0 5,6").err
