"""The box-and-match algorithm, approximated by a decoding region [JN, section VI-B]."""

from dataclasses import dataclass

from ...model import limits
from ...model.code import Code
from ...model.setting import count_setting
from ...regions.bounded import BoxAndMatchRegion
from ...regions.region import Region
from ..algorithm import PlotStyle
from ..region_based import ErasingTrials


@dataclass(frozen=True)
class BoxAndMatch(ErasingTrials):
    """The box-and-match algorithm, which has an approximate decoding region and cannot be run."""

    name = "bma"
    title = "BMA({order},{control_band})"
    summary = "the box-and-match algorithm, approximated"
    style = PlotStyle("#CC79A7", "P")
    bound_kind = "approximation"

    order: int = count_setting(
        1, "order", "BMA tries this many bit errors in its information set", limits.LENGTH
    )
    control_band: int = count_setting(
        22, "control band", "BMA matches on this many bits outside its information set"
    )

    def region(self, code: Code) -> Region:
        return BoxAndMatchRegion(code, self.order, self.control_band)
