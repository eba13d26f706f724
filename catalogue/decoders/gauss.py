"""The multiplicity assignment that is best for a Gaussian score; see docs/decoder.md."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithm import HasCondition, InfiniteCost, PlotStyle

if TYPE_CHECKING:
    from ...model.code import Code
    from ...simulation.judges import Judge


class GaussianAssignment(InfiniteCost, HasCondition):
    """Algebraic decoding at infinite cost, with multiplicities optimised for a Gaussian score."""

    name = "gauss"
    title = "Gaussian"
    summary = "the Gaussian multiplicity assignment, at infinite cost"
    style = PlotStyle("#882255", "<")

    def condition(self, code: Code) -> Judge:
        from ...decoder.assignments import gauss_is_listed
        from ...simulation.judges import AssignmentJudge

        return AssignmentJudge(code, gauss_is_listed, operations_per_candidate=20)
