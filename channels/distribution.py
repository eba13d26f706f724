"""A channel whose LLR follows a distribution of scipy.stats."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import Floats
from ..model.errors import InputError
from .base import Memoryless, symmetric_bin_edges

_NEEDED = ("logpdf", "logcdf", "logsf", "ppf", "support")


@dataclass(frozen=True)
class DistributionChannel(Memoryless):
    """A channel defined by `llr`, the distribution of the LLR of a transmitted 0.

    The reliability of a bit is the magnitude of its LLR.
    """

    llr: Any

    def __post_init__(self) -> None:
        if not all(hasattr(self.llr, name) for name in _NEEDED):
            raise InputError(
                f"a {type(self.llr).__name__} is not an LLR distribution: return a frozen "
                f"continuous distribution of scipy.stats, or an object with {', '.join(_NEEDED)}"
            )
        with np.errstate(all="ignore"):
            log_wrong = self.llr.logcdf(0.0)
        if np.ndim(log_wrong) or np.isnan(log_wrong):
            raise InputError(
                "the LLR's distribution is undefined: give each of its parameters one valid "
                "number, with a scale above 0"
            )
        if log_wrong > np.log(0.5) + 1e-12:
            raise InputError(
                "the LLR of a transmitted 0 is negative more than half the time: check its sign "
                "and its parameters"
            )

    @property
    def breaks(self) -> Floats:
        """The reliabilities at the finite, non-zero ends of the support of the LLR distribution."""
        ends = np.abs(self.llr.support())
        return np.unique(ends[(ends > 0) & np.isfinite(ends)])

    def quantile(self, uniform: Floats) -> Floats:
        return np.array(self.llr.ppf(uniform), float)

    def bin_edges(self) -> Floats:
        return symmetric_bin_edges(self, self)

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):  # the bounds evaluate this far into the tails
            return self.llr.logpdf(-x), self.llr.logpdf(x)

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            return self.llr.logcdf(-x), self.llr.logsf(x)
