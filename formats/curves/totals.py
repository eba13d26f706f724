"""Recognise the rows of a table of error rates that hold a total or an average, and no point."""

import math
import re
from collections.abc import Iterator

from .columns import Layout
from .rows import Row, Table, parse_value

_WORDS = (
    r"(grand |sub-?)?total[es]?|sum|summary|overall|all|average|avg|mean|median|σ|∑|summe|gesamt"
    r"|mittelwert|somme|moyenne|suma|soma|totaal|razem|итого|всего|сумма|среднее|合计|总计|合計|平均|합계"
)
_TOTAL = re.compile(rf"(?i)({_WORDS})[ .:]*(\(.*\))?")
_NAMED_TOTAL = re.compile(r"(?i)(sub)?total\b.*|.*\b(sub)?total:?|(sum|mean|average) of\b.*")


def totals(table: Table, layout: Layout) -> set[str]:
    """Return the locations of the rows that a word, or else their sums, show to be totals."""
    named = {row.location for row in _named_totals(table, layout)}
    found, above = set(named), list[Row]()
    for row in table.rows:
        if row.location in named or _is_sum(row, above[-200:], layout):
            found.add(row.location)
            above = []
        else:
            above = [row] if row.title else [*above[-200:], row]
    return found


def _named_totals(table: Table, layout: Layout) -> Iterator[Row]:
    label = layout.others.get("curve")
    by_word: dict[str, list[int]] = {}
    for index, row in enumerate(table.rows):
        for position, cell in enumerate(row.cells):
            names_row = position in (0, label and label.position)
            if _TOTAL.fullmatch(cell) or (names_row and _NAMED_TOTAL.fullmatch(cell)):
                by_word.setdefault(cell, []).append(index)
    xs = [parse_value(row.cell(layout.point.position)) for row in table.rows]
    for word, indices in by_word.items():
        own = {xs[index] for index in indices}
        others = {xs[index] for index in set(range(len(xs))) - set(indices)}
        # Rows with such a word are a curve if they follow one another, or share the others' points.
        in_sequence = indices[-1] - indices[0] == len(indices) - 1
        is_curve = len(indices) > 1 and (in_sequence or (len(own) > 1 and own <= others))
        # A word such as "all" may be a label, unless the word follows rows that it can sum up.
        is_curve = is_curve or (indices[0] < 2 and not _NAMED_TOTAL.fullmatch(word))
        if others and (None in own or not is_curve):
            yield from (table.rows[index] for index in indices)


def _is_sum(row: Row, above: list[Row], layout: Layout) -> bool:
    """Return whether two of a row's point, counts and rates are the sums of the rows `above`."""
    if len(above) < 2:
        return False
    summed = set()
    for role, column in {"point": layout.point, **layout.others}.items():
        own = parse_value(row.cell(column.position))
        if role == "curve" or not own:
            continue
        values = [parse_value(other.cell(column.position)) or 0.0 for other in above]
        if sum(map(bool, values)) > 1 and math.isclose(own, sum(values), rel_tol=1e-4):
            summed.add(role)
        elif role == "point" and not min(values) <= own <= max(values):
            # A later point that is not the sum is a point, whatever its counts add up to.
            return False
    # Points such as 1, 2, 3 may well have 100, 200 and 300 frames.
    return len(summed) > 1 and summed not in ({"point", "frames"}, {"point", "errors"})
