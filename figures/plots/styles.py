"""How each curve is drawn, so that all differ in greyscale too, and none hides another."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...catalogue.algorithm import PlotStyle
from ...catalogue.decoders import DECODERS
from ...catalogue.decoders.user_defined import USER_STYLE
from .chart import Chart, Curve, Mark

_LOOKS = {name: decoder.style for name, decoder in DECODERS.items()} | {
    "measured": PlotStyle("#AA3377", "x"),
    "uncoded": PlotStyle("#777777", "none"),
    "query": PlotStyle("#000000", "*"),
}
# Okabe and Ito's, and Tol's.
_COLOURS = ("#0072B2", "#009E73", "#882255", "#E69F00", "#332288", "#56B4E9", "#999933", "#CC79A7")
_MARKERS = "s^Dvo<>PXh*d"
_SOLID: tuple[float, ...] = ()
_DASHES: dict[str, tuple[float, ...]] = {
    **dict.fromkeys(("first-order", "upper"), (4, 1.7)),
    **dict.fromkeys(("joint", "union"), (6, 1.6, 1, 1.6)),
    "lower": (1, 1.6),
}
_SPARE_DASHES = ((9, 2), (2, 1.2), (5, 1.4, 1, 1.4, 1, 1.4), (3, 4), (9, 1.5, 3, 1.5), (1, 3.5))
Style = dict[str, Any]
Key = tuple[str, bool, str, str]  # the curves of one colour and marker


@dataclass
class Palette:
    """What some axes have used so far; a later plot there differs from an earlier one."""

    looks: dict[Key, tuple[str, str]] = field(default_factory=dict)
    strokes: Counter[object] = field(default_factory=Counter)

    def styles(self, chart: Chart) -> list[Style]:
        """The keywords of each curve's line and markers."""
        self._choose_looks(chart)
        return [self._style(chart, place) for place in range(len(chart.curves))]

    def _choose_looks(self, chart: Chart) -> None:
        """A decoder's first variant has its own look, and the others take those that are free."""
        keys = {_key(chart, curve): curve for curve in chart.curves}
        owners = {key[:2]: key for key in reversed([*self.looks, *keys])}
        for key in sorted(keys, key=lambda key: owners[key[:2]] != key):
            colour, marker, unlimited_colour = _LOOKS.get(keys[key].decoder, USER_STYLE)
            if owners[key[:2]] != key:
                used = Counter(itertools.chain(*self.looks.values()))
                colour = min(_COLOURS, key=used.__getitem__)
                marker = marker if marker == "none" else min(_MARKERS, key=used.__getitem__)
            elif keys[key].unlimited:
                colour = unlimited_colour or colour
            self.looks.setdefault(key, (colour, marker))

    def _style(self, chart: Chart, place: int) -> Style:
        curve = chart.curves[place]
        (colour, marker), shown = self.looks[_key(chart, curve)], visible(chart, curve)
        kin = {each.shape for each in chart.curves if _key(chart, each) == _key(chart, curve)}
        dashes = _DASHES.get(curve.method, _SOLID)
        if curve.shape == "line" and len(shown) > 1 and kin != {"line"}:
            marker = "none"  # it stands for the points, or the steps
        # A solid line is known by the points on it.
        if marker != "none" or dashes or "points" not in kin:
            stroke = marker, curve.unlimited and marker != "none", dashes, curve.shape == "points"
            if repeat := self.strokes[stroke]:
                dashes = _SPARE_DASHES[(repeat - 1) % len(_SPARE_DASHES)]
                marker = _MARKERS[repeat % len(_MARKERS)] if curve.shape == "points" else marker
            self.strokes[stroke] += 1
        style: Style = {
            "color": colour,
            "marker": marker,
            "markerfacecolor": "none" if curve.unlimited else colour,
            "markersize": 6 if marker in "p*x" else 4.5,
            "linewidth": 1.3,
            "linestyle": (0, dashes) if dashes else "-",
        }
        if len(shown) == 1 and dashes:  # a lone marker has no dashes to tell its method
            style["fillstyle"] = "left"
        # Whatever later curves would cover is drawn wider and paler, and shows around them.
        if covers := sum(_coincide(chart, curve, other) for other in chart.curves[place + 1 :]):
            style["markersize"] += 3.5 * min(covers, 4)
            style["markerfacecolor"] = "none"
            if curve.shape != "points":
                style |= {"linewidth": 1.3 + 2.6 * min(covers, 4), "alpha": 0.45, "zorder": 1.9}
                style["linestyle"] = (0, [d * 1.3 / style["linewidth"] for d in dashes] or None)
        return style


def _key(chart: Chart, curve: Curve) -> Key:
    return curve.decoder, curve.unlimited, curve.variant, chart.title


def visible(chart: Chart, curve: Curve) -> list[Mark]:
    """The marks that the axes can show."""
    shown = [mark for mark in curve.marks if mark.y is not None and np.isfinite(mark.y)]
    return [mark for mark in shown if mark.y or not chart.log_y]


def _positions(chart: Chart, marks: Sequence[Mark]) -> np.ndarray:
    """Rows x and y, as the axes space them."""
    marks = [mark for mark in marks if (mark.y or 0.0) >= (chart.floor or -np.inf)]
    xs, ys = np.array([(mark.x, mark.y) for mark in marks], float).reshape(-1, 2).T
    return np.array([np.log(xs) if chart.log_x else xs, np.log(ys) if chart.log_y else ys])


def _coincide(chart: Chart, curve: Curve, other: Curve) -> bool:
    """Whether most of the curve lies within a line's width of the other."""
    if curve.shape != other.shape or curve.shape not in ("line", "steps", "points"):
        return False
    (xs, ys), (other_xs, other_ys) = (_positions(chart, visible(chart, c)) for c in (curve, other))
    if not len(xs) or not len(other_xs):
        return False
    height = np.ptp(_positions(chart, [m for c in chart.curves for m in visible(chart, c)])[1])
    apart = np.abs(np.interp(xs, other_xs, other_ys, np.inf, np.inf) - ys)
    return bool(np.mean(apart <= 0.008 * height) > 0.7)
