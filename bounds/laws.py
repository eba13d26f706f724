"""What the engines ask of a reliability law, and the law of a symbol from that of its bits."""

import math
from dataclasses import dataclass

import numpy as np

from ..channels.base import ReliabilityLaw
from ..model.arrays import Floats
from ..model.errors import InputError
from .binomial import log_any
from .order_statistics.quadrature import LOG_ZERO


def breaks_of(law: ReliabilityLaw) -> Floats:
    """The reliabilities at which the densities jump, and a panel must end."""
    return np.asarray(getattr(law, "breaks", ()), float)


def log_hard_decision(law: ReliabilityLaw) -> tuple[float, float]:
    """The log probabilities of being (wrong, right), which must add up to 1."""
    log_p, log_q = (float(log[0]) for log in law.log_beyond(np.zeros(1)))
    if not abs(np.logaddexp(log_p, log_q)) < 1e-9:
        raise InputError(
            f"the law has mass {math.exp(np.logaddexp(log_p, log_q)):g}: wrong and right together "
            "must have mass 1"
        )
    return log_p, log_q


@dataclass(frozen=True)
class SymbolLaw:
    """Symbols of m independent bits: wrong if any bit is, and as reliable as the weakest."""

    bit: ReliabilityLaw
    m: int

    @property
    def breaks(self) -> Floats:
        """Those of its bits."""
        return breaks_of(self.bit)

    def _bit_tails(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        wrong, right = np.maximum(self.bit.log_beyond(x), LOG_ZERO)
        beyond = np.logaddexp(wrong, right)
        return wrong - beyond, right, beyond

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        weakest_wrong, weakest_right = self.bit.log_density(x)
        others = self.m - 1
        if not others:
            return weakest_wrong, weakest_right
        wrong_given_beyond, right, beyond = self._bit_tails(x)
        any_wrong = np.logaddexp(weakest_wrong, weakest_right + log_any(wrong_given_beyond, others))
        log_m = math.log(self.m)
        return log_m + any_wrong + others * beyond, log_m + weakest_right + others * right

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        wrong_given_beyond, right, beyond = self._bit_tails(x)
        return self.m * beyond + log_any(wrong_given_beyond, self.m), self.m * right
