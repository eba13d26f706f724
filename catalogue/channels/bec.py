"""The binary erasure channel (BEC)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.axis import Axis
from ...model.code import Code
from ...model.errors import InputError
from ..channel_model import RAW_RATES, TINY, ChannelModel
from ..channel_type import ChannelType
from ..decoder_selection import RequestedDecoder
from ..decoders.bgmd import Bgmd
from ..decoders.bm import BerlekampMassey
from ..decoders.kv import KoetterVardy

if TYPE_CHECKING:
    from ...channels.base import Channel


@dataclass(frozen=True)
class BecModel(ChannelModel):
    """The binary erasure channel, which erases single bits or groups of bits."""

    name = "bec"
    title = "BEC"
    channel_type = ChannelType.ERASURES
    axes = (Axis("p", "erasure probability p", TINY, 1 - 1e-9), *RAW_RATES)

    group: int

    def at(self, code: Code, value: float) -> Channel:
        from ...channels.bec import Bec

        return Bec(value, self.group)

    @property
    def erased_together(self) -> int:
        return self.group

    def check_code(self, code: Code) -> None:
        if code.m % self.group:
            divisors = ", ".join(str(size) for size in range(1, code.m + 1) if code.m % size == 0)
            raise InputError(
                f"group = {self.group} does not divide m = {code.m}: use one of {divisors}"
            )

    def compared_decoders(self, multiplicity_given: bool) -> list[RequestedDecoder]:
        return [BerlekampMassey, KoetterVardy(), Bgmd if multiplicity_given else Bgmd(math.inf)]
