"""A code on a channel with its settings, and a point of that."""

import dataclasses
import functools
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from ..model.axis import Axis, Sweep, as_values
from ..model.code import Code, check_code
from ..model.errors import InputError, keyword, one_of
from ..model.llr_channel import LlrChannel
from .algorithm import Algorithm
from .channels import CHANNELS, RAW_BER, SETTINGS, ChannelKind, kind_of, own_kind
from .decoders import DECODERS
from .setting import Setting

if TYPE_CHECKING:
    from ..channels.base import Channel

Sweeps = Mapping[str, Sweep]  # by the name of their axis


@dataclass(frozen=True)
class Link:
    """Everything about a transmission but its point on the `axis`. `open_link` makes one."""

    code: Code
    channel: str | LlrChannel
    axis: Axis
    given: tuple[tuple[str, Any], ...] = ()  # the settings that differ from their defaults
    tuned: str | None = None  # the one of those that was chosen for a decoder, and not given

    @property
    def kind(self) -> ChannelKind:
        """Its entry in the catalogue."""
        return _kind(self.channel)

    @property
    def settings(self) -> dict[str, Any]:
        """All that its channel has, by name."""
        return {each.name: each.default for each in self.kind.settings} | dict(self.given)

    @property
    def group(self) -> int:
        """The bits that share their noise."""
        return int(self.settings.get("group", 1))

    @property
    def title(self) -> str:
        """The channel in words."""
        return describe(self.kind, self.settings)

    @property
    def identity(self) -> str:
        """The channel as a store names it. The group has a column of its own there."""
        named = [f"{name}={value!r}" for name, value in self.given if name != "group"]
        along = [] if self.axis == self.kind.axes[0] else [f"axis={self.axis.name}"]
        return " ".join([self.kind.name, *named, *along]).replace("'", "")

    @property
    def left_open(self) -> tuple[Setting, float, float] | None:
        """The setting whose best value is yet to be found, and the range to search."""
        tunable = self.kind.tunable(self)
        return tunable if tunable and self.settings[tunable[0].name] is None else None

    def tuned_to(self, setting: Setting, value: float) -> "Link":
        """With that value for the setting that was left open."""
        given = tuple(sorted((dict(self.given) | {setting.name: value}).items()))
        return dataclasses.replace(self, given=given, tuned=setting.name)

    def uncoded(self) -> "Link":
        """The same at rate 1, along the usual axis."""
        code = Code(self.code.n, self.code.n, self.code.m)
        return dataclasses.replace(self, code=code, axis=self.kind.axes[0])

    def check_decoder(self, decoder: Algorithm) -> None:
        """Refuse one that needs more than the channel gives."""
        kind = self.kind
        if kind.hard_only and kind.sort not in decoder.bound_channels:
            hard = ", ".join(
                name for name, row in DECODERS.items() if kind.sort in row.bound_channels
            )
            raise InputError(
                f"channel {kind.name} takes no soft decoder such as {decoder.name}, since "
                f"{kind.hard_only}: use one of {hard}"
            )

    def points(self, sweeps: Sweeps) -> list["Point"]:
        """Those of the sweep along its axis."""
        axis = self.axis
        values = as_values(axis.name, sweeps[axis.name], axis.least, axis.most)
        return [Point(self, value + 0.0) for value in dict.fromkeys(values)]


class Point(NamedTuple):
    """A link with its parameter set."""

    link: Link
    value: float

    @property
    def usual(self) -> float:
        """The point on the channel's usual axis."""
        link, kind = self.link, self.link.kind
        if link.axis == kind.axes[0]:
            return self.value
        if link.axis == RAW_BER:
            return with_raw_ber(link, self.value)
        assert kind.snr_over_ebn0 is not None
        return self.value - kind.snr_over_ebn0(link)

    @property
    def channel(self) -> "Channel":
        """The channel as the code sees it: Eb/N0 turns into noise through the code's rate."""
        return self.link.kind.model(self.link, self.usual)

    def gain_over(self, other: "Point") -> float | None:
        """How many dB less than the other this point needs, on a channel that has decibels."""
        return self.link.kind.gain_db(self.link, self.usual, other.usual)

    def net_gain(self, ber: float) -> float | None:
        """How much less Eb/N0 this point needs than uncoded transmission does for that BER."""
        link, uncoded = self.link, self.link.uncoded()
        if self.gain_over(self) is None:
            return None
        gain = self.gain_over(Point(uncoded, with_raw_ber(uncoded, ber)))
        # Eb/N0 alone has the price of the parity in it already.
        price = 0.0 if uncoded.axis.name == "ebn0" else 10 * math.log10(link.code.rate)
        return None if gain is None else gain + price

    def fields(self) -> dict[str, Any]:
        """Those that `PointRecord` adds to `Record`."""
        link, kind = self.link, self.link.kind
        fields: dict[str, Any] = {"channel": kind.name, kind.axes[0].name: self.usual}
        if kind.snr_over_ebn0 and "modulation" in dict(link.given):
            fields["snr"] = self.usual + kind.snr_over_ebn0(link)
        fields |= {name: v for name, v in link.settings.items() if link.given or name == "group"}
        if link.axis != kind.axes[0]:
            fields |= {link.axis.name: self.value, "_axis": link.axis.name}
        return fields | {"_tuned": link.tuned}

    def __str__(self) -> str:
        return self.link.axis.text(self.value)


