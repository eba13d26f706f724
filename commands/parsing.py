"""This module parses numbers and sweeps as users type them."""

import decimal
import itertools
import math
import re
from collections.abc import Sequence
from decimal import Decimal

from ..model import limits
from ..model.axis import Axis
from ..model.errors import InputError, LimitError
from ..model.setting import BEST, Setting, SettingValue
from .messages import flag_of


def _decimal(name: str, text: str) -> Decimal:
    """Parse a number as a Decimal, which keeps a range like 6:0.1:7 free of binary rounding."""
    plain = text.strip().lower().replace("∞", "inf").replace("\N{MINUS SIGN}", "-")
    try:
        value = Decimal(plain.removesuffix("db"))
    except decimal.InvalidOperation:
        value = Decimal("NaN")
    if value.is_nan():
        raise InputError(f"{name} = {text!r} is not a number: write a number such as 8 or 1e-14")
    if value.is_finite() and value and not -307 <= value.adjusted() <= 307:
        raise InputError(f"{name} = {text} is out of range: use a size from 1e-300 to 1e300")
    return value


def real(name: str, text: str) -> float:
    """Parse a number, and return an int if the number is whole and below 1e30 in magnitude.

    >>> real("M", "4.0"), real("M", "∞"), real("p", "1E-14")
    (4, inf, 1e-14)
    """
    value = _decimal(name, text)
    whole = value.is_finite() and value == int(value) and abs(value) < 10**30
    return int(value) if whole else float(value)


def whole(name: str, text: str) -> int:
    """Parse a whole number, which may also be written like 1e6 or 0x11D."""
    if text.strip().lower().startswith(("0x", "0b")) and len(text) < 30:
        try:
            return int(text, 0)
        except ValueError:
            pass
    value = real(name, text)
    if not isinstance(value, int):
        raise InputError(f"{name} = {text} is not allowed: use a whole number, below 1e30")
    return value


def items(texts: Sequence[str] | None) -> list[str] | None:
    """Return the values of an option that may repeat, or may list values with commas."""
    return [item.strip() for text in texts for item in text.split(",")] if texts else None


def sweep(name: str, texts: Sequence[str] | None) -> list[float] | None:
    """Parse the points of a sweep: single values, and ranges start:step:stop that include stop.

    >>> sweep("--ebn0", ["-2,6:0.1:6.3"])
    [-2.0, 6.0, 6.1, 6.2, 6.3]
    """
    values: list[float] = []
    for item in items(texts) or []:
        values += _range(name, item) if ":" in item else [float(_decimal(name, item))]
    return values or None


def positions(name: str, texts: Sequence[str] | None) -> list[int]:
    """Parse whole numbers, given singly or as ranges that include their end.

    >>> positions("--erasures", ["0,3:5", "9-10"])
    [0, 3, 4, 5, 9, 10]
    """
    ranges = [re.sub(r"^(\d+)-(\d+)$", r"\1:\2", item) for item in items(texts) or []]
    return [whole(name, f"{value:.17g}") for value in sweep(name, ranges) or []]


def _range(name: str, text: str) -> list[float]:
    parts = [_decimal(name, part) for part in text.split(":")]
    if len(parts) == 2:  # as in MATLAB, the step is then 1
        parts.insert(1, Decimal(1))
    if len(parts) != 3 or not all(part.is_finite() for part in parts) or not parts[1]:
        raise InputError(
            f"{name} {text} is not a range: write start:step:stop with finite numbers and a "
            "step other than 0, such as 6:0.5:8"
        )
    start, step, stop = parts
    count = math.floor((stop - start) / step) + 1
    if count < 2:
        guesses = [(start, stop, step), (start, -step, stop)]
        meant = [f"{a}:{b}:{c}" for a, b, c in guesses if b and (c - a) / b >= 1]
        fix = f"did you mean {meant[0]}?" if meant else f"for one point write {start}"
        raise InputError(
            f"{name} {text}, read as start:step:stop, has fewer than two points: {fix}"
        )
    if count > limits.SWEEP_POINTS:
        raise LimitError(
            f"{name} {text} has {Decimal(count):.6g} points, past the limit of "
            f"{limits.SWEEP_POINTS}: use a larger step"
        )
    return [float(start + index * step) for index in range(count)]


def sweep_option(axis: Axis, values: Sequence[float]) -> str:
    """Return the command-line option, such as --ebn0 6:0.5:8, that sets these noise levels.

    >>> sweep_option(Axis("ebn0", "Eb/N0 (dB)", 0, 9), [6, 6.5, 7])
    '--ebn0 6:0.5:7'
    """
    steps = {round(after - before, 9) for before, after in itertools.pairwise(values)}
    if axis.in_decibels and len(values) > 2 and len(steps) == 1:
        return f"{flag_of(axis.name)} {values[0]:.10g}:{steps.pop():g}:{values[-1]:.10g}"
    return f"{flag_of(axis.name)} {','.join(f'{value:.10g}' for value in values)}"


def setting_value(setting: Setting, text: str) -> SettingValue:
    """Return the value that a text gives for a setting of a decoder or a channel."""
    if setting.value_type is str or (setting.search and text.strip().lower() == BEST):
        return text
    return (whole if setting.value_type is int else real)(flag_of(setting.name), text)
