"""A message names keywords in Python, and flags in a shell."""

import ast
import os
import re
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import pytest
import typer.core

from rsbounds import Code, InputError, bound, cli
from rsbounds.explore.section import with_messages
from rsbounds.model.errors import warn

ROOT = Path(__file__).parents[2]


def test_one_refusal_is_spelt_for_python_and_for_the_shell(run):
    with pytest.raises(InputError, match="takes `p=` or `raw_ber=` or `raw_ser=`, not `ebn0=`"):
        bound(Code(7, 3), channel="bsc", ebn0=3)
    assert (
        "takes --p or --raw-ber or --raw-ser, not --ebn0"
        in run("bound 7 3 --channel bsc --ebn0 3").error
    )
    assert "takes no --precoding:" in run("bound 7 3 --precoding").error


def test_no_text_below_the_command_line_names_a_flag():
    floors = {p.parent for p in ROOT.glob("*/__init__.py")} - {ROOT / "commands", ROOT / "explore"}
    sources = [path for floor in floors for path in floor.rglob("*.py")]
    assert len(sources) > 100
    for path in sources:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                assert not re.search(r"(?<![\w-])(--[a-z]|-M\b)", node.value), path


@pytest.mark.parametrize("command", ["decode 7 3 absent", "encode 7 3 absent", "bound 7 9"])
def test_a_warning_is_shown_before_the_error(run, command):
    outcome = run(f"{command} --format csv --format json")
    warning = "warning: --format takes one value: json is used, and not csv"
    assert outcome.err.splitlines() == [warning, outcome.error]


def test_the_error_that_ends_a_long_task_follows_its_results_notes_and_warnings(run, monkeypatch):
    rows = bound(Code(7, 3), "bm", ebn0=3)

    def fail(*_):
        warn("early")
        error = InputError("late")
        error.records = rows
        raise error

    monkeypatch.setattr("rsbounds.api.rates.calculated_rates.calculate_rates", fail)
    outcome = run("bound 7 3 --format json")
    assert outcome.status == 2 and [row["ebn0"] for row in outcome.rows] == [3]
    note = "Chose points across the waterfall: --ebn0 3"
    assert outcome.err.splitlines() == [note, "warning: early", "error: late"]
    assert not run("region 7 3").err


def test_the_page_keeps_the_warnings_before_an_error():
    section = with_messages(lambda: warn("early") or Code(7, 9))
    error, warning = section.messages
    assert "early" in warning.text and "exceeds N" in error.text


@pytest.mark.parametrize("category", [UserWarning, FutureWarning, DeprecationWarning])
def test_a_library_warning_is_not_shown_as_the_package_s_own(run, monkeypatch, category):
    rows = bound(Code(7, 3), "bm", ebn0=3)

    def both(*_):
        warnings.warn("'parseAll' argument is deprecated", category, stacklevel=1)
        warn("own")
        return rows

    monkeypatch.setattr("rsbounds.api.rates.calculated_rates.calculate_rates", both)
    assert run("bound 7 3 --ebn0 3").err == "warning: own\n"
    section = with_messages(lambda: both() and Code(7, 9))
    assert [each.text for each in section.messages[1:]] == ["warning: own"]


def test_a_star_is_not_expanded_on_windows(run, monkeypatch, capsys):
    Path("a_file").touch()
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(sys, "argv", ["rsbounds", "region", "7", "3", "--format", "*"])
    monkeypatch.setattr(cli.logging, "disable", lambda: None)
    with pytest.raises(SystemExit):
        cli.main()
    assert "format '*' is not known" in capsys.readouterr().err
