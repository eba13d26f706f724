"""Parse lines of text as decimal or hex numbers, ignoring what programs print around them."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...model import limits
from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.frame_options import ERASED
from .. import cells
from .source import FrameSource

# This matches the text that Python, MATLAB and C put around an array.
_WRAPPING = re.compile(
    r"^[\w .*]+(\[\d*\])? ?= ?(?=[\[{]|[\w.]+\()|[A-Za-z][\w.]*\((?=\[|$)"
    r"|(?<=\]),\s*(shape|dtype|device|grad_fn)=.*|(?<=[\]})]);$"
)
# A spreadsheet may write a negative number in brackets, as in (0.5).
_ACCOUNTING_NEGATIVE = re.compile(r"(?<![A-Za-z])\((\d+|\d*[.,]\d+)\)")
_BRACKETS = str.maketrans("[]{}()", " " * 6)
# A line of xxd or of hexdump -C has the offset, the bytes, and the same bytes as characters.
_DUMP = re.compile(r"(?i)([0-9a-f]{6,})(?:: (.*?)(?:  .*)?|((?: +[0-9a-f]{2})+)(?: +[|>].*)?|)")
# Tabs that only align the columns are not told apart from empty cells, unless some tab is single.
_TAB_SEPARATED = re.compile(r"\t+|\t*\S+\t\S[^ ]*|[^ ]*\S\t\S+\t*")
_HEX = re.compile(r"(?i)(0x)?[0-9a-f]+")
_MARK, _ERASED = re.compile(r"[*?]{1,4}"), str(ERASED)
_HEX_LINES = re.compile(r"[0-9a-fA-FxX\n]*")
_STARTS_WITH_A_VALUE = re.compile(r"(?i)[-+.\[{(\"\s]*[0-9a-f]")
_HEAD_LINES, _HEAD_CHARACTERS = 1024, 2**17  # of the numbers that decide a file's format
_DECIMAL_COMMA = re.compile(r"(?i)[-+]?\d+(,\d+)?(e[-+]?\d+)?")


class Line(NamedTuple):
    """The numbers parsed from one line of a file of frames, and the line number, counted from 1."""

    number: int
    values: Floats
    from_hex_dump: bool = False  # the lines of a hex dump end regardless of frame boundaries
    empty_cells: int = 0  # at the end of the line; a blank line has neither values nor empty cells
    is_column: bool = False  # the values stand on so many lines, one on each, from line `number` on

    @property
    def width(self) -> int:
        """Return the number of values on one line of the file."""
        return 1 if self.is_column else len(self.values)


TextBlock = tuple[int, list[str]]  # consecutive lines of text, after the first line's number


class _Cells(NamedTuple):
    """The cells of one line as text, and the number of empty cells that follow the last value."""

    number: int
    found: list[str]
    empty: int = 0


def number_lines(text: Iterable[TextBlock], source: FrameSource) -> Iterator[Line]:
    """Yield the numbers on each line of a file of frames. The first lines decide the format."""
    head, blocks = _head(iter(text))
    written = [line for _, line in head if line]
    dump = source.input == "symbols" and _is_dump(written[:1])
    commas = source.input == "llrs" and _has_decimal_commas(written)

    def split(lines: Iterable[tuple[int, str]]) -> Iterator[_Cells]:
        return _dump_cells(lines, source) if dump else _split(lines, commas, source)

    first = list(split(head))
    if dump and source.radix == 10:
        source.warn("is a hex dump, so `radix=10` has no effect")
    is_hex = source.radix == 16 or dump or (source.radix is None and _looks_hex(first, source))
    rows = _after_headings(first, is_hex, source)
    start = next((row for row in rows if row.found), None)
    digits = _digits_of_a_value(start, is_hex, dump, source) if start else 0

    def parse(rows: Iterable[_Cells]) -> Iterator[Line]:
        for number, found, empty in rows:
            values = _values(_split_runs(found, digits), is_hex, number, source)
            yield Line(number, values, dump, empty)

    yield from parse(rows)
    is_column = start is not None and len(_split_runs(start.found, digits)) == 1 and not dump
    for number, block in blocks:
        for is_written, group in itertools.groupby(block, bool):
            lines = list(group)
            values = _column(lines, is_hex, commas, digits) if is_column and is_written else None
            if values is None:
                yield from parse(split(enumerate(lines, number)))
            else:
                yield Line(number, values, is_column=True)
            number += len(lines)


def _head(blocks: Iterator[TextBlock]) -> tuple[list[tuple[int, str]], Iterator[TextBlock]]:
    """Return the first lines of a text with their numbers, and the blocks of the other lines."""
    head: list[tuple[int, str]] = []
    size = numeric = 0
    for number, block in blocks:
        for taken, line in enumerate(block, 1):
            head.append((number + taken - 1, line))
            if _STARTS_WITH_A_VALUE.match(line):
                size, numeric = size + len(line), numeric + 1
            if size > _HEAD_CHARACTERS or numeric > _HEAD_LINES or len(head) > 100 * _HEAD_LINES:
                return head, itertools.chain([(number + taken, block[taken:])], blocks)
    return head, blocks


def _column(lines: list[str], is_hex: bool, commas: bool, digits: int) -> Floats | None:
    """Return the values of lines that each hold one plain number, or None for any other lines.

    This function is a short cut, which gives the same values as parsing each line would.
    """
    if digits and max(map(len, lines)) > digits:
        return None
    text = "\n".join(lines)
    try:
        if is_hex:
            return (
                np.array([int(line, 16) for line in lines], float)
                if _HEX_LINES.fullmatch(text)
                else None
            )
        values = np.array(text.replace(",", ".").split("\n") if commas else lines, float)
    except (ValueError, OverflowError):
        return None
    return None if np.isnan(values).any() else values


def _split(lines: Iterable[tuple[int, str]], commas: bool, source: FrameSource) -> Iterator[_Cells]:
    """Yield the cells of each line, except a line that has only a comment or brackets."""
    for number, line in lines:
        text = cells.strip_comment(line)
        if any(mark in text for mark in "[]{}()"):
            text = _WRAPPING.sub("", text.strip())
            if not _ACCOUNTING_NEGATIVE.search(text):  # (0.5) keeps its brackets, and is refused
                text = text.translate(_BRACKETS)
        text = text.strip(" ")
        separator = " " if commas else cells.separator_of(text)
        found = cells.split(text, separator)
        if separator == " " and len(found) % source.length and _TAB_SEPARATED.fullmatch(text):
            separator, found = "\t", cells.split(text, "\t")  # two tabs enclose an empty cell
        if found or not line or not line.strip(',;|\t "'):
            total = text.count(separator) + 1 if separator != " " or text == '""' else 0
            if source.takes_marks and ("*" in text or "?" in text):
                found = [_ERASED if _MARK.fullmatch(cell) else cell for cell in found]
            yield _Cells(number, found, max(total - len(found), 0))


def _has_decimal_commas(lines: list[str]) -> bool:
    """Return whether lines such as -3,96 hold one value each, with a decimal comma.

    If they were two columns, the second column would have signs too.
    """
    data = [line for line in lines if re.match(r"[-+]?\d", line)]
    signs = any(line.startswith("-") or re.search(r",0\d", line) for line in data)
    return signs and any("," in line for line in data) and all(map(_DECIMAL_COMMA.fullmatch, data))


def _is_dump(first: list[str]) -> bool:
    match = _DUMP.fullmatch(first[0]) if first else None
    return bool(match and (match[2] or match[3]))


def _dump_cells(lines: Iterable[tuple[int, str]], source: FrameSource) -> Iterator[_Cells]:
    for number, line in lines:
        match = _DUMP.fullmatch(line)
        if line and not match:
            fix = (
                "dump the file again with -v, so that repeated lines are kept"
                if line == "*"
                else "fix the line"
            )
            raise InputError(
                f"{source.path}, line {number}: {line[:20]!r} is not a line of a hex dump; {fix}"
            )
        if match and (found := (match[2] or match[3] or "").split()):
            yield _Cells(number, found)


def _looks_hex(rows: list[_Cells], source: FrameSource) -> bool:
    """Guess whether symbols without 0x are hex. The first line may be a header such as a, b, c."""
    if source.input != "symbols":
        return False
    rows = [row._replace(found=_without_marks(row.found)) for row in rows]
    rows = [row for row in rows if row.found and all(map(_HEX.fullmatch, row.found))]
    bare = [cell for _, found, _ in rows for cell in found if cell[:2].lower() != "0x"]
    lettered = [
        number
        for number, found, _ in rows
        if any(c[:2].lower() != "0x" and (cells.number(c) is None or len(c) > 7) for c in found)
    ]
    same_width = len(set(map(len, bare))) == 1 and len(bare[0]) > 1
    if not lettered:
        if same_width and min(bare).startswith("0") and max(bare).lstrip("0")[1:]:
            source.warn("is read as decimal; if it is hex, give `radix=16`")
        return False
    if lettered != [rows[0][0]] or len(rows) == 1:
        return True
    if same_width:
        source.warn(
            f"is read as hex because line {lettered[0]} looks like hex; if that line is a header, "
            "give `radix=10`"
        )
    return same_width


def _without_marks(found: list[str]) -> list[str]:
    """Return the cells that are not erasures, with a 0 for each mark in a run of digits."""
    return [cell.replace("*", "0").replace("?", "0") for cell in found if cell != _ERASED]


def _after_headings(rows: list[_Cells], is_hex: bool, source: FrameSource) -> list[_Cells]:
    """Return the lines that follow the title and header lines of a file."""
    before = list(
        itertools.takewhile(lambda row: not row.found or _is_heading(row.found, is_hex), rows)
    )
    headings = [row for row in before if row.found]
    if headings:
        number, found, _ = headings[0]
        shown = f"line {number}, {' '.join(found)[:30]!r}"
        advice = f"; {_hex_advice(source)}" if all(map(_HEX.fullmatch, found)) else ""
        if len(before) == len(rows):
            fix = advice or "; write numbers, or for a raw stream give `type=`"
            fix += ", and mark an erasure by ?, * or -1" * source.takes_marks
            raise InputError(f"{source.path} holds no frames, only text starting at {shown}{fix}")
        source.warn(
            f": {len(headings)} line(s) are skipped as a header, starting at {shown}{advice}"
        )
    return [row for row in rows if not headings or row.number > headings[-1].number]


def _is_heading(found: list[str], is_hex: bool) -> bool:
    """Return whether a line in a file of frames is a title or header, and not a damaged frame.

    Such a line is at least half non-numeric text, or is the column index that pandas writes.
    """
    parts = " ".join(found).replace(",", " ").split()
    words = [part for part in _without_marks(parts) if _number(part, is_hex) is None]
    if not found[0] and parts == [str(i) for i in range(len(parts))]:  # from pandas
        return True
    return 2 * len(words) >= len(parts) and any(map(str.isalpha, "".join(words)))


def _hex_advice(source: FrameSource) -> str:
    return "for hex give " + ("`radix=16`" if source.input == "symbols" else "`input='symbols'`")


def _number(cell: str, is_hex: bool) -> float | None:
    if (is_hex or cell[:2].lower() == "0x") and _HEX.fullmatch(cell):
        return float(min(int(cell, 16), 2**64))
    return None if is_hex and cell != _ERASED else cells.number(cell)


def _digits_of_a_value(first: _Cells, is_hex: bool, dump: bool, source: FrameSource) -> int:
    """Return how many digits of a run without spaces make one bit or symbol, or 0 if none is split.

    `first` is the first line of numbers. A cell that is short enough to be a symbol is one symbol.
    """
    m, (number, found, _) = source.code.m, first
    if source.input == "bits":
        return 1
    if not is_hex:
        return 0
    digits, longest = -(-m // 4), max(len(cell.lower().removeprefix("0x")) for cell in found)
    if dump or (longest == 2 and (m <= 4 or source.messages)):
        source.warn_of_bytes(wider=longest == 2)
    if dump:
        return 2 if m <= 8 else 0
    is_frame = len(found) == 1 and longest == digits * source.length > 2
    if longest <= limits.SYMBOL_BITS // 4 and not is_frame:
        return 0
    if not is_frame and (len(found) > 1 or digits != 2):
        fix = "; if two digits are one byte, give `m=8`" if digits != 2 else ""
        source.warn(
            f", line {number}: each run of hex digits is split from the left into symbols of "
            f"{digits} digit(s){fix}"
        )
    return digits


def _split_runs(found: list[str], digits: int) -> list[str]:
    """Return the cells of a line, with each run of digits split into values of `digits` digits."""
    if not digits or max(map(len, found), default=0) <= digits:
        return found
    value = re.compile(f"[0-9a-fA-F]{{{digits}}}|[*?]{{{digits}}}")
    parts = [value.findall(cell) for cell in found]
    return [
        _ERASED if part and _MARK.fullmatch(part) else part
        for cell, own in zip(found, parts, strict=True)
        for part in (own if own and len(own) * digits == len(cell) else [cell])
    ]


def _values(found: list[str], is_hex: bool, number: int, source: FrameSource) -> Floats:
    try:
        values = np.array([_number(cell, True) for cell in found] if is_hex else found, float)
    except ValueError:
        values = np.array([_number(cell, False) for cell in found], float)
    if np.isnan(values).any():
        column = int(np.isnan(values).argmax())
        cell, location = found[column], f"{source.path}, line {number}, value {column + 1}"
        if not cell:
            raise InputError(f"{location}: {source.empty_cell_text}")
        fix = _hex_advice(source) if _HEX.fullmatch(cell) else "replace it with a number"
        fix += ", or with ? for an erasure" * (source.takes_marks and not _HEX.fullmatch(cell))
        if source.input == "llrs" and _MARK.fullmatch(cell):
            fix = "write 0 for an erased LLR, or for hard decisions give `input=`"
        raise InputError(f"{location}: {cell[:20]!r} is not a number; {fix}")
    return values
