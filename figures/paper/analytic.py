"""The charts of figures 2 to 6 of [JN], which are calculated and need no simulation."""

import dataclasses
import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ... import bound, radius, region
from ...model.code import Code
from ...regions.algebraic import theorem_7_limit, theorem_8_limit
from ...regions.conditions import last_true
from ...regions.radii import pmas_decodes
from ..plots.chart import Chart, Curve, DataPoint
from ..plots.record_charts import chart_of


def bsc_radius() -> Chart:
    """Return figure 2 of [JN], the decoding radius on the BSC against the multiplicity ratio t.

    Up to t = 1/2, the radius on the 1-bit flipped BSC equals the radius on the true BSC.
    """
    code, settings = Code(255, 55), [Fraction(i, 200) for i in range(81)]

    def two_level(errors: int, t: Fraction) -> bool:  # Lemma 2 for multiplicities 1 and t
        return (code.n - errors * (1 - t)) ** 2 > (code.k - 1) * code.n * (1 + code.m * t**2)

    def radius_curve(decodes: Callable[[int, Fraction], bool]) -> list[DataPoint]:
        def max_errors(setting: Fraction) -> int:
            return last_true(lambda errors: decodes(errors, setting), code.n)

        radii = {float(setting): max_errors(setting) for setting in settings}
        return [DataPoint(x, errors) for x, errors in radii.items() if errors >= 0]

    pmas = radius_curve(lambda errors, p: pmas_decodes(code, errors, p))
    curves = [
        Curve("ASD with multiplicities 1 and t", "exact", radius_curve(two_level), "optimal", True),
        Curve(
            "PMAS (KV M=∞) designed for p", "exact", [m for m in pmas if m.x <= 0.25], "kv", True
        ),
    ]
    for row in radius(code, ["gs", "bm"]):
        level = [DataPoint(float(setting), row.radius) for setting in settings]
        curves.append(Curve(row.decoder.upper(), "exact", level, row.decoder, row.decoder == "gs"))
    return Chart(f"{code}, BSC", "t, or the design p", "exact radius (bit errors)", curves)


def bsc_bounds() -> Chart:
    """Return figure 3 of [JN], the probability of a list miss for RS(7,3) on the BSC."""
    code, p = Code(7, 3), np.geomspace(1e-3, 0.2, 40)
    rows = bound(code, ["bm", "gs", "optimal"], channel="bsc", p=p, method=["upper", "exact"])
    chart = chart_of(rows)
    return dataclasses.replace(chart, y_label="probability that the sent word is not listed")


def regions(code: Code) -> Chart:
    """Return a chart of a code's decoding regions, as in figures 4 and 5 of [JN]."""
    chart = chart_of(
        region(code, ["bm", "gs"]) + region(code, "bgmd", [2, math.inf]) + region(code, "outer")
    )
    limits: dict[str, tuple[str, Callable[[int], Fraction]]] = {
        "Theorem 7": ("lower", lambda f: theorem_7_limit(code, f)),
        "Theorem 8": ("upper", lambda f: theorem_8_limit(code, 2, f)),
    }
    curves = list(chart.curves)
    curves[-1] = dataclasses.replace(curves[-1], label="outer bound, where e + f ≤ N")
    for name, (dashes, limit) in limits.items():
        points = [DataPoint(f, float(limit(f))) for f in range(2 * code.n) if limit(f) >= 0]
        label = f"{name}, M=2: decodable below"
        curves.append(
            Curve(label, "inner bound", points, "bgmd", method=dashes, variant="BGMD M=2")
        )
    return dataclasses.replace(chart, curves=curves)


def awgn_bounds() -> Chart:
    """Return figure 6 of [JN]: first-order FER bounds on AWGN, beside joint and tight bounds."""
    code, multiplicities, ebn0 = Code(255, 239), [2, math.inf], np.linspace(6, 9.2, 33)
    decoders = ["bm", "genie", "gmd", "bgmd", "chase", "bma"]
    rows = bound(code, decoders, multiplicities, ebn0=ebn0, method=["first-order", "joint"])
    rows += bound(code, ["bgmd", "chase"], multiplicities, ebn0=ebn0[ebn0 < 8.6], method="tight")
    chart = dataclasses.replace(chart_of(rows), floor=1e-15)

    def panel(title: str, method: str) -> Chart:
        # A panel shows one method, so the dash patterns are free to tell close decoders apart.
        dashes = {"chase": "upper", "bma": "joint", "genie": "lower"}
        curves = [
            dataclasses.replace(
                curve,
                label=curve.variant + ("" if curve.kind == "upper bound" else f", {curve.kind}"),
                method=dashes.get(curve.decoder, ""),
            )
            for curve in chart.curves
            if curve.method in (method, "exact")
        ]
        return dataclasses.replace(
            chart, title=title, curves=curves, note="upper bounds on list misses, unless marked"
        )

    titles = {
        "first-order": "(a) First order, as in the paper",
        "joint": "(b) Joint",
        "tight": "(c) Tight",
    }
    return dataclasses.replace(chart, panels=[panel(text, name) for name, text in titles.items()])
