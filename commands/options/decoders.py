"""The options that choose decoders, made from the catalogue's declarations."""

from dataclasses import dataclass, field

from ...catalogue.decoder_selection import DecoderSelection, decoders_named
from ...catalogue.decoders import (
    DECODERS,
    DecoderFilter,
    decoder_names,
    decoder_settings,
    decoders_with,
)
from ...model.setting import Setting, settings_of
from .. import parsing
from ..messages import flag_of
from .declaration import KeyedOptions, Option, Replacements, Texts, option


def declaration_of(keyword: str) -> Setting:
    """Return the first decoder's declaration of the setting with this keyword."""
    return settings_of(DECODERS[decoders_with(keyword)[0]])[keyword]


@dataclass
class DecoderOptions:
    """The names of decoders, and the decoders' settings, as the user typed them.

    A command declares these options by annotating the group with `offering`.
    """

    decoder: Texts = None
    settings: dict[str, Texts] = field(default_factory=dict)

    def selection(self) -> DecoderSelection:
        """Return the decoders that the user named, with the parsed values of the settings."""
        named = [each for text in self.decoder or [] for each in decoders_named(text)]
        values = {
            name: [declaration_of(name).parse(text) for text in parsing.items(texts) or []]
            for name, texts in self.settings.items()
        }
        return DecoderSelection(named, values)


def offering(usable: DecoderFilter, default: str, decodes: bool = False) -> Replacements:
    """Declare the decoder options of a command, whose help lists only the usable decoders.

    `default` says in words what the command takes by default. A command that `decodes` takes a
    single decoder, of finite cost.
    """
    names = decoder_names(usable)
    text = " ".join(
        [
            "Choose the decoder."
            if decodes
            else "Choose a decoder; repeat the option to compare several.",
            f"The default is {default}.",
            *(f"{name}: {DECODERS[name].summary}." for name in names),
        ]
    )
    settings: KeyedOptions = {
        key: (Texts, _setting_option(key, names, decodes)) for key in decoder_settings()
    }
    return {
        "decoder": option("--decoder", text, "NAME", "Decoder")._replace(completions=tuple(names)),
        "settings": settings,
    }


def _setting_option(keyword: str, offered: list[str], decodes: bool) -> Option:
    own = [
        settings_of(DECODERS[name])[keyword] for name in decoders_with(keyword) if name in offered
    ]
    sentences = [
        f"{each.help}." if each.default is None else f"{each.help} ({each.default} by default)."
        for each in own
    ]
    if keyword == "multiplicity":
        sentences.append(
            ("No decoder can run at inf, so a decoder with that default needs this option.")
            if decodes
            else ("inf is the limit of a very large multiplicity (infinite cost).")
        )
    if not decodes:
        sentences.append("The option may repeat.")
    elif any(each.search for each in own):
        sentences.append("This command takes only a number.")
    flags = " ".join(dict.fromkeys([flag_of(keyword), f"--{keyword.replace('_', '-')}"]))
    declared = option(flags, " ".join(sentences), declaration_of(keyword).metavar, "Decoder")
    return declared._replace(hidden=not own)
