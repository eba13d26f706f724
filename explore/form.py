"""The web page's form, parsed as the command line would parse the same options."""

import json
import shlex
from collections.abc import Iterable, Mapping, Sequence

from ..analysis.request import Request, Sampling
from ..api.arguments import build_request
from ..catalogue.channels import CHANNELS, DEFAULT_CHANNEL
from ..catalogue.decoder_selection import DecoderSelection
from ..catalogue.decoders import DECODERS, DecoderFilter
from ..catalogue.link_selection import ChannelSelection
from ..commands import parsing
from ..commands.messages import flag_of
from ..commands.options.channel import ChannelOptions, SettingText
from ..commands.options.code import CodeOptions
from ..commands.options.decoders import DecoderOptions
from ..model.axis import Axis
from ..model.channel_settings import CHANNEL_SETTINGS
from ..model.errors import InputError, one_of
from ..model.setting import settings_of


class Form:
    """The web form's fields, each a text as on the command line. An empty field counts as unset.

    >>> form = Form({"n": "31", "k": "25", "decoder": "bm,lcc", "test_symbols": "4"})
    >>> form.command("region", ["bm"])
    'rsbounds region 31 25 --decoder bm'
    """

    def __init__(self, fields: Mapping[str, object]):
        self.fields = {name: text for name, value in fields.items() if (text := str(value).strip())}
        self.size = [self.fields[name] for name in "nk" if name in self.fields]
        self.code = CodeOptions(self.size, self.fields.get("code")).build()
        ticked = parsing.items(self._texts("decoder")) or []
        self.names = [one_of("decoder", name, DECODERS) for name in ticked]
        if not self.names:
            raise InputError("no decoder is chosen: tick at least one")
        self.model = CHANNELS[
            one_of("channel", self.fields.get("channel", DEFAULT_CHANNEL), CHANNELS)
        ]
        self.of_ber = self.fields.get("rate") == "ber"
        self.target_flag = "--target-ber" if self.of_ber else "--target-fer"

    @property
    def key(self) -> str:
        """A cache key that is equal for two web forms exactly when their FER curves are equal."""
        return json.dumps(sorted((self.fields | {"target": ""}).items()))

    @property
    def axis(self) -> Axis:
        """The channel parameter, such as Eb/N0, that the web form sweeps, or else the default."""
        axes = {axis.name: axis for axis in self.model.axes}
        asked = self.fields.get("axis") if "points" in self.fields else None
        return axes[one_of("axis", asked, axes)] if asked else self.model.axes[0]

    def having(self, ability: DecoderFilter) -> list[str]:
        """Return the decoders ticked on the web form that satisfy the predicate `ability`.

        If none does, return all the ticked decoders, so that the analysis raises its usual error.
        """
        return [name for name in self.names if ability(DECODERS[name])] or self.names

    def decoders(self, names: list[str]) -> DecoderSelection:
        """Return the named decoders, with their settings taken from the web form."""
        texts = {name: [text] for name, text in self._decoder_fields(names).items()}
        return DecoderOptions(names, {**texts}).selection()

    def channel(self, points: Sequence[float] | None = None) -> ChannelSelection:
        """Return the web form's channel and its settings, at the noise levels `points`."""
        texts: dict[str, SettingText] = {}
        for name, text in self._channel_fields().items():
            setting = CHANNEL_SETTINGS[name]
            texts[name] = True if setting.value_type is bool else [text] if setting.column else text
        selection = ChannelOptions(self.model.name, {}, texts).selection()
        return selection._replace(sweeps={self.axis.name: points})

    def points(self) -> list[float] | None:
        """Return the SNRs or raw error rates that the user typed in the web form, or None."""
        return parsing.sweep(flag_of(self.axis.name), self._texts("points"))

    def request(
        self, names: list[str], points: Sequence[float] | None, sampling: Sampling | None = None
    ) -> Request:
        """Return the web form's error-rate query for the named decoders at these noise levels.

        Without `points`, the noise levels are chosen across the waterfall.
        """
        return build_request(
            [self.code],
            self.decoders(names),
            self.channel(points),
            ber=self.of_ber,
            sampling=sampling,
        )

    def target_request(self, names: list[str]) -> Request | None:
        """Return the web form's query for gains at a target error rate, or None if unset."""
        targets = parsing.sweep(self.target_flag, self._texts("target"))
        if not targets:
            return None
        fer, ber = (None, targets) if self.of_ber else (targets, None)
        return build_request(
            [self.code], self.decoders(names), self.channel(), target_fer=fer, target_ber=ber
        )

    def command(self, name: str, decoders: list[str], more: Iterable[str] | None = None) -> str:
        """Return the command line that is equivalent to the web form, for these decoders.

        If `more` is given, the line also gets the channel's options and the arguments in `more`.
        """
        words = ["rsbounds", name, *self.size]
        words += ["--code", self.fields["code"]] if "code" in self.fields else []
        words += ["--decoder", ",".join(decoders)]
        for key, text in self._decoder_fields(decoders).items():
            words += [flag_of(key), text]
        if more is not None:
            words += [] if self.model.name == DEFAULT_CHANNEL else ["--channel", self.model.name]
            for key, text in self._channel_fields().items():
                is_switch = CHANNEL_SETTINGS[key].value_type is bool
                words += [flag_of(key)] if is_switch else [flag_of(key), text]
        return shlex.join([*words, *(more or [])])

    def _texts(self, name: str) -> list[str] | None:
        return [self.fields[name]] if name in self.fields else None

    def _decoder_fields(self, names: list[str]) -> dict[str, str]:
        own = [setting for name in names for setting in settings_of(DECODERS[name])]
        return {name: self.fields[name] for name in own if name in self.fields}

    def _channel_fields(self) -> dict[str, str]:
        return {
            name: self.fields[name] for name in self.model.setting_names() if name in self.fields
        }
