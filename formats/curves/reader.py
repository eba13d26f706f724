"""Read a user's measured error-rate curves. A bad table cell is skipped with a warning."""

import itertools
import math
import os
import re
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

from ...model import limits
from ...model.channel_settings import CHANNEL_SETTINGS
from ...model.code import Code
from ...model.errors import InputError, LimitError, warn
from .columns import Axes, Column, Columns, Layout, RequestedColumns, layouts, parse_columns
from .grouping import named_points
from .headings import COUNTS, RATES, Scale, heading
from .points import Block, Measurement, ParsedPoint
from .rows import Row, Table, is_percentage, parse_value, rounding_error
from .sources import as_table, read_tables
from .transposed import upright

AxisConverter = Callable[[str, float], float]  # converts (axis name, value) to the axis in use
Faults = dict[str, str]  # for each fault of a row or a cell, what the reader does about the fault

_SKIPPED = "this row or value is skipped"
_FROM_COUNTS = "the rate is taken from the counts"
_WITHOUT_COUNTS = "the rate is kept, and the counts are ignored"

_TOTAL_WORDS = (
    r"(grand |sub-?)?total[es]?|sum|summary|overall|all|average|avg|mean|median|σ|∑|summe|gesamt"
    r"|mittelwert|somme|moyenne|suma|soma|totaal|razem|итого|всего|сумма|среднее|合计|总计|合計|平均|합계"
)
_TOTAL = re.compile(rf"(?i)({_TOTAL_WORDS})[ .:]*(\(.*\))?")
_NAMED_TOTAL = re.compile(r"(?i)(sub)?total\b.*|.*\b(sub)?total:?|(sum|mean|average) of\b.*")


class Curves(NamedTuple):
    """The measured error rates read from a file or object, and the other content found there.

    `words` is the text around the tables, and `rows` has each point with its table row.
    """

    source: str
    points: list[Measurement]
    words: str
    rows: list[ParsedPoint]


def read_curves(
    curve: Any,
    columns: Columns,
    code: Code,
    axes: Axes,
    to_own_axis: AxisConverter,
    settings: Collection[str],
) -> Curves:
    """Read the measured error-rate curves in a file or a Python object.

    `to_own_axis` converts each x value, and may raise `InputError` to have that point skipped.
    `settings` has the keywords of the columns whose differing values always mean different curves.
    """
    requested = parse_columns(columns)
    if isinstance(curve, str | os.PathLike):
        source = str(curve)
        tables, words = read_tables(curve, {name.lower() for _, name in requested})
    else:
        source, tables, words = "the measured curve", [as_table(curve, axes.own)], ""
    parsed: list[ParsedPoint] = []
    faults: Faults = {}
    if not any(table.rows for table in tables):
        raise InputError(
            f"{source} has no curve: add rows of numbers under a header with {axes.own} and fer"
        )
    readable = _with_layouts([upright(table, source) for table in tables], requested, axes, source)
    several_sheets = len({table.sheet for table, _ in readable}) > 1
    for table, curves in readable:
        table = _with_labels_filled(table, curves[0], source)
        block = parsed[-1].block if parsed else Block(0, "")
        sheet = table.sheet if several_sheets else ""
        parsed += _points(table, curves, block, sheet, code, to_own_axis, faults)
        if len(parsed) > limits.SWEEP_POINTS:
            raise LimitError(
                f"{source} is past the limit of {limits.SWEEP_POINTS} points: use fewer points"
            )
    if not parsed:
        raise InputError(f"{source}, {next(iter(faults))}")
    for outcome in dict.fromkeys(faults.values()):
        alike = [fault for fault in faults if faults[fault] == outcome]
        for fault in alike[:5]:
            warn(f"{source}, {fault} ({outcome})")
        if len(alike) > 5:
            warn(f"{source} has {len(alike) - 5} more bad row(s) or value(s) (for each, {outcome})")
    parsed = _without_copies(parsed)
    return Curves(source, named_points(parsed, settings, source), words, parsed)


def _with_layouts(
    tables: list[Table], requested: RequestedColumns, axes: Axes, source: str
) -> list[tuple[Table, list[Layout]]]:
    """Return each table with its curves' columns. A workbook may have sheets without a curve."""
    readable, refused = [], {}
    for table in tables:
        place = f"{source}, sheet {table.sheet!r}" if table.sheet else source
        try:
            readable.append((table, layouts(table, requested, axes, place)))
        except InputError as error:
            if not table.sheet:
                raise
            refused[table.sheet] = error
    if not readable:
        raise next(iter(refused.values()))
    for refusal in refused.values():
        warn(f"{refusal} (this table is skipped)")
    return readable


