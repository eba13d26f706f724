"""Told where the errors are, it erases them: e + f <= N - K [JN, section VI-B]."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...regions.bounded import BoundedDistanceRegion
from ..family import Family, Look
from ..shared import hard_bounds

if TYPE_CHECKING:
    from ...model.code import Code
    from ...regions.region import Region
    from ..decoder import Decoder


def _region(code: Code, decoder: Decoder) -> Region:
    return BoundedDistanceRegion(code, error_cost=1)


FAMILY = Family(
    name="genie",
    title="genie",
    summary="corrects N-K symbols",
    look=Look("#777777", "*"),
    region=_region,
    bounds=hard_bounds(_region),
    selects=False,
)
