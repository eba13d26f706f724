"""The bit error rate after decoding, where a failed frame keeps its hard decisions.

Multiply the odds of each error by u. At u = 1, the slope of log FER against log u is the mean
number of extra errors that a failed frame has over an average frame. So any method gives the BER
from one more evaluation of the FER.
"""

import dataclasses
import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..channels.base import LlrTable, ReliabilityLaw
from ..model.arrays import Floats
from ..model.code import Code
from .binomial import LogValue
from .distributions import discontinuities, log_hard_decision
from .method import Method


@dataclass(frozen=True)
class TiltedDistribution:
    """A reliability distribution in which the odds of an error are multiplied by exp(`log_u`)."""

    distribution: ReliabilityLaw
    log_u: float

    @functools.cached_property
    def _log_mass(self) -> float:
        wrong, right = log_hard_decision(self.distribution)
        return float(np.logaddexp(wrong + self.log_u, right))

    @property
    def breaks(self) -> Floats:
        """The reliabilities where the density jumps, which biasing the error odds does not move."""
        return discontinuities(self.distribution)

    def _scaled(self, wrong: Floats, right: Floats) -> tuple[Floats, Floats]:
        return wrong + self.log_u - self._log_mass, right - self._log_mass

    def tilted(self, table: LlrTable) -> LlrTable:
        """Return the table of the unbiased distribution's LLRs, with the odds of errors biased."""
        wrong, right = self._scaled(table.log_wrong, table.log_right)
        return table._replace(log_wrong=wrong, log_right=right)

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        return self._scaled(*self.distribution.log_density(x))

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        return self._scaled(*self.distribution.log_beyond(x))


def log_ber(code: Code, method: Method, channel: Any, fer: LogValue) -> LogValue:
    """Return the log BER after decoding, from the FER `fer` that `method` gives on this channel."""
    if method.evaluate_ber:
        return method.evaluate_ber(channel)
    if fer.log == -math.inf:
        return fer
    # This step balances the numerical errors of the two FERs against the curvature of log FER.
    step = min(max(2 * math.sqrt(fer.error), 1e-6), 0.2)
    log_raw, units = channel.log_raw_ber, code.bits // channel.group
    if isinstance(channel, ReliabilityLaw):
        log_p, worse = log_raw, TiltedDistribution(channel, step)
    else:  # the channel flips or erases each group of bits with probability p
        p = float(special.expit(special.logit(channel.p) + step))
        log_p, worse = math.log(channel.p), dataclasses.replace(channel, p=p)
    other = method.evaluate(worse)
    errors = units * math.exp(log_p) + max(other.log - fer.log, 0.0) / step
    error = fer.error + step / 2 + (fer.error + other.error) / step / errors
    wrong_bits = log_raw - log_p  # half of the erased bits are wrong
    return LogValue(fer.log + math.log(errors / units) + wrong_bits, error)