def _with_labels_filled(table: Table, layout: Layout, source: str) -> Table:
    """Repeat labels that stand only in the first row of each curve, as merged cells do."""
    rows = table.rows
    label = layout.others.get("curve")
    position = label.position if label else 0
    cells = [row.cell(position) for row in rows]
    starts = [index for index, cell in enumerate(cells) if cell]
    is_sparse = starts[:1] == [0] and all(cells[i + 1 : i + 2] == [""] for i in starts)
    is_label = label or (len(starts) > 1 and table.names and not heading(table.names[0]).role)
    if not (is_sparse and is_label) or position == layout.point.position:
        return table
    name = table.names[position] if position < len(table.names) else position + 1
    warn(f"{source}: each empty cell in column {name} is read as the cell above")
    filled, last = [], ""
    for row, cell in zip(rows, cells, strict=True):
        last = cell or last
        before = [row.cell(index) for index in range(position)]
        filled.append(row._replace(cells=[*before, last, *row.cells[position + 1 :]]))
    return table._replace(rows=filled)


def _points(
    table: Table,
    curves: list[Layout],
    block: Block,
    sheet: str,
    code: Code,
    to_own_axis: AxisConverter,
    faults: Faults,
) -> Iterator[ParsedPoint]:
    """Yield a table's points. `block` is the block before the table, and `sheet` names curves."""
    used = {
        column.position
        for layout in curves
        for column in (layout.point, *layout.others.values())
        if column.meaning.role != "curve"
    }
    for index, layout in enumerate(curves):
        summaries = _totals(table, layout)
        for row in table.rows:
            if row.title is not None:
                block = Block(block.number + 1, row.title)
            try:
                if row.number in summaries:
                    raise InputError("the row is a total or an average, and not a point")
                point = _measurement(row, layout, code, to_own_axis, faults)
            except InputError as error:
                faults[f"{row.location}: {error}"] = _SKIPPED
                continue
            cells = {
                name or f"column {position + 1}": cell
                for position, (name, cell) in enumerate(
                    itertools.zip_longest(table.names, row.cells, fillvalue="")
                )
                if position not in used
            }
            parsed = ParsedPoint(point, row.location, cells, index, block)
            name = point.curve
            if parsed.is_own:  # there, a measured row's label names the bound's decoder
                name = re.sub("^'(?=[-=+@])", "", cells.get("curve") or name)
            name = ", ".join(filter(None, [sheet, name]))
            yield parsed._replace(point=point._replace(curve=name))


def _without_copies(parsed: list[ParsedPoint]) -> list[ParsedPoint]:
    """Drop the copies of a measured point that rsbounds wrote for each further bound."""
    first_bounds: dict[Measurement, list[str]] = {}
    kept = []
    for each in parsed:
        if each.is_own and each.setting("kind") == "measured":
            bound = [each.setting(name) for name in ("label", *CHANNEL_SETTINGS)]
            if first_bounds.setdefault(each.point, bound) != bound:
                continue
        kept.append(each)
    return kept


def _cell(row: Row, column: Column | None) -> str:
    return row.cell(column.position) if column else ""


def _value(row: Row, column: Column, least: float, most: float) -> float:
    cell, (text, role, scale, _) = _cell(row, column), column.meaning
    # Only counts may have thousands separators, since no other column is ever that large.
    marked = role in COUNTS and re.fullmatch(r"\d{1,3}([,.' \u202f]\d{3})+", cell)
    value = parse_value(re.sub(r"\D", "", cell) if marked else cell)
    if value == 0 and re.search(r"(?i)[1-9].*e-", cell):
        value = None  # too small for a float
    if value is not None and not is_percentage(cell):
        value = scale.value(value, role in COUNTS)
    if value is None or not least <= value <= most or (role in COUNTS and value % 1 > 1e-6):
        what = "a whole number" if role in COUNTS else "a number"
        name = role if text.isdecimal() else text
        if cell.startswith("="):
            raise InputError(
                f"{name} = {cell[:30]!r} is a formula with no saved value: open the file in a "
                "spreadsheet program, recalculate, and save the file again"
            )
        raise InputError(f"{name} = {cell[:30]!r} is not {what} from {least:g} to {most:g}")
    return value


