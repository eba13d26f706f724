"""The options that choose decoders, made from the catalogue's declarations."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

from ...catalogue.algorithm import Algorithm
from ...catalogue.decoders import DECODERS, decoder_settings, decoders_with
from ...catalogue.selection import DEFAULT_DECODER, Candidate, configure, decoder_named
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

    def build(self, default: Sequence[Candidate] = (DEFAULT_DECODER,)) -> tuple[Algorithm, ...]:
        """Return the chosen decoders, or the `default` decoders if the user named none."""
        named = [decoder_named(name) for name in parsing.items(self.decoder) or []]
        values = {
            name: [
                parsing.setting_value(declarations(name)[0], text)
                for text in parsing.items(texts) or []
            ]
            for name, texts in self.settings.items()
        }
        return configure(named or default, values)

    def arguments(self) -> dict[str, Any]:
        """`decoder` and `multiplicity`, as the functions behind the commands take them."""
        if self.decoder:
            return {"decoder": self.build()}
        others = {name: texts for name, texts in self.settings.items() if name != "multiplicity"}
        DecoderOptions(None, others).build()  # no default decoder has these, so each gets a warning
        texts = parsing.items(self.settings.get("multiplicity")) or []
        return {"multiplicity": [parsing.real("-M", text) for text in texts] or None}
