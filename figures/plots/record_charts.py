"""Charts of records."""

import contextlib
import dataclasses
import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from ...analysis.calculation import calculations
from ...catalogue.channel_type import ChannelType
from ...catalogue.link import Point
from ...catalogue.record_lookup import axis_of, channel_title, decoder_of, given_settings, link_of
from ...model.axis import Axis
from ...model.errors import InputError, LimitError, warn
from ...results.rates import Bound, Comparison
from ...results.record import PointRecord, Record
from ...results.regions import PatternCheck, Radius, RegionStep
from .chart import Chart, Curve, Mark
from .legends import differences, numbered, traits

_JUDGES = {"decoder": "real decoder", "condition": "by the condition", "region": "by the region"}
_METHODS = {
    "first-order": "first-order bound (paper)",
    "joint": "joint bound",
    "tight": "tight bound",
}


def chart_of(records: Sequence[Any], ber: bool = False) -> Chart:
    """Records of regions, of radii, or of frame or else bit error rates on one channel."""
    if ber and not all(isinstance(record, PointRecord) for record in records):
        warn("`ber=True` has no effect on a plot of regions or radii")
    if len(records) and all(isinstance(record, RegionStep | PatternCheck) for record in records):
        return _regions(records)
    if len(records) and all(isinstance(record, Radius) for record in records):
        return _radii(records)
    if not len(records) or not all(isinstance(record, PointRecord) for record in records):
        raise InputError(
            "these records make no plot: give some from region, or from radius, "
            "or from bound, simulate and compare"
        )
    if len({(record.channel, record.axis) for record in records}) > 1:
        raise InputError("the records are of several channels: plot one channel at a time")
    ber = ber or all(record.kind == "measured" and record.fer is None for record in records)
    return _rates(records, "ber" if ber else "fer")


def _groups(records: Sequence[Any], key: Callable[[Any], Hashable]) -> list[list[Any]]:
    """The records of each curve. One that would give a curve two values at one x starts another."""
    groups: dict[Hashable, list[dict[float, Any]]] = {}
    for record in records:
        curves = groups.setdefault((record.n, record.k, record.m, key(record), traits(record)), [])
        x = record.x if isinstance(record, PointRecord) else record.erasures
        if all(curve.get(x, record) != record for curve in curves):
            curves.append({})
        next(curve for curve in curves if curve.get(x, record) == record)[x] = record
    return [list(curve.values()) for curves in groups.values() for curve in curves]


def _codes(records: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(_name(record) for record in records))


def _name(record: Record) -> str:
    usual = record.m == max((record.n - 1).bit_length(), 2)
    return f"RS({record.n},{record.k})" + ("" if usual else f" over GF(2^{record.m})")


def _curve(records: Sequence[Any], first: Any, text: str, marks: list[Mark], **style: Any) -> Curve:
    code = f"{_name(first)} " if len(_codes(records)) > 1 else ""
    parts = [code + first.label.replace("M=inf", "M=∞"), text, *differences(records, first)]
    label = ", ".join(filter(None, parts))
    unlimited = first.multiplicity == math.inf
    # A seed is no part of a bound, which keeps the colour of its points.
    settings = [part for part in parts[2:] if not part.startswith("seed")]
    style["variant"] = ", ".join([parts[0], *settings])
    return Curve(label, first.kind, _in_order(marks), first.decoder, unlimited, **style)


def _in_order(marks: list[Mark]) -> list[Mark]:
    return sorted(marks, key=lambda mark: mark.x)


def _regions(records: Sequence[Any]) -> Chart:
    curves = []
    steps = [record for record in records if isinstance(record, RegionStep)]
    for group in _groups(steps, lambda step: (step.label, step.theorem)):
        first = group[0]
        text = f"Theorem {first.theorem}" if first.theorem else ""
        text = first.kind if first.kind == "approximation" else text
        # Where the outer bound runs into e + f = N, it bounds nothing.
        marks = [Mark(s.erasures, s.max_errors) for s in group if s.kind != "validity limit"]
        curves.append(_curve(records, first, text, marks, shape="steps"))
    asked = {(row.erasures, row.errors) for row in records if isinstance(row, PatternCheck)}
    for erasures, errors in sorted(asked):
        label = f"e = {errors}, f = {erasures}"
        curves.append(Curve(label, "query", [Mark(erasures, errors)], "query", shape="dots"))
    title = f"{', '.join(_codes(records))}: certainly decodable"
    return Chart(title, "bit erasures f", "most bit errors e", numbered(curves))


def _radii(records: Sequence[Radius]) -> Chart:
    curves = [
        _curve(records, row, f"radius {row.radius}", [Mark(row.radius, i + 1)], shape="dots")
        for i, row in enumerate(records)
    ]
    named = {None: "bit errors", 1: "erased bits"}
    units = (named.get(row.group, f"erased groups of {row.group} bits") for row in records)
    title = ", ".join([*_codes(records), *dict.fromkeys(row.channel.upper() for row in records)])
    return Chart(title, f"exact radius ({', or '.join(dict.fromkeys(units))})", "", curves)


