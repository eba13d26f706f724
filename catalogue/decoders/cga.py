"""Chase combined with GMD: GMD after each way to flip the least reliable symbols."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..family import Family, Look
from ..setting import count

if TYPE_CHECKING:
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ..decoder import Decoder


def _real(code: Code, decoder: Decoder) -> RealDecoder:
    from ...decoder.real import BoundedDistanceDecoder

    return BoundedDistanceDecoder(
        code, decoder.label, test_symbols=decoder.test_symbols, erasing=True
    )


FAMILY = Family(
    name="cga",
    title="CGA({test_symbols})",
    summary="Chase combined with GMD",
    look=Look("#332288", "^"),
    settings=(
        count("test_symbols", 3, "CGA flips a bit in this many of the least reliable symbols"),
    ),
    real=_real,
)
