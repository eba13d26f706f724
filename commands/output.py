"""This module prints records in the chosen format, and plots records into a file."""

import contextlib
import dataclasses
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar, TypeVar

from ..formats.latex import latex_lines
from ..formats.results import write_records
from ..formats.tables import Table, text_lines
from ..model.errors import InputError, one_of, warn_of_unused
from ..model.setting import parse_real
from ..results.record import columns
from .options.declaration import choice, flag, option
from .streams import OutputClosed

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Row = TypeVar("Row", bound="DataclassInstance")
FORMATS = ("table", "csv", "json", "latex")


def _width(text: str) -> float | str:
    return text if text.strip().isalpha() else parse_real("--plot-width", text)


Ber = Annotated[
    bool,
    flag("--ber", "Also show the BERs, and plot them.", "Output"),
]
PlotWidth = Annotated[
    float | str | None,
    option(
        "--plot-width",
        "Give the plot's width in inches, or column or page for a journal.",
        "WIDTH",
        "Output",
    )._replace(parse=_width),
]


@dataclass
class Output:
    """This group holds the option --format, and prints records in that format."""

    formats: ClassVar[tuple[str, ...]] = FORMATS

    format: Annotated[
        str,
        choice(
            "--format",
            FORMATS,
            "Choose the format",
            "Output",
        ),
    ] = "table"
    explain: Annotated[bool, flag("--explain", "Say what the columns mean.", "Output")] = False

    def __post_init__(self) -> None:
        self.format = one_of("format", self.format, self.formats)
        why = f"with --format {self.format}, which makes no table"
        warn_of_unused({"explain": self.explain and self.format not in ("table", "latex")}, why)

    def show(self, records: Sequence[Row], view: Callable[[Sequence[Row]], list[Table]]) -> None:
        """Print all the records' columns as CSV or JSON, or the tables that `view` makes.

        If the reader of the output stops early, the command goes on to write its files.
        """
        if not records:
            return
        with contextlib.suppress(OutputClosed):
            if self.format in ("csv", "json"):
                write_records(sys.stdout, self.format, records, columns(records))
                return
            tables, said = view(records), set[str]()
            for index, table in enumerate(tables):
                new = [text for text in table.definitions if self.explain and text not in said]
                said.update(new)
                shown = dataclasses.replace(table, notes=[*table.notes, *new])
                print(end="\n" if index else "")
                print(*(text_lines if self.format == "table" else latex_lines)(shown), sep="\n")
            if self.format == "table" and not said and any(each.definitions for each in tables):
                print("Add --explain for the meaning of the columns.")


@dataclass
class PlotOutput(Output):
    """This group adds the options --plot and --plot-width to --format."""

    plot: Annotated[
        str | None,
        option("--plot", "Plot into this .png, .pdf or .svg file.", "FILE"),
    ] = None

    plot_width: PlotWidth = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.plot is None and self.plot_width is not None:
            raise InputError("--plot-width sets the width of a plot: give --plot FILE too")
        if self.plot is not None:  # check the options now, rather than after a long run
            from ..figures.plots.draw import inches, picture_format

            picture_format(self.plot)
            inches(self.plot_width)
            if not os.path.isdir(os.path.dirname(self.plot) or ".") or os.path.isdir(self.plot):
                raise InputError(f"cannot write {self.plot}: name a file in a folder that exists")

    def draw(self, records: Sequence[object], ber: bool = False) -> None:
        """Plot the records into the file that --plot names, if that option was given."""
        if self.plot is not None and records:
            from ..figures.plots.draw import save
            from ..figures.plots.record_charts import chart_of

            save(chart_of(records, ber), self.plot, self.plot_width)
