"""The parts of a label that distinguish curves with the same code, decoder and method."""

import dataclasses
from collections.abc import Sequence

from ...catalogue.record_lookup import given_settings
from ...model.channel_settings import CHANNEL_SETTINGS
from ...results.rates import Estimate
from ...results.record import PointRecord, Record
from ...results.regions import Radius
from .chart import Curve


def conditions_of(record: Record) -> tuple[str | None, ...]:
    """Return a result's channel, channel settings, seed and code generator as text for a legend.

    An entry is empty for a default that needs no mention, and None if it does not apply.
    """
    if isinstance(record, Radius):
        group = CHANNEL_SETTINGS["group"].describe(record.group) if record.group else None
        return record.channel.upper(), group
    if not isinstance(record, PointRecord):
        return "", None
    given = given_settings(record)
    settings = (
        None if given.get(name) is None else each.describe(given[name])
        for name, each in CHANNEL_SETTINGS.items()
    )
    seed = (
        f"seed {record.seed}" if isinstance(record, Estimate) and record.seed is not None else None
    )
    generator = None if getattr(record, "kind", "") == "measured" else record.generator or ""
    return record.channel.upper(), *settings, seed, generator


def differences(records: Sequence[Record], record: Record) -> list[str]:
    """Return legend text for each setting of `record` that varies among the plotted `records`."""
    columns = zip(*set(map(conditions_of, records)), strict=True)
    pairs = zip(conditions_of(record), columns, strict=True)
    return [own for own, column in pairs if own and len(set(column) - {None}) > 1]


def numbered(curves: list[Curve]) -> list[Curve]:
    """Return the curves, with a number added to each label that several curves share."""
    labels = [curve.label for curve in curves]
    return [
        dataclasses.replace(curve, label=f"{curve.label} ({labels[: i + 1].count(curve.label)})")
        if labels.count(curve.label) > 1
        else curve
        for i, curve in enumerate(curves)
    ]
