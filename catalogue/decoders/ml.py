"""Maximum-likelihood decoding, by bounds on the code's own binary weights."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from ...model.methods import ESTIMATED_WEIGHTS
from ..algorithm import Algorithm, PlotStyle
from ..channel_type import ChannelType
from .bm import BerlekampMassey

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...model.code import Code


class MaximumLikelihood(Algorithm):
    """The maximum-likelihood decoder, which has bounds and cannot be run."""

    name = "ml"
    title = "ML"
    summary = "maximum likelihood, the best decoder of this code"
    style = PlotStyle("#882255", "d")
    bound_channels = (ChannelType.SOFT, ChannelType.ERASURES, ChannelType.BIT_ERRORS)
    selects_from_list = False
    keeps_hard_decisions = False
    calculated_part = "wrong_selection"
    fallback_method = "union"

    def methods(self, code: Code, channel: ChannelType, group: int) -> list[Method]:
        from ...bounds import union
        from ...bounds.method import Evaluate, Method
        from ...decoder.binary_weights import can_count
        from ..ml_fer import ml_fer

        ensemble: dict[ChannelType, Evaluate] = {
            ChannelType.ERASURES: lambda bec: union.log_bec_union(code, bec.p, group),
            ChannelType.BIT_ERRORS: lambda bsc: union.log_bsc_union(code, bsc.p),
            ChannelType.SOFT: functools.partial(union.log_soft_union, code),
        }
        kind = "upper bound" if can_count(code, group) else ESTIMATED_WEIGHTS
        # No decoder of the same channel output has a lower mean FER than ML, however ML breaks
        # ties. BM sees only the signs and the erasures of that output, so the cap always holds.
        (bm,) = BerlekampMassey().methods(code, channel, group)
        return [
            Method("combined", kind, lambda each: ml_fer(code, each).fer, cap=bm),
            Method("union", "upper bound, ensemble average", ensemble[channel]),
        ]
