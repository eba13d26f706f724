"""What tells the curves of one chart apart, beside their code, decoder and method."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from ...model.channel_settings import CHANNEL_SETTINGS
from ...model.code import Code
from .chart import Curve

_GENERATOR = {
    "polynomial": "polynomial {:#x}",
    "first_root": "first root {}",
    "step": "step {}",
    "dual_basis": "dual basis",
}


def traits(record: Any) -> tuple[str | None, ...]:
    """Each in words; empty where it goes without saying, and None where it does not apply."""
    seed, code = getattr(record, "seed", None), getattr(record, "_code", None)
    tuned = getattr(record, "_tuned", None)  # it changes along a curve
    settings = (
        (each, None if name == tuned else getattr(record, name, None))
        for name, each in CHANNEL_SETTINGS.items()
    )
    usual = code and Code(code.n, code.k, code.m)
    # Bounds do not depend on the generator, but a decoder's wrong selections do.
    generator = (
        code and ("" if vars(code)[name] == vars(usual)[name] else form.format(vars(code)[name]))
        for name, form in _GENERATOR.items()
    )
    return (
        getattr(record, "channel", "").upper(),
        *(None if value is None else each.describe(value) for each, value in settings),
        None if seed is None else f"seed {seed}",
        *generator,
    )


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
