"""A name has one home: nothing else tests it, and the help and the manual follow from it."""

import ast
import dataclasses
import pickle
from pathlib import Path

import pytest

from rsbounds import Code, Decoder, InputError, compare
from rsbounds.catalogue import decoder as decoder_module
from rsbounds.catalogue.channels import CHANNELS
from rsbounds.catalogue.decoders import FAMILIES
from rsbounds.catalogue.manual import decoder_table
from rsbounds.catalogue.setting import count

ROOT = Path(__file__).parents[2]
PAPER = {"analytic.py", "simulated.py", "claims.py", "gains.py"}


def test_no_name_stands_outside_the_catalogue_and_the_papers_figures():
    folders = (p.parent for p in ROOT.glob("*/__init__.py") if p.parent.name != "catalogue")
    sources = [p for folder in folders for p in folder.glob("*.py") if p.name not in PAPER]
    assert len(sources) > 80
    for path in [*sources, ROOT / "cli.py"]:
        texts = {
            n.value for n in ast.walk(ast.parse(path.read_text("utf-8"))) if type(n) is ast.Constant
        }
        assert not texts & {*FAMILIES, *CHANNELS}, path


def test_the_manuals_table_is_the_catalogues():
    """`python -m rsbounds.catalogue.manual` prints it."""
    assert decoder_table() in (ROOT / "docs/commands.md").read_text("utf-8")


def test_a_decoder_may_bring_a_setting_of_its_own(monkeypatch):
    depth = count("depth", 2, "How deep")
    family = dataclasses.replace(FAMILIES["bm"], title="deep({depth})", settings=(depth,))
    monkeypatch.setitem(FAMILIES, "deep", family)
    monkeypatch.setitem(decoder_module.SETTINGS, "depth", depth)
    deeper = dataclasses.replace(Decoder("deep"), depth=5)
    assert [Decoder("deep").label, deeper.label] == ["deep(2)", "deep(5)"]
    with pytest.raises(InputError, match="depth = -1"):
        Decoder("deep", depth=-1)


def test_decoders_and_records_are_plain_values():
    chase = dataclasses.replace(Decoder("chase", None, 6), test_bits=2)
    assert chase == Decoder("chase", test_bits=2) and Decoder.test_bits == Decoder("bm").test_bits
    rows = compare(Code(7, 3), chase, ebn0=1)
    assert pickle.loads(pickle.dumps(rows)) == rows
