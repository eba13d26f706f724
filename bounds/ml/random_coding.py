"""The random-coding union bound (RCUs), averaged over a Reed-Solomon code's column multipliers.

With independent non-zero multipliers, the code holds any given non-zero word with probability at
most (q-1)^-(N-K). A random code has q^-(N-K), so a random-coding bound holds here too, times
(q/(q-1))^(N-K). For any s > 0, and X = log(1 + exp(-s·L)) of each bit's LLR L, the RCUs bound is
E[min(1, exp(ΣX) / 2^(parity bits))]. The LLRs need not be true.
"""

import math

import numpy as np

from ...channels.base import LlrTable
from ...model.arrays import Floats
from ...model.code import Code
from ..binomial import LogValue, log_pmf, with_rounding_error
from ..tilted_sum import FFT_NOISE, Term, least_on, log_sum, sum_distribution, with_lattice_error
from .pairwise import Chernoff


def _log_factor(code: Code) -> float:
    return -code.redundancy * math.log1p(-(2.0**-code.m))


def _threshold(code: Code) -> float:
    return code.redundancy * code.m * math.log(2)


def _terms(code: Code, llrs: Floats, s: Floats) -> Floats:
    # One term at the threshold already makes the bound's integrand 1, so larger terms can be cut.
    return np.minimum(np.logaddexp(0, -s[..., None] * llrs), _threshold(code))


def log_gallager(code: Code, table: LlrTable, chernoff: Chernoff) -> tuple[float, float]:
    """Return Gallager's quick Chernoff bound on the RCUs bound, and the s that gives that bound."""
    llrs, logs = table.signed()
    # With heavy tails the Chernoff bound's s is near 0, and says nothing of the LLRs' scale.
    typical = table.magnitudes[np.argmax(np.cumsum(np.exp(table.log_right)) >= 0.25)]
    hard = (1 - float(log_sum(table.log_wrong))) / typical
    ends = (chernoff.s, 2 * chernoff.s) if chernoff.s > hard / 2 else (hard / 8, 4 * hard)
    s, rho = (
        np.geomspace(ends[0], ends[1], 8),
        np.array([0.02, 0.06, 0.12, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0]),
    )
    moments = log_sum(rho[:, None, None] * _terms(code, llrs, s) + logs)
    bounds = (code.bits * moments - rho[:, None] * _threshold(code)).min(axis=0)
    return min(float(bounds.min()) + _log_factor(code), 0.0), float(s[bounds.argmin()])


def log_rcus(code: Code, table: LlrTable, near_s: float) -> LogValue:
    """Return the log RCUs bound at the best s, which is looked for around `near_s`."""
    from scipy import optimize  # slow to import, and a long code's FER needs only `log_gallager`

    llrs, logs = table.signed()
    n, threshold = code.bits, _threshold(code)

    def on_lattice(log_s: float, coarser: bool = False) -> float:
        values = _terms(code, llrs, np.exp(log_s))
        least = float(values.min())
        term = Term(values - least, logs, np.ptp(values) * (len(values) == 2))
        rest = threshold - n * least
        rho = least_on(lambda rhos: n * term.log_moment(rhos) - rhos * rest, 0.0, 1.0, 4)
        sums, found = sum_distribution(term, rho, np.array([n]), np.ones(1), 0.2, coarser)
        integrand = np.exp(np.minimum(sums - rest, 0.0) - rho * (sums - rest))
        scale = n * float(term.log_moment(np.array(rho))) - rho * rest + _log_factor(code)
        return scale + math.log(found @ integrand + FFT_NOISE)

    ends = math.log(near_s) - 0.6, math.log(near_s) + 0.6
    best = optimize.minimize_scalar(on_lattice, bounds=ends, options={"xatol": 0.005}).x
    return with_lattice_error(lambda coarser: on_lattice(best, coarser))


def log_erasure_rcu(code: Code, p: float, group: int) -> LogValue:
    """Return the log random-coding union bound, if each group of bits is erased with chance p."""
    erased = np.arange(code.bits // group + 1)
    ties = np.minimum(erased * group * math.log(2) - _threshold(code) + _log_factor(code), 0.0)
    logs = log_pmf(erased[-1], erased, math.log(p), math.log1p(-p)) + ties
    return with_rounding_error(float(log_sum(logs[code.redundancy + 1 :])), len(erased))
