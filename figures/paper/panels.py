"""Split the crowded figures 1, 7 and 8 of [JN] into panels of a few curves each."""

import dataclasses
import math
from typing import NamedTuple

from ..plots.chart import Chart


class _Panel(NamedTuple):
    title: str
    labels: tuple[str, ...]  # the beginnings of the labels of the panel's curves
    x_range: tuple[float, float] = (-math.inf, math.inf)


_BGMD = ("BGMD M=2, tight", "BGMD M=2, real")
_KV = ("KV M=∞, exact", "KV M=∞, by the condition")
_CLASSICAL = _Panel("(a) BGMD against GMD and CGA", ("BM", "GMD", "CGA", *_BGMD))
_AGAINST_KV = _Panel("(b) BGMD against KV", ("BM", "KV", "BGMD M=∞", *_BGMD))
_WATERFALL = (0.0055, 0.0102)
_PANELS = {
    1: (
        _Panel("(a) From BM to the capacity", ("BM", *_KV, "ML", "capacity")),
        _Panel("(b) KV's bounds, enlarged", ("KV",), _WATERFALL),
        _Panel("(c) BGMD against KV, enlarged", (*_KV, "BGMD"), _WATERFALL),
    ),
    7: (
        _CLASSICAL,
        _AGAINST_KV,
        _Panel("(c) Other multiplicity assignments", ("BM", "KV", "Gauss", "Chernoff")),
    ),
    8: (_CLASSICAL, _AGAINST_KV, _Panel("(c) BGMD's three bounds", ("BM", "BGMD M=2"))),
}


def with_panels(number: int, chart: Chart) -> Chart:
    """Return the chart of the figure that has this number, in panels if that figure is crowded."""

    def panel(title: str, labels: tuple[str, ...], x_range: tuple[float, float]) -> Chart:
        low, high = x_range
        curves = [
            dataclasses.replace(curve, points=[p for p in curve.points if low <= p.x <= high])
            for curve in chart.curves
            if curve.label.startswith(labels)
        ]
        log_x = chart.log_x and high == math.inf
        return dataclasses.replace(chart, title=title, curves=curves, log_x=log_x)

    return dataclasses.replace(chart, panels=[panel(*each) for each in _PANELS.get(number, ())])
