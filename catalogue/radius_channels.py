"""The kinds of error pattern that a decoding radius can be about."""

from collections.abc import Callable
from typing import NamedTuple

from ..model.errors import one_of
from .channel_model import ChannelModel
from .channels.bec import BecModel
from .channels.bsc import BscModel
from .decoder_selection import BASELINE, RequestedDecoder
from .decoders.bgmd import Bgmd
from .decoders.gs import GuruswamiSudan
from .decoders.kv import KoetterVardy
from .decoders.optimal import OptimalAssignment


class RadiusChannel(NamedTuple):
    """A channel for a decoding radius: the patterns that can occur, whatever their probability."""

    name: str
    model: type[ChannelModel]
    counted: str  # what the radius counts, in words
    default_decoders: Callable[[bool], list[RequestedDecoder]]  # given whether the user gave an M
    errors_per_symbol: int | None = None  # the most, if a symbol cannot have all its bits wrong


# KV has a radius at infinite cost only, so the user's M does not apply to it.
def _for_erasures(multiplicity_given: bool) -> list[RequestedDecoder]:
    return [BASELINE, KoetterVardy(), *([Bgmd] if multiplicity_given else [])]


def _for_errors(multiplicity_given: bool) -> list[RequestedDecoder]:
    return [BASELINE, GuruswamiSudan, KoetterVardy(), OptimalAssignment]


RADIUS_CHANNELS = {
    channel.name: channel
    for channel in (
        RadiusChannel("bec", BecModel, "erased bits", _for_erasures),
        RadiusChannel("bsc", BscModel, "wrong bits", _for_errors),
        RadiusChannel("bsc-1bit", BscModel, "wrong bits, at most one in a symbol,", _for_errors, 1),
    )
}
DEFAULT_RADIUS_CHANNEL = "bsc"


def radius_channel_named(name: object) -> RadiusChannel:
    """Return the channel with this name, among those for which a decoding radius is defined."""
    return RADIUS_CHANNELS[one_of("channel for a radius", name, RADIUS_CHANNELS)]
