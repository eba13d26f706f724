"""This module reports progress and compilation on standard error during a long task."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from ..catalogue.record_lookup import code_name
from ..formats.results import from_log10
from ..model.errors import BAD_INPUT, InputError
from ..model.progress import INTERRUPTED, Interrupted, Progress, Report, on_compilation, on_records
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


class _Log:
    """Progress for a file or pipe: a line for each tenth of the work at most, in a long task."""

    def __init__(self) -> None:
        self._time, self._wait = time.monotonic(), LOG_INTERVAL_SECONDS
        self._finished, self._total, self._logged_share = 0, 0, -1.0

    def add_rows(self, rows: Sequence[Bound | Estimate], total: int) -> None:
        """Count the finished rows, and perhaps write the last row."""
        self._finished, self._total = len(rows), total
        if rows:
            self._write(_finished_line(rows[-1]), 0.0)

    def __call__(self, step: Progress) -> None:
        done = step.done if step.frames else None  # only a simulation reports within a row
        if done or not self._total:
            self._write(f"{step.task} {_counts(step)}".rstrip(), min(done or 0.0, 0.9))

    def _write(self, line: str, share_of_row: float) -> None:
        share = (self._finished + share_of_row) / self._total if self._total else None
        is_due = share is None or share >= self._logged_share + 0.1
        if is_due and time.monotonic() - self._time > self._wait:
            print(line if share is None else f"{share:.0%}: {line}", file=sys.stderr)
            self._time, self._logged_share = time.monotonic(), share or 0.0
            # While the amount of work is unknown, each wait is three times the last.
            self._wait = 3 * self._wait if share is None else LOG_INTERVAL_SECONDS


@contextlib.contextmanager
def _logged_progress() -> Iterator[Report]:
    on_records.append((log := _Log()).add_rows)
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
    on_records.append(lambda rows, _: lines.extend(Text(_finished_line(r)) for r in rows[-1:]))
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
        on_records.clear()
    untrusted = [
        row for row in records if isinstance(row, Bound | Estimate) and row.trusted is False
    ]
    for note in grouped_notes(untrusted):
        print(f"warning: {note}", file=sys.stderr)
    return records, status
