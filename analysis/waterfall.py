"""The points of a call that gives no sweep: round ones, across the waterfall."""

import contextlib
import functools
import math
import time
import warnings
from collections.abc import Callable, Sequence

import numpy as np

from ..catalogue.algorithm import Algorithm
from ..catalogue.link import Link, Point
from ..catalogue.selection import BASELINE, DEFAULT_DECODER
from ..model.axis import Axis
from ..model.errors import InputError
from ..model.grids import Grid, grids
from .calculation import Calculated, Calculation, calculations, tightest

TOP = math.log10(0.03)  # the waterfall starts at or above this FER
RARE = math.log10(0.01)  # below this, importance sampling is the quicker
DEEP, SIMULATED, UNTILTED = -14.0, -6.0, -2.0  # where it ends
BOUND_POINTS, SIMULATED_POINTS = 8, 5  # at least
SECONDS = 40.0  # for the whole call
Logs = Callable[[float], Sequence[float]]  # the log10 FER of each curve at a point
Calculate = Callable[[list[Calculation], float], Calculated]


class Waterfall(list[float]):
    """The points, from the worst channel on. A simulation of them ends at the `deadline`."""

    rare: frozenset[float]
    deadline: float


def remembering(calculate: Calculate) -> Calculate:
    """So that the values which chose the points are not calculated again."""
    known: dict[object, Calculated] = {}

    def remembered(found: list[Calculation], value: float) -> Calculated:
        key = found[0].link, found[0].decoder, found[0].method.name, value
        if key not in known:
            known[key] = calculate(found, value)
        return known[key]

    return remembered


def plainly(found: list[Calculation], value: float) -> Calculated:
    """The tightest value, and nothing more."""
    return tightest(found, lambda calculation: calculation.at(value))


def guide(link: Link, decoder: Algorithm) -> list[Calculation]:
    """The decoder's bounds, or for want of any those of one that falls at about the same place."""
    for each in (decoder, DEFAULT_DECODER(), BASELINE):
        with contextlib.suppress(InputError):
            return calculations(link, each)
    return []


def waterfall(
    link: Link, curves: Sequence[list[Calculation]], end: float, least: int, calculate: Calculate
) -> Waterfall:
    """At least so many points, if they can be had, until every curve is below 10^end."""
    axis, started = link.axis, time.monotonic()
    hard, until = guide(link, BASELINE), started + SECONDS / 2

    @functools.cache
    def baseline(value: float) -> list[float]:
        return [hard[0].at(value).log10_fer if hard else _from_samples(link, value)]

    def own(value: float) -> list[float]:
        return [calculate(found, value)[1].log10_fer for found in curves if found] or baseline(
            value
        )

    # BM's curve costs nothing, and tells where to start and which grid to try first.
    end, choices = end if hard else UNTILTED, grids(axis)
    if not hard:
        choices = [grid for grid in choices if 0.25 <= grid.step <= 5]
    points = [15.0 if axis.in_decibels else 0.01]
    for logs in (baseline, own):
        for grid in choices:
            points = _walk(axis, grid, points[0], logs, end, until)
            if len(points) >= least or time.monotonic() > until:
                break
        choices = choices[choices.index(grid) :]
    if hard and least < BOUND_POINTS and len(points) > 1 and axis.in_decibels:
        # The deepest point of a simulation is the costliest, so it goes no further than it must.
        nearer = round((points[-2] + points[-1]) / 2, 9)
        points[-1] = nearer if max(own(nearer)) <= end else points[-1]
    if max(own(points[-1])) > end and time.monotonic() > until:
        said = (
            f"the points end at {axis.text(points[-1])} for want of time: "
            f"give `{axis.name}=` for more"
        )
        warnings.warn(said, stacklevel=3)
    chosen = Waterfall(points)
    chosen.rare = frozenset(value for value in points if hard and min(own(value)) < RARE)
    chosen.deadline = started + SECONDS
    return chosen


def _walk(
    axis: Axis, grid: Grid, start: float, logs: Logs, end: float, until: float
) -> list[float]:
    """From the last point where all curves are above TOP to the first where all are below `end`."""

    def inside(index: int) -> bool:
        return axis.least <= grid.value(index) <= axis.most

    first = next(filter(inside, (grid.near(start) + shift for shift in (0, 1, -1, 2, -2))))
    while (least := min(logs(grid.value(first)))) < TOP and inside(first - 1):
        first -= 3 if least < SIMULATED and inside(first - 3) else 1
    last = first
    while max(logs(grid.value(last))) > end and inside(last + 1):
        if time.monotonic() > until and last > first:
            break
        last += 1
        if min(logs(grid.value(last))) >= TOP and max(logs(grid.value(last))) > end:
            first = last
    return [grid.value(index) for index in range(first, last + 1)]


def _from_samples(link: Link, value: float) -> float:
    """Roughly BM's log10 FER, from a few hundred frames, on a channel with memory."""
    code, rng = link.code, np.random.default_rng(0)
    bits = rng.integers(0, 2, (max(200, 500_000 // code.bits), code.bits), np.uint8)
    wrong = (Point(link, value).channel.transmit(bits, rng) < 0) != bits
    symbols = wrong.reshape(len(bits), code.n, code.m).any(axis=2).sum(axis=1)
    return math.log10(((2 * symbols > code.redundancy).sum() + 0.5) / len(bits))
