"""The package as a whole: its public names, its doctests and its manual."""

import dataclasses
import doctest
import importlib
import inspect
import pkgutil
import re
import runpy
import shlex
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import rsbounds
from rsbounds.model.channel_settings import CHANNEL_SETTINGS

ROOT = Path(__file__).parents[1]
LAYERS = sorted(path.parent.name for path in ROOT.glob("*/__init__.py"))
MODULES = sorted(
    path.relative_to(ROOT) for layer in LAYERS for path in ROOT.glob(f"{layer}/**/*.py")
)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("layer", LAYERS)
def test_doctests(layer):
    names = [
        ".".join(("rsbounds", *p.with_suffix("").parts)) for p in MODULES if p.parts[0] == layer
    ]
    modules = [importlib.import_module(name.removesuffix(".__init__")) for name in names]
    results = [doctest.testmod(module) for module in modules]
    assert sum(r.attempted for r in results) > 0 == sum(r.failed for r in results)


@pytest.mark.parametrize("name", rsbounds.__all__)
def test_a_public_name_explains_each_parameter_or_field_and_has_an_example(name):
    public = getattr(rsbounds, name)
    text = "".join(each.__doc__ or "" for each in getattr(public, "__mro__", [public]))
    explained = re.findall(r"^ *\**([\w, ]+?)(?: :.*)?$", text, re.MULTILINE)
    names = set(", ".join(explained).split(", "))
    if inspect.isfunction(public) or dataclasses.is_dataclass(public):
        assert {key for key in inspect.signature(public).parameters if key[0] != "_"} <= names
    assert ("Returns" in names) == inspect.isfunction(public) and ">>>" in public.__doc__


def test_the_api_reference_is_current():
    """After a change to a public signature or summary, run `python docs/api.py`."""
    reference = runpy.run_path(str(ROOT / "docs/api.py"))["reference"]()
    assert reference == (ROOT / "docs/api.md").read_text("utf-8")
    assert all(f"- `{name}" in reference for name in rsbounds.__all__)


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ([(31, 25)], {}, "Code"),
        ([31, 25], {}, "31 is not a code"),
        ([rsbounds.Code(31, 25), "chase"], {"test_bits": 3}, r"Decoder\(name, setting"),
        ([rsbounds.Code(31, 25), [3, 2]], {}, "Staircase"),
        ([rsbounds.Code(31, 25), "bgmd", "inf"], {}, "'inf'"),
        ([rsbounds.Code(31, 25), [rsbounds.Staircase([e]) for e in (2, 3)]], {}, "own name"),
        ([rsbounds.Code(31, 25)], {"ebn0": "6:1:8"}, "'6:1:8'"),
    ],
)
def test_slips_in_a_call_are_named(arguments, options, words):
    with pytest.raises(rsbounds.InputError, match=words):
        rsbounds.bound(*arguments, **{"ebn0": 5} | options)


def test_importing_changes_no_global_state_and_prints_nothing():
    script = """
import sys, warnings, matplotlib, mpmath, numba, numpy, scipy.optimize, scipy.special
def state():
    settings = dict(dict.items(matplotlib.rcParams))  # reading them plainly would load pyplot
    return settings, numpy.geterr(), mpmath.mp.dps, list(warnings.filters)
before = state()
from rsbounds import *
assert state() == before and "matplotlib.pyplot" not in sys.modules
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in p.read_text()], ids=lambda p: p.name)
def test_python_in_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text().replace("```", "")
    example = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(example).failed == 0


def transcripts():
    """The manual's commands, each with the lines that it is shown to print."""
    text = "".join(page.read_text() for page in reversed(PAGES))  # the README's transcript wins
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for transcript in block.split("$ rsbounds ")[1:]:
            command, *shown = transcript.splitlines()
            yield command, shown


TRANSCRIPTS = dict(transcripts())
COMPARISONS = [command for command in TRANSCRIPTS if command.startswith("compare")]


@pytest.mark.parametrize(
    "command", [pytest.param(c, marks=[pytest.mark.slow] * (c in COMPARISONS)) for c in TRANSCRIPTS]
)
def test_commands_in_the_manual(run, command):
    outcome, shown = run(shlex.split(command)), TRANSCRIPTS[command]
    assert outcome.status == 0
    if f"$ rsbounds {command}\n" in PAGES[0].read_text():  # the README shows the whole output
        assert outcome.out.splitlines() == shown
    shown = [line for line in shown if line]
    assert [line for line in outcome.out.splitlines() if line in shown] == shown


