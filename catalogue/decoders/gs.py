"""Guruswami-Sudan: the codewords within its radius of the hard decisions."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING

from ...regions.algebraic import GuruswamiSudanRegion
from ..family import Family, Look, Multiplicity
from ..shared import hard_bounds, region_radii

if TYPE_CHECKING:
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region
    from ...simulation.judges import Judge
    from ..decoder import Decoder


def _region(code: Code, decoder: Decoder) -> Region:
    return GuruswamiSudanRegion(code, decoder.scale)


def _real(code: Code, decoder: Decoder) -> RealDecoder:
    from ...decoder.multiplicities.rules import gs_schedule
    from ...decoder.real import AlgebraicDecoder

    rule = functools.partial(gs_schedule, code, decoder.scale)
    return AlgebraicDecoder(code, decoder.label, rule, decoder.scale, within_radius=True)


def _condition(code: Code, decoder: Decoder) -> Judge:
    from ...decoder.multiplicities.rules import gs_schedule
    from ...simulation.judges import ScheduleJudge

    rule = functools.partial(gs_schedule, code, decoder.scale)
    return ScheduleJudge(code, rule, decoder.unlimited)


FAMILY = Family(
    name="gs",
    title="GS",
    summary="Guruswami-Sudan",
    look=Look("#777777", "X"),
    multiplicity=Multiplicity(math.inf, "whole"),
    region=_region,
    radii=region_radii(_region),
    bounds=hard_bounds(_region, exact_for=("condition", "region")),
    real=_real,
    condition=_condition,
)
