"""Which module may import which: in subfolders, inside functions and for types alone, too."""

import ast
import collections
import graphlib
import tomllib
from pathlib import Path

import rsbounds

ROOT = Path(__file__).parents[1]
FLOORS = [
    "model",
    "runtime",
    "results",
    "formats",
    "regions",
    "channels",
    "decoder",
    "bounds",
    "simulation",
    "catalogue",
    "api",
    "figures",
    "commands",
    "explore",
]
MODULES = {
    path.relative_to(ROOT).with_suffix("").parts: path
    for floor in FLOORS
    for path in (ROOT / floor).rglob("*.py")
}
PUBLIC = {
    node.names[0].name: tuple(node.module.split("."))
    for node in ast.parse((ROOT / "__init__.pyi").read_text()).body
    if isinstance(node, ast.ImportFrom)
}


def imports(module, source):
    """Yield each module of the package that the source imports, and whether by a public name."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = (*module[: -node.level], *(node.module.split(".") if node.module else ()))
            for name in (alias.name for alias in node.names):
                if not base and name in PUBLIC:
                    yield PUBLIC[name], True
                elif name != "__version__":
                    forms = [(*base, name), (*base, name, "__init__"), base, (*base, "__init__")]
                    yield next(form for form in forms if form in MODULES), False
        elif isinstance(node, ast.ImportFrom | ast.Import):
            assert "rsbounds" not in ast.unparse(node), f"{module} should import relatively"


EDGES = {
    (module, target, public)
    for module, path in MODULES.items()
    for target, public in imports(module, path.read_text("utf-8"))
}


def test_the_scan_sees_subfolders_imports_for_types_and_imports_in_functions():
    source = """
if TYPE_CHECKING:
    from ...api.request.decoder import Decoder
def later():
    from ... import plot
    from . import states
"""
    assert set(imports(("bounds", "tight", "bgmd"), source)) == {
        (("api", "request", "decoder"), False),
        (("figures", "plots", "draw"), True),
        (("bounds", "tight", "states"), False),
    }


def test_every_folder_is_a_floor_and_is_installed():
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} == set(FLOORS)
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {".".join((rsbounds.__name__, *module[:-1])) for module in MODULES}
    assert folders | {"rsbounds"} == set(listed)


def test_a_floor_imports_only_from_itself_and_the_floors_below():
    upwards = [edge for edge in EDGES if FLOORS.index(edge[1][0]) > FLOORS.index(edge[0][0])]
    assert not upwards


def test_the_bounds_and_the_decoders_check_each_other():
    assert not [edge for edge in EDGES if {edge[0][0], edge[1][0]} == {"bounds", "decoder"}]


def test_no_modules_import_one_another_in_a_circle():
    sorter = graphlib.TopologicalSorter()
    for source, target, _ in EDGES:
        sorter.add(source, target)
    assert len(list(sorter.static_order())) > 200  # a circle raises CycleError


def test_a_job_imports_only_from_the_jobs_below():
    jobs = ["request", "regions", "receiver", "captures", "rates", "checks"]
    inside = [(s[1], t[1]) for s, t, _ in EDGES if s[0] == t[0] == "api" and len(s) > 2]
    assert [pair for pair in inside if jobs.index(pair[0]) < jobs.index(pair[1])] == []


def test_no_source_folder_has_over_20_files():
    folders = collections.Counter(module[:-1] for module in MODULES)
    assert max(folders.values()) <= 20


def test_the_commands_and_the_page_call_the_public_functions():
    """`decode` streams beneath the function, and the page checks its form before it calls."""
    inside = {
        (source[-1], target[-1])
        for source, target, public in EDGES
        if source[0] in ("commands", "explore") and target[0] == "api" and not public
    }
    assert {pair for pair in inside if pair[0] != "decode" and pair[1] != "request"} == {
        ("capture", "signs"),
        ("measured", "measured_decoders"),
    }
