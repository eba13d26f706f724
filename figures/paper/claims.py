"""The analytic claims of Jiang and Narayanan's paper [JN], each recomputed.

A number agrees if the computed value, rounded to as many decimals as the paper prints, equals the
paper's value. A value that the paper reads off a plot, such as any gain in dB, must agree within
0.1. A claim in words agrees if it is true as worded; the claim's note gives any threshold used.
"""

import functools
import math
from fractions import Fraction

from ... import bound, radius, staircase
from ...model.code import Code
from ...results.paper import Claim

PLOT_TOLERANCE = 0.1  # for a value that the paper reads off a plot
COMPARABLE_DB = 0.2  # two decoders within this many dB count as comparable


def analytic_claims() -> list[Claim]:
    """Recompute every claim of [JN] that needs no simulation, in the paper's order."""
    return [*_flip_radii(), *_regions(), *_figure_6(), *_example_1()]


def _number(
    claim: str,
    stated: str,
    value: float,
    kind: str = "exact",
    note: str = "",
    from_plot: bool = False,
) -> Claim:
    decimals = len(stated.partition(".")[2])
    return Claim(
        claim=claim,
        stated=stated,
        computed=f"{value:.4g}",
        agrees=abs(value - float(stated)) <= PLOT_TOLERANCE
        if from_plot
        else f"{value:.{decimals}f}" == stated,
        kind=kind,
        note=note,
    )


def _statement(claim: str, holds: bool, note: str = "", kind: str = "exact") -> Claim:
    computed = "yes" if holds else "no"
    return Claim(claim=claim, stated="yes", computed=computed, agrees=holds, kind=kind, note=note)


def _flip_radii() -> list[Claim]:
    claims = []
    for k, stated in ((223, "0"), (167, "1"), (77, "7"), (30, "45")):
        gs, best = radius(Code(255, k), ["gs", "optimal"], channel="bsc-1bit")
        name, note = f"RS(255,{k}) 1-bit BSC: optimal - GS", f"{best.radius} and {gs.radius} errors"
        claims.append(_number(name, stated, best.radius - gs.radius, note=note))
    k29, k30 = (radius(Code(255, k), "optimal", channel="bsc-1bit")[0].radius for k in (29, 30))
    note = f"{k29} errors at K=29, {k30} at K=30"
    claims.append(_statement("N=255, K<30, 1-bit BSC: all decode", k29 == 255, note))

    decoders = {"bm": "BM", "gs": "GS", "kv": "PMAS", "optimal": "optimal"}
    bm, gs, pmas, best = radius(Code(255, 55), decoders)
    for other, stated in ((gs, "13"), (bm, "50"), (pmas, "1")):
        name = f"RS(255,55) BSC: optimal - {decoders[other.decoder]}"
        note = f"{best.radius} and {other.radius} errors"
        claims.append(_number(name, stated, best.radius - other.radius, note=note))
    assert best.t is not None and pmas.design_p is not None
    claims.append(_number("RS(255,55) BSC: best t", "0.2", best.t))
    claims.append(_number("RS(255,55) BSC: best p for PMAS", "0.13", pmas.design_p))

    for row, stated in zip(radius(Code(7, 3), decoders), "2334", strict=True):
        claims.append(_number(f"RS(7,3) BSC: {decoders[row.decoder]} radius", stated, row.radius))
    return claims


def _regions() -> list[Claim]:
    bm, gs, outer = (staircase(Code(255, 239), name) for name in ("bm", "gs", "outer"))
    finite_cost, infinite_cost = (staircase(Code(255, 239), "bgmd", m) for m in (2, math.inf))
    larger = sum(not bm.contains(e, f) for f, e in enumerate(gs.max_errors))
    low_gs, low_finite_cost, low_infinite_cost = (
        staircase(Code(63, 23), name, m).max_errors[0]
        for name, m in (("gs", math.inf), ("bgmd", 2), ("bgmd", math.inf))
    )
    return [
        _statement(
            "RS(255,239): GS region is BM's",
            gs.max_errors == bm.max_errors,
            f"GS lists more errors at {larger} erasure counts",
        ),
        _number(
            "RS(255,239): erasures, M=2 over BM",
            "1.5",
            finite_cost.max_erasures / bm.max_erasures,
            note=f'{finite_cost.max_erasures} against {bm.max_erasures}; the paper says "about"',
            from_plot=True,
        ),
        _statement(
            "RS(255,239): M=inf meets outer bound", infinite_cost.max_errors == outer.max_errors
        ),
        _statement(
            "RS(63,23), f=0: M=inf equals GS",
            low_infinite_cost == low_gs,
            f"{low_infinite_cost} and {low_gs} errors; M=2 has {low_finite_cost}",
        ),
    ]


def _figure_6() -> list[Claim]:
    """Return the claims of [JN] on dB gaps between FER bounds, for RS(255,239) at FER 1e-14."""

    @functools.cache
    def required_ebn0(decoder: str, multiplicity: float | None, method: str) -> float:
        return bound(Code(255, 239), decoder, multiplicity, method=method, target_fer=1e-14)[0].x

    def gap(other: str, multiplicity: float = 2) -> tuple[float, str]:
        first_order, joint = (
            required_ebn0(other, None, "exact" if other == "bm" else method)
            - required_ebn0("bgmd", multiplicity, method)
            for method in ("first-order", "joint")
        )
        return first_order, f"joint: {joint:.3f} dB"

    claims = []
    for other, multiplicity, stated, kind in (
        ("bm", 2, "0.8", "lower bound"),  # BM's FER is exact, and BGMD's at most its bound
        ("bm", math.inf, "1", "lower bound"),
        ("gmd", 2, "0.3", "gap of bounds"),
        ("bma", 2, "0.2", "approximation"),
    ):
        value, note = gap(other, multiplicity)
        name = f"Fig. 6: M={multiplicity} over {other.upper()}, dB"
        claims.append(_number(name, stated, value, kind, note, from_plot=True))
    value, note = gap("chase")
    note = f"M=2 leads by {value:.3f} dB; {note}; comparable is under {COMPARABLE_DB} dB"
    claims.append(
        _statement(
            "Fig. 6: Chase-2 comparable to M=2", abs(value) < COMPARABLE_DB, note, "gap of bounds"
        )
    )
    return claims


def _example_1() -> list[Claim]:
    """Return the claims of [JN, Example 1], where the sent symbol is the likelier of two."""
    code, sent = Code(255, 239), Fraction(7, 10)
    score, cost = code.n * sent, code.n * (sent**2 + (1 - sent) ** 2) / 2
    return [
        _number("Example 1: score / M", "178.5", float(score)),
        _number("Example 1: cost / M^2", "73.95", float(cost)),
        _statement(
            "Example 1: no error, yet Lemma 2 fails",
            score**2 <= 2 * (code.k - 1) * cost,
            f"the score would have to exceed {math.sqrt(2 * (code.k - 1) * cost):.1f} M",
        ),
    ]
