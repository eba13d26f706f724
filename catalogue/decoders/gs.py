"""Guruswami-Sudan decoding, which lists the codewords within its radius of the hard decisions."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...regions.algebraic import GuruswamiSudanRegion
from ..algorithm import (
    FrameCost,
    HasCondition,
    HasRealDecoder,
    PlotStyle,
    interpolation_cost,
    multiplicity_setting,
)
from ..channel_type import ChannelType
from ..region_based import HardDecision, RadiiFromRegion

if TYPE_CHECKING:
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region
    from ...simulation.judges import Judge


@dataclass(frozen=True)
class GuruswamiSudan(HardDecision, RadiiFromRegion, HasRealDecoder, HasCondition):
    """The Guruswami-Sudan list decoder of hard decisions, with multiplicity M."""

    name = "gs"
    title = "GS M={multiplicity}"
    summary = "Guruswami-Sudan list decoding of the hard decisions"
    style = PlotStyle("#777777", "X")
    lists_bm_word = True
    exact_for = ("condition", "region")

    multiplicity: float = multiplicity_setting(math.inf, name, "whole")

    def region(self, code: Code) -> Region:
        return GuruswamiSudanRegion(code, self.multiplicity)

    def can_select_wrongly(self, code: Code, channel: ChannelType) -> bool:
        beyond_half = self.region(code).steps.max_errors[0] > code.redundancy // 2
        return beyond_half and channel is not ChannelType.ERASURES

    def frame_cost(self, code: Code) -> FrameCost:
        return FrameCost(1, interpolation_cost(code, self.multiplicity))

    def real_decoder(self, code: Code) -> RealDecoder:
        from ...decoder.real import AlgebraicDecoder
        from ...decoder.schedule import gs_schedule

        rule = functools.partial(gs_schedule, code, self.multiplicity)
        return AlgebraicDecoder(code, self.label, rule, self.multiplicity, within_radius=True)

    def condition(self, code: Code) -> Judge:
        from ...decoder.schedule import gs_schedule
        from ...simulation.judges import ScheduleJudge

        rule = functools.partial(gs_schedule, code, self.multiplicity)
        return ScheduleJudge(code, rule, self.infinite_cost)
