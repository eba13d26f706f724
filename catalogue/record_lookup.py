"""Recover the channel and the decoder from a row of results, for tables and plots."""

from collections.abc import Sequence

from ..model.axis import Axis
from ..model.channel_settings import CHANNEL_SETTINGS
from ..model.code import GENERATOR_PARAMETERS, Code, describe_generator
from ..model.errors import InputError
from ..model.setting import BEST, SettingValue, settings_of
from ..results.record import PointRecord, Record
from .algorithm import Algorithm
from .channel_model import AXES
from .channels import CHANNELS
from .decoder_selection import DecoderSelection
from .decoders import DECODERS
from .link import Link, describe_channel
from .link_selection import build_links


def given_settings(record: PointRecord) -> dict[str, SettingValue]:
    """Return a result's channel settings, except one that was optimised for its noise level."""
    values = {name: getattr(record, name) for name in CHANNEL_SETTINGS}
    return {name: value for name, value in values.items() if name != record.optimised_setting}


def shared_settings(records: Sequence[PointRecord]) -> dict[str, SettingValue]:
    """Return the channel settings that the user gave, and that are equal in all these results."""
    settings = [given_settings(record).items() for record in records]
    return dict(pair for pair in settings[0] if all(pair in other for other in settings))


def code_name(record: Record) -> str:
    """Return the name of a result's code, with its field if that is not the smallest possible."""
    usual = record.m == max((record.n - 1).bit_length(), 2)
    return f"RS({record.n},{record.k})" + ("" if usual else f" over GF(2^{record.m})")


def channel_title(records: Sequence[PointRecord]) -> str:
    """Return the channel of these results in words, with the settings that the results share."""
    name = records[0].channel
    return describe_channel(
        CHANNELS[name].title if name in CHANNELS else name, shared_settings(records)
    )


def axis_of(record: PointRecord) -> Axis:
    """Return the parameter, such as Eb/N0, in which a result's noise level was given."""
    axes = CHANNELS[record.channel].axes if record.channel in CHANNELS else AXES.values()
    return next(axis for axis in axes if axis.name == record.axis)


def link_of(record: PointRecord) -> Link | None:
    """Return a result's code and channel, or None if the result's fields do not define them."""
    given = {name: getattr(record, name) for name in GENERATOR_PARAMETERS}
    code = Code(record.n, record.k, record.m, **{k: v for k, v in given.items() if v is not None})
    if record.channel not in CHANNELS or describe_generator(code) != (record.generator or ""):
        return None
    return build_links(code, record.channel, given_settings(record), [record.axis])[0]


def decoder_of(record: Record) -> Algorithm | None:
    """Return a result's decoder, or None if the result's fields do not define that decoder."""
    if record.decoder not in DECODERS:
        return None
    algorithm = DECODERS[record.decoder]
    values = {
        name: [BEST if name == record.best_setting else getattr(record, name, None)]
        for name in settings_of(algorithm)
    }
    try:
        decoder = DecoderSelection([algorithm], values).single()
    except InputError:
        return None
    # An older table lacks the columns of some settings, and a user may have changed the label.
    return decoder if decoder.label == record.label else None