def _span(row: Row, column: Column) -> tuple[float, float]:
    """Return the least and the greatest rate that rounds to a cell's digits."""
    cell = _cell(row, column)
    scale = Scale() if is_percentage(cell) else column.meaning.scale
    # A logarithm of -10 is not rounded to tens.
    error = min(rounding_error(cell), 0.5 if scale.log else math.inf)
    ends = [scale.value((parse_value(cell) or 0.0) + side, False) for side in (-error, error)]
    return min(ends), max(ends)


def _measurement(
    row: Row, layout: Layout, code: Code, to_own_axis: AxisConverter, faults: Faults
) -> Measurement:
    if row.fault:
        raise InputError(row.fault)
    given = layout.point.meaning.role or "", _value(row, layout.point, -1000, 1000)
    x = to_own_axis(*given)
    values: dict[str, float] = {}
    problems = {}
    for role, allowed in {
        "fer": (0, 1),
        "ber": (0, 1),
        "frames": (1, 1e18),
        "errors": (0, 1e18),
    }.items():
        try:
            if role in layout.others:
                values[role] = _value(row, layout.others[role], *allowed)
        except InputError as error:
            problems[role] = error
    fer, ber, frames, errors = map(values.get, ("fer", "ber", "frames", "errors"))
    spans = {role: _span(row, layout.others[role]) for role in RATES if role in values}
    counts = None
    # The counts of rsbounds' own importance sampling are known not to give the rate.
    is_weighted = fer is not None and "importance" in row.cells
    if frames is not None and errors is not None and not is_weighted:
        ratio = errors / frames
        # The margin allows for counts that are themselves rounded, such as 3.16e+08.
        agree = fer and 0.99 * spans["fer"][0] <= ratio <= 1.01 * spans["fer"][1]
        if errors <= frames and (agree or fer == errors == 0):
            counts = frames, errors
        elif ber and _counts_are_bits(ratio, ber, layout, code):
            counts = None
        elif errors > frames and fer is None:
            raise InputError(
                f"{errors:g} errors exceed the {frames:g} frames: give the number of frame "
                "errors, not bit errors"
            )
        else:
            is_near = errors <= frames and (not fer or math.isclose(fer, ratio, rel_tol=0.1))
            if fer is not None:
                column = layout.others["fer"]
                faults[
                    f"{row.location}: {column.meaning.text} = {_cell(row, column)[:30]!r} "
                    f"contradicts {errors:.10g} errors in {frames:.10g} frames"
                ] = _FROM_COUNTS if is_near else _WITHOUT_COUNTS
            if is_near:
                counts, fer = (frames, errors), ratio
    filled = {role: each for role, each in problems.items() if _cell(row, layout.others[role])}
    if fer is None and (ber is None or "fer" in problems):
        raise next(
            iter((filled or problems).values()),
            InputError(
                "the error count has no frames column to go with it: add a frames column or a fer "
                "column"
            ),
        )
    for role, problem in filled.items():
        faults[f"{row.location}: {problem}"] = _FROM_COUNTS if role == "fer" else _SKIPPED
    name = ", ".join(filter(None, [_cell(row, layout.others.get("curve")), layout.name]))
    sent, wrong = map(round, counts) if counts else (None, None)
    span = (fer, fer) if fer is not None and counts else spans["ber" if fer is None else "fer"]
    return Measurement(x, given, span, fer, sent, wrong, ber, name)


def _counts_are_bits(ratio: float, ber: float, layout: Layout, code: Code) -> bool:
    """Return whether a table's error column counts bits: it names no frames, and fits the BER."""
    bare = not re.search("(?i)fe|frame|block|word|packet", layout.others["errors"].meaning.text)
    sizes = (1, code.k * code.m, code.bits)
    return bare and any(math.isclose(ber * size, ratio, rel_tol=0.05) for size in sizes)


def _totals(table: Table, layout: Layout) -> set[int]:
    """Return the numbers of the rows that a word, or else their sums, show to be totals."""
    named = {row.number for row in _named_totals(table, layout)}
    found, above = set(named), list[Row]()
    for row in table.rows:
        if row.number in named or _is_sum(row, above[-200:], layout):
            found.add(row.number)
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
