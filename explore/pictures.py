"""This module turns the web page's sections into plots, as SVG images and PDF files."""

import base64
import dataclasses
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from ..figures.plots.draw import figure_of, write
from ..figures.plots.record_charts import chart_of
from ..results.capture import Capture
from ..results.rates import Bound, Comparison, Estimate
from ..results.regions import RegionStep
from .calculated import bottom_rate
from .form import Form
from .messages import Message, collecting_warnings
from .section import PageRecord, Section
from .uploads import Uploads


class Plot(NamedTuple):
    """The results in one plot. The error-rate axis ends at `bottom`, and marks the `targets`."""

    records: Sequence[PageRecord | Capture]
    ber: bool = False
    bottom: float | None = None
    targets: Sequence[float] = ()
    messages: Sequence[Message] = ()

    def figure(self, width: float | None) -> Figure:
        """Return the plot as a figure of this width in inches."""
        chart = chart_of(self.records, self.ber)
        figure = figure_of(dataclasses.replace(chart, floor=self.bottom or chart.floor), width)
        for target in self.targets if chart.log_y else ():
            figure.axes[0].axhline(target, color="0.4", linewidth=0.8, linestyle=":")
        return figure


def plots(sections: Mapping[str, Section], form: Form, uploads: Uploads) -> dict[str, Plot]:
    """Return the plots that have something to show, by name."""
    capture = sections["answer"].capture
    rates = (
        Plot([capture] if capture else []) if form.on_capture else _rates(sections, form, uploads)
    )
    found = {"curves": rates, "region": Plot(sections["region"].records)}
    return {name: plot for name, plot in found.items() if plot.records}


def _rates(sections: Mapping[str, Section], form: Form, uploads: Uploads) -> Plot:
    """Return the plot of the curves, with the simulations and dropped curves that fit its axes."""
    files = {f"file-{upload.key}": upload.name for upload in uploads.all()}
    points: list[Estimate] = []
    notes = []
    for name, section in sections.items():
        rows = section.records_of(Estimate)
        fitting = [
            _as_drawn(row, files.get(name, ""))
            for row in rows
            if (row.channel, row.axis) == (form.model.name, form.axis.name)
            and _rate(row, form.of_ber) is not None
        ]
        points += fitting
        if rows and not fitting:
            source = files.get(name, name.replace("-", " "))
            text = f"The plot leaves out {source}, which has another channel or other axes."
            notes.append(Message("note", text))
    if bottom := bottom_rate(form):
        bottom = min([bottom, *(rate / 3 for row in points if (rate := _rate(row, form.of_ber)))])
    return Plot([*sections["curves"].records, *points], form.of_ber, bottom, form.targets, notes)


def _as_drawn(row: Estimate, file_name: str) -> Estimate:
    """Name a measured point after its file, and drop its bound, which is among the curves."""
    if not isinstance(row, Comparison):
        return row
    return dataclasses.replace(
        row, method=None, curve=", ".join(filter(None, [file_name, row.curve]))
    )


def _rate(row: Bound | Estimate, ber: bool) -> float | None:
    return row.ber if ber else row.fer


def as_pdf(plot: Plot) -> bytes:
    """Return a plot as a PDF file."""
    with collecting_warnings():  # the same plot's warnings are on the page already
        write(plot.figure(None), stream := io.BytesIO(), "pdf")
    return stream.getvalue()


def as_picture(plot: Plot, width: float) -> dict[str, object]:
    """Return a plot as an SVG image, with the plot's warnings and each point's text and position.

    A position is given as fractions of the image's width and height, from the top left corner.
    """
    with collecting_warnings() as warnings:
        figure = plot.figure(width)
        figure.savefig(stream := io.BytesIO(), format="svg")
    ax, values = figure.axes[0], []
    to_fractions = ax.transData + figure.transFigure.inverted()
    for x, y, text in _values(plot, ax.get_xlabel()):
        across, up = to_fractions.transform((x, y))
        if ax.get_position().padded(0.001).contains(across, up):
            values.append({"left": across, "top": 1 - up, "text": text})
    return {
        "image": f"data:image/svg+xml;base64,{base64.b64encode(stream.getvalue()).decode()}",
        "title": figure.get_suptitle() or ax.get_title(),
        "values": values,
        "messages": [each._asdict() for each in (*warnings, *plot.messages)],
    }


def _values(plot: Plot, x_label: str) -> Iterator[tuple[float, float, str]]:
    rows = [row for row in plot.records if not isinstance(row, Capture)]
    several_codes = len({(row.n, row.k) for row in rows}) > 1
    for row in rows:
        if isinstance(row, RegionStep):
            size = f"{row.max_errors} errors with {row.erasures} erasures"
            yield row.erasures, row.max_errors, f"{row.label}, {row.kind}: {size}"
        elif rate := _rate(row, plot.ber):
            name = f"RS({row.n},{row.k}) " * several_codes + row.label
            if isinstance(row, Comparison) and row.curve:
                name = row.curve
            kind = row.ber_kind if plot.ber and isinstance(row, Bound) else row.kind
            if isinstance(row, Estimate) and row.trusted is False:
                kind = f"{kind}, not trusted"
            value = f"{'BER' if plot.ber else 'FER'} {rate:.4e} at {x_label} {row.x:g}"
            yield row.x, rate, f"{name}, {kind}: {value}"
