"""The meta-converse of Polyanskiy, Poor and Verdú: a FER that no code of the same size can beat.

A decoder of M codewords is a test between the channel P and any output distribution Q, which errs
under Q with probability 1 - 1/M. So its FER is at least the miss probability of the Neyman-Pearson
test whose false-alarm probability is 1/M. Q comes from Gallager's family, in proportion to
(P(y|0)^s + P(y|1)^s)^(1/s), at the best s.

Where the lattice's error would exceed 5%, at extreme SNRs, a cruder bound from the Singleton bound
stands in.
"""

import math

import numpy as np

from ..channels.base import LlrTable, log_sum
from ..model.arrays import Floats
from ..model.code import Code
from .binomial import LogValue, log_pmf, with_rounding_error
from .tilted_sum import Term, least_on, sum_distribution, with_lattice_error

_MOST_ERROR = 0.05  # at extreme SNRs the lattice is coarser than this, and a cruder bound is used


def log_meta_converse(code: Code, table: LlrTable) -> LogValue:
    """Return the log meta-converse for N·m bits and K·m message bits, on a symmetric channel."""
    from scipy import optimize  # slow to import

    n, log_size = code.bits, code.k * code.m * math.log(2)
    both = np.maximum([table.log_wrong, table.log_right], -1e30)
    logs = both.ravel()
    possible = logs > -1e30

    def log_ratios(s: Floats) -> tuple[Floats, Floats]:
        """Return log(Q/P) of each output, with Q not normalised, and the log of Q's total."""
        log_q = np.logaddexp(*(s[..., None] * each for each in both)) / s[..., None]
        return (np.tile(log_q, 2) - logs)[..., possible], log_sum(log_q) + math.log(2)

    def sphere_packing(log_s: Floats) -> Floats:
        """Return minus the sphere-packing exponent at ρ = 1/s - 1, times n."""
        s = np.exp(log_s)
        return np.asarray(n * log_ratios(s)[1] - n / s * math.log(2) + (1 / s - 1) * log_size)

    def on_lattice(log_s: float, coarser: bool = False) -> float:
        values, log_total = log_ratios(np.exp(log_s))
        least = float(values.min())
        term = Term(values - least, logs[possible], np.ptp(values) * (len(values) == 2))
        rounding = 1e-14 * n / math.exp(log_s)  # a higher level can only lower the bound
        return _log_miss(term, n, n * (float(log_total) - least) - log_size + rounding, coarser)

    start = least_on(sphere_packing, -12.0, 0.0)
    ends = start - 0.4, min(start + 0.4, 0.0)
    best = optimize.minimize_scalar(
        lambda log_s: -on_lattice(log_s), bounds=ends, options={"xatol": 0.003}
    ).x
    found = with_lattice_error(lambda coarser: on_lattice(best, coarser))
    # By the Singleton bound, half of the codewords have a neighbour within parity + 2 bits.
    nearest = min(code.redundancy * code.m + 2, n)
    by_neighbours = LogValue(nearest * float(log_sum(table.log_wrong)) - math.log(2), 1e-9)
    return max(found, by_neighbours) if found.error < _MOST_ERROR else by_neighbours


def _log_miss(term: Term, n: int, log_level: float, coarser: bool) -> float:
    """Return the log miss probability of the test that accepts the smallest sums of n terms.

    Each term is log(Q/P), and the accepted sums have the measure exp(`log_level`) under Q.
    """

    def log_threshold(log_rest: Floats) -> Floats:
        return np.asarray((n * term.log_moment(-np.expm1(log_rest)) - log_level) / np.exp(log_rest))

    # This tilt, between P at 0 and Q at 1, moves the sum's mean to about the test's threshold.
    tilt = -math.expm1(least_on(log_threshold, -14.0, 0.0))
    sums, found = sum_distribution(term, tilt, np.array([n]), np.ones(1), 0.2, coarser)
    kept = found > 1e-13 * found.max()  # the rest is the FFT's rounding noise
    sums, log_p = sums[kept], np.log(found[kept]) + n * term.log_moment(np.array(tilt))
    log_p -= tilt * sums
    accepted = np.logaddexp.accumulate(np.append(-np.inf, log_p + sums))
    edge = min(int(np.searchsorted(accepted, log_level, "right")), len(sums)) - 1
    # The test accepts a share of the sum at its threshold, at random.
    over = -math.expm1(min(log_level - accepted[edge + 1], 0.0))
    refused = over / -math.expm1(accepted[edge] - accepted[edge + 1]) if over else 1e-300
    return float(log_sum(np.append(log_p[edge + 1 :], log_p[edge] + math.log(refused))))


def log_erasure_converse(code: Code, p: float, group: int) -> LogValue:
    """Return the log FER that no code beats where groups of bits are erased with probability p.

    The bits that arrive can tell at most two to their number of messages apart.
    """
    groups = code.bits // group
    erased = np.arange(code.redundancy * code.m // group + 1, groups + 1)
    short = erased * group - code.redundancy * code.m
    logs = log_pmf(groups, erased, math.log(p), math.log1p(-p)) + np.log1p(-np.exp2(-short * 1.0))
    return with_rounding_error(float(log_sum(logs)), groups)
