"""A name has one home: nothing else tests it, and the help and the manual follow from it."""

import ast
import dataclasses
import pickle
import runpy
from pathlib import Path

import pytest

from rsbounds import Code, Decoder, InputError, bound, compare
from rsbounds.catalogue.channels import CHANNELS
from rsbounds.catalogue.decoders import DECODERS
from rsbounds.catalogue.decoders.bm import BerlekampMassey
from rsbounds.model.setting import count_setting

ROOT = Path(__file__).parents[2]
PAPER = {"analytic.py", "simulated.py", "claims.py", "gains.py"}


def test_no_name_stands_outside_the_catalogue_and_the_papers_figures():
    folders = (p.parent for p in ROOT.glob("*/__init__.py") if p.parent.name != "catalogue")
    sources = [p for folder in folders for p in folder.rglob("*.py") if p.name not in PAPER]
    assert len(sources) > 180
    for path in [*sources, ROOT / "cli.py"]:
        texts = {
            n.value for n in ast.walk(ast.parse(path.read_text("utf-8"))) if type(n) is ast.Constant
        }
        assert not texts & {*DECODERS, *CHANNELS}, path


def test_the_manuals_table_is_the_catalogues():
    """`python docs/decoders.py` prints it."""
    assert runpy.run_path(str(ROOT / "docs/decoders.py"))["decoder_table"]() in (
        ROOT / "docs/commands.md"
    ).read_text("utf-8")


def test_a_decoder_may_bring_a_setting_of_its_own(monkeypatch):
    @dataclasses.dataclass(frozen=True)
    class Deep(BerlekampMassey):
        name = "deep"
        title = "deep({depth})"
        depth: int = count_setting(2, "depth", "How deep")

    monkeypatch.setitem(DECODERS, "deep", Deep)
    rows = bound(Code(7, 3), ["deep", Decoder("deep", more=[("depth", 5)])], ebn0=3)
    assert [row.label for row in rows] == ["deep(2)", "deep(5)"]
    with pytest.raises(InputError, match="depth = -1"):
        Decoder("deep", more=[("depth", -1)])


def test_a_decoder_holds_its_own_settings_and_no_others():
    with pytest.warns(match="`test_bits=` has no effect on BM"):
        bm = Decoder("bm", test_bits=6)
    assert bm == Decoder("bm") and bm.test_bits is None and bm.settings == {}
    assert len(bound(Code(7, 3), ["bm", bm], ebn0=3)) == 1


def test_decoders_and_records_are_plain_values():
    chase = dataclasses.replace(Decoder("chase", None, 6), test_bits=2)
    assert chase == Decoder("chase", test_bits=2) == pickle.loads(pickle.dumps(chase))
    rows = compare(Code(7, 3), chase, ebn0=1)
    assert pickle.loads(pickle.dumps(rows)) == rows
