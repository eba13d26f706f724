"""The command `rsbounds verify` checks the claims of the paper [JN]."""

from collections.abc import Sequence
from typing import Annotated

from ..formats.tables import Table
from ..results.paper import Claim
from .options.declaration import flag
from .options.running import RunOptions
from .output import Output
from .progress import run_with_progress
from .table_parts import Columns, tabulate


def run(
    running: RunOptions,
    output: Output,
    simulate: Annotated[
        bool,
        flag("--simulate", "Also simulate the gains in the paper's section VII, in half an hour."),
    ] = False,
    strict: Annotated[
        bool, flag("--strict", "Exit with status 1 if any claim disagrees with the computed value.")
    ] = False,
) -> int:
    """Recompute the claims of Jiang and Narayanan's paper, and show which claims agree.

    Example: rsbounds verify --simulate --store out/store.csv
    """
    from .. import verify

    rows, status = run_with_progress(
        lambda report: verify(simulate=simulate, **vars(running), progress=report)
    )
    output.show(rows, _tables)
    return status or int(strict and not all(row.agrees for row in rows))


def _tables(rows: Sequence[Claim]) -> list[Table]:
    marks = {note: i for i, note in enumerate(dict.fromkeys(r.note for r in rows if r.note), 1)}
    cells: Columns[Claim] = {
        "claim": lambda row: row.claim,
        "stated": lambda row: row.stated,
        "computed": lambda row: row.computed,
        "agrees": lambda row: "yes" if row.agrees else "NO",
        "note": lambda row: marks.get(row.note),
    }
    notes = [
        f"{sum(row.agrees for row in rows)} of {len(rows)} claims agree with the computed values."
    ]
    if any(row.kind == "estimate" for row in rows):
        notes.append("A value with ± is an estimate, with its 95% interval.")
    notes += [f"Note {mark}: {note}" for note, mark in marks.items()]
    return [Table("The claims of Jiang and Narayanan", tabulate(rows, cells), notes)]
