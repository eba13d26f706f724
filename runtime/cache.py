"""A disk cache of compiled code that survives damaged files and a folder that cannot be written.

numba has no public hook for a cache that fails, so this module alone extends numba's own classes.
"""

import contextlib
import functools
import hashlib
import pickle
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.core import caching, serialize

from ..model.errors import warn

_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


class _ChecksummedCode(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Machine code that is stored with a checksum, since damaged code would crash the process."""

    def reduce(self, compiled: object) -> tuple[int, bytes]:
        content = serialize.dumps(super().reduce(compiled))
        return zlib.crc32(content), content

    def rebuild(self, context: object, stored: tuple[int, bytes]) -> object:
        checksum, content = stored
        intact = zlib.crc32(content) == checksum
        return super().rebuild(context, pickle.loads(content)) if intact else None


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """The cache of one function. A file that cannot be loaded counts as missing."""

    _impl_class = _ChecksummedCode

    def __init__(self, function: Callable[..., object]):
        super().__init__(function)
        self.source_folder = Path(function.__code__.co_filename).parent

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise any exception
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        _remove_outdated(Path(self.cache_path), self.source_folder)
        try:
            try:
                super().save_overload(signature, compiled)
            except Exception:  # numba reads the index first, so replace a damaged index
                self.flush()
                super().save_overload(signature, compiled)
        except OSError as error:
            _warn_of_unsaved_code(error.strerror or str(error))


@functools.cache
def _warn_of_unsaved_code(reason: str) -> None:
    warn(
        f"the compiled code cannot be saved ({reason.lower()}), so the next run will compile "
        "again: set the environment variable NUMBA_CACHE_DIR to a folder that can be written"
    )


def _remove_outdated(cache_folder: Path, source_folder: Path) -> None:
    """Delete the cache files of modules that have changed, or that no longer exist."""
    for path in cache_folder.glob("*.nb[ic]"):
        module = source_folder / f"{path.name.partition('.')[0]}.py"
        with contextlib.suppress(OSError):
            if not module.exists() or f"_{source_digest(module)}-" not in path.name:
                path.unlink()


def enable_cache(compiled: Any) -> None:
    """Keep a numba function's machine code on disk, if numba finds a folder that can be written.

    numba names the cache files after the function, and checks only that function's own source file
    for changes. The name therefore gets a digest of all the source that the function can reach.
    """
    with contextlib.suppress(RuntimeError, OSError):
        function = compiled.py_func
        function.__qualname__ += "_" + source_digest(Path(function.__code__.co_filename))
        compiled._cache = _Cache(function)


def cache_is_missing(compiled: Any) -> bool:
    """Return whether a numba function can be cached on disk but has no cache file yet."""
    folder = compiled.stats.cache_path if hasattr(compiled, "stats") else None
    return bool(folder) and not any(
        Path(str(folder)).glob(f"*.{compiled.py_func.__qualname__}-*.nbi")
    )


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
