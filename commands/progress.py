"""What goes to standard error during a long task: progress, and that compiling takes a while."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from ..model.errors import BAD_INPUT, InputError
from ..model.progress import INTERRUPTED, Interrupted, Progress, Report, on_compilation
from .messages import one_line
from .table_parts import notes_once

Row = TypeVar("Row")
QUIET_SECONDS = 10  # between lines in a log, where there can be no bar


@contextlib.contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say once that numba is at work, if it finds no compiled code on disk."""

    def announce() -> None:
        on_compilation.remove(announce)
        print("Compiling what this command needs: some seconds, and only once.", file=sys.stderr)

    on_compilation.append(announce)
    try:
        yield
    finally:
        on_compilation.clear()


@contextlib.contextmanager
def _reporter() -> Iterator[Report]:
    def counts(step: Progress) -> str:
        errors = "" if step.done is None else f", {step.errors} errors"
        return f"{step.frames} frames{errors}" if step.frames else ""

    last = time.monotonic()

    def log(step: Progress) -> None:
        nonlocal last
        if time.monotonic() - last > QUIET_SECONDS:
            last = time.monotonic()
            print(f"{step.task} {counts(step)}".rstrip(), file=sys.stderr)

    if not sys.stderr.isatty():
        yield log
        return
    from rich import progress as bars
    from rich.console import Console

    name = bars.TextColumn("{task.description}", markup=False)
    parts = (name, bars.BarColumn(12), bars.TextColumn("{task.fields[counts]}"))
    with bars.Progress(*parts, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1, counts="")
        yield lambda step: bar.update(
            task, description=step.task, completed=step.done or 0, counts=counts(step)
        )


def run_watched(task: Callable[[Report], list[Row]]) -> tuple[Sequence[Row], int]:
    """The records of a long function and 0, or those so far and the status of its end."""
    try:
        with announcing_compilation(), _reporter() as report:
            records, status = task(report), 0
    except Interrupted as interrupt:
        print("Interrupted; the results so far follow.", file=sys.stderr)
        records, status = interrupt.records, INTERRUPTED
    except InputError as error:
        if not error.records:
            raise
        print(one_line("error", error), file=sys.stderr)
        return error.records, BAD_INPUT
    untrusted = [record for record in records if not getattr(record, "trusted", True)]
    for caution in notes_once(untrusted):
        print(f"warning: {caution}", file=sys.stderr)
    return records, status
