"""Low-complexity Chase (Bellorado and Kavčić, 2010): BM on each choice at the weakest symbols.

A symbol is as reliable as its weakest bit, and its second choice flips that bit.
"""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from ..family import Family, Look, Sort
from ..setting import count

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ..decoder import Decoder
    from ..link import Link


def _soft(link: Link, decoder: Decoder) -> list[Method]:
    from ...bounds.method import Method
    from ...bounds.order_statistics.chase import log_test_symbols

    evaluate = functools.partial(log_test_symbols, link.code, decoder.test_symbols)
    return [Method("tight", "exact", evaluate, exact_for=("decoder",))]


def _real(code: Code, decoder: Decoder) -> RealDecoder:
    from ...decoder.real import BoundedDistanceDecoder

    return BoundedDistanceDecoder(code, decoder.label, test_symbols=decoder.test_symbols)


FAMILY = Family(
    name="lcc",
    title="LCC({test_symbols})",
    summary="low-complexity Chase, which hardware uses",
    look=Look("#117733", "H"),
    settings=(
        count("test_symbols", 6, "LCC flips a bit in this many of the least reliable symbols"),
    ),
    bounds={Sort.SOFT: _soft},
    real=_real,
)
