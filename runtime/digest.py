"""A digest of all the source code that a compiled function can reach."""

import functools
import hashlib
import re
from pathlib import Path

_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@functools.cache
def source_digest(module: Path) -> str:
    """Return a hash of a module and of every package module that it imports, even indirectly."""
    reached = [module]
    for path in reached:
        reached += [other for other in _imports(path) if other not in reached]
    return hashlib.sha256(b"".join(path.read_bytes() for path in reached)).hexdigest()[:12]


@functools.cache
def _imports(module: Path) -> list[Path]:
    """Return the files of a module's top-level relative imports: all that numba code can use."""
    found = []
    for dots, name, members in _IMPORT.findall(module.read_text("utf-8")):
        base = module.parents[len(dots) - 1].joinpath(*name.split("."))
        for stem in (base, *(base / member for member in re.findall(r"\w+", members))):
            found += [stem.with_suffix(".py"), stem / "__init__.py"]
    return [path for path in dict.fromkeys(found) if path.is_file()]
