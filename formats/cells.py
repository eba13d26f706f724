"""A line of text as cells, however a person or a spreadsheet separated them."""

import csv
import re

# A spreadsheet's #DIV/0! or #N/A is a bad value, whose row must not vanish as a comment.
_COMMENT = re.compile(r"(^|\s)(#(?!N/A|[A-Z/0]+[!?])|//).*|^(%|```).*")
_BARE_SPACE = re.compile(r"[^\s,]\s+[^\s,]")


def strip_comment(line: str) -> str:
    """The line without a comment, which starts with #, // or, at the very start, % or ```."""
    marked = "#" in line or "//" in line or line.startswith(("%", "```"))
    return _COMMENT.sub("", line) if marked else line


def separator_of(line: str) -> str:
    """The mark between cells of numbers. Beside any other, a comma is a decimal comma.

    >>> [separator_of(line) for line in ("1,5; 2,5", "1.5, 2.5", "1,5 2,5")]
    [';', ',', ' ']
    """
    for mark in ";|":
        if mark in line:
            return mark
    return "," if "," in line and not _BARE_SPACE.search(line) else " "


def split(line: str, separator: str) -> list[str]:
    """The cells, without quotes or spaces around them, and without empty ones at the end."""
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
    """The value of a cell, or None if it is not a number.

    >>> number("1,5E-3"), number("-∞"), number("FER")
    (0.0015, -inf, None)
    """
    try:
        return float(cell.replace(",", ".").replace("∞", "inf"))
    except ValueError:
        return None
