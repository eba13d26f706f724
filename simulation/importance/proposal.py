"""The biased noise distribution fitted for importance sampling, and what it may fail to reach."""

import math
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats
from .tilts import ACCEPT_ALL, Acceptance, NoiseBins, TiltableNoise


@dataclass(frozen=True)
class Proposal:
    """A proposal is the biased distribution from which importance sampling draws frames.

    A fraction `low_weight_share` of the frames each favour one low-weight codeword, and the other
    frames follow one of the fitted noise biases in `tilts`, subject to `acceptance`.
    """

    tilts: Floats  # one tilt per row, each drawn equally often
    acceptance: Acceptance = ACCEPT_ALL
    low_weight_share: float = 0.0
    # The estimated log probability of wrongly selecting a codeword that is never targeted.
    log_unreached: float = -math.inf
    # Each format of the store has a pilot of its own. Format 1's tilt treats all bits alike.
    store_format: int = 4

    @property
    def store_name(self) -> str:
        """The sampler's name in a store, which keeps the batches of different pilots apart."""
        return ("importance", "mixture", "mixture-3", "mixture-4")[self.store_format - 1]

    def as_values(self) -> dict[str, list[float]]:
        """Return importance sampling's biased distribution as named numbers, for saving."""
        return {
            "rates": self.tilts.ravel().tolist(),
            "acceptance": list(self.acceptance.probabilities),
            "rival_share": [self.low_weight_share],
            "log_unreached": [self.log_unreached],
        }

    @staticmethod
    def from_values(
        values: dict[str, list[float]], noise: TiltableNoise, store_format: int
    ) -> "Proposal | None":
        """Rebuild importance sampling's biased distribution, or None, from saved numbers."""
        if "tilt" in values and isinstance(noise, NoiseBins):
            return Proposal(noise.independent_tilt(np.array(values["tilt"]))[None], store_format=1)
        if "rates" not in values:
            return None
        tilts = np.reshape(values["rates"], (-1, len(noise.rates)))
        acceptance = Acceptance(tuple(values["acceptance"])) if store_format > 3 else ACCEPT_ALL
        (share,), (log_unreached,) = values["rival_share"], values["log_unreached"]
        return Proposal(tilts, acceptance, share, log_unreached, store_format)
