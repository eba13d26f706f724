"""Berlekamp-Massey: the codeword within 2e + f <= N - K of the hard decisions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...regions.bounded import BoundedDistanceRegion
from ..family import Family, Look
from ..shared import hard_bounds, region_radii

if TYPE_CHECKING:
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region
    from ..decoder import Decoder


def _region(code: Code, decoder: Decoder) -> Region:
    return BoundedDistanceRegion(code)


def _real(code: Code, decoder: Decoder) -> RealDecoder:
    from ...decoder.real import BoundedDistanceDecoder

    return BoundedDistanceDecoder(code, decoder.label)


FAMILY = Family(
    name="bm",
    title="BM",
    summary="Berlekamp-Massey, the usual hard decoder",
    look=Look("#000000", "o"),
    region=_region,
    radii=region_radii(_region),
    bounds=hard_bounds(_region),
    real=_real,
    selects=False,
)
