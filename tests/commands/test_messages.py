"""A message names keywords in Python, and flags in a shell."""

import ast
import re
from pathlib import Path

import pytest

from rsbounds import Code, InputError, bound

ROOT = Path(__file__).parents[2]


def test_one_refusal_is_spelt_for_python_and_for_the_shell(run):
    with pytest.raises(InputError, match="takes `p=` or `raw_ber=`, not `ebn0=`"):
        bound(Code(7, 3), channel="bsc", ebn0=3)
    assert "takes --p or --raw-ber, not --ebn0" in run("bound 7 3 --channel bsc --ebn0 3").error
    assert "takes no --precoding:" in run("bound 7 3 --precoding").error


def test_no_text_below_the_command_line_names_a_flag():
    floors = {p.parent for p in ROOT.glob("*/__init__.py")} - {ROOT / "commands", ROOT / "explore"}
    sources = [path for floor in floors for path in floor.rglob("*.py")]
    assert len(sources) > 100
    for path in sources:
        if path.name != "manual.py":  # which writes the manual's table of flags
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    assert not re.search(r"(?<![\w-])(--[a-z]|-M\b)", node.value), path
