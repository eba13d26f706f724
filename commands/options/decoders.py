"""The options that choose decoders, made from the catalogue's declarations."""

from dataclasses import dataclass, field
from typing import Annotated

from ...catalogue.decoders import DECODERS, decoder_settings, decoders_with
from ...catalogue.selection import DecoderSelection, decoder_named
from ...model.setting import Setting, settings_of
from .. import parsing
from ..messages import flag_of
from .declaration import Option, Texts, choice, option


def declarations(keyword: str) -> list[Setting]:
    """Return each decoder's declaration of the setting with this keyword."""
    return [settings_of(DECODERS[name])[keyword] for name in decoders_with(keyword)]


def _setting_option(keyword: str) -> Option:
    own = declarations(keyword)
    text = " ".join(f"{each.help} ({each.default} by default)." for each in own)
    flags = dict.fromkeys([flag_of(keyword), f"--{keyword.replace('_', '-')}"])
    return option(" ".join(flags), f"{text} The option may repeat.", own[0].metavar, "Decoder")


_DECODERS = "Choose a decoder; repeat the option to compare several. " + " ".join(
    f"{name}: {algorithm.summary}." for name, algorithm in DECODERS.items()
)


@dataclass
class DecoderOptions:
    """The names of decoders, and the decoders' settings, as the user typed them."""

    decoder: Annotated[
        Texts, choice("--decoder", DECODERS, "", "Decoder")._replace(help=_DECODERS)
    ] = None
    settings: Annotated[
        dict[str, Texts], {name: (Texts, _setting_option(name)) for name in decoder_settings()}
    ] = field(default_factory=dict)

    def selection(self) -> DecoderSelection:
        """Return the decoders that the user named, with the parsed values of the settings."""
        named = [decoder_named(name) for name in parsing.items(self.decoder) or []]
        values = {
            name: [
                parsing.setting_value(declarations(name)[0], text)
                for text in parsing.items(texts) or []
            ]
            for name, texts in self.settings.items()
        }
        return DecoderSelection(named, values)
