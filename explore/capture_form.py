"""The web form's fields for a capture, which are the options of `rsbounds bound --capture`."""

from collections.abc import Mapping

from ..commands.capture import CAPTURE_SETTINGS, CaptureOptions
from ..commands.messages import flag_of
from ..commands.options.code import CodeOptions
from ..commands.options.declaration import Keywords, SettingTexts, parsed
from ..model.code import Code
from ..model.errors import as_list
from ..model.setting import Setting
from ..results.capture import Capture
from .messages import reading_field
from .uploads import Uploads

CAPTURE = "capture"  # the name of the channel, and of the field that holds the file's key
SENT_KEYWORDS = ("zeros", "decoded")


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
        self.given = setting_texts(CAPTURE_SETTINGS, fields)
        self.words = ["--capture", self.file.name, *(["--sent", sent_name] if sent_name else [])]
        self.words += option_words(self.given)

    def measure(self, code: Code, channel: Keywords) -> Capture:
        """Read the capture and return its statistics. `channel` has the depth of interleaving."""
        options = CaptureOptions(capture=str(self.file.path), sent=self.sent, reading=self.given)
        found = options.measured(channel, code, CodeOptions())
        assert found is not None
        return found


def setting_texts(settings: Mapping[str, Setting], fields: Mapping[str, str]) -> SettingTexts:
    """Return the filled fields of these settings as their options would give them, each checked."""
    texts: SettingTexts = {}
    for name, each in settings.items():
        if name in fields:
            texts[name] = each.value_type is bool or (
                [fields[name]] if each.column else fields[name]
            )
            with reading_field(name):
                for value in as_list(parsed(settings, {name: texts[name]})[name]):
                    each.check(value)
    return texts


def option_words(texts: SettingTexts) -> list[str]:
    """Return the command line's words for these settings."""
    words = []
    for name, text in texts.items():
        words += [flag_of(name), *([] if text is True else map(str, as_list(text)))]
    return words
