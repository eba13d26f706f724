"""The union bound on a code's own weights: the sum over codewords that one beats the sent word."""

import math
from typing import NamedTuple

import numpy as np

from ...channels.base import LlrTable, Memoryless, Pairwise
from ...model.arrays import Floats
from ..binomial import LogValue, with_rounding_error
from ..tilted_sum import FFT_NOISE, Term, least_on, log_sum, sum_distribution, with_lattice_error
from ..union import LOG_COSEC2, LOG_CRAIG_WEIGHTS


class Chernoff(NamedTuple):
    """The Chernoff bound z^w on the probability that the sum of w sent LLRs is not positive.

    z is the least value of E[exp(-s·L)]. For true LLRs, that is Bhattacharyya's parameter.
    """

    s: float
    log_z: float

    @staticmethod
    def of(table: LlrTable) -> "Chernoff":
        """Return the Chernoff bound for LLRs with this distribution."""
        llrs = Term(*table.signed())
        # Scaled by the largest s, a typical wrong LLR alone would outweigh the raw BER.
        log_p = float(log_sum(table.log_wrong))
        typical = float(np.exp(table.log_wrong - log_p) @ np.log(table.magnitudes))
        top = math.log(10 - log_p) - typical + 1
        # LLRs of 0 pull that typical value far down, so the right LLRs set the least s.
        bottom = min(top - 16, -4 - float(np.exp(table.log_right) @ np.log(table.magnitudes)))
        log_s = least_on(lambda logs: llrs.log_moment(-np.exp(logs)), bottom, top, 8)
        return Chernoff(math.exp(log_s), min(float(llrs.log_moment(-np.exp([log_s]))[0]), 0.0))

    def log_terms(self, log_counts: Floats) -> Floats:
        """Return each weight's term of the union bound, with z^w as the pairwise probability."""
        return log_counts + self.log_z * np.arange(len(log_counts))


def log_union(
    log_counts: Floats, channel: Memoryless, table: LlrTable, chernoff: Chernoff
) -> LogValue:
    """Return the log union bound for these log counts by weight. A tie fails half the time."""
    terms = chernoff.log_terms(log_counts)
    total = float(log_sum(terms))
    if total == -math.inf or total > 20:  # the Chernoff bound is never that loose
        return LogValue(min(total, 0.0), 0.0)
    weights = np.flatnonzero(terms > total - 35)
    if isinstance(channel, Pairwise):
        by_angle = log_sum(log_counts[weights] + weights * channel.log_z(LOG_COSEC2)[:, None])
        return with_rounding_error(float(log_sum(by_angle + LOG_CRAIG_WEIGHTS)), len(log_counts))
    weights = weights[terms[weights] > total - 16]
    term, shares = Term(*table.signed(), table.unit), np.exp(terms[weights] - total)

    def on_lattice(coarser: bool) -> float:
        sums, found = sum_distribution(
            term, -chernoff.s, weights, shares, 0.03 / chernoff.s, coarser
        )
        losing = (1 - np.sign(sums)) / 2 * np.exp(chernoff.s * np.minimum(sums, 0.0))
        return total + math.log(found @ losing + FFT_NOISE)

    return with_lattice_error(on_lattice)
