"""`rsbounds figures`."""

import re
from typing import Annotated

from ..formats.tables import Table
from . import parsing
from .options.declaration import Argument, Texts, choice, option
from .options.running import RunOptions
from .output import Output, PlotWidth
from .progress import run_watched
from .table_parts import tabulate


def run(
    running: RunOptions,
    output: Output,
    which: Annotated[
        Texts,
        Argument("[NUMBER]...", "A NUMBER may be 6, or 2-5. The default is all twelve figures."),
    ] = None,
    out: Annotated[str, option("--out", "Write the files into this folder.", "FOLDER")] = "out",
    effort: Annotated[
        str,
        choice(
            "--effort",
            ("quick", "paper"),
            "Simulate for minutes, or for half an hour with narrower intervals",
        ),
    ] = "quick",
    plot_width: PlotWidth = None,
) -> int:
    """The paper's figures, as PNG, PDF and the plotted numbers.

    Example: rsbounds figures 4 5 6 --out out
    """
    chosen: list[int] = []
    for text in parsing.items(which) or []:
        span = re.fullmatch(r"([0-9]{1,2})[-:]([0-9]{1,2})", text)
        ends = sorted(map(int, span.groups())) if span else [parsing.whole("figure", text)]
        chosen += range(ends[0], ends[-1] + 1)
    from ..figures.paper.make import make_figures

    rows, status = run_watched(
        lambda report: make_figures(
            chosen,
            out,
            effort=effort,
            width=plot_width,
            seed=running.seed,
            jobs=running.jobs,
            store=running.store,
            scheduler=running.scheduler,
            progress=report,
        )
    )
    getters = {"figure": lambda row: row.figure, "path": lambda row: row.path}
    output.show(rows, lambda rows: [Table("Files written", tabulate(rows, getters))])
    return status
