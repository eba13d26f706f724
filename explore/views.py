"""Records as the page shows them: the commands' own tables, and pictures with their values."""

import base64
import dataclasses
import io
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import Comparison, plot
from ..commands import bound, compare, region, simulate
from ..formats.results import write_records
from ..formats.tables import Table, is_number
from ..results.record import columns
from .form import Form
from .sections import Section

TABLES: dict[str, Callable[[Form, Sequence[Any]], list[Table]]] = {
    "region": lambda form, rows: region.tables(form.code, rows, {}, False),
    "curves": lambda form, rows: bound.tables(rows, False, False),
    "gains": lambda form, rows: bound.tables(rows, not form.of_ber, form.of_ber),
    "simulated": lambda form, rows: simulate.tables(rows, form.of_ber),
    "measured": lambda form, rows: compare.tables(rows, form.of_ber),
}


def as_json(name: str, form: Form, section: Section) -> dict[str, Any]:
    """A section, with every cell as text."""
    tables = [
        {
            "title": table.title,
            "names": list(table.columns),
            "numeric": [all(map(is_number, cells)) for cells in table.columns.values()],
            "rows": [
                ["" if cell is None else str(cell) for cell in row]
                for row in zip(*table.columns.values(), strict=True)
            ],
            "notes": list(table.notes),
        }
        for table in (TABLES[name](form, section.records) if section.records else [])
    ]
    return vars(section) | {"records": len(section.records), "tables": tables}


def as_csv(section: Section) -> str:
    """What its command prints with --format csv."""
    write_records(text := io.StringIO(), "csv", section.records, columns(section.records))
    return text.getvalue()


def _figure(records: Sequence[Any], ber: bool, width: float | None) -> tuple[Figure, Axes]:
    # A measured point would bring its own copy of the bound, which is drawn already.
    bare = [
        dataclasses.replace(row, method=None) if isinstance(row, Comparison) else row
        for row in records
    ]
    ax = plot(bare, ber=ber, width=width)
    assert isinstance(ax.figure, Figure)
    return ax.figure, ax


def as_pdf(records: Sequence[Any], ber: bool) -> bytes:
    """With embedded TrueType fonts, as journals ask."""
    with mpl.rc_context({"pdf.fonttype": 42}):
        _figure(records, ber, None)[0].savefig(stream := io.BytesIO(), format="pdf")
    return stream.getvalue()


def as_picture(records: Sequence[Any], ber: bool, width: float) -> dict[str, Any]:
    """An image, and each value with its place as shares of that, from the top left."""
    figure, ax = _figure(records, ber, width)
    figure.savefig(stream := io.BytesIO(), format="svg")
    to_shares = ax.transData + figure.transFigure.inverted()
    values = []
    for x, y, text in _values(records, ber, ax):
        across, up = to_shares.transform((x, y))
        if ax.get_position().padded(0.001).contains(across, up):
            values.append({"left": across, "top": 1 - up, "text": text})
    image = base64.b64encode(stream.getvalue()).decode()
    return {
        "image": f"data:image/svg+xml;base64,{image}",
        "title": ax.get_title(),
        "values": values,
    }


def _values(records: Sequence[Any], ber: bool, ax: Axes) -> Iterator[tuple[float, float, str]]:
    for row in records:
        if hasattr(row, "max_errors"):
            size = f"{row.max_errors} errors with {row.erasures} erasures"
            yield row.erasures, row.max_errors, f"{row.label}, {row.kind}: {size}"
        elif rate := row.ber if ber else row.fer:
            name = row.curve or "your curve" if row.kind == "measured" else row.label
            kind = row.ber_kind if ber and hasattr(row, "ber_kind") else row.kind
            kind += "" if getattr(row, "trusted", True) else ", not trusted"
            value = f"{'BER' if ber else 'FER'} {rate:.4e} at {ax.get_xlabel()} {row.x:g}"
            yield row.x, rate, f"{name}, {kind}: {value}"
