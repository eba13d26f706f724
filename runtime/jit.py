"""How this package compiles a function: on first use, and without the interpreter lock."""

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
        """Nobody waits for this."""


event.register("numba:compile", _CompilationListener())


def kernel(function: Function) -> Function:
    """A function to call from Python, whose machine code is kept on disk.

    numba writes beside the source, or else in the user's cache folder. Where it can do neither,
    each process compiles for itself. It names the file after the function, and watches only that
    function's own source; so the name carries a digest of all the source that it can reach.
    """
    try:
        function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename))
        return cast(Function, numba.njit(function, cache=True, **_OPTIONS))
    except (RuntimeError, OSError):
        return cast(Function, numba.njit(function, **_OPTIONS))


def cache_is_missing(compiled: Any) -> bool:
    """Whether a kernel's machine code would be kept on disk, and is not there yet."""
    folder = compiled.stats.cache_path if hasattr(compiled, "stats") else None
    return bool(folder) and not any(Path(str(folder)).glob(f"*.{compiled.__qualname__}-*.nbi"))


@functools.cache
def _digest(module: Path) -> str:
    """Of this module, and of every one in the package that it imports, however indirectly."""
    reached = [module]
    for path in reached:
        reached += [other for other in _imports(path) if other not in reached]
    return hashlib.sha256(b"".join(path.read_bytes() for path in reached)).hexdigest()[:12]


@functools.cache
def _imports(module: Path) -> list[Path]:
    """Those at the top level, since a kernel sees no others."""
    found = []
    for dots, name, members in _IMPORT.findall(module.read_text("utf-8")):
        base = module.parents[len(dots) - 1].joinpath(*name.split("."))
        for stem in (base, *(base / member for member in re.findall(r"\w+", members))):
            found += [stem.with_suffix(".py"), stem / "__init__.py"]
    return [path for path in dict.fromkeys(found) if path.is_file()]


def inner(function: Function) -> Function:
    """A function to call from kernels alone. It cannot allocate, and so counts no references.

    It has no wrapper for Python, which would take as long to compile as the function itself.
    """
    return cast(Function, numba.njit(function, _nrt=False, no_cpython_wrapper=True, **_OPTIONS))
