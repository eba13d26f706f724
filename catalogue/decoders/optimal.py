"""The multiplicity assignment with the largest radius on the BSC [JN, Appendix A]."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from ...model.staircase import Staircase
from ...regions import radii
from ..algorithm import HasCondition, HasErrorRadius, InfiniteCost, PlotStyle, RadiusValues
from ..channel_type import ChannelType

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...model.code import Code
    from ...simulation.judges import Judge


class OptimalAssignment(InfiniteCost, HasErrorRadius, HasCondition):
    """Algebraic decoding at infinite cost, with the multiplicities that are best on the BSC."""

    name = "optimal"
    title = "optimal"
    summary = "the best multiplicity assignment on the BSC"
    style = PlotStyle("#AA4499", "h")
    bound_channels = (ChannelType.BIT_ERRORS,)
    only_on = ChannelType.BIT_ERRORS

    def error_radius(self, code: Code, per_symbol: int, exact: bool) -> RadiusValues:
        slope, support, _ = radii.optimal_profile(code, per_symbol)
        most = radii.optimal_radius(code, per_symbol)
        approximation = Fraction(code.n * (code.redundancy + 1), code.n + code.k - 1)
        values = RadiusValues(
            most, float(1 - slope), float(approximation) if support == 1 else None
        )
        if not exact:
            return values
        from ...regions.closed_forms import best_t, optimal_limit

        limit = optimal_limit(code, support) if most < code.n * per_symbol else None
        return values._replace(exact=limit, exact_t=best_t(code, support))

    def methods(self, code: Code, channel: ChannelType, group: int) -> list[Method]:
        from ...bounds.binomial import log_more_symbols_than
        from ...bounds.discrete import check_convolution_size, log_optimal
        from ...bounds.method import Method

        radius = radii.optimal_radius(code, code.m)
        exact = Method(
            "exact",
            "exact",
            lambda bsc: log_optimal(code, bsc.p),
            exact_for=("condition",),
            check_size=lambda: check_convolution_size(
                code.n, radius, radii.optimal_profile(code, code.m)[1] + 1
            ),
        )
        by_radius = Method(  # [JN, Theorem 4]
            "upper",
            "upper bound",
            lambda bsc: log_more_symbols_than(code.bits, radius, math.log(bsc.p), 1),
            upper_for=("condition",),
            trials=Staircase([radius]),
        )
        return [exact, by_radius]

    def condition(self, code: Code) -> Judge:
        from ...decoder.assignments import optimal_is_listed
        from ...simulation.judges import AssignmentJudge

        return AssignmentJudge(code, optimal_is_listed)
