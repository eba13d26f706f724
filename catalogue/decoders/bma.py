"""The box-and-match algorithm, as a staircase that approximates it [JN, section VI-B]."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...model import limits
from ...regions.bounded import BoxAndMatchRegion
from ..family import Family, Look, Sort
from ..setting import count
from ..shared import staircase_bounds

if TYPE_CHECKING:
    from ...model.code import Code
    from ...regions.region import Region
    from ..decoder import Decoder


def _region(code: Code, decoder: Decoder) -> Region:
    return BoxAndMatchRegion(code, decoder.order, decoder.control_band)


FAMILY = Family(
    name="bma",
    title="BMA({order},{control_band})",
    summary="box and match, approximated",
    look=Look("#CC79A7", "P"),
    settings=(
        count("order", 1, "BMA tries this many bit errors in its information set", limits.LENGTH),
        count("control_band", 22, "BMA matches on this many bits outside its information set"),
    ),
    region=_region,
    bounds={Sort.SOFT: staircase_bounds(_region, "approximation")},
)
