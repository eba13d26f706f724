"""What a picture shows, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Shape = Literal["line", "steps", "dots", "points", "vertical"]


class Mark(NamedTuple):
    """One plotted value. A simulated one has its 95% interval and its counts."""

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
    """`decoder`, `unlimited` and `variant` choose its colour and marker, and `method` its dashes.

    `points` have error bars, and a point at 0 stands for its upper limit.
    """

    label: str
    kind: str
    marks: Sequence[Mark]
    decoder: str = ""
    unlimited: bool = False
    method: str = ""
    shape: Shape = "line"
    variant: str = ""  # what tells it from other curves of that decoder, but for the method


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
    note: str = ""  # above the legend
    panels: Sequence["Chart"] = ()  # the same curves on several axes, where one would be crowded
