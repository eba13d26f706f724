"""Records on standard output in the chosen format, and in a picture."""

import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from ..formats.latex import latex_lines
from ..formats.results import write_records
from ..formats.tables import Table, text_lines
from ..model.errors import InputError, one_of
from ..results.record import columns
from . import parsing
from .options.declaration import choice, flag, option

FORMATS = ("table", "csv", "json", "latex")


def _width(text: str) -> float | str:
    return text if text.strip().isalpha() else parsing.real("--plot-width", text)


Ber = Annotated[bool, flag("--ber", "Show the bit error rates too, and plot those.", "Output")]
PlotWidth = Annotated[
    float | str | None,
    option(
        "--plot-width",
        "Make the picture this many inches wide, or give column or page for a journal's.",
        "WIDTH",
        "Output",
    )._replace(parse=_width),
]


@dataclass
class Output:
    """The option --format."""

    format: Annotated[
        str,
        choice(
            "--format", FORMATS, "Print a table for people, or all columns for programs", "Output"
        ),
    ] = "table"

    def __post_init__(self) -> None:
        self.format = one_of("format", self.format, FORMATS)

    def show(self, records: Sequence[Any], view: Callable[[Any], list[Table]]) -> None:
        """Print every column for programs, or the tables of `view` for people."""
        if not records:
            return
        if self.format in ("csv", "json"):
            write_records(sys.stdout, self.format, records, columns(records))
            return
        for index, table in enumerate(view(records)):
            print(end="\n" if index else "")
            print(*(text_lines if self.format == "table" else latex_lines)(table), sep="\n")


@dataclass
class PlotOutput(Output):
    """The options --format and --plot."""

    plot: Annotated[
        str | None,
        option("--plot", "Draw the result into this .png, .pdf or .svg file.", "FILE", "Output"),
    ] = None

    plot_width: PlotWidth = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.plot is None and self.plot_width is not None:
            raise InputError("--plot-width is that of a picture: give --plot too")
        if self.plot is not None:  # refuse now, and not after a long run
            from ..figures.plots.draw import inches, picture_format

            picture_format(self.plot)
            inches(self.plot_width)
            if not os.path.isdir(os.path.dirname(self.plot) or ".") or os.path.isdir(self.plot):
                raise InputError(f"cannot write {self.plot}: name a file in a folder that exists")

    def draw(self, records: Sequence[Any], ber: bool = False) -> None:
        """Write the picture, if one was asked for."""
        if self.plot is not None and records:
            from ..figures.plots.draw import save
            from ..figures.plots.record_charts import chart_of

            save(chart_of(records, ber), self.plot, self.plot_width)
