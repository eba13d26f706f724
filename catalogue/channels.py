"""One class for each channel. The fields of a class are the channel's settings."""

from __future__ import annotations

import dataclasses
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from ..model import limits
from ..model.axis import Axis
from ..model.channel_settings import CHANNEL_SETTINGS, MODULATIONS
from ..model.code import Code
from ..model.errors import InputError
from ..model.llr_channel import LlrChannel
from ..model.setting import SettingValue
from .channel_type import ChannelType
from .decoder_selection import DEFAULT_DECODER, HARD_AND_SOFT, Candidate
from .decoders.bgmd import Bgmd
from .decoders.bm import BerlekampMassey
from .decoders.gs import GuruswamiSudan
from .decoders.kv import KoetterVardy
from .decoders.optimal import OptimalAssignment

if TYPE_CHECKING:
    from ..channels.base import Channel
    from ..results.capture import Capture

_TINY = limits.SMALLEST_PROBABILITY
EBN0 = Axis("ebn0", "Eb/N0 (dB)", -30.0, 40.0, in_decibels=True)
SNR = Axis("snr", "SNR (dB)", 0.0, 40.0, in_decibels=True)
RAW_BER = Axis("raw_ber", "bit error rate before decoding", _TINY, 0.499)
RAW_SER = Axis("raw_ser", "symbol error rate before decoding", _TINY, 0.999)
RAW_RATES = (RAW_BER, RAW_SER)


class OpenSetting(NamedTuple):
    """A channel setting to optimise, such as a quantiser's step, and the range to search."""

    name: str
    least: float
    most: float


class _Description:
    """A channel's name, its title, and the parameters, such as Eb/N0, that can set its noise."""

    name: str
    title: str
    axes: tuple[Axis, ...]  # the parameters that can give a point; the first is the main axis


@dataclass(frozen=True)
class ChannelModel(_Description, ABC):
    """A channel with its settings, at a noise level that is yet to be chosen."""

    channel_type: ClassVar[ChannelType]
    default_decoder: ClassVar[Candidate] = DEFAULT_DECODER  # of `simulate` and `compare`
    hard_only_reason: ClassVar[str] = ""  # why the channel takes no soft decoder, if it takes none
    # Soft decoders need nearly as many dB as BM, so a search for a target may start at BM's point.
    small_soft_gain: ClassVar[bool] = True
    storable: ClassVar[bool] = True  # the name and the settings identify the channel in a store

    @abstractmethod
    def at(self, code: Code, value: float) -> Channel:
        """Return the channel at a noise level, such as an Eb/N0, for this code's rate."""

    @classmethod
    def setting_names(cls) -> list[str]:
        """Return the keywords of the settings that the channel has."""
        return [field.name for field in dataclasses.fields(cls) if field.name in CHANNEL_SETTINGS]

    @property
    def settings(self) -> dict[str, SettingValue]:
        """The values of the channel's settings, by keyword."""
        return {name: getattr(self, name) for name in self.setting_names()}

    @property
    def changed_settings(self) -> dict[str, SettingValue]:
        """The values of the settings that differ from their defaults, by keyword."""
        return {k: v for k, v in self.settings.items() if v != CHANNEL_SETTINGS[k].default}

    @property
    def erased_together(self) -> int:
        """The number of bits that the channel erases as one group."""
        return 1

    @property
    def bits_per_signal(self) -> int:
        """The number of bits that one transmitted signal carries."""
        return 1

    @property
    def open_setting(self) -> OpenSetting | None:
        """The channel setting, if any, to optimise for each decoder and noise level."""
        return None

    def check_code(self, code: Code) -> None:
        """Refuse a code that does not suit the channel's settings."""
        return

    def log_raw_rate(self, axis: Axis, code: Code, value: float) -> float:
        """Return the log raw BER or raw SER, as `axis` says, at a noise level such as an Eb/N0."""
        channel = self.at(code, value)
        log = channel.log_raw_ber if axis == RAW_BER else channel.log_raw_ser(code.m)
        assert log is not None
        return log

    def snr_over_ebn0(self, code: Code) -> float | None:
        """Return SNR minus Eb/N0 in dB, or None unless the channel defines both."""
        return None

    def gain_db(self, own: float, other: float) -> float | None:
        """Return the gain in dB of operating point `own` over `other`, or None without dB."""
        return other - own if self.axes[0].in_decibels else None

    def compared_decoders(self, multiplicity_given: bool) -> list[Candidate]:
        """Return the decoders whose FER is calculated on this channel if the user names none."""
        return [self.default_decoder]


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
        from ..channels.awgn import Awgn
        from ..channels.pam import Pam, mean_power
        from ..channels.quantised import Quantised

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

    def snr_over_ebn0(self, code: Code) -> float:
        return 10 * math.log10(2 * MODULATIONS[self.modulation] * code.rate)


class RayleighModel(ChannelModel):
    """The fast Rayleigh fading channel, on which each bit fades independently."""

    name = "rayleigh"
    title = "fast Rayleigh fading"
    channel_type = ChannelType.SOFT
    axes = (EBN0._replace(most=300.0), *RAW_RATES)
    small_soft_gain = False

    def at(self, code: Code, value: float) -> Channel:
        from ..channels.rayleigh import Rayleigh

        return Rayleigh(value, code)


