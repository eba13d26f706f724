"""The multiplicity assignment with the least Chernoff bound; see docs/decoder.md."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithm import HasCondition, InfiniteCost, PlotStyle

if TYPE_CHECKING:
    from ...model.code import Code
    from ...simulation.judges import Judge


class ChernoffAssignment(InfiniteCost, HasCondition):
    """Algebraic decoding at infinite cost, with multiplicities that minimise a Chernoff bound."""

    name = "chernoff"
    title = "Chernoff"
    summary = "the Chernoff multiplicity assignment, at infinite cost"
    style = PlotStyle("#999933", ">")

    def condition(self, code: Code) -> Judge:
        from ...decoder.assignments import chernoff_is_listed
        from ...simulation.judges import AssignmentJudge

        return AssignmentJudge(code, chernoff_is_listed, operations_per_candidate=80)
