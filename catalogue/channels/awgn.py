"""Additive white Gaussian noise (AWGN), on BPSK, PAM or QAM."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.channel_settings import MODULATIONS
from ...model.code import Code
from ...model.errors import InputError
from ..channel_model import EBN0, RAW_RATES, SNR, ChannelModel, OpenSetting
from ..channel_type import ChannelType

if TYPE_CHECKING:
    from ...channels.base import Channel


@dataclass(frozen=True)
class AwgnModel(ChannelModel):
    """The AWGN channel, with a Gray-mapped modulation and an optional LLR quantiser."""

    name = "awgn"
    title = "AWGN"
    channel_type = ChannelType.SOFT
    axes = (EBN0, SNR._replace(least=-30.0, most=50.0), *RAW_RATES)

    modulation: str
    llr_bits: float | None
    llr_step: float | None

    def at(self, code: Code, value: float) -> Channel:
        from ...channels.awgn import Awgn
        from ...channels.pam import Pam, mean_power
        from ...channels.quantised import Quantised

        bits, snr = MODULATIONS[self.modulation], value + self.snr_over_ebn0(code)
        pam = Pam(bits, math.sqrt(mean_power(bits) / 10 ** (snr / 10)))
        if self.llr_bits is None or self.llr_bits == math.inf:
            return Awgn(value, code) if bits == 1 else pam
        # A step stays open only where it cannot matter: for hard decisions, and for 1-bit LLRs.
        return Quantised(pam, int(self.llr_bits), self.llr_step or 1.0)

    @property
    def bits_per_signal(self) -> int:
        return MODULATIONS[self.modulation] * (2 if self.modulation.startswith("q") else 1)

    @property
    def has_step(self) -> bool:
        """Whether the LLRs are quantised to several magnitudes, so the step size matters."""
        return 1 < (self.llr_bits or 0) < math.inf

    @property
    def open_setting(self) -> OpenSetting | None:
        if self.llr_bits is None or not self.has_step or self.llr_step is not None:
            return None
        thresholds = 2 ** (self.llr_bits - 1) - 1
        return OpenSetting("llr_step", 0.03 / thresholds, 3.0 / thresholds)

    @classmethod
    def without_idle_settings(cls, models: Sequence[AwgnModel]) -> Sequence[AwgnModel]:
        if models[0].llr_step is not None and not any(model.has_step for model in models):
            raise InputError("`llr_step=` is for a quantiser: give `llr_bits=` too, of 2 or more")
        return [m if m.has_step else dataclasses.replace(m, llr_step=None) for m in models]

    def snr_over_ebn0(self, code: Code) -> float:
        return 10 * math.log10(2 * MODULATIONS[self.modulation] * code.rate)
