"""This module has the options for reading and printing frames, for `encode` and `decode`."""

import contextlib
import io
import itertools
import os
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..formats import files
from ..formats.latex import latex_lines
from ..formats.results import csv_cell, write_records
from ..formats.tables import WIDTH, Table
from ..model.code import STANDARDS, Code
from ..model.errors import InputError
from ..model.frame_options import FILE_SETTINGS, FRAMING_SETTINGS
from .options.code import CodeOptions
from .options.declaration import (
    Keywords,
    SettingTexts,
    choice,
    option,
    setting_options,
)
from .output import FORMATS, Output

if TYPE_CHECKING:
    from ..formats.frames.framing import Framing
    from ..formats.frames.source import FrameSource
    from ..model.arrays import Symbols

SYMBOL_FORMATS = ("hex", "raw")
_NARROW_COLUMNS = ("frame", "status", "corrected")
FileTexts = Annotated[SettingTexts, setting_options(FILE_SETTINGS, "Input")]
FramingTexts = Annotated[SettingTexts, setting_options(FRAMING_SETTINGS, "Framing")]


def frame_source(
    path: str, code: Code, options: CodeOptions, given: Keywords, framing: "Framing"
) -> "FrameSource":
    """Return the description of a file of frames, whose code `options` define."""
    from ..formats.frames.source import FrameSource

    stated = options.symbol_bits is not None or code in STANDARDS.values()
    own = {name: given[name] for name in (*FILE_SETTINGS, "input") if name in given}
    return FrameSource(path, code, framing=framing, symbol_bits_stated=stated, **own)


@dataclass
class FrameOutput(Output):
    """These options say where frames are written, and in which format."""

    formats = FORMATS + SYMBOL_FORMATS

    format: Annotated[
        str,
        choice(
            "--format",
            FORMATS + SYMBOL_FORMATS,
            "Choose the output format (hex and raw have only the symbols)",
            "Output",
        ),
    ] = "table"
    out: Annotated[
        str | None,
        option("--out", "Write to this file, in the format of --format.", "FILE", "Output"),
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.out = None if self.out == "-" else self.out
        if self.format == "raw" and self.out is None and sys.stdout.isatty():
            raise InputError("--format raw is binary: give --out FILE, or use --format hex")

    @contextlib.contextmanager
    def redirected(self, source: str) -> Iterator[None]:
        """Send what a `with` block prints to the file of --out, which must not be `source`.

        The frames before a bad value are kept. An error before the first frame leaves an old file.
        """
        if self.out is None:
            yield
            return
        if all(map(os.path.isfile, (source, self.out))) and os.path.samefile(source, self.out):
            raise InputError(f"--out {self.out} is the input file: choose another path")
        with contextlib.ExitStack() as file:
            stream = file.enter_context(files.writing(self.out))
            text = io.TextIOWrapper(stream, "utf-8", newline="\n", write_through=True)
            try:
                with contextlib.redirect_stdout(text):
                    yield
            except InputError:
                if stream.seekable() and stream.tell():
                    file.close()
                raise

    def show_symbols(self, blocks: Iterable["Symbols"], m: int) -> None:
        """Write only the symbols of each block of frames, as soon as the block arrives."""
        from ..formats.frames.writer import as_bytes, as_hex

        for block in blocks:
            if self.format == "hex":
                sys.stdout.write(as_hex(block, m))
            else:
                sys.stdout.buffer.write(as_bytes(block, m))
            sys.stdout.flush()

    def show_frames(
        self, rows: Iterable[object], names: Sequence[str], definition: str, cut: bool = False
    ) -> None:
        """Print the named columns of each frame's row, without first collecting all the rows.

        The formats table and latex leave out the columns n, k and m. Only latex has to collect the
        rows. A table has its symbols `cut` to one line, or else wrapped.
        """
        if self.format in ("csv", "json"):
            write_records(sys.stdout, self.format, rows, names)
            return
        shown = sorted(names[3:], key=lambda name: name not in _NARROW_COLUMNS)
        cells = ([str(csv_cell(row, name)) for name in shown] for row in rows)
        notes = [definition] * self.explain
        if self.format == "latex":
            by_name = zip(shown, zip(*cells, strict=True), strict=True)
            table = Table("Frames", {name: list(column) for name, column in by_name}, notes)
            print(*latex_lines(table), sep="\n")
            return
        narrow = sum(name in _NARROW_COLUMNS for name in shown)
        wrapper = textwrap.TextWrapper(WIDTH, max_lines=1 if cut else None, placeholder=" ...")
        wrapper.subsequent_indent = " " * 10 * narrow
        header = [*shown[:narrow], ", and below that the ".join(shown[narrow:])]
        for row in itertools.chain([header, next(cells)], cells):
            wrapper.initial_indent = "".join(f"{cell:9} " for cell in row[:narrow])
            for symbols in "; ".join(row[narrow:]).split("; "):  # each candidate has its own line
                print(wrapper.fill(symbols[: 2 * WIDTH if cut else None] or "-"))
                wrapper.initial_indent = wrapper.subsequent_indent
        for note in notes:
            print(textwrap.fill(note, WIDTH))
