"""One entry for each channel."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from ..model import limits
from ..model.axis import Axis
from ..model.llr_channel import LlrChannel
from . import channel_settings as settings
from .channel_type import ChannelType
from .decoders.bgmd import Bgmd
from .decoders.gs import GuruswamiSudan
from .decoders.kv import KoetterVardy
from .decoders.optimal import OptimalAssignment
from .selection import BASELINE, DEFAULT_DECODER, Candidate
from .setting import Setting

if TYPE_CHECKING:
    from ..channels.base import Channel
    from .link import Link


@dataclass(frozen=True, kw_only=True)
class ChannelKind:
    """The channels of one name."""

    name: str
    title: str
    sort: ChannelType
    axes: tuple[Axis, ...]  # the first is the usual one
    model: Callable[[Link, float], Channel]  # at a value on the usual axis
    settings: tuple[Setting, ...] = ()
    check: Callable[[Link], None] = lambda link: None  # refuses what makes no sense together
    # How many dB less one point needs than another, if the channel has decibels.
    gain_db: Callable[[Link, float, float], float | None] = lambda link, own, other: other - own
    # What `bound` compares by default, with -M or without.
    decoders: Callable[[bool], list[Candidate]] = lambda with_multiplicity: [DEFAULT_DECODER]
    snr_over_ebn0: Callable[[Link], float] | None = None  # in dB, if it has both axes
    # The setting that is best chosen anew for each decoder and point, and its range, if one is.
    tunable: Callable[[Link], tuple[Setting, float, float] | None] = lambda link: None
    decoder: Candidate = DEFAULT_DECODER  # what `simulate` and `compare` take by default
    hard_only: str = ""  # why it takes no decoder but those with a bound on it, if so
    steep: bool = True  # soft decoders need nearly as many dB as BM, so a search may start there


def _awgn(link: Link, value: float) -> Channel:
    from ..channels.awgn import Awgn
    from ..channels.pam import Pam, mean_power
    from ..channels.quantised import Quantised

    bits, llr_bits = settings.axis_bits(link), link.settings[settings.LLR_BITS.name] or math.inf
    pam = Pam(bits, math.sqrt(mean_power(bits) / 10 ** ((value + _snr_over_ebn0(link)) / 10)))
    if llr_bits == math.inf:
        return Awgn(value, link.code) if bits == 1 else pam
    # A step is left open only where it cannot matter: for hard decisions, and for one bit.
    return Quantised(pam, int(llr_bits), link.settings[settings.LLR_STEP.name] or 1.0)


def _snr_over_ebn0(link: Link) -> float:
    return 10 * math.log10(2 * settings.axis_bits(link) * link.code.rate)


def _step_range(link: Link) -> tuple[Setting, float, float] | None:
    if not settings.has_step(link):
        return None
    cuts = 2 ** (link.settings[settings.LLR_BITS.name] - 1) - 1
    return settings.LLR_STEP, 0.03 / cuts, 3.0 / cuts


def _rayleigh(link: Link, value: float) -> Channel:
    from ..channels.rayleigh import Rayleigh

    return Rayleigh(value, link.code)


def _bec(link: Link, value: float) -> Channel:
    from ..channels.bec import Bec

    return Bec(value, link.group)


def _bsc(link: Link, value: float) -> Channel:
    from ..channels.bsc import Bsc

    return Bsc(value)


def _hard_gain_db(link: Link, own: float, other: float) -> float | None:
    """Between the BPSK channels whose hard decisions are wrong that often."""
    from scipy import special

    if max(own, other) >= 0.5:
        return None
    return 20 * math.log10(special.ndtri(other) / special.ndtri(own))


def _burst(link: Link, value: float) -> Channel:
    from ..channels.burst import Burst

    chain = (settings.PROPAGATION, settings.INTERLEAVE, settings.PRECODING)
    propagation, depth, precoding = (link.settings[each.name] for each in chain)
    return Burst(value, propagation, link.code, settings.axis_bits(link), depth, precoding)


def _longitudinal(link: Link, value: float) -> Channel:
    from ..channels.recording.channel import Longitudinal

    return Longitudinal.at(value, link.code)


def _perpendicular(link: Link, value: float) -> Channel:
    from ..channels.recording.channel import Perpendicular

    return Perpendicular.at(value, link.code)


_TINY = limits.SMALLEST_PROBABILITY
_EBN0 = Axis("ebn0", "Eb/N0 (dB)", -30.0, 40.0)
_SNR = Axis("snr", "SNR (dB)", 0.0, 40.0)
RAW_BER = Axis("raw_ber", "bit error rate before decoding", _TINY, 0.499)
_ENTRIES = (
    ChannelKind(
        name="awgn",
        title="AWGN",
        sort=ChannelType.SOFT,
        axes=(_EBN0, _SNR._replace(least=-30.0, most=50.0), RAW_BER),
        model=_awgn,
        settings=(settings.MODULATION, settings.LLR_BITS, settings.LLR_STEP),
        snr_over_ebn0=_snr_over_ebn0,
        tunable=_step_range,
    ),
    ChannelKind(
        name="rayleigh",
        title="fast Rayleigh fading",
        sort=ChannelType.SOFT,
        axes=(_EBN0._replace(most=300.0), RAW_BER),
        model=_rayleigh,
        steep=False,
    ),
    ChannelKind(
        name="bec",
        title="BEC",
        sort=ChannelType.ERASURES,
        axes=(Axis("p", "erasure probability p", _TINY, 1 - 1e-9), RAW_BER),
        model=_bec,
        settings=(settings.GROUP,),
        check=settings.check_group,
        gain_db=lambda link, own, other: None,
        decoders=lambda with_multiplicity: [
            BASELINE,
            KoetterVardy(),
            Bgmd if with_multiplicity else Bgmd(math.inf),
        ],
    ),
    ChannelKind(
        name="bsc",
        title="BSC",
        sort=ChannelType.BIT_ERRORS,
        axes=(Axis("p", "crossover probability p", _TINY, 0.5), RAW_BER),
        model=_bsc,
        gain_db=_hard_gain_db,
        decoders=lambda with_multiplicity: [BASELINE, GuruswamiSudan, OptimalAssignment],
    ),
    ChannelKind(
        name="burst",
        title="bursts",
        sort=ChannelType.BURSTS,
        axes=(Axis("p", "probability p that a burst starts", _TINY, 0.5), RAW_BER),
        model=_burst,
        settings=(
            settings.MODULATION,
            settings.PROPAGATION,
            settings.INTERLEAVE,
            settings.PRECODING,
        ),
        check=settings.check_bursts,
        gain_db=lambda link, own, other: None,
        decoders=lambda with_multiplicity: [BASELINE],
        decoder=BASELINE,
        hard_only="its model says where the errors fall, and nothing of their reliabilities",
    ),
    ChannelKind(
        name="longitudinal",
        title="longitudinal recording",
        sort=ChannelType.MEMORY,
        axes=(_SNR,),
        model=_longitudinal,
    ),
    ChannelKind(
        name="perpendicular",
        title="perpendicular recording",
        sort=ChannelType.MEMORY,
        axes=(_SNR,),
        model=_perpendicular,
    ),
)
CHANNELS = {kind.name: kind for kind in _ENTRIES}
SETTINGS = {setting.name: setting for kind in _ENTRIES for setting in kind.settings}
AXES = {axis.name: axis for kind in _ENTRIES for axis in kind.axes if axis != RAW_BER}
AXES[RAW_BER.name] = RAW_BER
DEFAULT_CHANNEL = _ENTRIES[0].name


def _own(link: Link, value: float) -> Channel:
    from ..channels.distribution import DistributionChannel

    assert isinstance(link.channel, LlrChannel)
    return DistributionChannel(link.channel.distribution(value, link.code.rate))


def own_kind(name: str, parameter: str) -> ChannelKind:
    """The entry of a user's own channel."""
    axis = Axis("p", "p", _TINY, 1 - 1e-9)
    if parameter != axis.name:
        axis = AXES[parameter]._replace(least=-30.0, most=300.0)
    return ChannelKind(
        name=name,
        title=name,
        sort=ChannelType.SOFT,
        axes=(axis, RAW_BER),
        model=_own,
        gain_db=lambda link, own, other: other - own if axis.in_decibels else None,
        steep=False,
    )


