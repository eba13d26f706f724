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
from ..model.errors import InputError, one_of
from ..model.frame_options import (
    BIT_ORDERS,
    INPUTS,
    LAYOUTS,
    MARKERS,
    RANDOMISERS,
    SYMBOL_ORDERS,
    TYPES,
)
from ..model.setting import parse_real
from .options.code import CodeOptions
from .options.declaration import choice, flag, integer, option
from .output import FORMATS

if TYPE_CHECKING:
    from ..api.receiver.frame_values import InputConvention
    from ..formats.frames.framing import Framing
    from ..formats.frames.source import FrameSource
    from ..model.arrays import Symbols

SYMBOL_FORMATS = ("hex", "raw")
_NARROW_COLUMNS = ("frame", "status", "corrected")
BitOrder = Annotated[
    str, choice("--bit-order", BIT_ORDERS, "Say which bit of a symbol comes first", "Input")
]


@dataclass
class FileOptions:
    """These options describe how the input file stores the frames."""

    type: Annotated[
        str | None,
        choice(
            "--type",
            TYPES,
            (
                "Give the binary number format of a raw stream, if the file's extension does not "
                "name the type"
            ),
            "Input",
        ),
    ] = None
    layout: Annotated[
        str | None,
        choice(
            "--layout",
            LAYOUTS,
            "Say how the frames are arranged, if the array's shape is ambiguous",
            "Input",
        ),
    ] = None
    radix: Annotated[
        int | None,
        integer(
            "--radix",
            (
                "Read symbols as decimal (10) or hex (16). By default, a file is read as hex "
                "if its values contain the letters a to f."
            ),
            "Input",
            "10|16",
        ),
    ] = None
    variable: Annotated[
        str | None,
        option(
            "--variable", "Read the array with this name from a .mat or .npz file.", "NAME", "Input"
        ),
    ] = None

    def source(
        self, path: str, code: Code, options: CodeOptions, input: str, framing: "Framing"
    ) -> "FrameSource":
        """Return the description of a file of frames of the code that `options` define."""
        from ..formats.frames.source import FrameSource

        stated = options.symbol_bits is not None or code in STANDARDS.values()
        forms = (self.type, self.layout, self.radix, self.variable)
        return FrameSource(path, code, input, False, *forms, framing, stated)


@dataclass
class ValueOptions:
    """These options say what the received values mean."""

    input: Annotated[
        str,
        choice(
            "--input", INPUTS, ("Say whether the file holds soft values or hard decisions"), "Input"
        ),
    ] = "llrs"
    offset: Annotated[
        str,
        option(
            "--offset", "Subtract this number, such as 128, from each soft value.", "VALUE", "Input"
        ),
    ] = "0"
    flip_sign: Annotated[
        bool,
        flag(
            "--flip-sign", "Read a positive soft value as the bit 1, or invert hard bits.", "Input"
        ),
    ] = False
    bit_order: BitOrder = "msb"

    def convention(self) -> "InputConvention":
        """Return the meaning of the values, after checking the options."""
        from ..api.receiver.frame_values import InputConvention

        return InputConvention(self.input, parse_real("--offset", self.offset), self.flip_sign)


@dataclass
class FramingOptions:
    """These options say how the codewords are arranged in the transmitted stream."""

    symbol_order: Annotated[
        str,
        choice(
            "--symbol-order",
            SYMBOL_ORDERS,
            "Say which power's coefficient is sent first (low puts the parity before the message, "
            "as RS41 and JT65 do)",
            "Framing",
        ),
    ] = "high"
    sync: Annotated[
        str | None,
        option(
            "--sync",
            "Give the sync marker that stands before each block: hex digits, or ccsds for "
            f"{MARKERS['ccsds']}. The command decode finds the marker at any bit, in either "
            "polarity, and with a few bits wrong. For decode, x stands for four bits of any value, "
            "so 1ACFFC1Dxxxx skips a header of two bytes.",
            "HEX|ccsds",
            "Framing",
        ),
    ] = None
    randomiser: Annotated[
        str | None,
        option(
            "--randomiser --randomizer",
            "Give the pseudo-random sequence that is added to each block: ccsds has 255 bits, and "
            "ccsds-long has 131,071. The 255-bit sequence is itself a CCSDS codeword, so frames "
            "can be ok and wrong if --randomiser ccsds is wrongly given, or wrongly omitted.",
            "|".join(RANDOMISERS),
            "Framing",
        ),
    ] = None

    codewords: Annotated[
        int,
        integer(
            "--codewords",
            "Give the number of blocks that follow each sync marker, one after another. A block is "
            "one codeword, or the codewords that are interleaved.",
            "Framing",
            "COUNT",
        ),
    ] = 1

    def build_at(self, depth: int, bit_order: str) -> "Framing":
        """Return the arrangement of the codewords, at this depth of interleaving."""
        from ..formats.frames.framing import Framing

        return Framing(
            self.symbol_order, depth, self.sync, self.randomiser, bit_order, self.codewords
        )


@dataclass
class InterleavedFraming(FramingOptions):
    """These options add the depth of interleaving, in a command that has no channel."""

    interleave: Annotated[
        int,
        integer(
            "--interleave",
            "Give the depth of symbol interleaving.",
            "Framing",
            "DEPTH",
        ),
    ] = 1

    def build(self, bit_order: str = "msb") -> "Framing":
        """Return the arrangement of the codewords, after checking the options."""
        return self.build_at(self.interleave, bit_order)


@dataclass
class FrameOutput:
    """These options say where frames are written, and in which format."""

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
        self.format = one_of("format", self.format, FORMATS + SYMBOL_FORMATS)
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

    def show(self, rows: Iterable[object], names: Sequence[str]) -> None:
        """Print the named columns of each frame's row, without first collecting all the rows.

        The formats table and latex leave out the columns n, k and m. Only latex has to collect the
        rows.
        """
        if self.format in ("csv", "json"):
            write_records(sys.stdout, self.format, rows, names)
            return
        shown = sorted(names[3:], key=lambda name: name not in _NARROW_COLUMNS)
        cells = ([str(csv_cell(row, name)) for name in shown] for row in rows)
        if self.format == "latex":
            by_name = zip(shown, zip(*cells, strict=True), strict=True)
            table = Table("Frames", {name: list(column) for name, column in by_name})
            print(*latex_lines(table), sep="\n")
            return
        for row in itertools.chain([shown, next(cells)], cells):
            short = [
                f"{cell:9}"
                for name, cell in zip(shown, row, strict=True)
                if name in _NARROW_COLUMNS
            ]
            indent = " " * 10 * len(short)
            for symbols in row[len(short) :]:
                start = " ".join([*short, ""]) or indent
                print(
                    textwrap.fill(
                        symbols or "-", WIDTH, initial_indent=start, subsequent_indent=indent
                    )
                )
                short = []
