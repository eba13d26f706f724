"""This module reports progress and compilation on standard error during a long task."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from ..catalogue.record_lookup import code_name
from ..formats.results import from_log10
from ..model.errors import BAD_INPUT, InputError
from ..model.progress import INTERRUPTED, Interrupted, Progress, Report, on_compilation, on_record
from ..results.rates import Bound, Choice, Estimate
from .messages import report_error
from .table_parts import grouped_notes, point_phrase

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


def _finished_line(row: Bound | Estimate) -> str:
    """Return a finished row in brief, to be shown while the other rows are still awaited."""
    if isinstance(row, Estimate):
        result = f"{row.fer:.2e} (simulated, {row.errors} errors in {row.frames} frames)"
    else:
        result = f"{from_log10(row.log10_fer, 3) if row.fer != 0 else 0} ({row.kind})"
    code = f"K = {row.k or 'none'}," if isinstance(row, Choice) else code_name(row)
    return f"{code} {row.label} at {point_phrase(row.axis, f'{row.x:.4g}')}: FER {result}"


def _counts(step: Progress) -> str:
    errors = "" if step.done is None else f", {step.errors} errors"
    return f"{step.frames} frames{errors}" if step.frames else ""


@contextlib.contextmanager
def _logged_progress() -> Iterator[Report]:
    """Write progress and finished rows to a file or pipe, once the task proves to be long."""
    start = last = time.monotonic()
    unshown: list[str] = []

    def show_rows(*rows: Bound | Estimate) -> None:
        unshown.extend(map(_finished_line, rows))
        while unshown and time.monotonic() - start > LOG_INTERVAL_SECONDS:
            print(unshown.pop(0), file=sys.stderr)

    def log(step: Progress) -> None:
        nonlocal last
        if time.monotonic() - last > LOG_INTERVAL_SECONDS:
            last = time.monotonic()
            show_rows()
            print(f"{step.task} {_counts(step)}".rstrip(), file=sys.stderr)

    on_record.append(show_rows)
    yield log


@contextlib.contextmanager
def _live_progress() -> Iterator[Report]:
    """Show the latest finished rows above a bar on a terminal, until the table replaces them."""
    from rich import progress as bars
    from rich.console import Console, Group
    from rich.live import Live
    from rich.text import Text

    console, lines = Console(stderr=True), list[Text]()
    name = bars.TextColumn("{task.description}", markup=False)
    bar = bars.Progress(name, bars.BarColumn(12), bars.TextColumn("{task.fields[counts]}"))
    task = bar.add_task("", total=1, counts="")
    on_record.append(lambda row: lines.append(Text(_finished_line(row))))
    with Live(
        console=console,
        transient=True,
        get_renderable=lambda: Group(*lines[-max(console.height // 2, 1) :], bar),
    ):
        yield lambda step: bar.update(
            task, description=step.task, completed=step.done or 0, counts=_counts(step)
        )


def run_with_progress(task: Callable[[Report], list[Row]]) -> tuple[Sequence[Row], int]:
    """Run a long task while showing progress, and return the records and the exit status.

    If Ctrl-C or an error ends the task early, the records are the results so far.
    """
    reporter = _live_progress if sys.stderr.isatty() else _logged_progress
    try:
        with announcing_compilation(), reporter() as report:
            records, status = task(report), 0
    except Interrupted as interrupt:
        print("Interrupted; the results so far follow.", file=sys.stderr)
        records, status = interrupt.records, INTERRUPTED
    except InputError as error:
        if not error.records:
            raise
        report_error(error)
        records, status = list(error.records), BAD_INPUT
    finally:
        on_record.clear()
    untrusted = [
        row for row in records if isinstance(row, Bound | Estimate) and row.trusted is False
    ]
    for note in grouped_notes(untrusted):
        print(f"warning: {note}", file=sys.stderr)
    return records, status
