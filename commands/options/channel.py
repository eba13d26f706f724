"""The options that choose a channel and its points, made from the catalogue's declarations."""

import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Annotated

from ...catalogue.channels import AXES, CHANNELS, DEFAULT_CHANNEL
from ...catalogue.decoders import decoder_names, has_bound_on
from ...catalogue.link_selection import ChannelSelection
from ...catalogue.record_lookup import axis_of
from ...model.channel_settings import CHANNEL_SETTINGS
from ...model.setting import Setting
from ...results.record import PointRecord
from .. import parsing
from ..messages import flag_of
from .declaration import KeyedOptions, Option, Texts, choice, flag, option

SettingText = str | list[str] | bool | None  # one text, the texts of a repeated option, or a switch


def setting_option(setting: Setting) -> tuple[object, Option]:
    """Return the type in which the option of a channel's setting is read, and the option."""
    if setting.value_type is bool:
        return bool, flag(flag_of(setting.name), f"{setting.help}.", "Channel")
    usual = "" if setting.default is None else f". The default is {setting.default}"
    text = f"{setting.help}{usual}.{' The option may repeat.' if setting.column else ''}"
    declared = option(flag_of(setting.name), text, setting.metavar, "Channel")
    return Texts if setting.column else str, declared._replace(completions=setting.choices)


def _channel_option(names: Collection[str]) -> Option:
    return choice("--channel", names, "Choose the channel", "Channel")


def _sweep_options(names: Collection[str]) -> KeyedOptions:
    options: KeyedOptions = {}
    for keyword in AXES:
        axes = {
            name: axis for name in names for axis in CHANNELS[name].axes if axis.name == keyword
        }
        titles = " or ".join(dict.fromkeys(axis.title for axis in axes.values()))
        example = "7, or 6,7,8, or 6:0.5:8" if AXES[keyword].in_decibels else "1e-3,1e-4"
        text = f"Give the points as {titles}, such as {example}. Channels: {', '.join(axes)}."
        options[keyword] = Texts, option(flag_of(keyword), text, "SWEEP", "Channel")
    return options


@dataclass
class ChannelOptions:
    """A channel's name, its points and its settings, as the user typed them."""

    channel: Annotated[str, _channel_option(CHANNELS)] = DEFAULT_CHANNEL
    sweeps: Annotated[dict[str, Texts], _sweep_options(CHANNELS)] = field(default_factory=dict)
    settings: Annotated[
        dict[str, SettingText],
        {name: setting_option(each) for name, each in CHANNEL_SETTINGS.items()},
    ] = field(default_factory=dict)

    def selection(self) -> ChannelSelection:
        """Return the channel with the parsed values of its sweeps and settings."""
        sweeps = {name: parsing.sweep(flag_of(name), texts) for name, texts in self.sweeps.items()}
        settings = {
            name: _parsed(CHANNEL_SETTINGS[name], text) for name, text in self.settings.items()
        }
        return ChannelSelection(self.channel, sweeps, settings)

    def announce_points(self, rows: Sequence[PointRecord]) -> None:
        """Print the points of these records as an option, if the user gave no points."""
        if rows and not any(self.sweeps.values()):
            chosen = parsing.sweep_option(
                axis_of(rows[0]), list(dict.fromkeys(row.x for row in rows))
            )
            print(f"Chose points across the waterfall: {chosen}", file=sys.stderr)


_WITH_BOUNDS = [
    name for name, model in CHANNELS.items() if decoder_names(has_bound_on(model.channel_type))
]
# The options of a command that takes only the channels that have a bound.
BoundChannelOptions = Annotated[
    ChannelOptions,
    {"channel": _channel_option(_WITH_BOUNDS), "sweeps": _sweep_options(_WITH_BOUNDS)},
]


def _parsed(setting: Setting, text: SettingText) -> object:
    if isinstance(text, list):
        return [setting.parse(item) for item in parsing.items(text) or []]
    return setting.parse(text) if isinstance(text, str) else text
