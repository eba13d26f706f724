"""This module reports progress and compilation on standard error during a long task."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from ..model.errors import BAD_INPUT, InputError
from ..model.progress import INTERRUPTED, Interrupted, Progress, Report, on_compilation
from ..results.rates import Bound, Estimate
from .messages import report_error
from .table_parts import grouped_notes

Row = TypeVar("Row")
LOG_INTERVAL_SECONDS = 10  # between progress lines, if standard error is not a terminal


@contextlib.contextmanager
def announcing_compilation() -> Iterator[None]:
    """Print one notice if numba has to compile because no compiled code is cached on disk."""

    def announce() -> None:
        on_compilation.remove(announce)
        print(
            "Compiling the code for this command. This takes some seconds, the first time only.",
            file=sys.stderr,
        )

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
        if time.monotonic() - last > LOG_INTERVAL_SECONDS:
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


def run_with_progress(task: Callable[[Report], list[Row]]) -> tuple[Sequence[Row], int]:
    """Run a long task while showing progress, and return the records and the exit status.

    If Ctrl-C or an error ends the task early, the records are the results so far.
    """
    try:
        with announcing_compilation(), _reporter() as report:
            records, status = task(report), 0
    except Interrupted as interrupt:
        print("Interrupted; the results so far follow.", file=sys.stderr)
        records, status = interrupt.records, INTERRUPTED
    except InputError as error:
        if not error.records:
            raise
        report_error(error)
        records, status = list(error.records), BAD_INPUT
    untrusted = [
        row for row in records if isinstance(row, Bound | Estimate) and row.trusted is False
    ]
    for note in grouped_notes(untrusted):
        print(f"warning: {note}", file=sys.stderr)
    return records, status
