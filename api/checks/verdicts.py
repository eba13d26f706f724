"""The verdict on a simulated or measured error rate: whether that rate agrees with a bound."""

import dataclasses
import math
from typing import Literal

from ...formats.curves.points import Measurement
from ...model.errors import InputError
from ...model.tally import WeightedCount
from ...results.rates import Bound, Comparison
from ...simulation.runner import MIN_EFFECTIVE_ERRORS
from ..rates.calculation import Calculated, Calculation
from ..rates.targets import excess_db
from ..request.request import Target
from ..request.rows import joined_notes, point_record
from .estimation import Simulated

# With a 95% interval, one sound point in twenty would be called inconsistent.
VERDICT_LEVEL = 0.999


def compare_estimate(calculated: Calculated | None, simulated: Simulated) -> Comparison:
    """Return whether a simulated error rate agrees with its bound, or else "no bound"."""
    row = Comparison(**vars(simulated.row))
    if calculated is None:
        return row
    calculation, bound = calculated
    tally, weighted = simulated.tally, row.sampler == "importance"
    upper, lower = calculation.method.sides(simulated.judge)

    def contradicts(count: WeightedCount, value: float | None, is_lower: bool) -> bool:
        _, low, high = count.interval(tally.frames, weighted, VERDICT_LEVEL)
        side = _side(low, high, value or 0.0, bound.relative_error)
        return {"above": upper, "on": False, "below": is_lower}[side]

    against = [tally.misses] * contradicts(tally.misses, bound.list_miss, lower)
    against += [tally.errors] * (calculation.whole and contradicts(tally.errors, bound.fer, False))
    if not against:
        verdict = "no bound" if bound.no_useful_bound else "consistent"
    elif weighted and (against[-1].effective < MIN_EFFECTIVE_ERRORS or not row.trusted):
        verdict = "inconclusive"
    else:
        verdict = "inconsistent"
    return _with_bound(row, bound, verdict)


def with_gap(calculation: Calculation, row: Comparison) -> Comparison:
    """Add to a comparison the gap in dB between the bound and the simulated rate that it bounds."""
    if row.verdict == "no bound":
        return row
    simulated = row.fer if calculation.whole else row.list_fer
    try:
        excess = excess_db(calculation, row.x, Target("FER", simulated or 0.0))
    except InputError as error:
        return dataclasses.replace(row, note=joined_notes(row.note, f"no gap is given: {error}"))
    return dataclasses.replace(row, gap_db=None if excess is None else 0.0 - excess)


def compare_measurement(calculated: Calculated, seen: Measurement) -> Comparison:
    """Return whether a user's measured FER, or else BER, agrees with the calculated bound."""
    calculation, bound = calculated
    if seen.fer is None:
        observed, value = Target("BER", seen.ber or 0.0), bound.ber
        error = bound.ber_relative_error or bound.relative_error
        note = (
            f"the measured BER is compared with the calculated BER, whose kind is: {bound.ber_kind}"
        )
    else:
        observed, value, error, note = Target("FER", seen.fer), bound.fer, bound.relative_error, ""
    low = high = distance = None
    least, most = seen.span
    if seen.frames is not None and seen.errors is not None:
        _, low, high = WeightedCount(seen.errors).interval(seen.frames, False)
        _, least, most = WeightedCount(seen.errors).interval(seen.frames, False, VERDICT_LEVEL)
    try:
        distance = excess_db(calculation, seen.x, observed)
    except InputError as refusal:
        note = joined_notes(note, f"no distance is given: {refusal}")
    side = _side(least, most, value or math.ulp(0), error)
    too_few_frames = not observed.value and (side == "on" or seen.frames is None)
    point, tuned = calculation.tuned_at(seen.x)
    row = Comparison(
        **vars(point_record(point, calculation.decoder, tuned, with_raw_ber=True)),
        kind="measured",
        judge="measured",
        sampler=None,
        frames=seen.frames,
        errors=seen.errors,
        fer=seen.fer,
        low=low,
        high=high,
        ber=seen.ber,
        note=note,
        distance_db=distance,
        curve=seen.curve or None,
    )
    if bound.no_useful_bound:
        return _with_bound(row, bound, "no bound")
    return _with_bound(row, bound, "inconclusive" if too_few_frames else f"{side} bound")


def _side(low: float, high: float, value: float, error: float) -> Literal["above", "on", "below"]:
    """Return whether an interval is above, on or below `value` ± its relative `error`."""
    slack = error + 1e-9
    return "above" if low > value * (1 + slack) else "below" if high < value * (1 - slack) else "on"


def _with_bound(row: Comparison, bound: Bound, verdict: str) -> Comparison:
    return dataclasses.replace(
        row,
        method=bound.method,
        bound_kind=bound.kind,
        bound=bound.fer,
        log10_bound=bound.log10_fer,
        list_miss=bound.list_miss,
        log10_list_miss=bound.log10_list_miss,
        wrong_selection=bound.wrong_selection,
        log10_wrong_selection=bound.log10_wrong_selection,
        bound_ber=bound.ber,
        log10_bound_ber=bound.log10_ber,
        list_misses_only=bound.list_misses_only,
        note=joined_notes(row.note, bound.note),
        verdict=verdict,
    )
