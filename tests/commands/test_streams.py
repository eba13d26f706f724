"""A reader that stops early, as `head` does, ends a command quietly and costs no file."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from rsbounds import cli
from rsbounds.commands import streams

FORMATS = ["table", "csv", "json", "latex"]


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w", buffering=1) as stream:
        yield stream


@pytest.fixture
def piped(closed_pipe, tmp_path, monkeypatch):
    """The command line in this process, with the named standard stream led into a closed pipe."""
    monkeypatch.chdir(tmp_path)

    def piped(command, name="stdout"):
        with monkeypatch.context() as patch:
            for each in ("stdout", "stderr"):
                patch.setattr(sys, each, getattr(sys, each))
            patch.setattr(sys, name, closed_pipe)
            patch.setattr(sys, f"__{name}__", closed_pipe)
            streams.prepare_streams()
            return cli.run(command.split())

    return piped


@pytest.mark.parametrize("format", FORMATS)
def test_the_plot_is_written(piped, capsys, format):
    assert piped(f"region 7 3 --format {format} --plot a.svg") == 0
    assert "</svg>" in Path("a.svg").read_text() and not capsys.readouterr().err


def test_a_closed_standard_error_costs_no_result(piped, capsys):
    assert piped("bound 7 3 --decoder bm --format csv", "stderr") == 0
    assert len(capsys.readouterr().out.splitlines()) > 5


@pytest.mark.parametrize("format", [*FORMATS, "hex", "raw"])
def test_frames_stop_at_once_and_do_not_claim_success(piped, capsys, format):
    Path("messages").write_text("1 2 3\n4 5 6\n")
    assert piped(f"encode 7 3 messages --format {format}") == 141
    assert "error" not in capsys.readouterr().err


@pytest.mark.parametrize("command", ["--help", "bound --help", "--version"])
def test_help_ends_quietly(piped, capsys, command):
    assert piped(command) == 141 and not capsys.readouterr().err


def process(**options):
    command = [sys.executable, "-m", "rsbounds", "region", "7", "3"]
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True, **options)
    return done.returncode, done.stderr


def test_python_adds_no_message_at_exit(closed_pipe):
    assert process(stdout=closed_pipe) == (0, "")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_still_an_error_and_a_missing_stream_is_none():
    with open("/dev/full", "w") as full:
        line = "error: No space left on device: check the files and free disk space\n"
        assert process(stdout=full) == (2, line)
    assert process(preexec_fn=lambda: os.close(1)) == (0, "")
