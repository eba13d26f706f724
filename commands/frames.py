"""What `encode` and `decode` share: the options for a file of frames, and the ways to show them."""

import itertools
import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from ..formats.latex import latex_lines
from ..formats.results import csv_cell, write_records
from ..formats.tables import WIDTH, Table
from ..model.errors import InputError, one_of
from ..model.frame_options import BIT_ORDERS, LAYOUTS, TYPES
from .options.declaration import choice, integer, option
from .output import FORMATS

BARE_FORMATS = ("hex", "raw")
_SHORT = ("frame", "status", "corrected")
BitOrder = Annotated[
    str, choice("--bit-order", BIT_ORDERS, "Say which bit of a symbol comes first", "Input")
]


@dataclass
class FileOptions:
    """How the file is written."""

    type: Annotated[
        str | None,
        choice("--type", TYPES, "Give a raw stream's type, if its ending does not", "Input"),
    ] = None
    layout: Annotated[
        str | None,
        choice("--layout", LAYOUTS, "Say how the frames lie, if the sizes do not tell", "Input"),
    ] = None
    radix: Annotated[
        int | None,
        integer("--radix", "Read symbols as decimal or hex, if no letter tells.", "Input", "10|16"),
    ] = None
    variable: Annotated[
        str | None,
        option("--variable", "Read this array of a .mat or .npz file.", "NAME", "Input"),
    ] = None


@dataclass
class FrameOutput:
    """The option --format, which here can give bare symbols too."""

    format: Annotated[
        str,
        choice(
            "--format",
            FORMATS + BARE_FORMATS,
            "Print a table, all columns, or bare symbols",
            "Output",
        ),
    ] = "table"

    def __post_init__(self) -> None:
        self.format = one_of("format", self.format, FORMATS + BARE_FORMATS)
        if self.format == "raw" and sys.stdout.isatty():
            raise InputError("--format raw is no text: send it to a file or a pipe, or use hex")

    def show_bare(self, blocks: Iterable[Any], m: int) -> None:
        """Blocks of frames as they come, with nothing but their symbols."""
        from ..formats.frames.writer import as_bytes, as_hex

        for block in blocks:
            if self.format == "hex":
                sys.stdout.write(as_hex(block, m))
            else:
                sys.stdout.buffer.write(as_bytes(block, m))
            sys.stdout.flush()

    def show(self, rows: Iterable[Any], names: Sequence[str]) -> None:
        """Rows of symbols as they come, however many; people are spared the columns n, k and m."""
        if self.format in ("csv", "json"):
            write_records(sys.stdout, self.format, rows, names)
            return
        shown = sorted(names[3:], key=lambda name: name not in _SHORT)
        cells = ([str(csv_cell(row, name)) for name in shown] for row in rows)
        if self.format == "latex":
            by_name = zip(shown, zip(*cells, strict=True), strict=True)
            table = Table("Frames", {name: list(column) for name, column in by_name})
            print(*latex_lines(table), sep="\n")
            return
        for row in itertools.chain([shown, next(cells)], cells):
            short = [f"{cell:9}" for name, cell in zip(shown, row, strict=True) if name in _SHORT]
            indent = " " * 10 * len(short)
            for symbols in row[len(short) :]:
                start = " ".join([*short, ""]) or indent
                print(
                    textwrap.fill(
                        symbols or "-", WIDTH, initial_indent=start, subsequent_indent=indent
                    )
                )
                short = []
