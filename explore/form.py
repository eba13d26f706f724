"""What the page's fields ask for: as keywords of the public functions, and as a command."""

import json
import shlex
from collections.abc import Iterable
from typing import Any

from ..catalogue import channels
from ..catalogue.decoders import DECODERS, DecoderFilter
from ..commands import parsing
from ..commands.messages import flag_of
from ..commands.options.channel import ChannelOptions, channel_setting
from ..commands.options.code import CodeOptions
from ..commands.options.decoders import DecoderOptions
from ..model.axis import Axis
from ..model.channel_settings import CHANNEL_SETTINGS
from ..model.errors import InputError, one_of
from ..model.setting import settings_of


class Form:
    """Each field is a text, as it would stand on the command line; an empty one is not given.

    >>> from rsbounds.catalogue.algorithm import HasRegion
    >>> form = Form({"n": "31", "k": "25", "decoder": "bm,lcc", "test_symbols": "4"})
    >>> form.command("region", form.having(lambda each: issubclass(each, HasRegion)))
    'rsbounds region 31 25 --decoder bm'
    """

    def __init__(self, fields: dict[str, Any]):
        self.fields = {name: text for name, value in fields.items() if (text := str(value).strip())}
        self.size = [self.fields[name] for name in "nk" if name in self.fields]
        self.code = CodeOptions(self.size, self.fields.get("code")).build()
        self.names = [
            one_of("decoder", name, DECODERS)
            for name in parsing.items(self._texts("decoder")) or []
        ]
        if not self.names:
            raise InputError("no decoder is chosen: tick at least one")
        channel = self.fields.get("channel", channels.DEFAULT_CHANNEL)
        self.kind = channels.CHANNELS[one_of("channel", channel, channels.CHANNELS)]
        self.of_ber = self.fields.get("rate") == "ber"

    @property
    def key(self) -> str:
        """The same for forms that have the same curves."""
        return json.dumps(sorted((self.fields | {"target": ""}).items()))

    def _texts(self, name: str) -> list[str] | None:
        return [self.fields[name]] if name in self.fields else None

    def having(self, part: DecoderFilter) -> list[str]:
        """The chosen decoders that have this part; or all, so that the refusal says who has."""
        return [name for name in self.names if part(DECODERS[name])] or self.names

    def _decoder_fields(self, names: list[str]) -> dict[str, str]:
        """Those that matter to these decoders."""
        own = [setting for name in names for setting in settings_of(DECODERS[name])]
        return {name: self.fields[name] for name in own if name in self.fields}

    def decoders(self, names: list[str]) -> dict[str, Any]:
        """The keywords for these decoders."""
        given = {name: [text] for name, text in self._decoder_fields(names).items()}
        return DecoderOptions(names, {**given}).arguments()

    @property
    def axis(self) -> Axis:
        """That of the points. Without any, they are chosen on the channel's usual one."""
        axes = {axis.name: axis for axis in self.kind.axes}
        asked = self.fields.get("axis") if "points" in self.fields else None
        return axes[one_of("axis", asked, axes)] if asked else self.kind.axes[0]

    def link(self) -> dict[str, Any]:
        """The keywords for the channel and its settings."""
        settings: dict[str, Any] = {}
        for setting in (
            CHANNEL_SETTINGS[key] for key in self.kind.setting_names() if key in self.fields
        ):
            text, (kind, option) = self.fields[setting.name], channel_setting(setting)
            settings[setting.name] = kind is bool or (
                [text] if setting.column else option.parse(text)
            )
        return ChannelOptions(self.kind.name, {}, settings).arguments()

    def points(self) -> list[float] | None:
        """Those that were given."""
        return parsing.sweep(flag_of(self.axis.name), self._texts("points"))

    def target(self) -> dict[str, Any]:
        """The keyword for the rate at which gains are stated, if there is one."""
        name = "target_ber" if self.of_ber else "target_fer"
        values = parsing.sweep(f"--{name.replace('_', '-')}", self._texts("target"))
        return {name: values} if values else {}

    def command(self, name: str, decoders: list[str], more: Iterable[str] | None = None) -> str:
        """The command for these decoders; with `more`, on the channel and with those words."""
        words = ["rsbounds", name, *self.size]
        words += ["--code", self.fields["code"]] if "code" in self.fields else []
        words += ["--decoder", ",".join(decoders)]
        for key, text in self._decoder_fields(decoders).items():
            words += [flag_of(key), text]
        if more is not None:
            words += ["--channel", self.kind.name] * (self.kind.name != channels.DEFAULT_CHANNEL)
            for setting in (
                CHANNEL_SETTINGS[key] for key in self.kind.setting_names() if key in self.fields
            ):
                words += [
                    flag_of(setting.name),
                    *[self.fields[setting.name]] * (setting.value_type is not bool),
                ]
        return shlex.join([*words, *(more or [])])
