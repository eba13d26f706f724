"""Warn of a measured error rate that rises as the channel gets better, by more than chance."""

import math
from collections.abc import Sequence

from ...formats.curves.points import Measurement
from ...model.axis import Axis
from ...model.errors import warn

_DEVIATIONS = 3  # standard deviations on each side of a point that has counts
_FACTOR = 5  # the least rise that counts between two points without counts

Rise = tuple[Measurement, Measurement]


def warn_of_rising_rates(points: Sequence[Measurement], axis: Axis, source: str) -> None:
    """Warn once if a curve's rate rises with the SNR, or falls as the error probability rises."""
    curves: dict[str, list[Measurement]] = {}
    for point in sorted(points, key=lambda point: point.x, reverse=not axis.in_decibels):
        curves.setdefault(point.curve, []).append(point)
    rises = [rise for curve in curves.values() if (rise := _steady_rise(curve) or _jump(curve))]
    if not rises:
        return
    first, last = sorted(rises[0], key=lambda point: point.x)
    rate = "BER" if first.fer is None else "FER"
    rate += f" of the curve {first.curve!r}" if first.curve else ""
    name = axis.title.removesuffix(" (dB)")
    trend = f"rises with {name}" if axis.in_decibels else f"falls as {axis.name} rises"
    others = f", as in {len(rises) - 1} more curve(s)" if len(rises) > 1 else ""
    warn(
        f"{source}: the {rate} {trend}, from {_rate(first):.4g} at {first.x:g} to "
        f"{_rate(last):.4g} at {last.x:g}{others}: check that the columns hold {axis.name} and an "
        "error rate, not a success rate"
    )


def _rate(point: Measurement) -> float:
    return (point.ber or 0.0) if point.fer is None else point.fer


def _steady_rise(curve: list[Measurement]) -> Rise | None:
    """Return the ends of a curve without counts whose rate clearly rises, and hardly ever falls."""
    seen = [point for point in curve if _rate(point) and point.frames is None]
    rates = [_rate(point) for point in seen]
    if len(seen) < 2 or seen[0].x == seen[-1].x or rates[0] > min(rates):
        return None
    # A rate of exactly 1 says little about its odds, since it may come from few frames.
    first, last = (rate / (1 - rate) if rate < 1 else 200 for rate in (rates[0], rates[-1]))
    return (seen[0], seen[-1]) if last > first * (3 if rates[0] < 0.9 else 10) else None


def _jump(curve: list[Measurement]) -> Rise | None:
    """Return two points of a curve of which the later lies wholly above the earlier."""
    lowest, ceiling = curve[0], math.inf
    for point in curve:
        low, high = _range(point)
        if low > ceiling and point.x != lowest.x:
            return lowest, point
        if high < ceiling:
            lowest, ceiling = point, high
    return None


def _range(point: Measurement) -> tuple[float, float]:
    """Return the range of true error rates that could have given a measured point."""
    rate = _rate(point)
    if point.frames is None:
        return rate / math.sqrt(_FACTOR), rate * math.sqrt(_FACTOR) or math.inf
    # The arcsine of the root of a binomial proportion has the variance 1 / (4 frames).
    angle, width = math.asin(math.sqrt(rate)), _DEVIATIONS / (2 * math.sqrt(point.frames))
    return math.sin(max(angle - width, 0)) ** 2, math.sin(min(angle + width, math.pi / 2)) ** 2
