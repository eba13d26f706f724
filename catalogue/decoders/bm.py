"""Berlekamp-Massey decoding, which corrects e errors and f erasures if 2e + f <= N - K."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...regions.bounded import BoundedDistanceRegion
from ..algorithm import HasRealDecoder, PlotStyle
from ..region_based import HardDecision, RadiiFromRegion

if TYPE_CHECKING:
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region


class BerlekampMassey(HardDecision, RadiiFromRegion, HasRealDecoder):
    """The Berlekamp-Massey decoder, which decodes up to half the minimum distance."""

    name = "bm"
    title = "BM"
    summary = "Berlekamp-Massey, the usual hard decoder"
    style = PlotStyle("#000000", "o")
    selects_from_list = False

    def region(self, code: Code) -> Region:
        return BoundedDistanceRegion(code)

    def real_decoder(self, code: Code) -> RealDecoder:
        from ...decoder.real import BoundedDistanceDecoder

        return BoundedDistanceDecoder(code, self.label)


ALGORITHM = BerlekampMassey
