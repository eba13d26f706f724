"""Split a line of text into cells, whichever separator a person or a spreadsheet used."""

import csv
import re

# A spreadsheet's #DIV/0! or #N/A is a bad value, and must not be dropped as a comment.
COMMENT_MARK = re.compile(r"(?<!\S)(#(?!N/A|[A-Z/0]+[!?])|//)|^(%|```)")
_BARE_SPACE = re.compile(r"[^\s,]\s+[^\s,]")


def strip_comment(line: str) -> str:
    """Return the line without its comment.

    A comment starts with # or //, or with % or ``` in the first column.
    """
    marked = "#" in line or "//" in line or line.startswith(("%", "```"))
    mark = COMMENT_MARK.search(line) if marked else None
    return line[: max(mark.start() - 1, 0)] if mark else line


def separator_of(line: str) -> str:
    """Guess the separator of a line of numbers. Beside another separator, a comma is decimal.

    >>> [separator_of(line) for line in ("1,5; 2,5", "1.5, 2.5", "1,5 2,5")]
    [';', ',', ' ']
    """
    for mark in ";|":
        if mark in line:
            return mark
    return "," if "," in line and not _BARE_SPACE.search(line) else " "


def split(line: str, separator: str) -> list[str]:
    """Return the cells of a line, without surrounding quotes or spaces or trailing empty cells."""
    if separator == " " and '"' not in line:
        return line.split()
    if '"' in line:
        spaced = " ".join(line.split()) if separator == " " else line
        try:
            cells = next(csv.reader([spaced], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def number(cell: str) -> float | None:
    """Return the value of a cell, or None if the cell is not a number.

    >>> number("1,5E-3"), number("-∞"), number("FER")
    (0.0015, -inf, None)
    """
    try:
        return float(cell.replace(",", ".").replace("∞", "inf"))
    except ValueError:
        return None
