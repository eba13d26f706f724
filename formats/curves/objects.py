"""Convert a measured error-rate curve, given as a Python object, into a table."""

import dataclasses
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from ...model.errors import InputError
from ...results.record import columns
from .headings import Scale, heading
from .rows import Row, Table

_FIX = "give a path, a DataFrame, a dict of columns, records, or pairs such as zip(ebn0, fer)"


def as_table(curve: Any, axis: str) -> Table:
    """Convert measured error rates in a DataFrame, dict, records or (x, FER) pairs to a table."""
    # A pandas object whose index is the x-axis.
    if hasattr(curve, "reset_index") and any(curve.index.names):
        curve = curve.reset_index()
    names = getattr(curve, "columns", None)
    if names is None:
        names = getattr(getattr(curve, "dtype", None), "names", None)
    if names is not None:
        curve = {name: curve[name] for name in names}
    if isinstance(curve, Mapping) and any(map(_is_sequence, curve.values())):
        return _from_columns(curve, axis)
    if not _is_sequence(curve):
        raise InputError(f"measured = {curve!r:.40} is not a curve: {_FIX}")
    rows = list(curve.items() if hasattr(curve, "items") else curve)
    if rows and all(map(dataclasses.is_dataclass, rows)):
        rows = [{name: getattr(row, name, None) for name in columns(rows)} for row in rows]
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = dict.fromkeys(name for row in rows for name in row)
        return _from_columns({name: [row.get(name) for row in rows] for name in names}, axis)
    rows = [list(row) if _is_sequence(row) else [row] for row in rows]
    return _table([axis, "fer"] if all(len(row) == 2 for row in rows) else [], rows)


def _is_sequence(value: Any) -> bool:
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes)
        and getattr(value, "ndim", 1) > 0
    )


def _from_columns(curve: Mapping[Any, Any], axis: str) -> Table:
    lists = [list(cells) for cells in curve.values() if _is_sequence(cells)]
    if len(set(map(len, lists))) > 1 or len(lists) < len(curve):
        raise InputError(
            f"the columns {', '.join(map(str, curve))} differ in length: give each column one "
            "value per point"
        )
    names = [axis, "fer"] if list(curve) == [0, 1] else list(map(_name, curve))
    return _table(names, zip(*lists, strict=True))


def _name(key: object) -> str:
    """Return a column's name. A DataFrame with two header rows names its columns by tuples."""
    return " ".join(map(str, key)).strip() if isinstance(key, tuple) else str(key)


def _table(names: list[str], rows: Iterable[Iterable[Any]]) -> Table:
    scaled = {position for position, name in enumerate(names) if heading(name).scale != Scale()}

    def text(position: int, cell: Any) -> str:
        if cell is None or (isinstance(cell, numbers.Real) and cell != cell):
            return ""
        # A float of 10 percent prints as 10.0, but its last 0 is not a measured digit.
        is_scaled_float = position in scaled and isinstance(cell, numbers.Real)
        return str(cell).removesuffix(".0") if is_scaled_float else str(cell)

    texts = ([text(*each) for each in enumerate(row)] for row in rows)
    return Table(names, [Row(f"row {i}", row) for i, row in enumerate(texts, 1)])
