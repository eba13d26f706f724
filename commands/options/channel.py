"""The options that choose a channel and its points, as the catalogue lists them."""

import functools
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

from ...catalogue import channels
from ...catalogue.setting import Setting
from .. import parsing
from ..parsing import sweep_option
from .declaration import Option, Texts, choice, flag, option


def channel_setting(setting: Setting) -> tuple[Any, Option]:
    """The type and the option of a channel's setting."""
    if setting.form is bool:
        return bool, flag(setting.flag, f"{setting.help}.", "Channel")
    usual = "" if setting.default is None else f". The default is {setting.default}"
    text = f"{setting.help}{usual}.{' May repeat.' if setting.column else ''}"
    declared = option(setting.flag, text, setting.metavar, "Channel")
    declared = declared._replace(completions=setting.choices)
    if setting.column:
        return Texts, declared
    return object, declared._replace(parse=functools.partial(parsing.of_setting, setting))


def _sweep(name: str) -> tuple[Any, Option]:
    kinds = [kind for kind in channels.CHANNELS.values() if name in [a.name for a in kind.axes]]
    titles = dict.fromkeys(a.title for kind in kinds for a in kind.axes if a.name == name)
    text = f"Give the points on {', '.join(kind.name for kind in kinds)} as {' or '.join(titles)}"
    example = "7, or 6,7,8, or 6:0.5:8" if channels.AXES[name].in_decibels else "1e-3,1e-4"
    return Texts, option(
        channels.AXES[name].flag, f"{text}, such as {example}.", "SWEEP", "Channel"
    )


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
        dict[str, Any], {name: channel_setting(each) for name, each in channels.SETTINGS.items()}
    ] = field(default_factory=dict)

    def arguments(self) -> dict[str, Any]:
        """As the functions behind the commands take them."""
        sweeps = {
            name: parsing.sweep(channels.AXES[name].flag, v) for name, v in self.sweeps.items()
        }
        given = {name: value for name, value in self.settings.items() if value is not None}
        for name, setting in channels.SETTINGS.items():
            if setting.column and name in given:
                given[name] = [
                    parsing.of_setting(setting, text) for text in parsing.items(given[name]) or []
                ]
        return {"channel": self.channel, **sweeps, **given}

    def announce_points(self, rows: Sequence[Any]) -> None:
        """Say which were chosen, if none were given."""
        values = list(dict.fromkeys(row.x for row in rows if row.kind != "measured"))
        if values and not any(self.sweeps.values()):
            axis = channels.kind_of(rows[0]).axes[0]
            print(
                f"Chose points across the waterfall: {sweep_option(axis, values)}", file=sys.stderr
            )
