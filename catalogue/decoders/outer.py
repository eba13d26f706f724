"""The outer bound: a region that no multiplicity assignment can exceed [JN, Appendix B]."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...regions.algebraic import OuterBound
from ..algorithm import HasRegion, InfiniteCost, PlotStyle

if TYPE_CHECKING:
    from ...model.code import Code
    from ...regions.region import Region


class Outer(InfiniteCost, HasRegion):
    """The outer bound on the decoding region of all multiplicity assignments, as a decoder."""

    name = "outer"
    title = "outer bound"
    summary = "the region that no multiplicity assignment can exceed"
    style = PlotStyle("#44AA99", "+")

    def region(self, code: Code) -> Region:
        return OuterBound(code)


ALGORITHM = Outer
