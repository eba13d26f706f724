"""`rsbounds simulate`."""

from collections.abc import Sequence
from typing import Annotated, Any

from ..api.arguments import build_request
from ..formats.tables import Table
from .options.channel import ChannelOptions
from .options.code import CodeOptions
from .options.decoders import DecoderOptions, offering
from .options.running import RunOptions, SamplingOptions
from .output import Ber, PlotOutput
from .progress import run_watched
from .table_parts import Getters, cautions, heading, place, probability, scientific, tabulate

_JUDGES = {
    "decoder": "a real decoder",
    "condition": "the condition T(S) > C, and no real decoder",
    "region": "the worst-case region, and no real decoder",
}


def run(
    code: CodeOptions,
    decoders: Annotated[
        DecoderOptions, offering(lambda each: each.judges(), "bgmd, or bm on the channel burst")
    ],
    channel: ChannelOptions,
    sampling: SamplingOptions,
    running: RunOptions,
    output: PlotOutput,
    ber: Ber = False,
) -> int:
    """How often a frame fails, by sending random codewords through a decoder.

    Without a sweep, it chooses points down to 1e-6, and does a fixed amount of work at most.

    Example: rsbounds simulate 31 25 --decoder bgmd --ebn0 5
    """
    request = build_request(
        code.build(),
        decoders.selection(),
        channel.selection(),
        sampling=sampling.build(running.seed),
        execution=running.execution,
    )
    from ..analysis.simulated_rates import simulate_rates

    rows, status = run_watched(lambda report: simulate_rates(request, report))
    channel.announce_points(rows)
    output.show(rows, lambda rows: tables(rows, ber))
    output.draw(rows, ber)
    return status


def tables(rows: Sequence[Any], ber: bool) -> list[Table]:
    """That of the frame error rates, and if asked that of the bit error rates."""
    getters: dict[str, Any] = {
        "decoder": lambda row: row.label,
        **place(rows),
        "frames": lambda row: row.frames,
        "errors": errors_cell,
        "misses": lambda row: row.list_misses,
        **RATES,
    }
    notes = ["Misses: errors whose list lacks the sent word; the others are wrong selections."]
    frames = Table(heading(rows), tabulate(rows, getters), estimate_notes(rows, notes))
    return [frames, bit_table(rows)] if ber else [frames]


def bit_table(rows: Sequence[Any]) -> Table:
    """The bit error rates of estimates, beside the calculated ones if they have those."""
    getters: Getters = {
        "decoder": lambda row: row.label,
        "curve": lambda row: getattr(row, "curve", None) or {"measured": "yours"}.get(row.kind),
        **place(rows),
        "raw BER": lambda row: probability(row.raw_ber, row.log10_raw_ber, 3),
        "BER": lambda row: scientific(row.ber),
        "low": lambda row: scientific(row.ber_low),
        "high": lambda row: scientific(row.ber_high),
    }
    notes = ["BER is an estimate, over the message bits that come out, with its 95% interval."]
    if any(row.judge in ("condition", "region") for row in rows):
        notes.append("Where no real decoder runs, a failed frame keeps its hard decisions.")
    if any(getattr(row, "log10_bound_ber", None) is not None for row in rows):
        getters["calculated"] = lambda row: probability(row.bound_ber, row.log10_bound_ber, 3)
        notes.append("Calculated: without miscorrection, which adds to a real decoder's BER.")
    return Table("Bit error rates, before and after decoding", tabulate(rows, getters), notes)


RATES: dict[str, Any] = {
    "FER": lambda row: scientific(row.fer),
    "low": lambda row: scientific(row.low),
    "high": lambda row: scientific(row.high),
}


def errors_cell(row: Any) -> str:
    """The count, starred if it comes from a tilted channel, and marked if it is not trusted."""
    return f"{row.errors}{'?' if not row.trusted else '*' if row.sampler == 'importance' else ''}"


def estimate_notes(rows: Sequence[Any], more: list[str]) -> list[str]:
    """What a table of estimates means."""
    notes = ["FER is an estimate; low and high are its 95% interval.", *more]
    for judge, text in _JUDGES.items():
        labels = dict.fromkeys(row.label for row in rows if row.judge == judge)
        notes += [f"{', '.join(labels)}: judged by {text}."] if labels else []
    sizes = [row.ess for row in rows if row.ess is not None]
    if sizes:
        notes.append(
            "* Importance sampling: frames come from a worse channel, and are weighted. "
            f"The least effective sample size is {min(sizes):.0f}."
        )
    if not all(row.trusted for row in rows):
        notes.append("? The same, but the interval may not hold the whole FER.")
    return notes + cautions(rows)
