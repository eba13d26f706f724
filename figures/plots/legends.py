"""What tells the curves of one chart apart, beside their code, decoder and method."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from ...catalogue.record_lookup import given_settings
from ...model.channel_settings import CHANNEL_SETTINGS
from ...results.record import PointRecord
from .chart import Curve


def traits(record: Any) -> tuple[str | None, ...]:
    """Each in words; empty where it goes without saying, and None where it does not apply."""
    if not isinstance(record, PointRecord):
        group = getattr(record, "group", None)
        return getattr(record, "channel", "").upper(), group and CHANNEL_SETTINGS["group"].describe(
            group
        )
    given = given_settings(record)
    settings = (
        None if given.get(name) is None else each.describe(given[name])
        for name, each in CHANNEL_SETTINGS.items()
    )
    # Bounds do not depend on the generator, but a real decoder's wrong selections do.
    seed = getattr(record, "seed", None)
    run = (
        (None, None) if seed is None else (f"seed {seed}", getattr(record, "generator", None) or "")
    )
    return record.channel.upper(), *settings, *run


def differences(records: Sequence[Any], record: Any) -> list[str]:
    """The traits of one record in which the others are not all alike."""
    columns = zip(*set(map(traits, records)), strict=True)
    pairs = zip(traits(record), columns, strict=True)
    return [own for own, column in pairs if own and len(set(column) - {None}) > 1]


def numbered(curves: list[Curve]) -> list[Curve]:
    """With a number on those that nothing else tells apart."""
    labels = [curve.label for curve in curves]
    return [
        dataclasses.replace(curve, label=f"{curve.label} ({labels[: i + 1].count(curve.label)})")
        if labels.count(curve.label) > 1
        else curve
        for i, curve in enumerate(curves)
    ]