@dataclass(frozen=True)
class BecModel(ChannelModel):
    """The binary erasure channel, which erases single bits or groups of bits."""

    name = "bec"
    title = "BEC"
    channel_type = ChannelType.ERASURES
    axes = (Axis("p", "erasure probability p", _TINY, 1 - 1e-9), *RAW_RATES)

    group: int

    def at(self, code: Code, value: float) -> Channel:
        from ..channels.bec import Bec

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

    def compared_decoders(self, multiplicity_given: bool) -> list[Candidate]:
        return [BerlekampMassey, KoetterVardy(), Bgmd if multiplicity_given else Bgmd(math.inf)]


class BscModel(ChannelModel):
    """The binary symmetric channel, which flips each bit with probability p."""

    name = "bsc"
    title = "BSC"
    channel_type = ChannelType.BIT_ERRORS
    axes = (Axis("p", "crossover probability p", _TINY, 0.5), *RAW_RATES)

    def at(self, code: Code, value: float) -> Channel:
        from ..channels.bsc import Bsc

        return Bsc(value)

    def gain_db(self, own: float, other: float) -> float | None:
        """Return the dB gain between two crossover probabilities, as hard-decision BPSK."""
        from scipy import special

        if max(own, other) >= 0.5:
            return None
        return 20 * math.log10(special.ndtri(other) / special.ndtri(own))

    def compared_decoders(self, multiplicity_given: bool) -> list[Candidate]:
        return [BerlekampMassey, GuruswamiSudan, OptimalAssignment]


@dataclass(frozen=True)
class BurstModel(ChannelModel):
    """The hard-decision channel on which errors propagate in bursts."""

    name = "burst"
    title = "bursts"
    channel_type = ChannelType.BURSTS
    axes = (Axis("p", "probability p that a burst starts", _TINY, 0.5), *RAW_RATES)
    default_decoder = BerlekampMassey
    hard_only_reason = "the model gives the positions of errors, but no reliabilities"

    modulation: str
    propagation: float
    interleave: int
    precoding: bool

    def __post_init__(self) -> None:
        if self.propagation is None:
            raise InputError(
                "channel burst needs the probability that an error propagates: give one, such as "
                "`propagation=0.75`, or use the channel bsc"
            )
        if self.modulation not in ("bpsk", "pam4"):
            raise InputError(f"channel burst has no model of {self.modulation}: use bpsk or pam4")

    def at(self, code: Code, value: float) -> Channel:
        from ..channels.burst import Burst

        return Burst(
            value, self.propagation, code, self.bits_per_signal, self.interleave, self.precoding
        )

    @property
    def bits_per_signal(self) -> int:
        return MODULATIONS[self.modulation]

    def check_code(self, code: Code) -> None:
        if code.m % self.bits_per_signal:
            raise InputError(
                f"a code symbol of m = {code.m} bits does not fill a whole number of "
                f"{self.modulation} symbols: use bpsk, or an even `m=`"
            )


class LongitudinalModel(ChannelModel):
    """The longitudinal magnetic recording channel of docs/recording.md."""

    name = "longitudinal"
    title = "longitudinal recording"
    channel_type = ChannelType.MEMORY
    axes = (SNR,)

    def at(self, code: Code, value: float) -> Channel:
        from ..channels.recording import Longitudinal

        return Longitudinal.at(value, code)


class PerpendicularModel(ChannelModel):
    """The perpendicular magnetic recording channel of docs/recording.md."""

    name = "perpendicular"
    title = "perpendicular recording"
    channel_type = ChannelType.MEMORY
    axes = (SNR,)

    def at(self, code: Code, value: float) -> Channel:
        from ..channels.recording import Perpendicular

        return Perpendicular.at(value, code)


_MODELS: tuple[type[ChannelModel], ...] = (
    AwgnModel,
    RayleighModel,
    BecModel,
    BscModel,
    BurstModel,
    LongitudinalModel,
    PerpendicularModel,
)
CHANNELS = {model.name: model for model in _MODELS}
DEFAULT_CHANNEL = AwgnModel.name
# The parameters that can give the points, with the widest range that a user's channel may have.
AXES = {
    axis.name: axis
    for axis in (
        EBN0._replace(most=300.0),
        SNR._replace(least=-30.0, most=300.0),
        Axis("p", "p", _TINY, 1 - 1e-9),
        *RAW_RATES,
    )
}


@dataclass(frozen=True)
class UserModel(ChannelModel):
    """The channel that a user defines by the distribution of its LLR."""

    channel_type = ChannelType.SOFT
    small_soft_gain = False
    storable = False

    source: LlrChannel

    def __post_init__(self) -> None:
        name = self.source.name
        if name.lower() in CHANNELS:
            raise InputError(f"the channel name {name} is built in: give your channel another name")
        vars(self).update(name=name, title=name, axes=(AXES[self.source.parameter], *RAW_RATES))

    def at(self, code: Code, value: float) -> Channel:
        from ..channels.distribution import DistributionChannel

        try:
            return DistributionChannel(self.source.distribution(value, code.rate))
        except InputError as error:
            point = f"{self.source.parameter} = {value:g}"
            raise InputError(f"{self.name} at {point}: {error}") from None


@dataclass(frozen=True)
class CaptureModel(ChannelModel):
    """The channel that a capture of LLRs shows. Its one point is the capture's raw BER."""

    name = "capture"
    title = "capture"
    channel_type = ChannelType.SOFT
    axes = (RAW_BER,)
    storable = False

    capture: Capture

    def at(self, code: Code, value: float) -> Channel:
        from ..channels.captured import Captured

        return Captured.of(self.capture)

    def compared_decoders(self, multiplicity_given: bool) -> list[Candidate]:
        return list(HARD_AND_SOFT)