def _rates(records: Sequence[Any], rate: str) -> Chart:
    estimates = [record for record in records if not isinstance(record, Bound)]
    bounds = [record for record in records if isinstance(record, Bound)]
    if rate == "ber" and any(record.log10_ber is None for record in bounds):
        raise InputError("these bounds have no BER to plot: calculate them with ber=True")
    bounds += _bounds_beside(estimates, rate == "ber")
    deep = any(getattr(row, rate) is None for row in bounds) and not estimates  # below any float
    curves = []
    for group in _groups(bounds, lambda row: (row.label, row.method)):
        first = group[0]
        text = _METHODS.get(first.method, first.kind) if first.kind == "upper bound" else first.kind
        if first.method in _METHODS and first.kind != "upper bound":
            text = f"{first.method}, {first.kind}"
        marks = [Mark(r.x, getattr(r, f"log10_{rate}" if deep else rate) or 0.0) for r in group]
        curves.append(_curve(records, first, text, marks, method=first.method))
    for group in _groups(
        estimates, lambda row: (row.label, row.judge, getattr(row, "curve", None))
    ):
        marks = [_estimated(row, rate) for row in group]
        if group[0].judge != "measured":
            curves.append(_curve(records, group[0], _JUDGES[group[0].judge], marks, shape="points"))
        else:
            label = ", ".join(filter(None, ["measured", group[0].curve]))
            measured = Curve(
                label, "measured", _in_order(marks), "measured", shape="points", variant=label
            )
            if measured not in curves:  # once, whatever the bounds
                curves.append(measured)
    axis, xs = axis_of(records[0]), [record.x for record in records]
    title = "bit error rate" if rate == "ber" else "frame error rate"
    if rate == "ber":
        curves += _uncoded(records, axis, deep)
    return Chart(
        f"{', '.join(_codes(records))}, {channel_title(records)}",
        axis.title,
        f"log10 of the {title}" if deep else title,
        numbered(curves),
        log_x=not axis.in_decibels and max(xs) > 5 * min(xs),
        log_y=not deep,
        note="calculated BERs leave out miscorrection" if rate == "ber" and bounds else "",
    )


def _estimated(row: Any, rate: str) -> Mark:
    values = (row.ber, row.ber_low, row.ber_high) if rate == "ber" else (row.fer, row.low, row.high)
    return Mark(row.x, *values, row.frames, row.errors, row.sampler, row.trusted)


def _spread(axis: Axis, records: Sequence[Any]) -> list[float]:
    """Enough points for a smooth curve across those of the records."""
    ends = min(row.x for row in records), max(row.x for row in records)
    spacing = np.linspace if axis.in_decibels else np.geomspace
    return list(map(float, np.unique(np.clip(spacing(*ends, 13), *ends))))


def _uncoded(records: Sequence[Any], axis: Axis, deep: bool) -> list[Curve]:
    """The BER with no code: along Eb/N0 at rate 1, and along any other axis the raw BER."""
    curves: dict[tuple[Mark, ...], Curve] = {}
    for group in _groups(records, lambda row: (row.label, getattr(row, "judge", row.kind))):
        first, link = group[0], link_of(group[0])
        has_memory = link is not None and link.model.channel_type is ChannelType.MEMORY
        logs = {row.x: row.log10_raw_ber or _log10(row.raw_ber) for row in group}
        if link and not has_memory:
            raw = {x: Point(link.uncoded(), x).channel.log_raw_ber for x in _spread(axis, records)}
            logs = {x: log and round(log / math.log(10), 6) for x, log in raw.items()}
        elif axis.name == "ebn0":
            continue  # a record does not hold a user's own channel, to ask it at rate 1
        marks = tuple(Mark(x, log if deep else 10**log) for x, log in sorted(logs.items()) if log)
        label = ", ".join(["uncoded", *(differences(records, first) if curves else [])])
        kind_of_value = "estimate" if has_memory else "exact"
        if not (curves and has_memory):
            curves.setdefault(
                marks, Curve(label, kind_of_value, marks, "uncoded", method="lower", variant=label)
            )
    return list(curves.values())


def _log10(value: float | None) -> float | None:
    return math.log10(value) if value else None


def _bounds_beside(estimates: Sequence[Any], ber: bool) -> list[Bound]:
    """Return smooth curves of the bounds that comparisons were made with, and of the paper's."""
    groups: dict[Hashable, list[Comparison]] = {}
    for row in estimates:
        if isinstance(row, Comparison) and row.method:
            key = row.n, row.k, row.m, row.label, *given_settings(row).values()
            groups.setdefault(key, []).append(row)
    bounds: list[Bound] = []
    for group in groups.values():
        link, decoder = link_of(group[0]), decoder_of(group[0])
        if link is None or decoder is None:  # a record names a user's function, but cannot call it
            bounds += map(_bound_of, group)
            continue
        for each in calculations(link, decoder):
            if each.method.name in (*{row.method for row in group}, "first-order", "upper"):
                for value in _spread(link.axis, group):
                    # The table says where a method is past its limits; the plot leaves a gap.
                    with contextlib.suppress(LimitError):
                        each.method.check_size()
                        bounds.append(each.uncapped()._replace(ber=ber).at(value))
    return bounds


def _bound_of(row: Comparison) -> Bound:
    """Return the bound that a comparison holds, as a record of its own."""
    return Bound(
        **{field.name: getattr(row, field.name) for field in dataclasses.fields(PointRecord)},
        method=row.method or "",
        kind=row.bound_kind or "",
        fer=row.bound,
        log10_fer=row.log10_bound or 0.0,
        relative_error=math.nan,
        ber=row.bound_ber,
        log10_ber=row.log10_bound_ber,
    )
