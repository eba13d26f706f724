"""Parse lines of text as decimal or hex numbers, ignoring what programs print around them."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...model import limits
from ...model.arrays import Floats
from ...model.errors import InputError
from .. import cells
from .source import BLOCK_VALUES, FrameSource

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
_DECIMAL_COMMA = re.compile(r"(?i)[-+]?\d+(,\d+)?(e[-+]?\d+)?")


class Line(NamedTuple):
    """The numbers parsed from one line of a file of frames, and the line number, counted from 1."""

    number: int
    values: Floats
    from_hex_dump: bool = False  # the lines of a hex dump end regardless of frame boundaries
    empty_cells: int = 0  # at the end of the line; a blank line has neither values nor empty cells


class _Cells(NamedTuple):
    """The cells of one line as text, and the number of empty cells that follow the last value."""

    number: int
    found: list[str]
    empty: int = 0


def number_lines(text: Iterable[tuple[int, str]], source: FrameSource) -> Iterator[Line]:
    """Yield the numbers on each line of a file of frames. The first lines decide the format."""
    rest = iter(text)
    head = _head(rest)
    written = [line for _, line in head if line]
    dump = source.input == "symbols" and _is_dump(written[:1])
    commas = source.input == "llrs" and _has_decimal_commas(written)

    def split(lines: Iterable[tuple[int, str]]) -> Iterator[_Cells]:
        return _dump_cells(lines, source) if dump else _split(lines, commas, source.length)

    first = list(split(head))
    if dump and source.radix == 10:
        source.warn("is a hex dump, so `radix=10` has no effect")
    is_hex = source.radix == 16 or dump or (source.radix is None and _looks_hex(first, source))
    rows = _after_headings(itertools.chain(first, split(rest)), is_hex, source)
    start = list(itertools.islice(rows, 2))
    numbers = next((row for row in start if row.found), None)
    digits = _digits_of_a_value(numbers, is_hex, dump, source) if numbers else 0
    for number, found, empty in itertools.chain(start, rows):
        values = _values(_split_runs(found, digits), is_hex, number, source)
        yield Line(number, values, dump, empty)


def _head(lines: Iterator[tuple[int, str]]) -> list[tuple[int, str]]:
    head, size = [], 0
    for line in lines:
        head.append(line)
        size += len(line[1]) + 20
        if size > BLOCK_VALUES:
            break
    return head


def _split(lines: Iterable[tuple[int, str]], commas: bool, length: int) -> Iterator[_Cells]:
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
        if separator == " " and len(found) % length and _TAB_SEPARATED.fullmatch(text):
            separator, found = "\t", cells.split(text, "\t")  # two tabs enclose an empty cell
        if found or not line or not line.strip(',;|\t "'):
            total = text.count(separator) + 1 if separator != " " or text == '""' else 0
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


def _after_headings(rows: Iterator[_Cells], is_hex: bool, source: FrameSource) -> Iterator[_Cells]:
    """Return the lines from the first line of numbers on, with any empty cell just before."""
    headings: list[_Cells] = []
    empty: list[_Cells] = []
    first = next(rows, None)
    while first and len(headings) <= 1000 and (not first.found or _is_heading(first.found, is_hex)):
        headings += [first] if first.found else []
        empty = [] if first.found else empty or [first]
        first = next(rows, None)
    if headings:
        number, found, _ = headings[0]
        shown = f"line {number}, {' '.join(found)[:30]!r}"
        advice = f"; {_hex_advice(source)}" if all(map(_HEX.fullmatch, found)) else ""
        if first is None or len(headings) > 1000:
            fix = advice or "; write numbers, or for a raw stream give `type=`"
            raise InputError(f"{source.path} holds no frames, only text starting at {shown}{fix}")
        source.warn(
            f": {len(headings)} line(s) are skipped as a header, starting at {shown}{advice}"
        )
    return itertools.chain([*empty, first] if first else [], rows)


def _is_heading(found: list[str], is_hex: bool) -> bool:
    """Return whether a line in a file of frames is a title or header, and not a damaged frame.

    Such a line is at least half non-numeric text, or is the column index that pandas writes.
    """
    parts = " ".join(found).replace(",", " ").split()
    words = [part for part in parts if _number(part, is_hex) is None]
    if not found[0] and parts == [str(i) for i in range(len(parts))]:  # from pandas
        return True
    return 2 * len(words) >= len(parts) and any(map(str.isalpha, "".join(words)))


def _hex_advice(source: FrameSource) -> str:
    return "for hex give " + ("`radix=16`" if source.input == "symbols" else "`input='symbols'`")


def _number(cell: str, is_hex: bool) -> float | None:
    if (is_hex or cell[:2].lower() == "0x") and _HEX.fullmatch(cell):
        return float(min(int(cell, 16), 2**64))
    return None if is_hex else cells.number(cell)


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
    value = re.compile(f"[0-9a-fA-F]{{{digits}}}")
    parts = [value.findall(cell) for cell in found]
    return [
        part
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
        raise InputError(f"{location}: {cell[:20]!r} is not a number; {fix}")
    return values
