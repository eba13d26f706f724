"""A user's own decoders: a staircase, and a multiplicity rule."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from ...model.rule import Rule
from ...model.staircase import Staircase
from ...regions.bounded import StaircaseRegion
from ..family import Family, Look, Sort
from ..shared import staircase_bounds

if TYPE_CHECKING:
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region
    from ...simulation.judges import Judge
    from ..decoder import Decoder


def _region(code: Code, decoder: Decoder) -> Region:
    assert isinstance(decoder.custom, Staircase)
    return StaircaseRegion(code, decoder.custom)


def _real(code: Code, decoder: Decoder) -> RealDecoder:
    from ...decoder.multiplicities.rules import user_schedule
    from ...decoder.real import AlgebraicDecoder

    assert isinstance(decoder.custom, Rule)
    return AlgebraicDecoder(
        code, decoder.label, functools.partial(user_schedule, code, decoder.custom), None
    )


def _condition(code: Code, decoder: Decoder) -> Judge:
    from ...decoder.multiplicities.rules import user_schedule
    from ...simulation.judges import ScheduleJudge

    assert isinstance(decoder.custom, Rule)
    return ScheduleJudge(code, functools.partial(user_schedule, code, decoder.custom))


LOOK = Look("#555555", "8")
STAIRCASE = Family(
    name="staircase",
    title="staircase",
    summary="erases the least reliable positions, and succeeds within a staircase",
    look=LOOK,
    region=_region,
    bounds={Sort.SOFT: staircase_bounds(_region, "exact")},
    selects=False,
)
RULE = Family(
    name="rule",
    title="rule",
    summary="algebraic decoding, with the multiplicities that a function gives",
    look=LOOK,
    real=_real,
    condition=_condition,
)
