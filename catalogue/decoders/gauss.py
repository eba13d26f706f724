"""The assignment that is best if the score is taken to be normal; see docs/assignments.md."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..family import INFINITE_COST, Family, Look

if TYPE_CHECKING:
    from ...model.code import Code
    from ...simulation.judges import Judge
    from ..decoder import Decoder


def _condition(code: Code, decoder: Decoder) -> Judge:
    from ...decoder.multiplicities.assignments import gauss_lists
    from ...simulation.judges import AssignmentJudge

    return AssignmentJudge(code, gauss_lists)


FAMILY = Family(
    name="gauss",
    title="Gaussian",
    summary="the Gaussian assignment, of infinite cost",
    look=Look("#882255", "<"),
    multiplicity=INFINITE_COST,
    condition=_condition,
)
