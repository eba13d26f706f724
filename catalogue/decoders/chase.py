"""Chase-2 decoding, which runs BM after each way to flip the least reliable bits."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.setting import count_setting
from ...regions.bounded import ChaseRegion
from ..algorithm import FrameCost, HasRealDecoder, HasRegion, PlotStyle
from ..channel_type import ChannelType

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region


@dataclass(frozen=True)
class Chase(HasRegion, HasRealDecoder):
    """The Chase-2 decoder, which runs BM on each test pattern of the least reliable bits."""

    name = "chase"
    title = "Chase-2({test_bits} bits)"
    summary = "Chase-2, which flips the least reliable bits"
    style = PlotStyle("#56B4E9", "v")
    lists_bm_word = True
    bound_channels = (ChannelType.SOFT,)

    test_bits: int = count_setting(
        4, "test bits", "Chase flips this many of the least reliable bits"
    )

    def region(self, code: Code) -> Region:
        return ChaseRegion(code, self.test_bits)

    def methods(self, code: Code, channel: ChannelType, group: int) -> list[Method]:
        from ...bounds.method import Method
        from ...bounds.order_statistics import chase
        from ...bounds.region_methods import capped_by_bm, staircase_methods

        tight = Method(
            "tight",
            "exact",
            functools.partial(chase.log_chase, code, self.test_bits),
            exact_for=("decoder",),
            check_size=functools.partial(chase.check_chase, code),
        )
        by_region = staircase_methods(code, self.region(code).trials, "upper bound")
        return [tight, *capped_by_bm(code, by_region)]

    def can_select_wrongly(self, code: Code, channel: ChannelType) -> bool:
        return self.test_bits > 0

    def frame_cost(self, code: Code) -> FrameCost:
        return FrameCost(2 ** min(self.test_bits, code.bits), 0)

    def real_decoder(self, code: Code) -> RealDecoder:
        from ...decoder.real import BoundedDistanceDecoder

        return BoundedDistanceDecoder(code, self.label, test_bits=self.test_bits)
