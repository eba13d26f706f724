"""The calculated rate of undetected errors: frames that BM passes on as good, but are wrong."""

import dataclasses
import math

from ..bounds.undetected import log_lightest_words, log_undetected
from ..catalogue.algorithm import Algorithm
from ..catalogue.channel_type import ChannelType
from ..catalogue.link import Point
from ..decoder.binary_weights import best_weights, can_count, modelled_weights
from ..model.errors import InputError, warn
from ..results.rates import Bound
from .request import Request
from .rows import joined_notes, rate_cells


def check_undetected(request: Request) -> None:
    """Refuse a request in which no undetected errors can be calculated, and warn of empty rows."""
    link = request.links[0]
    others = [each.label for each in request.decoders if each.correction_radius(link.code) is None]
    if link.model.channel_type is ChannelType.BURSTS:
        raise InputError(
            "undetected errors can be calculated only for independent errors: simulate the bursts "
            "with `undetected=True`"
        )
    why = "undetected errors can be calculated only for BM"
    if len(others) == len(request.decoders):
        raise InputError(f"{why}, and not for {others[0]}: simulate it with `undetected=True`")
    if others:
        warn(f"{why}, so that column is empty for {', '.join(others)}: simulate to count them")


def with_undetected(row: Bound, point: Point, decoder: Algorithm) -> Bound:
    """Add the rate of undetected errors to a result, if the decoder is BM."""
    code, log_p = point.link.code, point.channel.log_raw_ber
    if (radius := decoder.correction_radius(code)) is None or log_p is None:
        return row
    if point.link.model.channel_type is ChannelType.ERASURES or log_p == -math.inf:
        return dataclasses.replace(row, undetected=0.0, undetected_kind="exact")
    log, note = log_undetected(code, radius, log_p).log, ""
    weights = best_weights(code) if can_count(code) else modelled_weights(code)
    lightest = log_lightest_words(code, radius, log_p, weights.log_counts[code.redundancy + 1])
    if lightest > log + math.log(1.5):
        note = (
            "undetected errors may be more common than stated: single bit errors reach this "
            f"code's lightest words about {math.exp(lightest - log):.2g} times as often as the "
            "uniform symbol errors that the calculation assumes"
        )
    undetected, log10 = rate_cells(log)
    return dataclasses.replace(
        row,
        undetected=undetected,
        log10_undetected=log10,
        undetected_kind="approximation, uniform error values",
        note=joined_notes(row.note, note),
    )
