"""Tell a comment at the end of a table's row from a # that is part of a cell's text."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable

from .rows import parse_value

# A spreadsheet's #DIV/0! or #N/A is a bad value, and must not be dropped as a comment.
_MARK = re.compile(r"(?<!\S)(#(?!N/A|[A-Z/0]+[!?])|//)|^(%|```)")
_NUMBERING = re.compile(r"#(\S|\s*(\d+|\w)\s*$)")  # as in "board #7" or "board # 7"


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
    for mark in list(_MARK.finditer(line))[:20]:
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
        if count > 1 and cell[:1].isalpha() and _MARK.search(cell)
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