@functools.lru_cache(maxsize=256)
def with_raw_ber(link: Link, raw_ber: float) -> float:
    """The point on the usual axis at which hard decisions are wrong that often."""
    from ..bounds.binomial import LogValue
    from ..bounds.solve import solve

    def evaluate(value: float) -> LogValue:
        log = link.kind.model(link, value).log_raw_ber
        assert log is not None
        return LogValue(log, 0.0)

    axis = link.kind.axes[0]
    start = 6.0 if axis.in_decibels else raw_ber
    found = solve(evaluate, raw_ber, axis, start, 1.0, (link.title, "the raw BER"))
    return float(f"{found:.10g}")  # the digits past those are the solver's


def open_links(
    code: Code, channel: str | LlrChannel, sweeps: Sweeps, **settings: Any
) -> list[Link]:
    """The links that a call asks for: one for each value of a setting that lists several."""
    lists = {name: _listed(name, value) for name, value in settings.items()}
    links = [
        open_link(code, channel, sweeps, **dict(zip(lists, values, strict=True)))
        for values in itertools.product(*lists.values())
    ]
    # A step is for those of the quantisers that have one.
    stepped = [link for link in links if link.kind.tunable(link)]
    if "llr_step" in dict(links[0].given) and not stepped:
        raise InputError("`llr_step=` is for a quantiser: give `llr_bits=` too, of 2 or more")
    for index, link in enumerate(links):
        if link not in stepped:
            given = tuple(pair for pair in link.given if pair[0] != "llr_step")
            links[index] = dataclasses.replace(link, given=given)
    return list(dict.fromkeys(links))


def open_link(code: Code, channel: str | LlrChannel, sweeps: Sweeps, **settings: Any) -> Link:
    """One link. Its axis is that of the sweep, or else the usual one."""
    check_code(code)
    if not isinstance(channel, LlrChannel):
        channel = one_of("channel", channel, CHANNELS)
    elif channel.name.lower() in CHANNELS:
        raise InputError(f"channel {channel.name} is one of the package's: give yours another name")
    kind = _kind(channel)
    link = Link(code, channel, _axis(kind, sweeps), _given(kind, settings))
    kind.check(link)
    return link


def describe(kind: ChannelKind, settings: Mapping[str, Any]) -> str:
    """A channel in words, with the settings that are not its defaults."""
    changed = [
        each for each in kind.settings if settings.get(each.name) not in (None, each.default)
    ]
    words = ", ".join(each.in_words(settings[each.name]) for each in changed)
    return (
        f"{kind.title} {'in' if 'group' in settings else 'with'} {words}" if words else kind.title
    )


def shared_settings(records: Sequence[Any]) -> dict[str, Any]:
    """Those that were given, and are the same in all of these records at points."""
    values = {
        each.name: {getattr(r, each.name) for r in records} for each in kind_of(records[0]).settings
    }
    tuned = {record._tuned for record in records}
    return {
        name: seen.pop() for name, seen in values.items() if len(seen) == 1 and name not in tuned
    }


def _listed(name: str, value: Any) -> list[Any]:
    several = isinstance(value, Iterable) and not isinstance(value, str)
    if not (several and SETTINGS[one_of("keyword", name, SETTINGS)].column):
        return [value]
    values = [*value]
    if not values:
        raise InputError(f"{name} is empty: give at least one value")
    return values


def _kind(channel: str | LlrChannel) -> ChannelKind:
    return (
        CHANNELS[channel] if isinstance(channel, str) else own_kind(channel.name, channel.parameter)
    )


def _axis(kind: ChannelKind, sweeps: Sweeps) -> Axis:
    own = {axis.name: axis for axis in kind.axes}
    asked = [name for name, sweep in sweeps.items() if sweep is not None]
    for name in asked:
        if name not in own:
            others = (key for key, row in CHANNELS.items() if name in [a.name for a in row.axes])
            raise InputError(
                f"channel {kind.name} takes {' or '.join(map(keyword, own))}, not "
                f"{keyword(name)}: change the points, or use the channel {' or '.join(others)}"
            )
    if len(asked) > 1:
        both = " and ".join(map(keyword, asked))
        raise InputError(f"{both} each give the points: keep one of them")
    return own[asked[0]] if asked else kind.axes[0]


def _given(kind: ChannelKind, settings: Mapping[str, Any]) -> tuple[tuple[str, Any], ...]:
    given = {}
    for name, value in settings.items():
        setting = SETTINGS[one_of("keyword", name, SETTINGS)]
        if value is not None and (value := setting.check(value)) != setting.default:
            given[name] = value
            if setting not in kind.settings:
                others = (key for key, row in CHANNELS.items() if setting in row.settings)
                raise InputError(
                    f"channel {kind.name} takes no {keyword(name, value)}: leave it out, or use "
                    f"the channel {' or '.join(others)}"
                )
    return tuple(sorted(given.items()))
