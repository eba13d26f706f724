"""Warn where a file of measured error rates names another code, channel or setting."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...catalogue.algorithm import Algorithm
from ...catalogue.channels import CHANNELS
from ...catalogue.link import Link
from ...formats.curves.reader import Curves
from ...formats.curves.rows import parse_value
from ...model.channel_settings import CHANNEL_SETTINGS
from ...model.code import describe_generator
from ...model.errors import keyword, warn
from ...model.setting import Setting, SettingValue, settings_of

_CODES = (
    r"(?i)\b(?:RS|Reed.Solomon)\W{0,3}(\d+) ?[,_] ?(\d+)",
    r'(?i)\bN(?: ?= ?| ")(\d+)\W+K(?: ?= ?| ")(\d+)',
)
_SWITCH = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "0"), False
)
_DEFAULT = "the default"


class Property(NamedTuple):
    """A property of a comparison, such as its code: the values in use, and those a file names."""

    name: str
    in_use: set[str]
    named: set[str]


def warn_of_other_settings(
    found: Curves, links: Sequence[Link], decoders: Sequence[Algorithm]
) -> None:
    """Warn of each value in a measured file that none of the links or decoders in use has."""
    text = "\n".join([found.words, *{p.curve for p in found.points}, *_column(found, "code")])
    properties = [
        *_code(found, text, links[0]),
        *_channel(found, text, links),
        *_decoders(found, text, decoders),
    ]
    for name, in_use, named in properties:
        if others := sorted(named - in_use):
            warn(
                f"{found.source} names another {name}, {', '.join(others[:4])}, but is compared "
                f"with {', '.join(sorted(in_use))}: check the {name}"
            )


def _column(found: Curves, name: str) -> set[str]:
    return {cell.lower() for row in found.rows if (cell := row.setting(name))}


def _code(found: Curves, text: str, link: Link) -> Iterator[Property]:
    sizes = {size for form in _CODES for size in re.findall(form, text)}
    sizes |= {size for row in found.rows if all(size := (row.setting("n"), row.setting("k")))}
    # AFF3CT prints N and K in this form.
    lengths = (
        re.findall(rf"Symbols {part} size *= *(\d+)", text) for part in ("Codeword", "Source")
    )
    codes = {f"RS({n},{k})" for n, k in sizes | set(zip(*lengths, strict=False))}
    codes |= set(re.findall(r"Code type \(C\) *= *(?!RS\b)(\w+)", text))
    yield Property("code", {str(link.code)}, codes)
    own = [row for row in found.rows if row.is_own]
    if codes <= {str(link.code)}:
        fields = {f"GF(2^{row.setting('m')})" for row in own}
        yield Property("field", {f"GF(2^{link.code.m})"}, fields)
        simulated = [row for row in own if row.setting("kind") == "estimate"]
        generators = {row.setting("generator") or _DEFAULT for row in simulated}
        yield Property("generator", {describe_generator(link.code) or _DEFAULT}, generators)


def _channel(found: Curves, text: str, links: Sequence[Link]) -> Iterator[Property]:
    # 16-QAM is qam16.
    plain = re.sub(r"\b(\d*)-?(pam|qam)-?(\d*)\b", r"\2\1\3", text.lower().replace("_", " "))
    words = set(re.findall(r"[a-z0-9]+", plain))
    model = links[0].model
    channels = words & CHANNELS.keys() | _column(found, "channel")
    yield Property("channel", {model.name.lower()}, channels)
    for name, setting in CHANNEL_SETTINGS.items():
        named = _named_values(found, text, setting) | words & set(setting.choices)
        if any(row.is_own and not row.setting(name) for row in found.rows):
            named.add(_shown(setting.default))
        title = name if setting.choices else keyword(name)
        if name in model.settings:
            yield Property(title, {_shown(link.model.settings[name]) for link in links}, named)
        elif channels <= {model.name.lower()} and not setting.choices:
            lacking = f"the channel {model.name}, which has no such setting"
            yield Property(title, {lacking}, named - {_shown(setting.default)})


def _decoders(found: Curves, text: str, decoders: Sequence[Algorithm]) -> Iterator[Property]:
    """Yield the settings of each decoder in use. A curve of another decoder is no mistake."""
    for algorithm in dict.fromkeys(type(decoder) for decoder in decoders):
        in_use = [decoder for decoder in decoders if type(decoder) is algorithm]
        if not (settings := settings_of(algorithm)):
            continue
        labels = {decoder.label for decoder in in_use}
        named = {each[0] for each in re.finditer(rf"\b{algorithm.label_pattern()}", text)}
        yield Property("decoder setting", labels, named)
        rows = [r for r in found.rows if r.setting("decoder").lower() in ("", algorithm.name)]
        of_decoder = found._replace(rows=[row for row in rows if not row.is_own])
        for name, setting in settings.items() if named <= labels else ():
            values = {_shown(decoder.settings[name], "inf") for decoder in in_use}
            yield Property(keyword(name), values, _named_values(of_decoder, "", setting, "inf"))


def _named_values(found: Curves, text: str, setting: Setting, infinite: str = _DEFAULT) -> set[str]:
    """Return the values of a setting in a file's column, or in its text as `name = value`."""
    name = setting.name.replace("_", "[-_ ]")
    stated = re.findall(rf"(?i)\b{name} *[=:] *([\w.]*\w)", text)
    values: list[SettingValue] = []
    for cell in _column(found, setting.name) | set(map(str.lower, stated)):
        if setting.value_type is str:
            values.append(re.sub(r"^(\d+)-?([a-z]+)$", r"\2\1", cell).replace("-", ""))
        else:
            values.append(_SWITCH.get(cell) if setting.value_type is bool else parse_value(cell))
    return {_shown(value, infinite) for value in values if value is not None}


def _shown(value: SettingValue, infinite: str = _DEFAULT) -> str:
    """Return a setting's value as text. For a channel, inf means the same as no value."""
    if value is None or value == math.inf:
        return _DEFAULT if value is None else infinite
    return str(value).lower() if isinstance(value, bool | str) else f"{value:g}"
