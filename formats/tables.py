"""Define short tables for people to read, and format them for a terminal."""

import itertools
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

WIDTH = 80


class Formula(NamedTuple):
    """A formula is a table cell with both a plain-text form and a LaTeX form."""

    text: str
    latex: str

    def __str__(self) -> str:
        return self.text


@dataclass
class Table:
    """A table has a title and columns of cells by name.

    `notes` concern these rows, and are always shown. `definitions` say what the columns mean.
    """

    title: str
    columns: dict[str, list[Any]]
    notes: Sequence[str] = ()
    definitions: Sequence[str] = ()


def is_number(cell: Any) -> bool:
    """Return whether a cell is numeric or empty, and so suits a right-aligned column."""
    return cell is None or str(cell) == "inf" or str(cell).lstrip("+-")[:1].isdigit()


def text_lines(table: Table) -> Iterator[str]:
    """Yield a table as lines of at most 80 characters, wrapping the widest columns to fit.

    This avoids rich, which takes longer to import than a region query takes to run.
    """
    columns = [
        [name, *("" if cell is None else str(cell) for cell in cells)]
        for name, cells in table.columns.items()
    ]
    numeric = [all(map(is_number, cells)) for cells in table.columns.values()]
    widths = [max(map(len, column)) for column in columns]
    gap = "  " if sum(widths) + 2 * (len(widths) - 1) <= WIDTH else " "
    words = [max(map(len, " ".join(column).split())) for column in columns]
    while sum(widths) + len(widths) - 1 > WIDTH:  # a word is broken only when nothing else helps
        widths[max(range(len(widths)), key=lambda i: (widths[i] > words[i], widths[i]))] -= 1
    yield textwrap.fill(table.title, WIDTH)
    for index, row in enumerate(zip(*columns, strict=True)):
        wrapped = map(textwrap.wrap, row, widths)
        for parts in itertools.zip_longest(*wrapped, fillvalue=""):
            cells = zip(parts, widths, numeric, strict=True)
            line = gap.join(text.rjust(w) if right else text.ljust(w) for text, w, right in cells)
            yield line.rstrip()
        if index == 0:
            yield gap.join("-" * width for width in widths)
    for note in table.notes:
        yield textwrap.fill(note, WIDTH)
