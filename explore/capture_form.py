"""The web form's fields for a capture, which are the options of `rsbounds bound --capture`."""

import typing
from collections.abc import Mapping
from typing import NamedTuple

from ..catalogue.link_selection import ChannelSelection
from ..commands.capture import CaptureOptions
from ..commands.frames import FileOptions, FramingOptions, ValueOptions
from ..commands.messages import flag_of
from ..commands.options.code import CodeOptions
from ..commands.options.declaration import Option
from ..model.code import Code
from ..model.setting import parse_whole
from ..results.capture import Capture
from .messages import reading_field
from .uploads import Uploads

CAPTURE = "capture"  # the name of the channel, and of the field that holds the file's key
SENT_KEYWORDS = ("zeros", "decoded")


class InputOption(NamedTuple):
    """An option that says how to read a capture, and the option's default."""

    option: Option
    default: object


INPUT_OPTIONS = {
    name: InputOption(hint.__metadata__[0], getattr(group, name))
    for group in (FileOptions, ValueOptions, FramingOptions)
    for name, hint in typing.get_type_hints(group, include_extras=True).items()
}


class CaptureForm:
    """A dropped capture, the bits that were sent, and the options for reading the capture."""

    def __init__(self, fields: Mapping[str, str], uploads: Uploads):
        with reading_field(CAPTURE):
            self.file = uploads.get(fields[CAPTURE])
        self.sent = sent_name = fields.get("sent")
        if self.sent and self.sent not in SENT_KEYWORDS:
            with reading_field("sent"):
                bits = uploads.get(self.sent)
            self.sent, sent_name = str(bits.path), bits.name
        self.given = {name: fields[name] for name in INPUT_OPTIONS if name in fields}
        self.words = ["--capture", self.file.name, *(["--sent", sent_name] if sent_name else [])]
        for name, text in self.given.items():
            is_switch = INPUT_OPTIONS[name].default is False
            self.words += [flag_of(name)] if is_switch else [flag_of(name), text]
            with reading_field(name):
                self._check(name, text)

    def _check(self, name: str, text: str) -> None:
        needed = (
            {"sync": self.given["sync"]} if name == "codewords" and "sync" in self.given else {}
        )
        _, values, framing = _groups({name: text} | needed)
        framing.build_at(1, values.bit_order)
        values.convention()

    def measure(self, code: Code, channel: ChannelSelection) -> Capture:
        """Read the capture and return its statistics. `channel` has the depth of interleaving."""
        file, values, framing = _groups(self.given)
        options = CaptureOptions(
            capture=str(self.file.path), sent=self.sent, file=file, values=values, framing=framing
        )
        found = options.measured(channel, code, CodeOptions()).capture
        assert found is not None
        return found


def _groups(given: Mapping[str, str]) -> tuple[FileOptions, ValueOptions, FramingOptions]:
    radix = parse_whole("--radix", given["radix"]) if "radix" in given else None
    return (
        FileOptions(given.get("type"), given.get("layout"), radix, given.get("variable")),
        ValueOptions(
            given.get("input", ValueOptions.input),
            given.get("offset", ValueOptions.offset),
            "flip_sign" in given,
            given.get("bit_order", ValueOptions.bit_order),
        ),
        FramingOptions(
            given.get("symbol_order", FramingOptions.symbol_order),
            given.get("sync"),
            given.get("randomiser"),
            parse_whole("--codewords", given.get("codewords", "1")),
        ),
    )
