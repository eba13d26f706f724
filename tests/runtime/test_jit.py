"""Compiled code on disk follows the source."""

import errno
import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from rsbounds.runtime import cache

OUTER = """
from rsbounds.runtime.jit import kernel
from .middle import scaled

@kernel
def run(x):
    return scaled(x)
"""
MIDDLE = """
from rsbounds.runtime.jit import inner
from . import (
    constants,
)

@inner
def scaled(x):
    return constants.FACTOR * x
"""


def test_a_change_two_imports_away_compiles_again_and_no_change_does_not(tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    for name, text in {"__init__": "", "outer": OUTER, "middle": MIDDLE}.items():
        (package / f"{name}.py").write_text(text)

    def run(factor):
        (package / "constants.py").write_text(f"FACTOR = {factor}")
        script = "from toy.outer import run; print(run(1), len(run.stats.cache_hits))"
        return subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).split()

    assert [run(2), run(2), run(30)] == [[b"2", b"0"], [b"2", b"1"], [b"30", b"0"]]


def test_a_helper_compiles_ahead_and_only_once(tmp_path):
    (tmp_path / "toy.py").write_text(
        "from rsbounds.runtime.jit import kernel\n"
        "@kernel\ndef run(x):\n    return 2 * x\n"
        "def use():\n    run(1)\n    print(file=open('helpers', 'a'))\n"
    )
    script = (
        "from rsbounds.runtime import ahead; from toy import run, use\n"
        "ahead.thread_count = lambda jobs: 2\n"
        "ahead.start(run, use); ahead.wait(run); print(run(4), len(run.stats.cache_hits))"
    )
    for _ in range(2):
        output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path)
        assert output.split() == [b"8", b"1"] and (tmp_path / "helpers").read_text() == "\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Define a kernel afresh, as a new process does, and return run(1) and the cache hits."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))

    def load(factor=2):
        source = tmp_path / "toy.py"
        start = "from rsbounds.runtime.jit import kernel\n@kernel\n"
        source.write_text(f"{start}def run(x):\n    return {factor} * x\n")
        os.utime(source, (0, 0))  # some versions of numba compare the time of the source
        cache.source_digest.cache_clear()
        run = runpy.run_path(str(source), run_name=__name__.partition(".")[0])["run"]
        return run(1), len(run.stats.cache_hits)

    return load


DAMAGE = {
    "empty": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "garbage": lambda content: bytes(range(256)),
    "zeroed": lambda content: content[:100] + bytes(len(content[100:900])) + content[900:],
}


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_replaced(load, tmp_path, ending, damage):
    load()
    (path,) = tmp_path.rglob(f"*.{ending}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [load(), load()] == [(2, 0), (2, 1)]


def test_a_cache_that_cannot_be_written_costs_one_warning(load, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    load()
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    monkeypatch.setattr(os, "replace", refuse)
    monkeypatch.setattr(Path, "unlink", refuse)
    cache._warn_of_unsaved_code.cache_clear()
    with pytest.warns(UserWarning, match="read-only file system.*NUMBA_CACHE_DIR") as caught:
        assert [load(), load(30)] == [(2, 0), (30, 0)]
    assert len(caught) == 1


def test_the_files_of_older_source_are_removed(load, tmp_path):
    load()
    old = list(tmp_path.rglob("*.nb?"))
    for name in ("toy.renamed-3.py311.nbi", "moved.run_0123456789ab-3.py311.1.nbc", "toy.pyc"):
        old[0].with_name(name).touch()
    assert load(30) == (30, 0)
    left = list(old[0].parent.iterdir())
    assert sorted(path.suffix for path in left) == [".nbc", ".nbi", ".pyc"]
    assert not set(old) & set(left) and load(30) == (30, 1)
