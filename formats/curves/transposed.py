"""Read error-rate curves that lie in rows, with a point in each column."""

import itertools
import re
from collections.abc import Collection, Sequence

from ...model.errors import warn
from .. import cells
from .headings import POINTS, RATES, heading
from .rows import Row, Table, parse_value, without_comment


def tables_in_rows(lines: Sequence[str], wanted: Collection[str]) -> list[Table]:
    """Return the tables of a text whose rows each start with a name, or no table for other text.

    >>> (table,) = tables_in_rows(["Eb/N0 (dB) 5 6", "FER 0.1 0.01"], [])
    >>> table.names, table.rows[1].cells
    (['Eb/N0 (dB)', 'FER'], ['6', '0.01'])
    """
    blocks: list[tuple[str, list[list[str]]]] = [("", [])]
    title = ""

    def is_point(row: list[str]) -> bool:
        return heading(row[0]).role in POINTS

    for line in lines:
        row = _cells(without_comment(line))
        roles = {heading(cell).role for cell in row[:50] if parse_value(cell) is None}
        is_header = len(row) > 1 and roles & {*POINTS} and roles & {*RATES, "errors"}
        if is_header or (len(row) > 1 and parse_value(row[0]) is not None):
            return []
        has_numbers = any(parse_value(cell) is not None for cell in row[1:])
        if len(row) < 2 or not (has_numbers or heading(row[0]).role):
            title = line.strip("#% :,;|\t")[:60] or title
            continue
        rows = blocks[-1][1]
        if is_point(row) and any(heading(other[0]).role == heading(row[0]).role for other in rows):
            blocks.append(("", rows := []))
        blocks[-1] = (blocks[-1][0] if rows else title, [*rows, row])
        title = ""
    tables = []
    for title, rows in blocks:
        named = [row for row in rows if is_point(row) or row[0].lower() in wanted]
        if len(rows) < 2 or not named:
            return []
        # A row of one value, such as a date, is a remark about the whole table.
        kept = [r for r in rows if len(r) > 2 or len(named[0]) == 2 or heading(r[0]).role]
        names, *columns = itertools.zip_longest(*kept, fillvalue="")
        tables.append(Table(list(names), _as_rows(columns, 2, title)))
    return tables


def upright(table: Table, source: str) -> Table:
    """Return a table, transposed if it has no names and only its first row can hold the SNRs."""
    values = [[parse_value(cell) for cell in row.cells] for row in table.rows]
    if table.names or len(values) < 2 or len(values[0]) < 3 or len(set(map(len, values))) > 1:
        return table
    first, *others = ([value or 0.0 for value in row] for row in values)
    are_rates = all(0 <= value <= 1 for row in others for value in row)
    if not (are_rates and first == sorted(set(first)) and first[-1] > 1):
        return table
    warn(f"{source} is read with a point in each column, so `columns=` counts its rows")
    columns = list(zip(*(row.cells for row in table.rows), strict=True))
    return table._replace(rows=_as_rows(columns, 1, ""))


def _as_rows(columns: Sequence[Sequence[str]], start: int, title: str) -> list[Row]:
    return [
        Row("column", number, list(column), title=title if number == start else None)
        for number, column in enumerate(columns, start)
        if any(column)
    ]


def _cells(line: str) -> list[str]:
    """Split a row into its name and its values. The row may be an assignment of a list."""
    if listed := re.fullmatch(r"([^=:]+?)\s*[=:]\s*\[(.*)\];?", line.strip()[:10_000]):
        return [listed[1], *listed[2].replace(",", " ").split()]
    line = re.sub(r"(?<=\d) (dB|%)(?=\s|$)", r"\1", line)
    separator = next((mark for mark in "|;\t" if mark in line), "")
    if not separator:
        separator = (
            " " if re.search(r"(^|\s)[-\d.,]*\d\s+[-\d.]+(?![\d.]*\s*[^\W\de])", line) else ","
        )
    row = cells.split(line, separator if separator in line else " ")
    if separator == " " or separator not in line:
        size = next((i for i, cell in enumerate(row) if parse_value(cell) is not None), len(row))
        row[:size] = [" ".join(row[:size])]
    row = list(itertools.dropwhile(lambda cell: not cell, row))
    return [row[0].rstrip(" :="), *row[1:]] if row else []
