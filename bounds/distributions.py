"""Helpers for reliability distributions, and a symbol's distribution derived from its bits'."""

import math
from dataclasses import dataclass

import numpy as np

from ..channels.base import ReliabilityLaw
from ..model.arrays import Floats
from ..model.errors import InputError
from .binomial import LogValue, log_any, log_tail, with_rounding_error
from .order_statistics.quadrature import LOG_ZERO


def discontinuities(law: ReliabilityLaw) -> Floats:
    """Return the reliabilities where the densities jump, so that a quadrature panel must end."""
    return np.asarray(getattr(law, "breaks", ()), float)


def log_hard_decision(law: ReliabilityLaw) -> tuple[float, float]:
    """Return the log probabilities that a hard decision is (wrong, right).

    Raise `InputError` if the two probabilities do not add up to 1.
    """
    log_p, log_q = (float(log[0]) for log in law.log_beyond(np.zeros(1)))
    if not abs(np.logaddexp(log_p, log_q)) < 1e-9:
        raise InputError(
            f"the reliability distribution has mass {math.exp(np.logaddexp(log_p, log_q)):g}: "
            "scale it so that the probabilities of a wrong and a right decision add up to 1"
        )
    return log_p, log_q


def log_more_errors_than(n: int, most: int, law: ReliabilityLaw) -> LogValue:
    """Return the log probability that more than `most` of n hard decisions are wrong."""
    return with_rounding_error(float(log_tail(n, most + 1, *log_hard_decision(law))), n)


def never_errs(channel: object) -> bool:
    """Return whether a soft channel's hard decisions are always right, so that no frame fails."""
    return isinstance(channel, ReliabilityLaw) and channel.log_beyond(np.zeros(1))[0][0] == -np.inf


@dataclass(frozen=True)
class SymbolDistribution:
    """The reliability distribution of a symbol made of m independent bits.

    A symbol is wrong if any of its bits is wrong, and is as reliable as its least reliable bit.
    """

    bit: ReliabilityLaw
    m: int

    @property
    def breaks(self) -> Floats:
        """The reliabilities where the densities jump, which are the same as for one bit."""
        return discontinuities(self.bit)

    def _bit_tails(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Return log P(wrong | X > x), log P(right, X > x), log P(X > x) for bit reliability X."""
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
