"""The outer bound: a region that no multiplicity assignment can exceed [JN, Appendix B]."""

from ...model.code import Code
from ...regions.algebraic import OuterBound
from ...regions.region import Region
from ..algorithm import HasRegion, InfiniteCost, PlotStyle


class Outer(InfiniteCost, HasRegion):
    """An ideal decoder, whose region contains the region of every multiplicity assignment."""

    name = "outer"
    title = "outer bound"
    summary = "the region that no multiplicity assignment can exceed"
    style = PlotStyle("#44AA99", "+")

    def region(self, code: Code) -> Region:
        return OuterBound(code)
