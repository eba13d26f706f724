"""The parameter along which a channel is swept."""

from collections.abc import Iterable
from typing import NamedTuple

from . import limits
from .errors import InputError, LimitError, real_number

Sweep = float | Iterable[float] | None


class Axis(NamedTuple):
    """A channel gets better as decibels rise, or as a probability falls."""

    name: str  # the keyword, and the field of a record
    title: str
    least: float
    most: float

    @property
    def in_decibels(self) -> bool:
        """Whether it is no probability."""
        return self.title.endswith("(dB)")

    def text(self, value: float) -> str:
        """A point on it, for messages."""
        return f"{self.name} = {value:g}"


def as_values(name: str, sweep: Sweep, least: float, most: float) -> list[float]:
    """A number or several, each checked against its range."""
    several = not isinstance(sweep, str) and getattr(sweep, "ndim", 1) != 0
    values = []
    for value in sweep if several and isinstance(sweep, Iterable) else [sweep]:
        plain = value.tolist() if value is not None and hasattr(value, "tolist") else value
        values.append(real_number(name, plain, least, most))
        if len(values) > limits.SWEEP_POINTS:
            raise LimitError(f"{name} is past the limit: use at most {limits.SWEEP_POINTS} points")
    if not values:
        raise InputError(f"{name} is empty: give at least one value")
    return values
