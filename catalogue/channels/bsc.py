"""The binary symmetric channel (BSC)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.axis import Axis
from ...model.code import Code
from ..channel_model import RAW_RATES, TINY, ChannelModel
from ..channel_type import ChannelType
from ..decoder_selection import RequestedDecoder
from ..decoders.bm import BerlekampMassey
from ..decoders.gs import GuruswamiSudan
from ..decoders.optimal import OptimalAssignment

if TYPE_CHECKING:
    from ...channels.base import Channel


@dataclass(frozen=True)
class BscModel(ChannelModel):
    """The binary symmetric channel, which flips each bit with probability p."""

    name = "bsc"
    title = "BSC"
    channel_type = ChannelType.BIT_ERRORS
    axes = (Axis("p", "crossover probability p", TINY, 0.5), *RAW_RATES)

    def at(self, code: Code, value: float) -> Channel:
        from ...channels.bsc import Bsc

        return Bsc(value)

    def gain_db(self, own: float, other: float) -> float | None:
        """Return the dB gain between two crossover probabilities, as hard-decision BPSK."""
        from scipy import special

        if max(own, other) >= 0.5:
            return None
        return 20 * math.log10(special.ndtri(other) / special.ndtri(own))

    def compared_decoders(self, multiplicity_given: bool) -> list[RequestedDecoder]:
        return [BerlekampMassey, GuruswamiSudan, OptimalAssignment]