@pytest.mark.parametrize("command", COMPARISONS)
def test_comparisons_in_the_manual_by_their_bounds_intervals_and_one_whole_row(run, command):
    """A whole comparison is slow, so only the slow test above repeats every row."""
    title, header, _, *lines = TRANSCRIPTS[command]
    lines = [line for line in lines if line.split()[0][0].isdigit()]
    rows, sweep = [line.split() for line in lines], "--snr" if "SNR" in header else "--ebn0"
    link = re.sub(rf"^compare| {sweep} \S+| --plot \S+", "", command)
    bounds = run(f"bound{link} {sweep} {','.join(row[0] for row in rows)} --format json").rows
    for (*_, fer, low, high, bound, _, _), calculated in zip(rows, bounds, strict=True):
        assert bound == f"{calculated['fer']:.2e}"
        assert float(low) < min(float(fer), float(bound)) and max(float(fer), float(bound)) < float(
            high
        )
    starred = next(row for row in rows if row[2].endswith("*"))
    printed = run(f"compare{link} {sweep} {starred[0]} --sampler importance").out.splitlines()
    assert printed[0] == title and printed[3].split() == starred


def test_links_in_the_manual_lead_somewhere():
    pattern = r"\]\((?!http)([^ )]*[.#][^ )]*)\)"  # H[d](x) in a formula is no link
    links = [(page, link) for page in PAGES for link in re.findall(pattern, page.read_text())]
    assert links
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), (page, link)
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@pytest.mark.parametrize("name", rsbounds.__all__)
def test_a_public_signature_names_every_keyword(name):
    public = getattr(rsbounds, name)
    if inspect.isfunction(public) or dataclasses.is_dataclass(public):
        kinds = {each.kind for each in inspect.signature(public).parameters.values()}
        assert inspect.Parameter.VAR_KEYWORD not in kinds


@pytest.mark.parametrize("function", [rsbounds.bound, rsbounds.simulate, rsbounds.compare])
def test_every_channel_setting_is_a_keyword_that_reaches_the_channel(function):
    burst = {"channel": "burst", "p": 0.1, "propagation": 0.5}
    for name in CHANNEL_SETTINGS:
        with pytest.raises(rsbounds.InputError, match="'nonsense'"):
            function(rsbounds.Code(7, 3), **burst | {name: "nonsense"})


@pytest.mark.parametrize(
    ("function", "typed", "meant"),
    [
        ("bound", "ebno", "ebn0"),
        ("simulate", "max_frame", "max_frames"),
        ("compare", "sed", "seed"),
        ("bound", "M", "multiplicity"),
    ],
)
def test_a_mistyped_keyword_gets_the_nearest(function, typed, meant):
    with pytest.raises(rsbounds.InputError, match=f"{typed}': did you mean `{meant}=`"):
        getattr(rsbounds, function)(rsbounds.Code(7, 3), **{typed: 7})


@pytest.mark.parametrize("name", rsbounds.__all__)
def test_a_public_value_has_no_private_field(name):
    if dataclasses.is_dataclass(public := getattr(rsbounds, name)):
        assert not [field.name for field in dataclasses.fields(public) if field.name[0] == "_"]


@pytest.mark.parametrize(("name", "code"), [("kr4", (528, 514)), ("rs(15, 11)", (15, 11))])
def test_every_function_takes_a_code_by_name(tmp_path, name, code):
    n, k = code
    quick = {"ebn0": 1, "sampler": "plain", "max_frames": 2}
    rows = [
        *rsbounds.bound(name, "bm", ebn0=5),
        *rsbounds.simulate(name, "bm", **quick),
        *rsbounds.compare(name, "bm", **quick),
        *rsbounds.region(name),
        *rsbounds.radius(name, "bm"),
        *rsbounds.check_pattern(name),
        *rsbounds.decode(name, rsbounds.encode(name, [1] * k), "bm", input="symbols"),
    ]
    assert {(row.n, row.k) for row in rows} == {code}
    assert rsbounds.staircase(name, "bm").max_erasures == n - k
    (tmp_path / "word.txt").write_text("1 " * n)
    assert next(rsbounds.read_frames(name, tmp_path / "word.txt", input="symbols")).shape == (1, n)


@pytest.mark.parametrize("name", rsbounds.__all__)
def test_the_annotations_of_a_public_value_can_be_evaluated(name):
    if dataclasses.is_dataclass(public := getattr(rsbounds, name)):
        assert typing.get_type_hints(public).keys() >= {f.name for f in dataclasses.fields(public)}


@pytest.mark.parametrize("name", sorted(set(rsbounds.__all__) - {"to_dataframe"}))
def test_the_annotations_of_a_public_function_can_be_evaluated(name):
    if inspect.isfunction(public := getattr(rsbounds, name)):
        assert typing.get_type_hints(public).keys() > inspect.signature(public).parameters.keys()


def test_the_map_of_the_paper_names_code_that_exists():
    text = (Path(__file__).parents[1] / "docs/paper-map.md").read_text(encoding="utf-8")
    names = re.findall(r"(?m)^\|.*\| `(\w+\.[\w.]+)`", text)
    assert len(names) > 10
    assert all(pkgutil.resolve_name(f"rsbounds.{name}") for name in names)
