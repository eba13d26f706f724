"""The declaration of a setting of a decoder, a channel or a file of frames.

A setting carries its own check and help text. The command line's option,
the web page's field and the manual's entry are all made from that one declaration.
"""

import dataclasses
import decimal
import math
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple, TypeVar

from .errors import InputError, keyword, one_of, whole_number

BEST = "best"  # as a decoder's setting, this asks for the value with the least FER
SettingValue = bool | int | float | str | None
Value = TypeVar("Value", bound=SettingValue)


class Setting(NamedTuple):
    """The default, the check and the help texts of one setting of a decoder or a channel."""

    default: SettingValue
    help: str  # a whole sentence without its full stop, which names the unit
    check: Callable[[object], SettingValue]  # returns the value to keep, or raises InputError
    value_type: type = int  # how the command line reads the value; bool makes the option a switch
    metavar: str = "COUNT"
    in_words: str = "{}"  # the format of a value in titles and legends
    special_words: tuple[tuple[SettingValue, str], ...] = ()  # values with words of their own
    column: str = ""  # a table's heading; a channel's setting that has one may list several values
    choices: tuple[str, ...] = ()  # the names that the setting accepts, if its value is a name
    search: tuple[float, float] | None = None  # where to look, if the value may be given as BEST
    other_spelling: str = ""  # a second keyword for the option
    name: str = ""  # the keyword, which `settings_of` takes from the field

    def parse(self, text: str, typed_name: str = "") -> SettingValue:
        """Return the unchecked value of a user's text. An error repeats any `typed_name`."""
        if self.value_type is str or (self.search and text.strip().lower() == BEST):
            return text
        read = parse_whole if self.value_type is int else parse_real
        return read(typed_name or keyword(self.name), text)

    def describe(self, value: SettingValue) -> str:
        """Return a decoder's or a channel's setting as text, for a plot's title or legend."""
        shown = value.upper() if isinstance(value, str) and value != BEST else value
        return dict(self.special_words).get(value) or self.in_words.format(shown)


def setting_field(default: Value, declaration: Setting) -> Value:
    """Return a dataclass field that declares a setting of a decoder or a channel."""
    return dataclasses.field(default=default, metadata={"setting": declaration})


def count_setting(default: int, words: str, help: str, most: float = math.inf) -> int:
    """Declare a whole-number setting from 0 to `most`. `words` is its name in error messages."""
    return setting_field(
        default, Setting(default, help, lambda value: whole_number(words, value, 0, most))
    )


def choice_setting(default: str | None, words: str, choices: tuple[str, ...], help: str) -> Setting:
    """Declare a setting whose value is one of some names. `words` is its name in error messages."""
    return Setting(
        default, help, lambda value: one_of(words, value, choices), str, "NAME", choices=choices
    )


def named(**settings: Setting) -> dict[str, Setting]:
    """Return settings by keyword, each with that keyword as its name."""
    return {name: setting._replace(name=name) for name, setting in settings.items()}


def settings_of(cls: type) -> dict[str, Setting]:
    """Return the decoder or channel settings that a dataclass declares, by keyword."""
    return {
        field.name: field.metadata["setting"]._replace(name=field.name)
        for field in dataclasses.fields(cls)
        if "setting" in field.metadata
    }


def parse_decimal(name: str, text: str) -> Decimal:
    """Parse a number as a Decimal, which keeps a range like 6:0.1:7 free of binary rounding."""
    plain = text.strip().lower().replace("∞", "inf").replace("\N{MINUS SIGN}", "-")
    try:
        value = Decimal(plain.removesuffix("db"))
    except decimal.InvalidOperation:
        value = Decimal("NaN")
    if value.is_nan():
        raise InputError(f"{name} = {text!r} is not a number: write a number such as 8 or 1e-14")
    if value.is_finite() and value and not -307 <= value.adjusted() <= 307:
        raise InputError(f"{name} = {text} is out of range: use a size from 1e-300 to 1e300")
    return value


def parse_real(name: str, text: str) -> float:
    """Parse a number, and return an int if the number is whole and below 1e30 in magnitude.

    >>> parse_real("M", "4.0"), parse_real("M", "∞"), parse_real("p", "1E-14")
    (4, inf, 1e-14)
    """
    value = parse_decimal(name, text)
    whole = value.is_finite() and value == int(value) and abs(value) < 10**30
    return int(value) if whole else float(value)


def parse_whole(name: str, text: str) -> int:
    """Parse a whole number, which may also be written like 1e6 or 0x11D."""
    if text.strip().lower().startswith(("0x", "0b")) and len(text) < 30:
        try:
            return int(text, 0)
        except ValueError:
            pass
    value = parse_real(name, text)
    if not isinstance(value, int):
        raise InputError(f"{name} = {text} is not allowed: use a whole number, below 1e30")
    return value
