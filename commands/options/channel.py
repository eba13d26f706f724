"""The options that choose a channel and its points, as the catalogue lists them."""

import functools
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

from ...catalogue import channels
from ...catalogue.record_lookup import axis_of
from ...model.channel_settings import CHANNEL_SETTINGS
from ...model.setting import Setting
from .. import parsing
from ..messages import flag_of
from ..parsing import sweep_option
from .declaration import Option, Texts, choice, flag, option


def channel_setting(setting: Setting) -> tuple[Any, Option]:
    """The type and the option of a channel's setting."""
    if setting.value_type is bool:
        return bool, flag(flag_of(setting.name), f"{setting.help}.", "Channel")
    usual = "" if setting.default is None else f". The default is {setting.default}"
    text = f"{setting.help}{usual}.{' May repeat.' if setting.column else ''}"
    declared = option(flag_of(setting.name), text, setting.metavar, "Channel")
    declared = declared._replace(completions=setting.choices)
    if setting.column:
        return Texts, declared
    return object, declared._replace(parse=functools.partial(parsing.setting_value, setting))


def _sweep(name: str) -> tuple[Any, Option]:
    kinds = [kind for kind in channels.CHANNELS.values() if name in [a.name for a in kind.axes]]
    titles = dict.fromkeys(a.title for kind in kinds for a in kind.axes if a.name == name)
    text = f"Give the points on {', '.join(kind.name for kind in kinds)} as {' or '.join(titles)}"
    example = "7, or 6,7,8, or 6:0.5:8" if channels.AXES[name].in_decibels else "1e-3,1e-4"
    return Texts, option(flag_of(name), f"{text}, such as {example}.", "SWEEP", "Channel")


@dataclass
class ChannelOptions:
    """A channel, and the points on it."""

    channel: Annotated[
        str, choice("--channel", channels.CHANNELS, "Choose the channel", "Channel")
    ] = channels.DEFAULT_CHANNEL
    sweeps: Annotated[dict[str, Texts], {name: _sweep(name) for name in channels.AXES}] = field(
        default_factory=dict
    )
    settings: Annotated[
        dict[str, Any], {name: channel_setting(each) for name, each in CHANNEL_SETTINGS.items()}
    ] = field(default_factory=dict)

    def arguments(self) -> dict[str, Any]:
        """As the functions behind the commands take them."""
        sweeps = {name: parsing.sweep(flag_of(name), v) for name, v in self.sweeps.items()}
        given = {name: value for name, value in self.settings.items() if value is not None}
        for name, setting in CHANNEL_SETTINGS.items():
            if setting.column and name in given:
                given[name] = [
                    parsing.setting_value(setting, text)
                    for text in parsing.items(given[name]) or []
                ]
        return {"channel": self.channel, **sweeps, **given}

    def announce_points(self, rows: Sequence[Any]) -> None:
        """Say which were chosen, if none were given."""
        values = list(dict.fromkeys(row.x for row in rows if row.kind != "measured"))
        if values and not any(self.sweeps.values()):
            axis = axis_of(rows[0])
            print(
                f"Chose points across the waterfall: {sweep_option(axis, values)}", file=sys.stderr
            )
