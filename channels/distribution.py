"""A channel whose LLR follows a distribution of scipy.stats."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import Floats
from ..model.errors import InputError
from .base import Memoryless, mirrored_cuts

_NEEDED = ("logpdf", "logcdf", "logsf", "ppf", "support")


@dataclass(frozen=True)
class DistributionChannel(Memoryless):
    """`llr` is the distribution of the LLR of a sent 0, and the reliability is its size."""

    llr: Any

    def __post_init__(self) -> None:
        if not all(hasattr(self.llr, name) for name in _NEEDED):
            raise InputError(
                f"a {type(self.llr).__name__} is no law of an LLR: return a frozen continuous "
                f"distribution of scipy.stats, or anything else with {', '.join(_NEEDED)}"
            )
        if not self.llr.logcdf(0.0) <= np.log(0.5) + 1e-12:
            raise InputError(
                "the LLR of a sent 0 is negative over half the time, or its law is undefined: "
                "check its sign and its parameters"
            )

    @property
    def breaks(self) -> Floats:
        """The ends of its support."""
        ends = np.abs(self.llr.support())
        return np.unique(ends[(ends > 0) & np.isfinite(ends)])

    def quantile(self, uniform: Floats) -> Floats:
        return np.array(self.llr.ppf(uniform), float)

    def cuts(self) -> Floats:
        return mirrored_cuts(self, self)

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):  # the engines probe far into the tails
            return self.llr.logpdf(-x), self.llr.logpdf(x)

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            return self.llr.logcdf(-x), self.llr.logsf(x)
