"""Decorators that compile a function with numba on first use, to run without the GIL."""

import functools
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from ..model.progress import announce_compilation

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


class _CompilationListener(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        announce_compilation()

    def on_end(self, _: object) -> None:
        """Ignore the end of a numba compilation, since only the start is announced."""


event.register("numba:compile", _CompilationListener())


def kernel(function: Function) -> Function:
    """Compile a function that is called from Python, and cache its machine code on disk.

    numba writes the cache beside the source, or else in the user's cache folder. If neither is
    writable, each process compiles the function again. numba names the cache file after the
    function, and checks only that function's own source file for changes. The name therefore gets a
    digest of all the source that the function can reach.
    """
    try:
        function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename))
        return cast(Function, numba.njit(function, cache=True, **_OPTIONS))
    except (RuntimeError, OSError):
        return cast(Function, numba.njit(function, **_OPTIONS))


def cache_is_missing(compiled: Any) -> bool:
    """Return whether a numba function can be cached on disk but has no cache file yet."""
    folder = compiled.stats.cache_path if hasattr(compiled, "stats") else None
    return bool(folder) and not any(Path(str(folder)).glob(f"*.{compiled.__qualname__}-*.nbi"))


@functools.cache
def _digest(module: Path) -> str:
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


def inner(function: Function) -> Function:
    """Compile with numba a function that is called only from other compiled functions.

    The function cannot allocate arrays, and so needs no reference counting. No Python wrapper is
    built, because the wrapper would take as long to compile as the function itself.
    """
    return cast(Function, numba.njit(function, _nrt=False, no_cpython_wrapper=True, **_OPTIONS))
