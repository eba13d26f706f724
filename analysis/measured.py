"""A user's measured error-rate curves: unit conversion, and checks of their code and channel."""

import dataclasses
import functools
import math
import re
from collections.abc import Iterator

from ..catalogue.channels import CHANNELS, RAW_BER
from ..catalogue.link import Link, Point
from ..formats.curves.columns import Axes, Columns
from ..formats.curves.reader import Curves, Measurement, read_curves
from ..formats.curves.rows import parse_value
from ..model.channel_settings import CHANNEL_SETTINGS, MODULATIONS
from ..model.errors import InputError, keyword, real_number, warn

_CODES = (
    r"(?i)\b(?:RS|Reed.Solomon)\W{0,3}(\d+) ?[,_] ?(\d+)",
    r'(?i)\bN(?: ?= ?| ")(\d+)\W+K(?: ?= ?| ")(\d+)',
)


def measurements(link: Link, curve: object, columns: Columns) -> list[Measurement]:
    """Return a user's measured error rates; warn if their file names another code or channel."""
    found = read_curves(
        curve, columns, link.code, _axes(link), functools.partial(_to_link_axis, link)
    )
    for what, own, named in _named_properties(link, found):
        if others := sorted(named - {own}):
            warn(
                f"{found.source} names another {what}, {', '.join(others[:4])}, but is compared "
                f"with {own}: check the {what}"
            )
    if unit := re.search(r"(?i)\b(in|unit:?) (%|percent|ppm|ppb)(?!.*[)\]])", found.words):
        warn(
            f"{found.source} says {unit[0]!r}, which is ignored: a scale counts only in a "
            "column's name, so put the unit there"
        )
    return found.points


def _axes(link: Link) -> Axes:
    own = [axis.name for axis in (link.axis, *link.model.axes)]
    # On a channel that has Eb/N0, people mean several things by SNR.
    accepted = [name for name in own if name != "snr" or name == link.axis.name]
    accepted[-1:-1] = ["esn0"] * ("ebn0" in own)
    advice: dict[str, str] = {}
    for name in {kind.axes[0].name for kind in CHANNELS.values()} - {own[1]}:
        others = [key for key, kind in CHANNELS.items() if kind.axes[0].name == name]
        advice[name] = f"use the channel {' or '.join(others)}"
    return Axes(link.axis.name, accepted, dict(sorted(advice.items())))


def _to_link_axis(link: Link, name: str, value: float) -> float:
    """Convert a measured noise level from the quantity `name`, such as Es/N0, to the one in use."""
    axes = {axis.name: axis for axis in link.model.axes}
    if name == "esn0":
        name, value = (
            "ebn0",
            round(value - 10 * math.log10(link.model.bits_per_signal * link.code.rate), 9),
        )
    if name not in axes:
        raise InputError(
            f"channel {link.model.name} has no parameter {name}: give the points as "
            f"{link.axis.name}"
        )
    value = real_number(name, value, axes[name].least, axes[name].most)
    if name == link.axis.name:
        return value
    point = Point(dataclasses.replace(link, axis=axes[name]), value)
    if link.axis == RAW_BER:
        value = math.exp(point.channel.log_raw_ber or 0.0)
    elif link.axis == link.main_axis:
        value = point.main_value
    else:
        value = point.main_value + (link.model.snr_over_ebn0(link.code) or 0.0)
    return real_number(link.axis.name, float(f"{value:.10g}"), link.axis.least, link.axis.most)


def _named_properties(link: Link, found: Curves) -> Iterator[tuple[str, str, set[str]]]:
    """Yield (property, value in use, values named in a measured file) for the code and channel."""

    def column(name: str) -> set[str]:
        return {row[name].lower() for row in found.rows if row.get(name)}

    text = "\n".join([found.words, *{p.curve for p in found.points}, *column("code")])
    sizes = {size for form in _CODES for size in re.findall(form, text)}
    sizes |= {(row["n"], row["k"]) for row in found.rows if row.get("n") and row.get("k")}
    # AFF3CT prints N and K in this form.
    lengths = (
        re.findall(rf"Symbols {part} size *= *(\d+)", text) for part in ("Codeword", "Source")
    )
    codes = {f"RS({n},{k})" for n, k in sizes | set(zip(*lengths, strict=False))}
    yield (
        "code",
        str(link.code),
        codes | set(re.findall(r"Code type \(C\) *= *(?!RS\b)(\w+)", text)),
    )

    # 16-QAM is qam16.
    plain = re.sub(r"\b(\d*)-?(pam|qam)-?(\d*)\b", r"\2\1\3", text.lower().replace("_", " "))
    words = set(re.findall(r"[a-z0-9]+", plain))
    yield "channel", link.model.name.lower(), words & CHANNELS.keys() | column("channel")
    if "modulation" in link.model.settings:
        named = words & MODULATIONS.keys() | column("modulation")
        yield "modulation", str(link.model.settings["modulation"]), named
    for name, own in link.model.settings.items():
        if CHANNEL_SETTINGS[name].value_type in (int, float) and not link.model.open_setting:
            values = {f"{value:g}" for cell in column(name) if (value := parse_value(cell))}
            yield keyword(name), f"{math.inf if own is None else own:g}", values
