"""Berlekamp-Massey decoding, which corrects e errors and f erasures if 2e + f <= N - K."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.errors import InputError, whole_number
from ...model.setting import Setting, setting_field
from ...regions.bounded import BoundedDistanceRegion
from ..algorithm import FrameCost, HasRealDecoder, PlotStyle
from ..region_based import HardDecision, RadiiFromRegion

if TYPE_CHECKING:
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region


@dataclass(frozen=True)
class BerlekampMassey(HardDecision, RadiiFromRegion, HasRealDecoder):
    """The Berlekamp-Massey decoder, which decodes up to half the minimum distance."""

    name = "bm"
    title = "BM"
    summary = "Berlekamp-Massey, the usual hard decoder"
    style = PlotStyle("#000000", "o")
    selects_from_list = False

    max_corrections: int | None = setting_field(
        None,
        Setting(
            None,
            "BM corrects at most this many symbols ((N-K)/2 by default)",
            lambda value: whole_number("max corrections", value, 0),
            metavar="T",
            in_words="T={}",
        ),
    )

    def correction_radius(self, code: Code) -> int:
        most = code.redundancy // 2
        if self.max_corrections is not None and self.max_corrections > most:
            raise InputError(
                f"`max_corrections={self.max_corrections}` is more than BM can correct in {code}: "
                f"use 0 to {most}"
            )
        return most if self.max_corrections is None else self.max_corrections

    def region(self, code: Code) -> Region:
        return BoundedDistanceRegion(code, max_errors=self.correction_radius(code))

    def frame_cost(self, code: Code) -> FrameCost:
        return FrameCost(1, 0)

    def real_decoder(self, code: Code) -> RealDecoder:
        from ...decoder.real import BoundedDistanceDecoder

        return BoundedDistanceDecoder(code, self.label, max_errors=self.correction_radius(code))
