"""The limit of any code and decoder with as many bits and message bits: the meta-converse."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithm import Algorithm, PlotStyle
from ..channel_type import ChannelType

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...model.code import Code


class Limit(Algorithm):
    """The FER that no binary code of N·m bits and K·m message bits can beat, with any decoder."""

    name = "limit"
    title = "limit"
    summary = "the FER that no code of the same length and rate can beat"
    style = PlotStyle("#332288", "<")
    bound_channels = (ChannelType.SOFT, ChannelType.ERASURES, ChannelType.BIT_ERRORS)
    selects_from_list = False
    keeps_hard_decisions = False
    calculated_part = None

    def methods(self, code: Code, channel: ChannelType, group: int) -> list[Method]:
        from ...bounds.converse import log_erasure_converse, log_meta_converse
        from ...bounds.llr_table import llr_table
        from ...bounds.method import Method

        if channel is ChannelType.ERASURES:
            return [
                Method(
                    "converse", "lower bound", lambda bec: log_erasure_converse(code, bec.p, group)
                )
            ]
        return [
            Method("converse", "lower bound", lambda each: log_meta_converse(code, llr_table(each)))
        ]
