"""A genie-aided decoder, which is told the error positions and erases them [JN, section VI-B]."""

from ...model.code import Code
from ...regions.bounded import BoundedDistanceRegion
from ...regions.region import Region
from ..algorithm import PlotStyle
from ..region_based import HardDecision


class Genie(HardDecision):
    """The genie-aided decoder, which knows the error positions and corrects N - K symbols."""

    name = "genie"
    title = "genie"
    summary = "a decoder that is told the error positions, and corrects N-K symbols"
    style = PlotStyle("#777777", "*")
    selects_from_list = False

    def region(self, code: Code) -> Region:
        return BoundedDistanceRegion(code, error_cost=1)
