"""The cells, titles and notes that the commands' tables share."""

import functools
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from typing import Any

from ..catalogue.record_lookup import channel_title, shared_settings
from ..formats.results import from_log10
from ..formats.tables import Formula
from ..model.channel_settings import CHANNEL_SETTINGS
from ..results.record import PointRecord
from .messages import flag_of

AXIS_COLUMNS = {"ebn0": "Eb/N0 dB", "snr": "SNR dB", "p": "p", "raw_ber": "raw BER"}
Getters = dict[str, Callable[[Any], Any]]  # a table's columns: the cell of each record


def tabulate(records: Sequence[Any], getters: Getters) -> dict[str, Any]:
    """A column from each getter, but for those that would be empty."""
    columns = {name: [get(record) for record in records] for name, get in getters.items()}
    return {name: cells for name, cells in columns.items() if any(c is not None for c in cells)}


def scientific(value: float | str | None, digits: int = 3) -> Formula | None:
    """A probability; a string keeps the digits that it has."""
    if value is None:
        return None
    text = value if isinstance(value, str) else f"{value:.{digits - 1}e}"
    if not Decimal(text) or "e" not in text:
        return Formula(text, text) if Decimal(text) else Formula("0", "0")
    mantissa, exponent = text.split("e")
    return Formula(text, rf"{mantissa}\times10^{{{int(exponent)}}}")


def probability(value: float | None, log10: float | None, digits: int) -> Formula | None:
    """A bound's value, from its logarithm where a float cannot hold it."""
    return scientific(
        value if value is not None or log10 is None else from_log10(log10, digits), digits
    )


def symbolic(expression: Any) -> Formula | None:
    """A sympy expression."""
    if expression is None:
        return None
    import sympy  # it is loaded already

    return Formula(str(expression), sympy.latex(expression))


def rounded(value: float | None, decimals: int) -> str | None:
    """A number to so many decimals."""
    return None if value is None else f"{value:z.{decimals}f}"


def heading(records: Sequence[Any]) -> str:
    """The code of some records, and their channel if they have one."""
    first = records[0]
    code = f"RS({first.n},{first.k}) over GF(2^{first.m})"
    if not isinstance(first, PointRecord):
        return code
    return f"{code}, {channel_title(records)}"


def place(records: Sequence[Any]) -> Getters:
    """The getters of the settings that the heading cannot give, and of the point."""
    shared = shared_settings(records)
    getters: Getters = {
        each.column: functools.partial(_general, each.name)
        for each in CHANNEL_SETTINGS.values()
        if each.name not in shared
    }
    return getters | {AXIS_COLUMNS[records[0].axis]: functools.partial(_general, "x")}


def _general(name: str, record: Any) -> str | None:
    value = getattr(record, name)
    return None if value is None else f"{value:.10g}"


def cautions(records: Sequence[Any]) -> list[str]:
    """The records' notes, and how a setting was chosen for them."""
    tuned = [
        CHANNEL_SETTINGS[name] for name in {record.optimised_setting for record in records} if name
    ]
    best = "the value of {} that makes the calculated FER least; for want of one, BGMD's."
    return [f"{s.column.capitalize()}: {best.format(flag_of(s.name))}" for s in tuned] + notes_once(
        records
    )


def notes_once(records: Sequence[Any]) -> list[str]:
    """Each note that the records have, with the decoders and points that it applies to."""
    places: dict[str, dict[str, dict[str, None]]] = {}
    for record in records:
        for note in filter(None, record.note.split("; ")):
            places.setdefault(note, {}).setdefault(record.label, {})[f"{record.x:.4g}"] = None

    def where(label: str, xs: Collection[str]) -> str:
        return f"{label} at {', '.join(xs) if len(xs) < 6 else f'{len(xs)} points'}"

    return [f"{'; '.join(map(where, at, at.values()))}: {note}." for note, at in places.items()]


def by_kind(kinds: dict[str, str]) -> list[str]:
    """Each text once, after the labels that it is for."""
    return [
        f"{', '.join(label for label, own in kinds.items() if own == text)}: {text}."
        for text in dict.fromkeys(kinds.values())
    ]
