"""The multiplicities with the largest radius on the BSC [JN, Appendix A]."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ...model.staircase import Staircase
from ...regions import radii
from ..family import INFINITE_COST, Family, Look, Sort

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...model.code import Code
    from ...simulation.judges import Judge
    from ..decoder import Decoder
    from ..link import Link


def _radius(code: Code, decoder: Decoder, reach: int, exact: bool) -> dict[str, Any]:
    slope, support, _ = radii.optimal_profile(code, reach)
    found: dict[str, Any] = {"radius": radii.optimal_radius(code, reach), "t": float(1 - slope)}
    if support == 1:
        approximation = Fraction(code.n * (code.redundancy + 1), code.n + code.k - 1)
        found["high_rate_approximation"] = float(approximation)
    if exact:
        from ...regions.closed_forms import best_t, optimal_limit

        found["exact_t"] = best_t(code, support)
        found["exact"] = optimal_limit(code, support) if found["radius"] < code.n * reach else None
    return found


def _flips(link: Link, decoder: Decoder) -> list[Method]:
    from ...bounds import binomial
    from ...bounds.discrete import bsc as flips
    from ...bounds.discrete import convolution
    from ...bounds.method import Method

    code, radius = link.code, radii.optimal_radius(link.code, link.code.m)
    exact = Method(
        "exact",
        "exact",
        lambda bsc: flips.log_optimal(code, bsc.p),
        exact_for=("condition",),
        check_size=lambda: convolution.check_work(
            code.n, radius, radii.optimal_profile(code, code.m)[1] + 1
        ),
    )
    by_radius = Method(  # Theorem 4
        "upper",
        "upper bound",
        lambda bsc: binomial.log_symbols_beyond(code.bits, radius, math.log(bsc.p), 1),
        upper_for=("condition",),
        trials=Staircase([radius]),
    )
    return [exact, by_radius]


def _condition(code: Code, decoder: Decoder) -> Judge:
    from ...decoder.multiplicities.assignments import optimal_lists
    from ...simulation.judges import AssignmentJudge

    return AssignmentJudge(code, optimal_lists)


FAMILY = Family(
    name="optimal",
    title="optimal",
    summary="the best assignment on the BSC",
    look=Look("#AA4499", "h"),
    multiplicity=INFINITE_COST,
    radii={Sort.FLIPS: _radius},
    bounds={Sort.FLIPS: _flips},
    condition=_condition,
    only_on=Sort.FLIPS,
)
