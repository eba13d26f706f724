"""Read a user's measured error-rate curves in the channel's units, and check the curves."""

import contextlib
import dataclasses
import functools
import math
import re
from collections.abc import Sequence

from ...catalogue.algorithm import Algorithm
from ...catalogue.channel_model import RAW_RATES
from ...catalogue.channels import CHANNELS
from ...catalogue.decoders import decoder_settings
from ...catalogue.link import Link, Point
from ...formats.curves.columns import Axes, Columns
from ...formats.curves.points import Measurement
from ...formats.curves.reader import read_curves
from ...model.channel_settings import CHANNEL_SETTINGS
from ...model.errors import InputError, real_number, warn
from .measured_settings import warn_of_other_settings
from .measured_trend import warn_of_rising_rates


def measurements(
    link: Link,
    curve: object,
    columns: Columns,
    decoders: Sequence[Algorithm] = (),
    other_links: Sequence[Link] = (),
) -> list[Measurement]:
    """Return a user's measured error rates, and warn of whatever does not suit the comparison.

    `other_links` has the comparison's further channel settings, if a setting lists several values.
    `on_link` gives the points for one setting.
    """
    links = [link, *other_links]
    settings = ["n", "k", "m", "code", "channel", *CHANNEL_SETTINGS, *decoder_settings()]
    settings += ["method", "judge", "seed", "generator"]
    convert = functools.partial(_to_any_axis, links)
    found = read_curves(curve, columns, link.code, _axes(link), convert, settings)
    warn_of_other_settings(found, links, decoders)
    warn_of_rising_rates(found.points, link.axis, found.source)
    if unit := re.search(r"(?i)\b(in|unit:?) (%|percent|ppm|ppb)(?!.*[)\]])", found.words):
        warn(
            f"{found.source} says {unit[0]!r}, which is ignored: a scale counts only in a "
            "column's name, so put the unit there"
        )
    return found.points


def on_link(link: Link, points: Sequence[Measurement]) -> list[Measurement]:
    """Return measured points at their noise levels on a link, less any that are out of range."""
    converted, refusals = [], []
    for point in points:
        try:
            converted.append(point._replace(x=_to_link_axis(link, *point.given)))
        except InputError as refusal:
            refusals.append("{} = {:g}: {}".format(*point.given, refusal))
    if refusals:
        warn(
            f"{len(refusals)} measured point(s) are skipped on {link.title}, starting at "
            f"{refusals[0]}"
        )
    return converted


def _axes(link: Link) -> Axes:
    own = [axis.name for axis in (link.axis, *link.model.axes)]
    # On a channel that has Eb/N0, people mean several things by SNR.
    accepted = [name for name in own if name != "snr" or name == link.axis.name]
    accepted[-2:-2] = ["esn0"] * ("ebn0" in own)
    advice: dict[str, str] = {}
    for name in {kind.axes[0].name for kind in CHANNELS.values()} - {own[1]}:
        others = [key for key, kind in CHANNELS.items() if kind.axes[0].name == name]
        advice[name] = f"use the channel {' or '.join(others)}"
    return Axes(link.axis.name, accepted, dict(sorted(advice.items())))


def _to_any_axis(links: Sequence[Link], name: str, value: float) -> float:
    """Convert a measured noise level for the first of the links that can have that noise level."""
    for link in links[:-1]:
        with contextlib.suppress(InputError):
            return _to_link_axis(link, name, value)
    return _to_link_axis(links[-1], name, value)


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
    if link.axis in RAW_RATES:
        value = math.exp(link.model.log_raw_rate(link.axis, link.code, point.main_value))
    elif link.axis == link.main_axis:
        value = point.main_value
    else:
        value = point.main_value + (link.model.snr_over_ebn0(link.code) or 0.0)
    return real_number(link.axis.name, float(f"{value:.10g}"), link.axis.least, link.axis.most)
