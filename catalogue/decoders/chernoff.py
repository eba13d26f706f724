"""The assignment with the least Chernoff bound on failure; see docs/assignments.md."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..family import INFINITE_COST, Family, Look

if TYPE_CHECKING:
    from ...model.code import Code
    from ...simulation.judges import Judge
    from ..decoder import Decoder


def _condition(code: Code, decoder: Decoder) -> Judge:
    from ...decoder.multiplicities.assignments import chernoff_lists
    from ...simulation.judges import AssignmentJudge

    return AssignmentJudge(code, chernoff_lists)


FAMILY = Family(
    name="chernoff",
    title="Chernoff",
    summary="the Chernoff assignment, of infinite cost",
    look=Look("#999933", ">"),
    multiplicity=INFINITE_COST,
    condition=_condition,
)
