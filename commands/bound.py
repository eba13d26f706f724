"""`rsbounds bound`."""

from collections.abc import Sequence
from typing import Annotated, Any

from ..api.arguments import build_request
from ..catalogue.algorithm import Algorithm
from ..catalogue.decoders import DECODERS
from ..formats.tables import Table
from ..model.methods import METHODS
from . import parsing
from .options.channel import BoundChannelOptions
from .options.code import CodeSizeOptions
from .options.declaration import Texts, choice, integer, option
from .options.decoders import DecoderOptions, offering
from .output import Ber, PlotOutput
from .progress import run_watched
from .table_parts import (
    AXIS_COLUMNS,
    Getters,
    by_kind,
    cautions,
    heading,
    place,
    probability,
    rounded,
    scientific,
    tabulate,
)


def run(
    code: CodeSizeOptions,
    decoders: Annotated[
        DecoderOptions,
        offering(
            lambda each: each.bound_channels, "the decoders that the paper compares on the channel"
        ),
    ],
    channel: BoundChannelOptions,
    output: PlotOutput,
    method: Annotated[
        Texts, choice("--method", METHODS, "Choose the method, by default the tightest there is")
    ] = None,
    target_fer: Annotated[
        Texts,
        option(
            "--target-fer",
            "Solve for the point with this frame error rate, and give the gain over BM in dB.",
            "FER",
        ),
    ] = None,
    target_ber: Annotated[
        Texts,
        option(
            "--target-ber",
            "Solve for the point with this bit error rate, and give the coding gain in dB.",
            "BER",
        ),
    ] = None,
    ber: Ber = False,
    digits: Annotated[
        int | None, integer("--digits", "Evaluate the FER again to this many digits, in mpmath.")
    ] = None,
) -> int:
    """How often a frame fails, by calculation: down to 1e-14 and far below.

    Without a sweep or a target, it chooses points across the waterfall.

    Example: rsbounds bound 255 239 --decoder bm,bgmd --target-fer 1e-14
    """
    request = build_request(
        code.build_for_analysis(),
        decoders.selection(),
        channel.selection(),
        target_fer=parsing.sweep("--target-fer", target_fer),
        target_ber=parsing.sweep("--target-ber", target_ber),
        method=parsing.items(method),
        ber=ber,
        digits=digits,
    )
    from ..analysis.calculated_rates import calculate_rates

    rows, status = run_watched(lambda report: calculate_rates(request, report))
    if not request.targets:
        channel.announce_points(rows)
    output.show(rows, lambda rows: tables(rows, bool(target_fer), bool(target_ber)))
    output.draw(rows, request.ber)
    return status


def tables(rows: Sequence[Any], for_fer: bool, for_ber: bool) -> list[Table]:
    """Those of a sweep, or of points that were solved for."""
    where = place(rows)
    if for_fer or for_ber:
        where |= {
            AXIS_COLUMNS["ebn0"]: lambda row: rounded(row.ebn0, 3),
            AXIS_COLUMNS["snr"]: lambda row: rounded(row.snr, 3),
            AXIS_COLUMNS["p"]: lambda row: scientific(row.p, 4),
        }
    gain = {"gain dB": lambda row: rounded(row.gain_db, 3)}
    gain_note = []
    if any(row.gain_db is not None for row in rows):
        through = ", for hard decisions on AWGN that give these p" if rows[0].p else ""
        gain_note = [f"Gain: over BM at the same {'BER' if for_ber else 'FER'}{through}."]
    made = [_frames(rows, where, *(({}, []) if for_ber else (gain, gain_note)))]
    if rows[0].ber_kind:
        made.append(_bits(rows, where, *((gain, gain_note) if for_ber else ({}, []))))
    return made


def _frames(rows: Sequence[Any], where: Getters, gain: Getters, gain_note: list[str]) -> Table:
    getters: Getters = {
        "decoder": lambda row: row.label,
        "method": lambda row: row.method,
        "kind": lambda row: row.kind,
        **where,
        "FER": lambda row: scientific(row.fer_digits) or probability(row.fer, row.log10_fer, 5),
        **gain,
    }
    convention = f"FER: the chance that the sent word {Algorithm.failure}"
    for label, failure in {row.label: DECODERS[row.decoder].failure for row in rows}.items():
        convention += "" if failure == Algorithm.failure else f" (for {label}: {failure})"
    error = max(row.relative_error for row in rows)
    notes = [f"{convention}."]
    if rows[0].fer_digits is None:
        notes[0] += f" Its relative numerical error is about {error:.0e} at most."
    return Table(heading(rows), tabulate(rows, getters), notes + gain_note + cautions(rows))


def _bits(rows: Sequence[Any], where: Getters, gain: Getters, gain_note: list[str]) -> Table:
    several = len({(row.label, row.method) for row in rows}) > len({row.label for row in rows})
    getters: Getters = {
        "decoder": lambda row: row.label,
        "method": lambda row: row.method if several else None,
        **where,
        "raw BER": lambda row: probability(row.raw_ber, row.log10_raw_ber, 4),
        "BER": lambda row: probability(row.ber, row.log10_ber, 3),
        **gain,
        "NCG dB": lambda row: rounded(row.ncg_db, 3),
    }
    error = max(row.ber_relative_error for row in rows)
    notes = [
        "BER: a failed frame is taken to keep its hard decisions. The relative numerical error is "
        f"about {error:.0e} at most.",
        *by_kind({(f"{r.label} {r.method}" if several else r.label): r.ber_kind for r in rows}),
        *gain_note,
    ]
    if any(row.ncg_db is not None for row in rows):
        notes.append("NCG: the net coding gain, in Eb/N0, over uncoded transmission.")
    return Table("Bit error rates, before and after decoding", tabulate(rows, getters), notes)
