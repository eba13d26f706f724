"""Generalised minimum distance: BM after erasing the f least reliable symbols, for every f."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...regions.bounded import BoundedDistanceRegion
from ..family import Family, Look, Sort
from ..shared import hard_bounds, staircase_bounds

if TYPE_CHECKING:
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region
    from ..decoder import Decoder


def _region(code: Code, decoder: Decoder) -> Region:
    return BoundedDistanceRegion(code, erasing=True)


def _real(code: Code, decoder: Decoder) -> RealDecoder:
    from ...decoder.real import BoundedDistanceDecoder

    return BoundedDistanceDecoder(code, decoder.label, erasing=True)


FAMILY = Family(
    name="gmd",
    title="GMD",
    summary="symbol-level GMD",
    look=Look("#E69F00", "s"),
    region=_region,
    bounds={
        Sort.SOFT: staircase_bounds(_region, "exact"),
        Sort.ERASURES: hard_bounds(_region)[Sort.ERASURES],
    },
    real=_real,
)
