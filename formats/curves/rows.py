"""Hold a table's column names and rows of cells as text, before they are interpreted."""

import functools
import re
from typing import NamedTuple

from .. import cells

# The full-width letters, digits and signs of East Asian text.
FULL_WIDTH = {0xFEE0 + code: code for code in range(33, 127)}


class Row(NamedTuple):
    """A row of a user's table: its cells as text, and a `location` such as "line 3" for messages.

    A non-empty `fault` says why the cells cannot be matched to the column names.
    """

    location: str
    cells: list[str]
    fault: str = ""
    title: str | None = None  # the text above the row, if the row starts a block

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
    cell = cell.translate(FULL_WIDTH)
    bare = re.sub(r"(?i)\s*(db|%)$", "", cell)
    value = cells.number(re.sub(r"(?i)(?<=\d)(d|\s*[x\xd7*]\s*10\^)(?=[-+]?\d+$)", "e", bare))
    return value / 100 if value is not None and cell.endswith("%") else value
