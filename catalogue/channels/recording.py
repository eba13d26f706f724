"""The two magnetic recording channels."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...model.code import Code
from ..channel_model import SNR, ChannelModel
from ..channel_type import ChannelType

if TYPE_CHECKING:
    from ...channels.base import Channel


class LongitudinalModel(ChannelModel):
    """The longitudinal magnetic recording channel of docs/recording.md."""

    name = "longitudinal"
    title = "longitudinal recording"
    channel_type = ChannelType.MEMORY
    axes = (SNR,)

    def at(self, code: Code, value: float) -> Channel:
        from ...channels.recording import Longitudinal

        return Longitudinal.at(value, code)


class PerpendicularModel(ChannelModel):
    """The perpendicular magnetic recording channel of docs/recording.md."""

    name = "perpendicular"
    title = "perpendicular recording"
    channel_type = ChannelType.MEMORY
    axes = (SNR,)

    def at(self, code: Code, value: float) -> Channel:
        from ...channels.recording import Perpendicular

        return Perpendicular.at(value, code)
