"""What a pilot settles: how to draw the frames, and what those draws may fail to reach."""

import math
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats
from .tilts import NoiseBins, TiltableNoise


@dataclass(frozen=True)
class Proposal:
    """`low_weight_share` of the frames favour one light codeword each; the rest follow a tilt."""

    tilts: Floats  # one a row, all equally often
    low_weight_share: float = 0.0
    log_unreached: float = -math.inf  # about how likely the wrong selections of other words are
    legacy: bool = False  # it comes from a store of format 1, whose tilt treats all bits alike

    def as_values(self) -> dict[str, list[float]]:
        """For the store."""
        return {
            "rates": self.tilts.ravel().tolist(),
            "rival_share": [self.low_weight_share],
            "log_unreached": [self.log_unreached],
        }

    @staticmethod
    def from_values(values: dict[str, list[float]], noise: TiltableNoise) -> "Proposal | None":
        """What a store has of a pilot; None if that chose plain sampling."""
        if "tilt" in values and isinstance(noise, NoiseBins):
            return Proposal(noise.independent_tilt(np.array(values["tilt"]))[None], legacy=True)
        if "rates" not in values:
            return None
        tilts = np.reshape(values["rates"], (-1, len(noise.rates)))
        return Proposal(tilts, values["rival_share"][0], values["log_unreached"][0])
