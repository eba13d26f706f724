"""Rows of cells under their names, before anything is known of what they mean."""

import re
from typing import NamedTuple

from .. import cells


class Row(NamedTuple):
    """`location` is for messages. A row with a `fault` cannot be matched to the names."""

    location: str
    cells: list[str]
    fault: str = ""
    title: str | None = None  # the words above it, if it starts a block


class Table(NamedTuple):
    """It has no `names` if it has no header, or if its `header` does not fit the rows."""

    names: list[str]
    rows: list[Row]
    header: str = ""


def value_of(cell: str) -> float | None:
    """A number, which may have its unit behind it.

    >>> value_of("7 dB"), value_of("0,2%"), value_of("1.5D-3"), value_of("n/a")
    (7.0, 0.002, 0.0015, None)
    """
    bare = re.sub(r"(?i)\s*(db|%)$", "", cell)
    value = cells.number(re.sub(r"(?i)(?<=\d)(d|\s*[x\xd7*]\s*10\^)(?=[-+]?\d+$)", "e", bare))
    return value / 100 if value is not None and cell.endswith("%") else value
