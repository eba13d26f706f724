"""Which decoder is meant, as a frozen value that knows its entry in the catalogue."""

import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from ..model.code import Code
from ..model.errors import InputError, one_of
from ..model.rule import Rule
from ..model.staircase import Staircase
from .decoders import FAMILIES, own
from .family import Family
from .setting import Setting

Part = TypeVar("Part")
# Of those that share a name, the first stands for all.
SETTINGS: dict[str, Setting] = {
    name: next(
        each for family in FAMILIES.values() for each in family.settings if each.name == name
    )
    for name in (each.name for family in FAMILIES.values() for each in family.settings)
}


@dataclass(frozen=True, init=False)
class Decoder:
    """A decoder by name, with its settings. Those of other decoders are ignored.

    Parameters
    ----------
    name : str
        One of the table in docs/commands.md, such as 'bm' or 'bgmd'.
    multiplicity : float, optional
        M for bgmd (even, 2 by default) and gs (whole), and λ for kv (real). `math.inf` is infinite
        cost, the default of gs and kv [JN, section II].
    test_bits, test_symbols, order, control_band : int, optional
        As the options of the same names; each has its decoder's default.
    custom : Staircase or Rule, optional
        Set by the package for a decoder of your own, which you pass as it is.
    more : tuple of pairs
        The settings that have no parameter above, by name.
    **settings
        The same, as keywords.

    Examples
    --------
    >>> [d.label for d in (Decoder("bgmd"), Decoder("kv", 4.99), Decoder("chase", test_bits=6))]
    ['BGMD M=2', 'KV M=4.99', 'Chase-2(6 bits)']
    """

    name: str
    multiplicity: float | None = None
    test_bits: int = SETTINGS["test_bits"].default
    test_symbols: int = SETTINGS["test_symbols"].default
    order: int = SETTINGS["order"].default
    control_band: int = SETTINGS["control_band"].default
    custom: Staircase | Rule | None = None
    more: tuple[tuple[str, Any], ...] = ()

    def __init__(
        self,
        name: str,
        multiplicity: float | None = None,
        test_bits: int | None = None,
        test_symbols: int | None = None,
        order: int | None = None,
        control_band: int | None = None,
        custom: Staircase | Rule | None = None,
        more: Iterable[tuple[str, Any]] = (),
        **settings: Any,
    ) -> None:
        fields = vars(self)
        fields.update(name=name if custom else one_of("decoder", name, FAMILIES), custom=custom)
        takes = self.family.multiplicity
        fields["multiplicity"] = takes and takes.checked(multiplicity, self.name)
        given = {
            one_of("setting", key, SETTINGS): v for key, v in {**dict(more), **settings}.items()
        }
        given |= {"test_bits": test_bits, "test_symbols": test_symbols}
        given |= {"order": order, "control_band": control_band}
        known = SETTINGS | {each.name: each for each in self.family.settings}
        values = {
            key: each.default if given.get(key) is None else each.check(given[key])
            for key, each in known.items()
        }
        fields.update({key: values.pop(key) for key in self.__dataclass_fields__ if key in values})
        fields["more"] = tuple(values.items())

    @property
    def family(self) -> Family:
        """Its entry in the catalogue."""
        if self.custom is None:
            return FAMILIES[self.name]
        return own.STAIRCASE if isinstance(self.custom, Staircase) else own.RULE

    @property
    def settings(self) -> dict[str, Any]:
        """Those that matter to it, by name."""
        values = vars(self) | dict(self.more)
        return {each.name: values[each.name] for each in self.family.settings}

    @property
    def scale(self) -> float:
        """The multiplicity of a decoder that has one."""
        assert self.multiplicity is not None
        return self.multiplicity

    @property
    def takes_multiplicity(self) -> bool:
        """Whether the decoder takes a multiplicity."""
        return bool(self.family.multiplicity and self.family.multiplicity.takes)

    @property
    def unlimited(self) -> bool:
        """Whether its cost is infinite, so that only Lemma 2 can say what it lists."""
        return self.multiplicity == math.inf

    @property
    def label(self) -> str:
        """Its name in tables and legends, with every setting that matters to it."""
        if self.custom is not None:
            return self.custom.name
        title = self.family.title.format_map(self.settings)
        return f"{title} M={self.multiplicity}" if self.takes_multiplicity else title

    def part(self, pick: Callable[[Family], Part | None], what: str) -> Part:
        """A part of its entry; if it has none, a refusal that names the decoders that do."""
        found = pick(self.family)
        if not found:
            names = ", ".join(name for name, family in FAMILIES.items() if pick(family))
            raise InputError(f"decoder {self.name} has no {what}: use one of {names}")
        return found

    def fields(self, code: Code) -> dict[str, Any]:
        """Those of a `Record`."""
        sizes = {"n": code.n, "k": code.k, "m": code.m}
        return sizes | {
            "decoder": self.name,
            "multiplicity": self.multiplicity,
            "label": self.label,
        }


Choice = str | Decoder | Staircase | Rule
Choices = Choice | Iterable[Choice] | None
Multiplicities = float | Iterable[float] | None

DEFAULT = "bgmd"
BASELINE = Decoder("bm")  # over which gains are stated
BEST_POSSIBLE = Decoder("ml")


def select(
    choices: Choices, multiplicity: Multiplicities, default: Sequence[Choice] = (DEFAULT,)
) -> list[Decoder]:
    """The decoders that a call asks for: each name with each multiplicity, if it takes one.

    >>> [d.label for d in select(["bm", "bgmd"], [2, math.inf])]
    ['BM', 'BGMD M=2', 'BGMD M=inf']
    """
    listed = [] if choices is None else _as_list(choices)
    values = [] if multiplicity is None else _as_list(multiplicity)
    decoders: list[Decoder] = []
    for choice in listed or default:
        if isinstance(choice, Decoder):
            decoders.append(choice)
        elif isinstance(choice, Staircase | Rule):
            decoders.append(Decoder(type(choice).__name__.lower(), custom=choice))
        elif isinstance(choice, str):
            decoders += [Decoder(choice, value) for value in values or [None]]
        else:
            raise InputError(
                f"{choice!r} is no decoder: give a name or a Decoder, or wrap your own in "
                "Staircase(steps) or Rule(function)"
            )
    taken = [decoder.multiplicity for decoder in decoders if decoder.takes_multiplicity]
    if listed and taken and any(value not in taken for value in values if value is not None):
        message = f"multiplicity = {multiplicity} has no effect on a Decoder, which has its own"
        warnings.warn(message, stacklevel=3)
    distinct = list(dict.fromkeys(decoders))
    names = [decoder.label for decoder in distinct if decoder.custom is not None]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"two decoders are named {name!r}: give each its own name=")
    return distinct


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
