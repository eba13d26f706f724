"""Chase-2: BM after each way to flip the least reliable bits."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from ...regions.bounded import ChaseRegion
from ..family import Family, Look, Sort
from ..setting import count

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region
    from ..decoder import Decoder
    from ..link import Link


def _region(code: Code, decoder: Decoder) -> Region:
    return ChaseRegion(code, decoder.test_bits)


def _soft(link: Link, decoder: Decoder) -> list[Method]:
    from ...bounds import region_methods as methods
    from ...bounds.method import Method
    from ...bounds.order_statistics import chase

    code = link.code
    by_bits = methods.staircase_methods(code, _region(code, decoder).trials, "upper bound")
    by_symbols = Method(
        "tight",
        "exact",
        functools.partial(chase.log_chase, code, decoder.test_bits),
        exact_for=("decoder",),
        check_size=functools.partial(chase.check_chase, code),
    )
    return [by_symbols, *methods.capped_by_bm(code, by_bits)]


def _real(code: Code, decoder: Decoder) -> RealDecoder:
    from ...decoder.real import BoundedDistanceDecoder

    return BoundedDistanceDecoder(code, decoder.label, test_bits=decoder.test_bits)


FAMILY = Family(
    name="chase",
    title="Chase-2({test_bits} bits)",
    summary="Chase-2",
    look=Look("#56B4E9", "v"),
    settings=(count("test_bits", 4, "Chase flips this many of the least reliable bits"),),
    region=_region,
    bounds={Sort.SOFT: _soft},
    real=_real,
)
