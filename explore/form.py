"""The web page's form, parsed as the command line would parse the same options."""

import shlex
from collections.abc import Mapping, Sequence

from ..api.rates.calculation import check_ber
from ..api.request.request import Request, Sampling, build_request
from ..catalogue.channel_type import ChannelType
from ..catalogue.channels import CHANNELS, DEFAULT_CHANNEL
from ..catalogue.decoder_selection import BASELINE, DecoderSelection
from ..catalogue.decoders import DECODERS, DecoderFilter, has_bound_on
from ..catalogue.link_selection import ChannelSelection
from ..commands import parsing
from ..commands.messages import flag_of
from ..commands.options.channel import ChannelOptions, SettingText
from ..commands.options.code import CodeOptions, SeveralCodes
from ..commands.options.decoders import DecoderOptions
from ..model.axis import Axis
from ..model.channel_settings import CHANNEL_SETTINGS
from ..model.code import Code, code_names
from ..model.errors import InputError, one_of
from ..model.setting import settings_of
from .capture_form import CAPTURE, CaptureForm
from .messages import FieldError, error_message, reading_field
from .uploads import Uploads


class Form:
    """The web form's fields, each a text as on the command line. An empty field counts as unset.

    The fields are checked one at a time, so that bad input raises a `FieldError`.

    >>> fields = {"n": "31", "k": "25", "decoder": "bm,lcc", "test_symbols": "4"}
    >>> form = Form(fields, Uploads())
    >>> form.command("bound", ["lcc"], ["--ber"])
    'rsbounds bound 31 25 --decoder lcc --test-symbols 4 --ber'
    """

    def __init__(self, fields: Mapping[str, object], uploads: Uploads):
        self.fields = {name: text for name, value in fields.items() if (text := str(value).strip())}
        self.codes = self._read_codes()  # each code, with the words that name the code in a command
        self.code = next(iter(self.codes))
        self.names = self._read_decoders()
        self.on_capture = self.fields.get("channel") == CAPTURE
        named = DEFAULT_CHANNEL if self.on_capture else self.fields.get("channel", DEFAULT_CHANNEL)
        with reading_field("channel"):
            self.model = CHANNELS[one_of("channel", named, CHANNELS)]
        has_capture = self.on_capture and CAPTURE in self.fields
        self.capture = CaptureForm(self.fields, uploads) if has_capture else None
        self._check_channel()
        self.of_ber = self.fields.get("rate") == "ber"
        if self.of_ber:
            self._check_ber()
        self.target_flag = "--target-ber" if self.of_ber else "--target-fer"
        with reading_field("target"):
            self.targets = parsing.sweep(self.target_flag, self._texts("target")) or []
            if self.targets:
                self.request([BASELINE.name], self.channel(), at_targets=True)
        self.axis, self.points = self.sweep("axis", "points")

    def _read_codes(self) -> dict[Code, list[str]]:
        if standard := self.fields.get("code"):
            with reading_field("code"):
                codes = {CodeOptions(code=standard).build(): ["--code", standard]}
        else:
            size = [self.fields.get(name, "") for name in "nk"]
            try:
                codes = {CodeOptions(size).build(): size}
            except InputError as error:
                raise FieldError("n" if str(error).startswith("N ") else "k", error) from None
        with reading_field("others"):
            for name in code_names(self.fields["others"]) if "others" in self.fields else []:
                codes.setdefault(SeveralCodes(code=name).build(), ["--code", name])
        return codes

    def _read_decoders(self) -> list[str]:
        with reading_field("decoder"):
            ticked = parsing.items(self._texts("decoder")) or []
            names = [one_of("decoder", name, DECODERS) for name in ticked]
            if not names:
                raise InputError("no decoder is chosen: tick at least one")
        for name in names:
            for key, text in self.decoder_fields([name]).items():
                with reading_field(key):
                    DecoderOptions([name], {key: [text]}).selection().algorithms()
        return names

    def _check_channel(self) -> None:
        given = self._channel_fields()
        for name, text in given.items():
            if (setting := CHANNEL_SETTINGS[name]).value_type is not bool:
                with reading_field(name):
                    for item in parsing.items([text]) or []:
                        setting.check(setting.parse(item))
        try:
            for code in () if self.on_capture else self.codes:
                self.channel().links(code)
        except InputError as error:
            raise FieldError(error_message(error).beside(given).field or "channel", error) from None

    def _check_ber(self) -> None:
        names = self.having(has_bound_on(self.channel_type))
        with reading_field("decoder"):
            for decoder in self.decoders(names).algorithms() if names else ():
                check_ber(decoder)

    def sweep(self, axis_field: str, points_field: str) -> tuple[Axis, list[float]]:
        """Return the channel parameter and the noise levels that a pair of fields gives."""
        axes = {axis.name: axis for axis in self.model.axes}
        if points_field not in self.fields or self.on_capture:
            return self.model.axes[0], []
        with reading_field(axis_field):
            axis = axes[one_of("axis", self.fields.get(axis_field, next(iter(axes))), axes)]
        with reading_field(points_field):
            points = parsing.sweep(flag_of(axis.name), self._texts(points_field)) or []
            self.request([BASELINE.name], self.channel(axis, points))
        return axis, points

    @property
    def channel_type(self) -> ChannelType:
        """The type of the chosen channel, which decides the decoders that have a bound."""
        return self.model.channel_type

    def having(self, ability: DecoderFilter) -> list[str]:
        """Return the decoders ticked on the web form that satisfy the predicate `ability`."""
        return [name for name in self.names if ability(DECODERS[name])]

    def decoders(self, names: Sequence[str]) -> DecoderSelection:
        """Return the named decoders, with their settings taken from the web form."""
        texts = {name: [text] for name, text in self.decoder_fields(names).items()}
        return DecoderOptions(list(names), {**texts}).selection()

    def channel(self, axis: Axis | None = None, points: Sequence[float] = ()) -> ChannelSelection:
        """Return the web form's channel and its settings, at these values of `axis`, if any."""
        texts: dict[str, SettingText] = {}
        for name, text in self._channel_fields().items():
            setting = CHANNEL_SETTINGS[name]
            texts[name] = True if setting.value_type is bool else [text] if setting.column else text
        selection = ChannelOptions(self.model.name, {}, texts).selection()
        return selection._replace(sweeps={axis.name: points} if axis and points else {})

    def request(
        self,
        names: Sequence[str],
        channel: ChannelSelection,
        *,
        at_targets: bool = False,
        choosing: bool = False,
        sampling: Sampling | None = None,
    ) -> Request:
        """Return the request for the named decoders. A choice of K is for the first code alone."""
        targets = (self.targets or None) if at_targets else None
        if self.on_capture and channel.capture is None:
            channel = channel._replace(settings={})  # the depth serves only to read the capture
        return build_request(
            [self.code] if choosing else list(self.codes),
            self.decoders(names),
            channel,
            target_fer=None if self.of_ber else targets,
            target_ber=targets if self.of_ber else None,
            ber=self.of_ber,
            sampling=sampling,
            choosing=choosing,
        )

    def command(
        self, name: str, decoders: Sequence[str], more: Sequence[str], code: Code | None = None
    ) -> str:
        """Return the command line for these decoders, on all the codes or on the one `code`."""
        words = [*self.code_words(code), *self.decoder_words(decoders), *self.channel_words()]
        return shlex.join(["rsbounds", name, *words, *more])

    def code_words(self, code: Code | None = None) -> list[str]:
        """Return the arguments that name all the codes, or the one `code`."""
        if code or len(self.codes) == 1:
            return self.codes[code or self.code]
        names = (
            words[1] if words[0] == "--code" else f"RS({each.n},{each.k})"
            for each, words in self.codes.items()
        )
        return ["--code", ",".join(names)]

    def decoder_words(self, names: Sequence[str]) -> list[str]:
        """Return the options that choose the named decoders and their settings."""
        words = ["--decoder", ",".join(names)]
        for key, text in self.decoder_fields(names).items():
            words += [flag_of(key), text]
        return words

    def channel_words(self) -> list[str]:
        """Return the options that choose the channel and its settings, or the capture."""
        words = [] if self.model.name == DEFAULT_CHANNEL else ["--channel", self.model.name]
        words += self.capture.words if self.capture else []
        for key, text in self._channel_fields().items():
            is_switch = CHANNEL_SETTINGS[key].value_type is bool
            words += [flag_of(key)] if is_switch else [flag_of(key), text]
        return words

    def decoder_fields(self, names: Sequence[str]) -> dict[str, str]:
        """Return the filled fields that are settings of the named decoders."""
        own = [setting for name in names for setting in settings_of(DECODERS[name])]
        return {name: self.fields[name] for name in own if name in self.fields}

    def _channel_fields(self) -> dict[str, str]:
        own = ["interleave"] if self.on_capture else self.model.setting_names()
        return {name: self.fields[name] for name in own if name in self.fields}

    def _texts(self, name: str) -> list[str] | None:
        return [self.fields[name]] if name in self.fields else None
