"""The uncertainty of a FER that is calculated on a capture's channel."""

import dataclasses
import math

from ..catalogue.channels import CaptureModel
from ..catalogue.decoder_selection import BASELINE
from ..channels.captured import LEVELS, Captured
from ..results.rates import Bound
from .calculation import Calculated
from .rows import float_or_none, joined_notes

# In standard deviations. Log FER is concave in a count, so a whole one understates the slope.
_STEP = 0.2
_WIDEST_TRUSTED = 20  # the factor from a trusted FER to either end of its interval


def with_interval(calculated: Calculated) -> Bound:
    """Add a 95% interval and the capture's properties to a result, if its channel is a capture.

    The counts of a capture are nearly independent, so their effects on log FER add in squares.
    """
    calculation, row = calculated
    if not isinstance(model := calculation.link.model, CaptureModel):
        return row
    capture, log = model.capture, row.log10_fer * math.log(10)
    point, tuned = calculation.tuned_at(row.x)
    fixed = calculation._replace(method=calculation.method_of(tuned))
    channels = Captured.of(capture).perturbed(_STEP) if log > -math.inf else ()
    changes = (fixed.log_rate(each, "FER").log - log for each in channels)
    margin = 1.96 * math.hypot(*changes) / _STEP
    # Merging reliabilities into levels raises the FER, and half as many levels raise it four times
    # as much. In a long capture, that bias exceeds the margin.
    bias = max(fixed.log_rate(Captured.of(capture, LEVELS // 2), "FER").log - log, 0.0) / 3
    doubts = list(capture.doubts)
    if margin > math.log(_WIDEST_TRUSTED) and not doubts:
        times = math.ceil((margin / math.log(_WIDEST_TRUSTED / 3)) ** 2)
        doubts.append(f"the capture is too short for so low a FER: capture {times} times as much")
    notes = [f"do not trust the FER: {doubt}" for doubt in doubts]
    if "llr_scale" in calculation.decoder.settings:
        notes.append("KV needs true LLRs, so multiply them by the true LLR factor before decoding")
    hard = calculation.link.methods(BASELINE)[0].at(point.channel)[1]
    if calculation.decoder.selects_from_list and log > hard.log + 0.1:
        notes.append("the bound is above BM's FER, so the real decoder may be much better")
    return dataclasses.replace(
        row,
        kind=f"estimated {row.kind}" if "bound" in row.kind else "estimate",
        low=float_or_none(log - margin - bias) if capture.raw_ber else 0.0,
        high=float_or_none(min(log + margin, 0.0)),
        trusted=not doubts,
        capture_bits=capture.bits,
        true_llr_factor=capture.true_llr_factor,
        note=joined_notes(*notes, row.note),
    )
