"""The options that choose decoders, as the catalogue lists them."""

import itertools
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

from ...catalogue.decoder import SETTINGS, Decoder
from ...catalogue.decoders import FAMILIES
from ...model.errors import one_of
from .. import parsing
from .declaration import Option, Texts, choice, option


def _decoder_setting(name: str) -> Option:
    own = (each for family in FAMILIES.values() for each in family.settings if each.name == name)
    text = " ".join(f"{each.help} ({each.default} by default)." for each in own)
    return option(SETTINGS[name].flag, f"{text} May repeat.", SETTINGS[name].metavar, "Decoder")


_TAKES = {
    name: family.multiplicity
    for name, family in FAMILIES.items()
    if family.multiplicity and family.multiplicity.takes
}
_MULTIPLICITIES = "; ".join(
    f"{each.takes} for {name} ({each.default} by default)" for name, each in _TAKES.items()
)


_DECODERS = "Choose a decoder; repeat the option to compare several. " + " ".join(
    f"{name}: {family.summary}." for name, family in FAMILIES.items()
)


@dataclass
class DecoderOptions:
    """Decoders by name, and their settings."""

    decoder: Annotated[
        Texts, choice("--decoder", FAMILIES, "", "Decoder")._replace(help=_DECODERS)
    ] = None
    multiplicity: Annotated[
        Texts,
        option(
            "-M --multiplicity",
            f"Set the multiplicity, which is {_MULTIPLICITIES}. inf means infinite cost. "
            "May repeat.",
            "M",
            "Decoder",
        ),
    ] = None
    settings: Annotated[
        dict[str, Texts], {name: (Texts, _decoder_setting(name)) for name in SETTINGS}
    ] = field(default_factory=dict)

    def arguments(self) -> dict[str, Any]:
        """`decoder` and `multiplicity`, as the functions behind the commands take them."""
        values = [parsing.real("M", text) for text in parsing.items(self.multiplicity) or []]
        names = [one_of("decoder", name, FAMILIES) for name in parsing.items(self.decoder) or []]
        if values and names and not _TAKES.keys() & names:
            warnings.warn(f"-M has no effect: it is for {', '.join(_TAKES)}", stacklevel=1)
        given = {
            name: [parsing.of_setting(SETTINGS[name], text) for text in parsing.items(texts) or []]
            for name, texts in self.settings.items()
            if texts
        }
        for name in given:
            owners = [
                key for key, row in FAMILIES.items() if name in [s.name for s in row.settings]
            ]
            if not set(owners) & set(names):
                message = (
                    f"{SETTINGS[name].flag} has no effect without --decoder {' or '.join(owners)}"
                )
                warnings.warn(message, stacklevel=1)
        decoders = []
        for name in names:
            own = {s.name: given[s.name] for s in FAMILIES[name].settings if s.name in given}
            lists: list[Sequence[Any]] = [values or [None], *own.values()]
            for value, *others in itertools.product(*lists):
                decoders.append(Decoder(name, value, **dict(zip(own, others, strict=True))))
        return {"decoder": decoders or None, "multiplicity": values or None}
