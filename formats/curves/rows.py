"""A table's rows of cells as text, the number in a cell, and the comment that may end a row."""

import functools
import math
import re
import sys
from collections import Counter
from collections.abc import Collection, Iterable
from typing import Literal, NamedTuple

from .. import cells

# The full-width letters, digits and signs of East Asian text.
FULL_WIDTH = {0xFEE0 + code: code for code in range(33, 127)}

_NUMBERING = re.compile(r"#(\S|\s*(\d+|\w)\s*$)")  # as in "board #7" or "board # 7"


class Row(NamedTuple):
    """A row of a user's table: its cells as text, and its place, such as line 3, for messages.

    A non-empty `fault` says why the cells cannot be matched to the column names.
    """

    unit: Literal["line", "row", "column"]
    number: int
    cells: list[str]
    fault: str = ""
    title: str | None = None  # the text above the row, if the row starts a block
    sheet: str = ""

    @property
    def location(self) -> str:
        """The row's place in words. A line of a workbook's sheet is called a row."""
        unit = "row" if self.sheet and self.unit == "line" else self.unit
        return f"sheet {self.sheet!r}, " * bool(self.sheet) + f"{unit} {self.number}"

    def cell(self, position: int) -> str:
        """Return the cell at a position from 0, which is empty past the end of the row."""
        return self.cells[position] if position < len(self.cells) else ""


class Table(NamedTuple):
    """A user's table of error rates. `names` is empty if no `header` line fits the rows."""

    names: list[str]
    rows: list[Row]
    header: str = ""
    sheet: str = ""  # the name of the sheet, if the table is in a workbook


@functools.lru_cache(maxsize=4096)
def parse_value(cell: str) -> float | None:
    """Return the number in a cell, which may end in dB or %, or None if there is no number.

    >>> parse_value("7 dB"), parse_value("0,2%"), parse_value("1.5D-3"), parse_value("n/a")
    (7.0, 0.002, 0.0015, None)
    """
    value = cells.number(_bare_number(cell))
    return value / 100 if value is not None and is_percentage(cell) else value


def is_percentage(cell: str) -> bool:
    """Return whether a cell ends in a percent sign."""
    return cell.translate(FULL_WIDTH).endswith("%")


def rounding_error(cell: str) -> float:
    """Return half a unit in the last digit of the number in a cell.

    The zeros that end a whole number may only fill places, and do not count as digits.

    >>> print(*(f"{rounding_error(cell):g}" for cell in ("0.1040", "1,2E-3", "10%")))
    5e-05 5e-05 0.05
    """
    text = _bare_number(cell).lower().replace(",", ".")
    if len(re.sub(r"e.*|\D", "", text).lstrip("0")) > sys.float_info.dig:
        text = f"{float(text):.{sys.float_info.dig}g}"  # further digits are a float's noise
    mantissa, _, exponent = text.partition("e")
    whole, point, decimals = mantissa.partition(".")
    place = -len(decimals) if point else len(whole) - len(whole.rstrip("0") or whole)
    return float(f"0.5e{exponent or 0}") * 10.0 ** (place - 2 * is_percentage(cell))


def _bare_number(cell: str) -> str:
    """Return a cell without its unit, and with any power of ten written as in 1e-3."""
    bare = re.sub(r"(?i)\s*(db|%)$", "", cell.translate(FULL_WIDTH))
    return re.sub(r"(?i)(?<=\d)(d|\s*[x\xd7*]\s*10\^)(?=[-+]?\d+$)", "e", bare)


def without_comment(
    line: str, separator: str = "", width: float = math.inf, labels: Collection[str] = ()
) -> str:
    """Return a table's line without its comment. The `separator` and `width` may be unknown.

    `labels` has the cells that are text as a whole, although they end in what may be a comment.

    >>> [without_comment(line, ",", 3) for line in ("5,0.1,board #7", "5,0.1,BM # first run")]
    ['5,0.1,board #7', '5,0.1,BM ']
    """
    if labels and line.rpartition(separator)[2].strip() in labels:
        return line
    for mark in list(cells.COMMENT_MARK.finditer(line))[:20]:
        before, rest = line[: mark.start()], line[mark.start() :]
        if not before.strip() or not _is_in_cell(before, rest, separator, width):
            return before
    return line


def repeated_labels(lines: Iterable[str], separator: str) -> set[str]:
    """Return the last cells, such as "rig # left", that start with a word and end several rows."""
    counts = Counter(
        line.rpartition(separator)[2].strip() for line in lines if separator.strip(" ")
    )
    return {
        cell
        for cell, count in counts.items()
        if count > 1 and cell[:1].isalpha() and cells.COMMENT_MARK.search(cell)
    }


def _is_in_cell(before: str, rest: str, separator: str, width: float) -> bool:
    if before.count('"') % 2 and '"' in rest:
        return True
    numbering = bool(_NUMBERING.match(rest))
    separator = separator or next((mark for mark in "|;\t," if mark in before + rest), " ")
    if separator == " ":
        words = before.split()
        has_point = sum(parse_value(word) is not None for word in words) > 1
        in_last_cell = len(words) == width and parse_value(words[-1]) is None
        return numbering and (len(words) < width < math.inf or in_last_cell or not has_point)
    *earlier, cell = re.split(r"\s{2,}" if separator == "  " else re.escape(separator), before)
    is_number = cell.strip() and all(parse_value(word) is not None for word in cell.split())
    if is_number or parse_value(cell.strip()) is not None or len(earlier) >= width:
        return False
    return numbering or (separator in rest and len(earlier) < width - 1)
