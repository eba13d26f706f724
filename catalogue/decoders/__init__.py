"""The list of decoders. Each has one file here, which bears its name on the command line."""

from collections.abc import Callable

from ...model.errors import InputError
from ...model.setting import settings_of
from ..algorithm import Algorithm
from ..channel_type import ChannelType
from .bgmd import Bgmd
from .bm import BerlekampMassey
from .bma import BoxAndMatch
from .cga import ChaseGmd
from .chase import Chase
from .chernoff import ChernoffAssignment
from .gauss import GaussianAssignment
from .genie import Genie
from .gmd import Gmd
from .gs import GuruswamiSudan
from .kv import KoetterVardy
from .lcc import LowComplexityChase
from .limit import Limit
from .ml import MaximumLikelihood
from .optimal import OptimalAssignment
from .outer import Outer

_CLASSES: tuple[type[Algorithm], ...] = (
    BerlekampMassey,
    GuruswamiSudan,
    Gmd,
    Chase,
    ChaseGmd,
    LowComplexityChase,
    BoxAndMatch,
    Genie,
    KoetterVardy,
    GaussianAssignment,
    ChernoffAssignment,
    Bgmd,
    OptimalAssignment,
    Outer,
    MaximumLikelihood,
    Limit,
)
DECODERS = {each.name: each for each in _CLASSES}
SPELT_OUT = {
    "berlekamp massey": "bm",
    "guruswami sudan": "gs",
    "koetter vardy": "kv",
    "low complexity chase": "lcc",
    "maximum likelihood": "ml",
}
DecoderFilter = Callable[[type[Algorithm]], object]


def decoder_names(having: DecoderFilter) -> list[str]:
    """Return the names of the decoders for whose class the predicate `having` is true."""
    return [name for name, algorithm in DECODERS.items() if having(algorithm)]


def has_bound_on(channel_type: ChannelType) -> DecoderFilter:
    """Return a predicate: whether a decoder has a FER bound on this type of channel."""
    return lambda algorithm: channel_type in algorithm.bound_channels


def decoders_with(setting: str) -> list[str]:
    """Return the names of the decoders that have the setting with this keyword."""
    return decoder_names(lambda algorithm: setting in settings_of(algorithm))


def decoder_settings() -> list[str]:
    """Return the keywords of the settings of all decoders."""
    return list(dict.fromkeys(name for each in DECODERS.values() for name in settings_of(each)))


def unsupported(decoder: Algorithm, ability: str, having: DecoderFilter) -> InputError:
    """Return the error for a decoder that lacks a feature, naming the decoders that have it."""
    names = ", ".join(decoder_names(having))
    return InputError(f"decoder {decoder.name} has no {ability}: use one of {names}")
