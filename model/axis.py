"""The parameter along which a channel is swept."""

from collections.abc import Iterable
from typing import NamedTuple

from . import limits
from .errors import InputError, LimitError, real_number

Sweep = float | Iterable[float] | None


class Axis(NamedTuple):
    """A channel parameter and its range. The channel improves as dB rise or a probability falls."""

    name: str  # the keyword, and the field of a record
    title: str
    least: float
    most: float
    in_decibels: bool = False  # or else the parameter is a probability

    def text(self, value: float) -> str:
        """Return a value of the channel parameter as text for a message, such as "ebn0 = 6"."""
        return f"{self.name} = {value:g}"


def as_values(name: str, sweep: Sweep, least: float, most: float) -> list[float]:
    """Return one noise level or several as a list, after checking that each is in range."""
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
