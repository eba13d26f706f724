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


def test_each_decoder_may_have_its_own_settings(run):
    text, command = "kv:M=4.99:llr-scale=0.3, BGMD:m=4,lcc:test_symbols=2", "bound 7 3 --ebn0 5"
    apart = [Decoder("kv", 4.99, llr_scale=0.3), Decoder("bgmd", 4), Decoder("lcc", test_symbols=2)]
    rows = bound(Code(7, 3), apart, ebn0=5)
    assert bound(Code(7, 3), text, ebn0=5) == rows and Decoder("bgmd:M=4") == apart[1]
    printed = run([*command.split(), "--decoder", text, "--format", "json"]).rows
    assert [(row["label"], row["fer"]) for row in printed] == [(r.label, r.fer) for r in rows]
    shared = run(f"{command} --decoder kv:M=4.99,bgmd -M 4 --llr-scale 0.3 --format json")
    assert shared.rows[0]["label"] == rows[0].label and shared.rows[1]["label"] == "BGMD M=4"
    assert "-M 4 has no effect" in run(f"{command} --decoder bgmd:M=2 -M 4").err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("kv:N=2", "use M=VALUE or llr-scale=VALUE"),
        ("kv:M", "use M=VALUE"),
        ("gmd:M=2", "give the name alone"),
        ("kv:M=x", "kv:M = 'x' is not a number"),
        ("kv,M=4", "put a colon before each setting"),
        ("bgmd:M=2,inf", "name the decoder again"),
        ("bgmd:M=3", "even number"),
        ("bgmd:M=2,4", "name the decoder again"),
        ("bgmd:M=2:M=4", "twice"),
    ],
)
def test_a_bad_setting_of_one_decoder_is_named(run, text, words):
    assert words in run(f"bound 7 3 --decoder {text}").error
