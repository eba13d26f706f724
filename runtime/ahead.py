"""Compile a large numba function in a helper process, while the main process compiles others.

numba compiles one function at a time in a process, so threads would not help.
"""

import atexit
import os
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from ..model.progress import announce_compilation
from .cache import cache_is_missing
from .threads import thread_count

_HELPERS: dict[Callable[..., Any], subprocess.Popen[bytes] | None] = {}


def start(kernel: Callable[..., Any], compile_kernels: Callable[[], None]) -> None:
    """Start compiling the numba function `kernel` in a helper process, if that saves time.

    The helper runs `compile_kernels`, which must be a module-level function that calls the kernel.
    """
    if kernel in _HELPERS:
        return
    _HELPERS[kernel] = None
    if not cache_is_missing(kernel) or thread_count(None) == 1 or getattr(sys, "frozen", False):
        return
    script = f"from {compile_kernels.__module__} import {compile_kernels.__name__} as use; use()"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    devnull = subprocess.DEVNULL
    try:
        helper = subprocess.Popen(
            [sys.executable, "-P", "-c", script],
            env=environment,
            stdin=devnull,
            stdout=devnull,
            stderr=devnull,
        )
    except OSError:  # this process then compiles the kernel, as it does if the helper fails
        return
    _HELPERS[kernel] = helper
    atexit.register(helper.wait)
    atexit.register(helper.terminate)  # atexit runs in reverse order: terminate, then wait


def wait(kernel: Callable[..., Any]) -> None:
    """Block until the helper process that compiles `kernel` has finished, if there is one."""
    helper = _HELPERS.get(kernel)
    if helper is not None and helper.poll() is None:
        announce_compilation()
        helper.wait()
