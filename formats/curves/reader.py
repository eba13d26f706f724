"""Read a user's measured error-rate curves. A bad table cell is skipped with a warning."""

import math
import os
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ...model import limits
from ...model.code import Code
from ...model.errors import InputError, LimitError, warn
from .columns import Axes, Column, Columns, Layout, layouts, parse_columns
from .headings import COUNTS
from .objects import as_table
from .rows import Row, Table, parse_value
from .text import read_tables

# These columns of rsbounds' own results distinguish curves that have the same label.
_DISTINGUISHING_COLUMNS = (
    "n k code channel modulation group llr_bits propagation interleave method judge seed"
)


class Measurement(NamedTuple):
    """A measured FER, BER or both at one noise level, with the frame counts if they are known."""

    x: float
    fer: float | None
    frames: int | None = None
    errors: int | None = None
    ber: float | None = None
    curve: str = ""


class Curves(NamedTuple):
    """The measured error rates read from a file or object, and the other content found there.

    `words` is the text around the tables, and `rows` has each point's cells by column name.
    """

    source: str
    points: list[Measurement]
    words: str
    rows: list[dict[str, str]]


class ParsedPoint(NamedTuple):
    """A measured error rate, kept with its table row until its curve has a unique name."""

    point: Measurement
    row: Row
    cells: dict[str, str]
    column: int


AxisConverter = Callable[[str, float], float]  # converts (axis name, value) to the axis in use


def read_curves(
    curve: Any, columns: Columns, code: Code, axes: Axes, to_own_axis: AxisConverter
) -> Curves:
    """Read the measured error-rate curves in a file or a Python object.

    `to_own_axis` converts each x value, and may raise `InputError` to have that point skipped.
    """
    requested = parse_columns(columns)
    if isinstance(curve, str | os.PathLike):
        source = str(curve)
        tables, words = read_tables(curve, {name.lower() for _, name in requested})
    else:
        source, tables, words = "the measured curve", [as_table(curve, axes.own)], ""
    parsed: list[ParsedPoint] = []
    skipped: dict[str, None] = {}
    if not any(table.rows for table in tables):
        raise InputError(
            f"{source} has no curve: add rows of numbers under a header with {axes.own} and fer"
        )
    for table in tables:
        parsed += _points(
            table, layouts(table, requested, axes, source), code, to_own_axis, skipped
        )
        if len(parsed) > limits.SWEEP_POINTS:
            raise LimitError(
                f"{source} is past the limit of {limits.SWEEP_POINTS} points: use fewer points"
            )
    if not parsed:
        raise InputError(f"{source}, {next(iter(skipped))}")
    for fault in list(skipped)[:5]:
        warn(f"{source}, {fault} (this row or value is skipped)")
    if len(skipped) > 5:
        warn(f"{source}: {len(skipped) - 5} more bad row(s) or value(s) are skipped")
    return Curves(source, _with_curve_names(parsed), words, [each.cells for each in parsed])


def _points(
    table: Table,
    curves: list[Layout],
    code: Code,
    to_own_axis: AxisConverter,
    skipped: dict[str, None],
) -> Iterator[ParsedPoint]:
    for index, layout in enumerate(curves):
        for row in table.rows:
            try:
                point = _measurement(row, layout, code, to_own_axis, skipped)
            except InputError as error:
                skipped[f"{row.location}: {error}"] = None
            else:
                cells = dict(zip(map(str.lower, table.names), row.cells, strict=False))
                yield ParsedPoint(point, row, cells, index)


def _cell(row: Row, column: Column | None) -> str:
    return row.cells[column.position] if column and column.position < len(row.cells) else ""


def _value(row: Row, column: Column, least: float, most: float) -> float:
    cell, (text, role, scale, _) = _cell(row, column), column.meaning
    # Only counts may have thousands separators, since no other column is ever that large.
    marked = role in COUNTS and re.fullmatch(r"\d{1,3}([,.' \u202f]\d{3})+", cell)
    value = parse_value(re.sub(r"\D", "", cell) if marked else cell)
    if value == 0 and re.search(r"(?i)[1-9].*e-", cell):
        value = None  # too small for a float
    if value is not None and not cell.endswith("%"):
        value = scale.value(value, role in COUNTS)
    if value is None or not least <= value <= most or (role in COUNTS and value % 1 > 1e-6):
        what = "a whole number" if role in COUNTS else "a number"
        name = role if text.isdecimal() else text
        raise InputError(f"{name} = {cell[:30]!r} is not {what} from {least:g} to {most:g}")
    return value


