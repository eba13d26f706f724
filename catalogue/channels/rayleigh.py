"""Fast Rayleigh fading."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.code import Code
from ..channel_model import EBN0, RAW_RATES, ChannelModel
from ..channel_type import ChannelType

if TYPE_CHECKING:
    from ...channels.base import Channel


@dataclass(frozen=True)
class RayleighModel(ChannelModel):
    """The fast Rayleigh fading channel, on which each bit fades independently."""

    name = "rayleigh"
    title = "fast Rayleigh fading"
    channel_type = ChannelType.SOFT
    axes = (EBN0._replace(most=300.0), *RAW_RATES)
    small_soft_gain = False

    def at(self, code: Code, value: float) -> Channel:
        from ...channels.rayleigh import Rayleigh

        return Rayleigh(value, code)
