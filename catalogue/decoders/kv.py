"""Koetter-Vardy decoding, or PMAS in [JN]: multiplicities in proportion to the probabilities."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.errors import InputError
from ...regions import radii
from ..algorithm import (
    HasCondition,
    HasErasureRadius,
    HasErrorRadius,
    HasRealDecoder,
    PlotStyle,
    RadiusValues,
    multiplicity_setting,
)
from ..channel_type import ChannelType

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...simulation.judges import Judge


@dataclass(frozen=True)
class KoetterVardy(HasErrorRadius, HasErasureRadius, HasRealDecoder, HasCondition):
    """The Koetter-Vardy decoder, whose multiplicities are proportional to symbol probabilities."""

    name = "kv"
    title = "KV M={multiplicity}"
    summary = "Koetter-Vardy, or PMAS, with a bound only on the BEC at M = inf"
    style = PlotStyle("#009E73", "D")
    bound_channels = (ChannelType.ERASURES,)

    multiplicity: float = multiplicity_setting(math.inf, name, "real")

    def _require_infinite_cost(self) -> None:
        if not self.infinite_cost:
            raise InputError(
                f"{self.label} has no calculated radius or bound: use M = inf, or simulate KV"
            )

    def erasure_radius(self, code: Code, group: int, exact: bool) -> RadiusValues:
        self._require_infinite_cost()
        most = radii.erasure_radius(code, group)
        if not exact or most == code.bits // group:
            return RadiusValues(most)
        from ...regions.closed_forms import erasure_limit

        return RadiusValues(most, exact=erasure_limit(code, most, group))

    def error_radius(self, code: Code, per_symbol: int, exact: bool) -> RadiusValues:
        self._require_infinite_cost()
        most, design_p = radii.pmas_radius(code, per_symbol)
        if not exact or most >= code.n * per_symbol:
            return RadiusValues(most, design_p=float(design_p))
        from ...regions.closed_forms import pmas_limit

        return RadiusValues(most, design_p=float(design_p), exact=pmas_limit(code, most, design_p))

    def methods(self, code: Code, channel: ChannelType, group: int) -> list[Method]:
        from ...bounds.discrete.bec import check_pmas, log_pmas
        from ...bounds.method import Method
        from ...bounds.region_methods import erasure_radius_methods

        self._require_infinite_cost()
        exact = Method(
            "exact",
            "exact",
            lambda bec: log_pmas(code, bec.p, group),
            exact_for=("condition",),
            upper_for=("decoder", "condition"),
            check_size=functools.partial(check_pmas, code, group),
        )
        return [exact, *erasure_radius_methods(code, radii.erasure_radius(code, group), group)]

    def real_decoder(self, code: Code) -> RealDecoder:
        from ...decoder.multiplicities.rules import kv_schedule
        from ...decoder.real import AlgebraicDecoder

        rule = functools.partial(kv_schedule, code, self.multiplicity)
        return AlgebraicDecoder(
            code, self.label, rule, self.multiplicity, starts_with_hard_decisions=False
        )

    def condition(self, code: Code) -> Judge:
        from ...decoder.multiplicities.assignments import kv_is_listed
        from ...decoder.multiplicities.rules import kv_schedule
        from ...simulation.judges import AssignmentJudge, ScheduleJudge

        if self.infinite_cost:
            return AssignmentJudge(code, kv_is_listed)
        return ScheduleJudge(code, functools.partial(kv_schedule, code, self.multiplicity))


ALGORITHM = KoetterVardy