def _measurement(
    row: Row, layout: Layout, code: Code, to_own_axis: AxisConverter, skipped: dict[str, None]
) -> Measurement:
    if row.fault:
        raise InputError(row.fault)
    x = to_own_axis(layout.point.meaning.role or "", _value(row, layout.point, -1000, 1000))
    values: dict[str, float] = {}
    problems = {}
    for role, span in {
        "fer": (0, 1),
        "ber": (0, 1),
        "frames": (1, 1e18),
        "errors": (0, 1e18),
    }.items():
        try:
            if role in layout.others:
                values[role] = _value(row, layout.others[role], *span)
        except InputError as error:
            problems[role] = error
    fer, ber, frames, errors = map(values.get, ("fer", "ber", "frames", "errors"))
    counts = None
    if frames is not None and errors is not None:
        if fer is None and ber and _counts_are_bits(errors / frames, ber, layout, code):
            counts = None
        elif errors > frames and fer is None:
            raise InputError(
                f"{errors:g} errors exceed the {frames:g} frames: give the number of frame "
                "errors, not bit errors"
            )
        # Importance-sampled counts disagree with their rate, and give no binomial interval.
        elif errors <= frames and (fer is None or math.isclose(fer, errors / frames, rel_tol=0.1)):
            counts, fer = (round(frames), round(errors)), errors / frames if fer is None else fer
    if fer is None and (ber is None or "fer" in problems):
        raise next(
            iter(problems.values()),
            InputError(
                "the error count has no frames column to go with it: add a frames column or a fer "
                "column"
            ),
        )
    for role, problem in problems.items():
        if _cell(row, layout.others[role]):
            skipped[f"{row.location}: {problem}"] = None
    name = ", ".join(filter(None, [_cell(row, layout.others.get("curve")), layout.name]))
    sent, wrong = counts or (None, None)
    return Measurement(x, fer, sent, wrong, ber, name)


def _counts_are_bits(ratio: float, ber: float, layout: Layout, code: Code) -> bool:
    """Return whether a table's error column counts bits: it names no frames, and fits the BER."""
    bare = not re.search("(?i)fe|frame|block|word|packet", layout.others["errors"].meaning.text)
    sizes = (1, code.k * code.m, code.bits)
    return bare and any(math.isclose(ber * size, ratio, rel_tol=0.05) for size in sizes)


def _with_curve_names(parsed: list[ParsedPoint]) -> list[Measurement]:
    """Return the measured error rates, with a unique name given to each curve."""
    groups: dict[str, list[ParsedPoint]] = {}
    for each in parsed:
        groups.setdefault(each.point.curve, []).append(each)
    curves: list[tuple[str, list[ParsedPoint]]] = []
    for name, group in groups.items():
        differing = [
            key
            for key in _DISTINGUISHING_COLUMNS.split()
            if len({s.cells.get(key) for s in group}) > 1
        ]
        parts: dict[tuple[str, int], list[ParsedPoint]] = {}
        for each in group:
            words = [name, *(f"{key} {each.cells.get(key) or 'none'}" for key in differing)]
            parts.setdefault((", ".join(filter(None, words)), each.column), []).append(each)
        for (label, _), part in parts.items():
            runs = _split_sweeps(part)
            titles = [run[0].row.title if len(runs) > 1 else "" for run in runs]
            labels = (", ".join(filter(None, [label, title])) for title in titles)
            curves += zip(labels, runs, strict=True)
    names = [name for name, _ in curves]
    return [
        each.point._replace(curve=name if names.count(name) == 1 else number)
        for index, (name, run) in enumerate(curves)
        for number in [f"{name or 'curve'} {names[: index + 1].count(name)}"]
        for each in run
    ]


def _split_sweeps(points: list[ParsedPoint]) -> list[list[ParsedPoint]]:
    """Split measured error rates into curves where an SNR repeats or a new block reverses order."""
    runs: list[list[ParsedPoint]] = []
    xs: dict[float, None] = {}
    for each in points:
        x, first, last = each.point.x, next(iter(xs), 0), next(reversed(xs), 0)
        reverses = each.row.title is not None and (x - last) * (last - first) < 0
        if not runs or x in xs or reverses:
            runs.append([])
            xs = {}
        runs[-1].append(each)
        xs[x] = None
    return runs
