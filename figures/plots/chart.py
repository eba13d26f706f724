"""The contents of a chart, independent of how the chart is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Shape = Literal["line", "steps", "dots", "points", "vertical"]


class DataPoint(NamedTuple):
    """One plotted value. A simulated value also has its 95% interval and its counts."""

    x: float
    y: float | None
    low: float | None = None
    high: float | None = None
    frames: int | None = None
    errors: int | None = None
    sampler: str | None = None
    trusted: bool | None = None


@dataclass(frozen=True)
class Curve:
    """One labelled series of values in a chart.

    `decoder`, `infinite_cost` and `variant` choose the colour and the marker, and `method` chooses
    the dash pattern. The shape "points" has error bars, and draws a value of 0 as its upper limit.
    """

    label: str
    kind: str
    points: Sequence[DataPoint]
    decoder: str = ""
    infinite_cost: bool = False
    method: str = ""
    shape: Shape = "line"
    variant: str = ""  # what distinguishes the curves of one decoder, apart from the method
    csv_name: str = ""  # the curve's fixed name in a figure's CSV file, if that is not `label`


@dataclass(frozen=True)
class Chart:
    """Curves on one pair of axes. A logarithmic y axis goes no lower than `floor`."""

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve] = field(default_factory=list)
    log_x: bool = False
    log_y: bool = False
    floor: float | None = None
    note: str = ""  # printed above the legend
    panels: Sequence["Chart"] = ()  # the same curves on several axes, where one would be crowded
