"""Decoding regions, and checks of whether given numbers of errors and erasures are decodable."""

import dataclasses
import math
from collections.abc import Sequence
from fractions import Fraction

from ...catalogue.algorithm import Algorithm, HasRegion
from ...catalogue.decoder_selection import DecoderSelection
from ...catalogue.decoders import unsupported
from ...model.code import Code
from ...model.errors import InputError, warn, whole_number
from ...regions.region import Region
from ...results.regions import PatternCheck, RegionStep
from ..request.rows import decoder_record

_THEOREMS = {6: "M = inf", 7: "M = 2", 8: "a finite M"}  # the multiplicity that each is about


def region_of(code: Code, decoder: Algorithm, theorem: int | None = None) -> Region:
    """Return a decoder's exact decoding region, or the region that a theorem of [JN] guarantees."""
    if theorem is None:
        if not isinstance(decoder, HasRegion):
            raise unsupported(
                decoder, "error-and-erasure region", lambda each: issubclass(each, HasRegion)
            )
        return decoder.region(code)
    if theorem not in _THEOREMS:
        raise InputError(f"theorem {theorem} of the paper gives no decoding region: use 6, 7 or 8")
    found = decoder.region(code).by_theorem(theorem) if isinstance(decoder, HasRegion) else None
    if found is None:
        raise InputError(
            f"theorem {theorem} is not about {decoder.label}, but about BGMD at "
            f"{_THEOREMS[theorem]}: choose that decoder, or leave out `theorem=`"
        )
    return found


def decoders_for_theorem(selection: DecoderSelection, theorem: int | None) -> tuple[Algorithm, ...]:
    """Return the selected decoders, with M = ∞ by default if Theorem 6 of [JN] is asked for."""
    if theorem == 6 and not selection.has_multiplicity and selection.takes_multiplicity:
        selection = selection._replace(settings={**selection.settings, "multiplicity": [math.inf]})
    return selection.algorithms()


def region_steps(
    code: Code, decoders: Sequence[Algorithm], theorem: int | None, exact: bool
) -> list[RegionStep]:
    """Return the largest decodable number of errors, for each decoder and number of erasures."""
    steps = []
    for decoder in decoders:
        region = region_of(code, decoder, theorem)
        own = [
            RegionStep(
                **vars(decoder_record(code, decoder)),
                theorem=theorem,
                kind=region.step_kind(errors, erasures),
                unit=region.steps.unit,
                erasures=erasures,
                max_errors=errors,
                exact=region.limit(erasures) if exact else None,
            )
            for erasures, errors in enumerate(region.steps.max_errors)
        ]
        if exact and all(step.exact is None for step in own):
            warn(f"`exact=True` has no effect on {decoder.label}, whose region has no formula")
        steps += own
    return steps


def pattern_checks(
    code: Code, decoders: Sequence[Algorithm], errors: int, erasures: int
) -> list[PatternCheck]:
    """Return, for each decoder, whether all patterns of so many errors and erasures decode."""
    errors, erasures = whole_number("errors", errors, 0), whole_number("erasures", erasures, 0)
    if errors + erasures > code.bits:
        raise InputError(
            f"{errors} errors and {erasures} erasures do not fit: {code} has {code.bits} bits"
        )
    return [_check(code, decoder, errors, erasures) for decoder in decoders]


def _check(code: Code, decoder: Algorithm, errors: int, erasures: int) -> PatternCheck:
    region = region_of(code, decoder)
    worst = region.worst_case(errors, erasures)
    check = PatternCheck(
        **vars(decoder_record(code, decoder)),
        kind=region.pattern_kind(errors, erasures),
        errors=errors,
        erasures=erasures,
        decodable=worst[0].decodable if worst else region.steps.contains(errors, erasures),
    )
    if not worst:
        return check
    sides, least = worst
    score, cost, monomials = (float(v) if isinstance(v, Fraction) else v for v in sides)
    return dataclasses.replace(
        check, score=score, cost=cost, monomials=monomials, min_multiplicity=least
    )
