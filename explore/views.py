"""This module turns results into the web page's tables, plots and downloads."""

import base64
import dataclasses
import io
from collections.abc import Callable, Iterator, Sequence

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import Bound, Comparison, Estimate, RegionStep, plot
from ..commands import bound, compare, region, simulate
from ..formats.results import write_records
from ..formats.tables import Table, is_number
from ..results.record import columns
from .form import Form
from .sections import PageRecord, Section

TABLES: dict[str, Callable[[Form, Section], list[Table]]] = {
    "region": lambda form, section: region.tables(
        form.code, section.records_of(RegionStep), {}, False
    ),
    "curves": lambda form, section: bound.tables(section.records_of(Bound), False, False),
    "gains": lambda form, section: bound.tables(
        section.records_of(Bound), not form.of_ber, form.of_ber
    ),
    "simulated": lambda form, section: simulate.tables(section.records_of(Estimate), form.of_ber),
    "measured": lambda form, section: compare.tables(section.records_of(Comparison), form.of_ber),
}


def as_json(name: str, form: Form, section: Section) -> dict[str, object]:
    """Return one section of the web page and its tables as JSON data, with every cell as text."""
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
        for table in (TABLES[name](form, section) if section.records else [])
    ]
    return vars(section) | {"records": len(section.records), "tables": tables}


def as_csv(section: Section) -> str:
    """Return the results in one section of the web page as CSV, as the command line prints them."""
    write_records(text := io.StringIO(), "csv", section.records, columns(section.records))
    return text.getvalue()


def _figure(records: Sequence[PageRecord], ber: bool, width: float | None) -> tuple[Figure, Axes]:
    # The bound is already among the curves, so a measured point must not draw the bound again.
    without_bounds = [
        dataclasses.replace(row, method=None) if isinstance(row, Comparison) else row
        for row in records
    ]
    ax = plot(without_bounds, ber=ber, width=width)
    assert isinstance(ax.figure, Figure)
    return ax.figure, ax


def as_pdf(records: Sequence[PageRecord], ber: bool) -> bytes:
    """Return a plot of the records as a PDF, with TrueType fonts embedded, as journals ask."""
    with mpl.rc_context({"pdf.fonttype": 42}):
        _figure(records, ber, None)[0].savefig(stream := io.BytesIO(), format="pdf")
    return stream.getvalue()


def as_picture(records: Sequence[PageRecord], ber: bool, width: float) -> dict[str, object]:
    """Return a plot of the records as an SVG image, with each point's text and position.

    A position is given as fractions of the image's width and height, from the top left corner.
    """
    figure, ax = _figure(records, ber, width)
    figure.savefig(stream := io.BytesIO(), format="svg")
    to_fractions = ax.transData + figure.transFigure.inverted()
    values = []
    for x, y, text in _values(records, ber, ax):
        across, up = to_fractions.transform((x, y))
        if ax.get_position().padded(0.001).contains(across, up):
            values.append({"left": across, "top": 1 - up, "text": text})
    image = base64.b64encode(stream.getvalue()).decode()
    return {
        "image": f"data:image/svg+xml;base64,{image}",
        "title": ax.get_title(),
        "values": values,
    }


def _values(
    records: Sequence[PageRecord], ber: bool, ax: Axes
) -> Iterator[tuple[float, float, str]]:
    for row in records:
        if isinstance(row, RegionStep):
            size = f"{row.max_errors} errors with {row.erasures} erasures"
            yield row.erasures, row.max_errors, f"{row.label}, {row.kind}: {size}"
        elif rate := row.ber if ber else row.fer:
            name = row.label
            if isinstance(row, Comparison) and row.kind == "measured":
                name = row.curve or "your curve"
            kind = row.ber_kind if ber and isinstance(row, Bound) else row.kind
            if isinstance(row, Estimate) and not row.trusted:
                kind = f"{kind}, not trusted"
            value = f"{'BER' if ber else 'FER'} {rate:.4e} at {ax.get_xlabel()} {row.x:g}"
            yield row.x, rate, f"{name}, {kind}: {value}"
