"""Decorators that compile a function with numba on first use, to run without the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted

from ..model.progress import announce_compilation
from .cache import enable_cache

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _CompilationListener(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        announce_compilation()

    def on_end(self, _: object) -> None:
        """Ignore the end of a numba compilation, since only the start is announced."""


event.register("numba:compile", _CompilationListener())


def kernel(function: Function) -> Function:
    """Compile a function that is called from Python, and cache its machine code on disk.

    numba writes the cache beside the source, or else in the user's cache folder. If neither is
    writable, each process compiles the function again.
    """
    compiled = numba.njit(function, **_OPTIONS)
    if is_jitted(compiled):  # NUMBA_DISABLE_JIT leaves the function as it is
        enable_cache(compiled)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile with numba a function that is called only from other compiled functions.

    The function cannot allocate arrays, and so needs no reference counting. No Python wrapper is
    built, because the wrapper would take as long to compile as the function itself.
    """
    return cast(Function, numba.njit(function, _nrt=False, no_cpython_wrapper=True, **_OPTIONS))
