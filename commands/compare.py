"""`rsbounds compare`."""

from collections.abc import Sequence
from typing import Annotated, Any

from ..api.arguments import build_request
from ..catalogue.record_lookup import given_settings
from ..formats.tables import Formula, Table
from ..model.methods import METHODS
from .options.channel import ChannelOptions
from .options.code import CodeOptions
from .options.declaration import choice, option
from .options.decoders import DecoderOptions, offering
from .options.running import RunOptions, SamplingOptions
from .output import Ber, PlotOutput
from .progress import run_watched
from .simulate import RATES, bit_table, errors_cell, estimate_notes
from .table_parts import cautions, heading, place, probability, rounded, scientific, tabulate


def run(
    code: CodeOptions,
    decoders: Annotated[
        DecoderOptions,
        offering(
            lambda each: each.judges() or each.bound_channels, "bgmd, or bm on the channel burst"
        ),
    ],
    channel: ChannelOptions,
    sampling: SamplingOptions,
    running: RunOptions,
    output: PlotOutput,
    method: Annotated[
        str | None,
        choice("--method", METHODS, "Choose the bound's method, by default the tightest there is"),
    ] = None,
    ber: Ber = False,
    measured: Annotated[
        str | None,
        option(
            "--measured", "Hold your own curves against the bound: a table or a printout.", "FILE"
        ),
    ] = None,
    columns: Annotated[
        str | None,
        option(
            "--columns",
            "Name that file's columns for the point and the FER, or number them from 1. A role "
            "may come first, as in snr=1,ber=3.",
            "X,FER",
        ),
    ] = None,
) -> int:
    """A bound beside a simulation, and whether they are consistent.

    Without a sweep, it chooses points down to 1e-14, and does a fixed amount of work at most.

    Example: rsbounds compare 255 239 --plot compare.png
    """
    request = build_request(
        code.build(),
        decoders.selection(),
        channel.selection(),
        measured=measured,
        columns=columns,
        method=method,
        ber=ber,
        sampling=sampling.build(running.seed),
        execution=running.execution,
    )
    from ..analysis.compared_rates import compare_rates

    rows, status = run_watched(lambda report: compare_rates(request, report))
    channel.announce_points([row for row in rows if row.kind != "measured"])
    output.show(rows, lambda rows: tables(rows, ber))
    output.draw(rows, ber or any(row.fer is None for row in rows))
    return status or int(any(row.verdict == "inconsistent" for row in rows))


def tables(rows: Sequence[Any], ber: bool) -> list[Table]:
    """A table for each decoder, which leaves room for the verdict."""
    groups: dict[tuple[Any, ...], list[Any]] = {}
    for row in rows:
        key = (row.label, row.judge == "measured", row.curve, *given_settings(row).values())
        groups.setdefault(key, []).append(row)
    made = []
    for (label, measured, curve, *_), group in groups.items():
        getters = place(group)
        if not measured:
            getters |= {"frames": lambda row: row.frames, "errors": errors_cell}
        getters |= {
            **RATES,
            "bound": _bound_cell,
            "BER": lambda row: scientific(row.ber) if row.fer is None else None,
            "calculated": _calculated_cell,
            "gap dB": lambda row: rounded(row.gap_db, 2),
            "verdict": lambda row: row.verdict,
            "distance dB": lambda row: rounded(row.distance_db, 3),
        }
        notes = _notes(group) if group[0].method else []
        notes = notes + cautions(group) if measured else estimate_notes(group, notes)
        title = f"{heading(group)}, {label}" + (f", against your curve {curve}" if curve else "")
        made.append(Table(title, tabulate(group, getters), notes))
    return _each_note_once(made) + ([bit_table(rows)] if ber else [])


def _bound_cell(row: Any) -> Formula | None:
    return None if row.fer is None else probability(row.bound, row.log10_bound, 3)


def _calculated_cell(row: Any) -> Formula | None:
    return probability(row.bound_ber, row.log10_bound_ber, 3) if row.fer is None else None


def _each_note_once(tables: list[Table]) -> list[Table]:
    """One that all the tables have stands under the last."""
    shared = [note for note in tables[-1].notes if all(note in each.notes for each in tables)]
    for table in tables[:-1]:
        table.notes = [note for note in table.notes if note not in shared]
    return tables


def _notes(group: Sequence[Any]) -> list[str]:
    kinds = (", ".join(dict.fromkeys([row.method, row.bound_kind])) for row in group)
    notes = [f"Bound: {', or '.join(dict.fromkeys(kinds))}; it is on list misses."]
    if group[0].fer is None:
        return ["Distance: how much more your curve needs than the calculated one, at equal BER."]
    if group[0].judge == "measured":
        return [
            *notes,
            "FER is your measurement; low and high are its 95% interval, if it has counts.",
            "Verdict: where its 99.9% interval, or else its value, lies beside the bound.",
            "Distance: how much more your curve needs than the bound, at equal FER.",
        ]
    if any(row.gap_db is not None for row in group):
        notes.append("Gap: how much more Eb/N0 the bound needs for the simulated list misses.")
    notes.append("Verdict: the bound against a 99.9% interval of the list misses alone.")
    if any(row.wrong_selections for row in group):
        rates = ", ".join(f"{row.list_fer:.2e}" for row in group)
        notes.append(f"FER includes wrong selections. List misses alone: {rates}.")
    return notes