def kind_of(record: Any) -> ChannelKind:
    """The entry behind a record at a point."""
    usual = next(name for name in AXES if getattr(record, name) is not None)
    return CHANNELS.get(record.channel) or own_kind(record.channel, usual)


class RadiusChannel(NamedTuple):
    """The patterns that a radius is about."""

    like: str  # the channel whose sort and settings it has
    counted: str
    decoders: Callable[[bool], list[Candidate]]  # the default ones, with -M or without
    reach: int | None = None  # the most errors that a symbol can have, if not all of its bits


# KV has a radius at infinite cost only, whatever M is.
_FLIP_DECODERS: list[Candidate] = [BASELINE, GuruswamiSudan, KoetterVardy(), OptimalAssignment]
RADIUS_CHANNELS = {
    "bec": RadiusChannel(
        "bec",
        "erased bits",
        lambda with_multiplicity: [BASELINE, KoetterVardy(), *[Bgmd] * with_multiplicity],
    ),
    "bsc": RadiusChannel("bsc", "wrong bits", lambda _: _FLIP_DECODERS),
    "bsc-1bit": RadiusChannel("bsc", "wrong bits, one to a symbol", lambda _: _FLIP_DECODERS, 1),
}
DEFAULT_RADIUS_CHANNEL = "bsc"
