"""The gains that section VII of [JN] claims, measured on the curves of figures 7 to 12."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import interpolate

from ... import Decoder, bound
from ...results.paper import Claim
from ...results.rates import Estimate
from ...simulation.runner import Runner
from .claims import COMPARABLE_DB, PLOT_TOLERANCE
from .simulated import BGMD, BGMD_INF, BM, CGA, CHERNOFF, GAUSS, GMD, KV, KV_INF, PLANS


class Gain(NamedTuple):
    """A claim that the decoder `ahead` reaches `fer` at a lower SNR than the decoder `behind`.

    `stated` is the gain in dB, or "ahead" or "comparable". A decoder of None stands for the
    first-order bound of BGMD. Where the paper names no FER for a gain, `fer` is the FER that the
    same paragraph of the paper uses.
    """

    figure: int
    ahead: Decoder | None
    behind: Decoder | None
    fer: float
    stated: float | str


GAINS = (
    Gain(7, BGMD, BM, 1e-6, 1.3),
    Gain(7, BGMD, GMD, 1e-5, 0.6),
    Gain(7, CGA, BGMD, 1e-5, 0.2),
    Gain(7, BGMD, KV_INF, 1e-6, 0.5),
    Gain(7, BGMD_INF, GAUSS, 1e-6, "ahead"),
    Gain(7, BGMD_INF, CHERNOFF, 1e-6, "ahead"),
    Gain(8, BGMD, GMD, 1e-5, "ahead"),
    Gain(8, BGMD, CGA, 1e-5, "comparable"),
    Gain(8, BGMD_INF, KV_INF, 1e-5, "ahead"),
    Gain(8, BGMD, KV, 1e-5, "ahead"),
    Gain(8, BGMD, None, 1e-5, 0.1),
    Gain(8, None, KV, 1e-5, "ahead"),
    Gain(9, BGMD, BM, 1e-4, 2.0),
    Gain(9, BGMD, GMD, 1e-4, "ahead"),
    Gain(9, BGMD, CGA, 1e-4, "ahead"),
    Gain(9, BGMD, KV, 1e-4, "comparable"),
    Gain(9, KV_INF, BGMD_INF, 1e-5, 0.6),
    Gain(10, BGMD, BM, 1e-3, 1.5),
    Gain(10, BGMD, CGA, 1e-3, "ahead"),
    Gain(10, BGMD, KV_INF, 1e-4, 0.0),
    Gain(10, BGMD_INF, KV_INF, 1e-4, 0.75),
    *(
        Gain(figure, BGMD, other, 1e-3, "ahead" if other == GMD else "comparable")
        for figure in (11, 12)
        for other in (GMD, KV, CGA)
    ),
)


def crossing(rows: Sequence[Estimate], fer: float) -> tuple[float, float]:
    """Return the SNR at which a simulated curve crosses `fer`, and its 95% interval's half-width.

    A shape-preserving cubic in log FER follows the bend of the waterfall. The half-width combines
    the intervals of the two points around the crossing, each weighted by its nearness to the
    crossing, and is divided by the slope between the two points.
    """
    rows = [row for row in rows if row.errors]
    xs, logs = [row.x for row in rows], np.log([row.fer for row in rows])
    after = int(np.argmax(logs < math.log(fer)))
    if after == 0:  # no point with errors lies below `fer`
        return math.nan, math.nan
    roots = interpolate.PchipInterpolator(xs, logs).solve(math.log(fer), extrapolate=False)
    x, step = float(roots[roots >= xs[after - 1]][0]), xs[after] - xs[after - 1]
    margins = [
        (1 - abs(x - row.x) / step) * math.log((row.high or 1) / (row.low or 1)) / 2
        for row in rows[after - 1 : after + 1]
    ]
    return x, math.hypot(*margins) * step / float(logs[after - 1] - logs[after])


def simulated_claims(runner: Runner, seed: int) -> Iterator[Claim]:
    """Check each coding gain that [JN] claims, on curves simulated with `effort='paper'`."""

    @functools.cache
    def curve(figure: int, decoder: Decoder) -> list[Estimate]:
        needed = [g.fer for g in GAINS if g.figure == figure and decoder in (g.ahead, g.behind)]
        return PLANS[figure].curve(decoder, "paper", runner, seed, floor=min(needed))

    def required_db(gain: Gain, decoder: Decoder | None) -> tuple[float, float]:
        if decoder is None:
            code = PLANS[gain.figure].code
            return bound(code, BGMD, target_fer=gain.fer, method="first-order")[0].x, 0.0
        return crossing(curve(gain.figure, decoder), gain.fer)

    for gain in GAINS:
        ahead, ahead_margin = required_db(gain, gain.ahead)
        behind, behind_margin = required_db(gain, gain.behind)
        yield _claim(gain, behind - ahead, math.hypot(ahead_margin, behind_margin))


def _claim(gain: Gain, measured: float, margin: float) -> Claim:
    if isinstance(gain.stated, float):
        stated = f"{gain.stated:g} dB"
        agrees = abs(measured - gain.stated) <= PLOT_TOLERANCE + margin
    elif gain.stated == "ahead":
        stated, agrees = gain.stated, measured > margin
    else:
        stated, agrees = gain.stated, abs(measured) <= COMPARABLE_DB + margin
    pair = (gain.ahead, gain.behind)
    ahead, behind = (decoder.label if decoder else "BGMD's bound" for decoder in pair)
    infinite_cost = any(decoder and decoder.algorithm.infinite_cost for decoder in pair)
    return Claim(
        claim=f"Fig. {gain.figure}: {ahead} over {behind} at {gain.fer:.0e}".replace("e-0", "e-"),
        stated=stated,
        computed="not reached" if math.isnan(measured) else f"{measured:.2f} ± {margin:.2f} dB",
        agrees=agrees,
        kind="estimate",
        note="infinite cost is judged by the condition" if infinite_cost else "",
    )
