"""Decide which columns of a user's table form each error-rate curve, by name or by `columns=`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...model.errors import InputError, keyword, one_of, warn
from .headings import COUNTS, POINTS, RATES, ROLES, Heading, Scale, heading, without_scale
from .rows import Table

Columns = str | Sequence[str | int] | None
RequestedColumns = list[tuple[str | None, str]]  # (role or None, column name or number)


class Axes(NamedTuple):
    """The channel parameters, such as Eb/N0, in which a file of error rates may give noise levels.

    `own` is the parameter in use, and `accepted` lists every parameter that converts to it.
    """

    own: str
    accepted: Sequence[str]
    advice: dict[str, str]  # what to tell the user, for each axis that belongs to another channel


class Column(NamedTuple):
    """A column of a table of measured error rates: its position from 0, and its parsed heading."""

    position: int
    meaning: Heading


class Layout(NamedTuple):
    """The columns of one measured curve: the noise level `point`, and the others by quantity."""

    name: str
    point: Column
    others: dict[str, Column]


def parse_columns(columns: Columns) -> RequestedColumns:
    """Parse `columns=` into pairs of a quantity, such as fer, or None, and a table's column.

    >>> parse_columns("snr=1,FER RS(7,3)")
    [('snr', '1'), (None, 'FER RS(7,3)')]
    """
    if isinstance(columns, str):
        parts = [""]
        for piece in columns.split(","):
            inside = parts[-1].count("(") > parts[-1].count(")")
            parts[-1:] = [f"{parts[-1]},{piece}"] if inside else [parts[-1], piece]
        columns = parts[1:]
    requested: RequestedColumns = []
    for entry in map(str, columns or []):
        role, equals, name = entry.partition("=")
        role = role.strip().replace("-", "_")
        if equals and role.isidentifier() and (role.lower() in ROLES or not heading(role).role):
            requested.append((one_of("role in `columns=`", role, ROLES), name.strip()))
        else:
            requested.append((None, entry.strip()))
    if columns is not None and len(requested) < 2:
        raise InputError(
            "`columns=` needs an x-axis column and an error-rate column: give both, such as "
            "`columns='1,2'`"
        )
    return requested


def layouts(table: Table, requested: RequestedColumns, axes: Axes, source: str) -> list[Layout]:
    """Return the columns of each error-rate curve in a user's table.

    There is a curve for each FER column, or else for each error-count or BER column.
    """
    found = [Column(position, heading(name)) for position, name in enumerate(table.names)]
    # A CSV file from rsbounds has each rate's logarithm beside the rate, so drop the logarithm.
    plain = {(c.meaning.role, c.meaning.curve) for c in found if not c.meaning.scale.log}
    logs = [c for c in found if c.meaning.scale.log and (c.meaning.role, c.meaning.curve) in plain]
    found = [column for column in found if column not in logs]
    if requested:
        chosen = list(_requested_columns(table, requested, axes, source))
        taken = {column.position for column in chosen}
        curves = {c.meaning.curve for c in chosen if c.meaning.role not in POINTS}
        given = {c.meaning.role for c in chosen}
        helpers = {"curve", *COUNTS, "ber"} if "fer" in given else {"curve"}
        beside = [c for c in found if c.meaning.role in helpers - given and c.position not in taken]
        found = chosen + [c for c in beside if c.meaning.curve in {"", *curves}]
        points = [c for c in chosen if c.meaning.role in POINTS]
    else:
        points = _point_columns(found, axes)
        for column in [c for c in found if c.meaning.role in RATES and _is_uncoded(c)]:
            warn(f"{source}: column {column.meaning.text} is an uncoded error rate, and is skipped")
            found.remove(column)
    main_columns = _main_columns(found)
    if not points or not main_columns:
        raise _no_curve_error(table, found, main_columns, axes, source)
    return [_layout(column, main_columns, points, found, source) for column in main_columns]


def _is_uncoded(column: Column) -> bool:
    return column.meaning.curve.lower().replace(" ", "") in ("uncoded", "raw", "nofec", "prefec")


def _requested_columns(
    table: Table, requested: RequestedColumns, axes: Axes, source: str
) -> Iterator[Column]:
    for index, (role, name) in enumerate(requested):
        position = _position(table, name, source)
        meaning = heading(
            table.names[position] if position < len(table.names) else f"{position + 1}"
        )
        if role is None and index:
            role = meaning.role if meaning.role in (*RATES, *COUNTS, "curve") else "fer"
        elif role is None and meaning.role in POINTS and meaning.role != "snr":
            role = meaning.role
        elif role is None:
            role = axes.own
            if meaning.role == "snr" != role:
                message = (
                    f"{source}: column {meaning.text} is read as {role}; "
                    f"{_snr_choices(name, '...')}"
                )
                warn(message)
        if role in POINTS and role not in (*axes.accepted, "snr"):
            fix = axes.advice.get(role) or f"use {axes.own}"
            raise InputError(
                f"{source}: column {name} holds {role}, which is not a parameter of this channel: "
                f"{fix}"
            )
        curve = meaning.curve if meaning.role else ""
        if role in RATES and not meaning.role and len(requested) > 2:
            curve = meaning.text if position < len(table.names) else f"column {position + 1}"
        yield Column(position, meaning._replace(role=role, curve=curve))


def _position(table: Table, name: str, source: str) -> int:
    width = max(len(table.names), *(len(row.cells) for row in table.rows))
    for plain in (str.strip, lambda text: "".join(filter(str.isalnum, text.lower()))):
        positions = [i for i, other in enumerate(table.names) if plain(other) == plain(name)]
        if len(positions) == 1 and not name.isdecimal():
            return positions[0]
    if not (name.isdecimal() and len(name) < 9 and 1 <= int(name) <= width):
        names = f"one of {', '.join(table.names)[:200]}, or " if table.names else ""
        raise InputError(
            f"{source}: {name!r} does not match exactly one column: use {names}a number from 1 to "
            f"{width}"
        )
    if not table.names and without_scale(table.header)[1]._replace(decibels=False) != Scale():
        raise InputError(
            f"{source} has a scale (such as %) in its header, but the header cannot be matched to "
            "the columns: put commas between the column names"
        )
    return int(name) - 1


def _point_columns(found: list[Column], axes: Axes) -> list[Column]:
    by_role = ([c for c in found if c.meaning.role == role] for role in axes.accepted)
    points = next(filter(None, by_role), [])
    # If the table has another channel's axis, its raw BER is a result and not the x-axis.
    if points and points[0].meaning.role in {*POINTS[-2:]} - {axes.own}:
        return [] if any(c.meaning.role in POINTS[:-2] for c in found) else points
    return points


def _main_columns(found: list[Column]) -> list[Column]:
    """Return the column that defines each measured curve: FER, else error count, else BER."""
    main_columns: list[Column] = []
    has_frames = any(column.meaning.role == "frames" for column in found)
    for role in ("fer", *["errors"] * has_frames, "ber"):
        named = {column.meaning.curve for column in main_columns}
        main_columns += [
            column
            for column in found
            if column.meaning.role == role
            and column.meaning.curve not in named
            and (not named or (column.meaning.curve and "" not in named and role == "ber"))
        ]
    return main_columns


def _layout(
    main: Column, main_columns: list[Column], points: list[Column], found: list[Column], source: str
) -> Layout:
    name, others = main.meaning.curve, {}
    has_own_name = [column.meaning.curve for column in main_columns].count(name) == 1
    for role in (*RATES, *COUNTS, "curve"):
        owners = (name, "") if role in ("frames", "curve") or len(main_columns) == 1 else (name,)
        fitting = [c for c in found if c.meaning.role == role and c.meaning.curve in owners]
        if role == main.meaning.role:
            others[role] = main
        elif fitting and (role == "curve" or has_own_name):
            others[role] = min(fitting, key=_preference)
    before = [column for column in points if column.position < main.position]
    point = next((c for c in points if c.meaning.curve == name != ""), (before or points[:1])[-1])
    for column in (point, *others.values()):
        _check_scale(column.meaning, source)
    return Layout(name, point, others)


def _preference(column: Column) -> tuple[bool, bool]:
    """Return a sort key for the table columns that could name a measured curve.

    A label comes before a decoder name, and a curve's own column before a shared column.
    """
    return column.meaning.text.lower() not in ("curve", "label"), not column.meaning.curve


def _check_scale(meaning: Heading, source: str) -> None:
    scale, in_decibels = meaning.scale, meaning.role in POINTS[:3]
    unsuitable = scale._replace(decibels=False) != Scale() if in_decibels else scale.decibels
    if meaning.role != "curve" and (unsuitable or scale.unclear):
        fix = (
            "give it in dB"
            if in_decibels
            else "give plain values, or put %, ppm, x1e-3 or log10 in the column name"
        )
        raise InputError(
            f"{source}: the unit or scale of column {meaning.text} is not recognised: {fix}"
        )


def _snr_choices(point: str, rate: str) -> str:
    return (
        f"{keyword('columns', f'ebn0={point},{rate}')} reads the column as Eb/N0; replace ebn0 by "
        "esn0 for Es/N0, or by snr for signal power over noise power"
    )


def _no_curve_error(
    table: Table, found: list[Column], main_columns: list[Column], axes: Axes, source: str
) -> InputError:
    seen = {column.meaning.role: column.meaning.text for column in found}
    if main_columns and "snr" in seen and "ebn0" in (axes.own, *axes.accepted):
        rate = main_columns[0].meaning.text
        return InputError(
            f"{source}: the column {seen['snr']} could hold several kinds of SNR, so say which: "
            f"{_snr_choices(seen['snr'], rate)}"
        )
    advice = "".join([f"; or {text}" for role, text in axes.advice.items() if role in seen][:1])
    problem = (
        "has no curve that can be recognised"
        if table.names or not table.header
        else "has a header that cannot be matched to its columns"
    )
    return InputError(
        f"{source} {problem}: name the columns {axes.own} and fer in a header line, or give the "
        f"numbers of those two columns, in that order, as in `columns='1,2'`{advice}"
    )
