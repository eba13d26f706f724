"""An estimate or a measurement beside a bound: whether both can be right, and how far apart."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from ..catalogue.algorithm import Algorithm
from ..catalogue.link import Link, Point
from ..formats.curves.reader import Measurement
from ..model import limits
from ..model.errors import InputError
from ..model.tally import WeightedCount
from ..results.record import hidden, optional
from ..simulation.runner import MIN_EFFECTIVE_ERRORS
from .best_setting import tuned
from .calculation import Calculated, Calculation
from .estimation import Estimate
from .rows import joined_notes, point_record

# With a 95% interval, one sound point in twenty would be called inconsistent.
VERDICT_LEVEL = 0.999


@dataclass(frozen=True, kw_only=True)
class Comparison(Estimate):
    """An `Estimate`, the bound on its list misses, and whether both can be right.

    Attributes
    ----------
    curve : str or None
        The name of a measured curve, if its source gives one.
    fer : float or None
        None for a measured point that has a BER alone. Its verdict and distance are about that.
    method, bound_kind : str or None
        Those of the bound, if there is one.
    bound, log10_bound : float or None
        Its value, and the logarithm, which holds below the range of a float.
    bound_ber, log10_bound_ber : float or None
        The same for the calculated bit error rate, if that was asked for.
    verdict : str
        consistent, inconsistent, inconclusive or no bound; for a measured point above, on or
        below bound.
    distance_db : float or None
        How much more a measured point needs than the bound does, for the same FER.
    gap_db : float or None
        How much more the bound needs for the simulated rate of list misses.

    Examples
    --------
    >>> from rsbounds import Code, compare
    >>> (row,) = compare(Code(15, 11), "bm", ebn0=3)
    >>> row.bound_kind, row.verdict, abs(row.gap_db) < 0.2
    ('exact', 'consistent', True)
    """

    fer: float | None  # type: ignore[assignment]
    method: str | None = None
    bound_kind: str | None = None
    bound: float | None = None
    log10_bound: float | None = None
    bound_ber: float | None = optional()
    log10_bound_ber: float | None = optional()
    verdict: str = "no bound"
    distance_db: float | None = optional()
    gap_db: float | None = None
    curve: str | None = optional()
    _decoder: Algorithm | None = hidden()
    _link: Link | None = hidden()


def of_estimate(calculated: Calculated | None, estimate: Estimate) -> Comparison:
    """The verdict on a simulated point."""
    fields = {field.name: getattr(estimate, field.name) for field in dataclasses.fields(estimate)}
    if calculated is None:
        return Comparison(**fields)
    calculation, bound = calculated
    fields |= _bound_fields(calculated) | {"note": joined_notes(estimate.note, bound.note)}
    assert estimate._tally is not None
    misses, weighted = estimate._tally.misses, estimate.sampler == "importance"
    _, low, high = misses.interval(estimate._tally.frames, weighted, VERDICT_LEVEL)
    side = _side(low, high, bound.fer or 0.0, bound.relative_error)
    from_above, from_below = calculation.method.limits_misses(estimate.judge)
    if not {"above": from_above, "on": False, "below": from_below}[side]:
        return Comparison(**fields, verdict="consistent")
    shaky = weighted and (misses.effective < MIN_EFFECTIVE_ERRORS or not estimate.trusted)
    return Comparison(**fields, verdict="inconclusive" if shaky else "inconsistent")


def with_gap(calculated: Calculated | None, row: Comparison) -> Comparison:
    """The same row, with how much more the bound needs for its rate of list misses."""
    if calculated is None or not row.list_fer:
        return row
    try:
        distance = _distance_db(calculated[0], row.x, row.list_fer)
    except InputError as error:
        return dataclasses.replace(row, note=joined_notes(row.note, f"no gap: {error}"))
    return dataclasses.replace(row, gap_db=None if distance is None else 0.0 - distance)


def of_measurement(calculated: Calculated, row: Measurement) -> Comparison:
    """The verdict on a point of the user's own curve."""
    (calculation, bound), fields = calculated, _bound_fields(calculated)
    low = high = distance = None
    of_ber = row.fer is None
    least = most = rate = (row.ber if of_ber else row.fer) or 0.0
    if row.frames is not None and row.errors is not None:
        _, low, high = WeightedCount(row.errors).interval(row.frames, False)
        _, least, most = WeightedCount(row.errors).interval(row.frames, False, VERDICT_LEVEL)
    if of_ber:
        fields["note"] = joined_notes(
            f"held against the calculated BER, {bound.ber_kind}", bound.note
        )
    try:
        distance = _distance_db(calculation, row.x, rate, of_ber)
    except InputError as error:
        fields["note"] = joined_notes(fields["note"], f"no distance: {error}")
    value, slack = (bound.ber, bound.ber_relative_error) if of_ber else (bound.fer, 0.0)
    side = _side(least, most, value or math.ulp(0), slack or bound.relative_error)
    unseen = not rate and (side == "on" or row.frames is None)  # too few frames to tell
    point = tuned(Point(calculation.link, row.x), calculation.decoder)
    return Comparison(
        **vars(point_record(point, calculation.decoder, with_raw_ber=True)),
        **fields,
        kind="measured",
        judge="measured",
        sampler=None,
        frames=row.frames,
        errors=row.errors,
        fer=row.fer,
        low=low,
        high=high,
        ber=row.ber,
        verdict="inconclusive" if unseen else f"{side} bound",
        distance_db=distance,
        curve=row.curve or None,
    )


def _side(low: float, high: float, value: float, error: float) -> str:
    """Where an interval lies beside a calculated value with that relative error."""
    slack = error + 1e-9
    return "above" if low > value * (1 + slack) else "below" if high < value * (1 - slack) else "on"


def _bound_fields(calculated: Calculated) -> dict[str, Any]:
    calculation, bound = calculated
    return {
        "method": bound.method,
        "bound_kind": bound.kind,
        "bound": bound.fer,
        "log10_bound": bound.log10_fer,
        "bound_ber": bound.ber,
        "log10_bound_ber": bound.log10_ber,
        "note": bound.note,
        "_decoder": calculation.decoder,
        "_link": calculation.link,
    }


def _distance_db(
    calculation: Calculation, value: float, rate: float, of_ber: bool = False
) -> float | None:
    """How much more the point has than the method needs for that FER or BER."""
    point, flat = Point(calculation.link, value), 0.4 if of_ber else 0.999
    # A flat curve has no distance in dB, and nor has a channel without decibels.
    if not limits.SMALLEST_PROBABILITY <= rate <= flat or point.gain_over(point) is None:
        return None
    return calculation.solve(rate, value, 0.1, of_ber).gain_over(point)
