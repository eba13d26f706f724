"""Maximum-likelihood decoding, by the union bound averaged over the code's binary images."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from ..algorithm import Algorithm, PlotStyle
from ..channel_type import ChannelType

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...model.code import Code


class MaximumLikelihood(Algorithm):
    """The maximum-likelihood decoder, which has an ensemble-average bound and cannot be run."""

    name = "ml"
    title = "ML"
    summary = "maximum likelihood, averaged over the code's binary images"
    style = PlotStyle("#882255", "d")
    bound_channels = (ChannelType.SOFT, ChannelType.ERASURES, ChannelType.BIT_ERRORS)
    selects_from_list = False
    keeps_hard_decisions = False
    failure = "is not the decoder's output"

    def methods(self, code: Code, channel: ChannelType, group: int) -> list[Method]:
        from ...bounds import union
        from ...bounds.method import Method

        kind = "upper bound, ensemble average"
        if channel is ChannelType.ERASURES:
            return [Method("union", kind, lambda bec: union.log_bec_union(code, bec.p, group))]
        if channel is ChannelType.BIT_ERRORS:
            return [Method("union", kind, lambda bsc: union.log_bsc_union(code, bsc.p))]
        return [Method("union", kind, functools.partial(union.log_soft_union, code))]


ALGORITHM = MaximumLikelihood
