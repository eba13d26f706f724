"""Chase combined with GMD, which runs GMD after each way to flip the least reliable symbols."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.setting import count_setting
from ..algorithm import HasRealDecoder, PlotStyle

if TYPE_CHECKING:
    from ...decoder.real import RealDecoder
    from ...model.code import Code


@dataclass(frozen=True)
class ChaseGmd(HasRealDecoder):
    """The decoder that runs GMD on each Chase test pattern of the least reliable symbols."""

    name = "cga"
    title = "CGA({test_symbols})"
    summary = "Chase combined with GMD"
    style = PlotStyle("#332288", "^")

    test_symbols: int = count_setting(
        3, "test symbols", "CGA flips a bit in this many of the least reliable symbols"
    )

    def real_decoder(self, code: Code) -> RealDecoder:
        from ...decoder.real import BoundedDistanceDecoder

        return BoundedDistanceDecoder(
            code, self.label, test_symbols=self.test_symbols, erasing=True
        )
