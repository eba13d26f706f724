"""The first-order FER bound, which keeps only the best erasure trial for each error count.

The bound is [JN, Appendix D], with the factor C(n, i) that the printed sums leave out.

Given i errors in the frame, the bound keeps the trial of e errors and f erasures that is least
likely to fail. That trial surely fails if i > e + f. Otherwise it fails when the (e+f+1-i)-th least
reliable right position is less reliable than e + 1 of the errors. The paper writes this as a double
integral. The inner integral is a binomial tail, so only the outer one is computed. A staircase with
one corner has the same value by this method and by the joint method.
"""

import math

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model.staircase import Staircase
from ..binomial import log_choose, log_pmf, log_power, log_tail, log_tails
from .quadrature import Grid, ScaledFunction


def log_first_order(staircase: Staircase, n: int, law: ReliabilityLaw, grid: Grid) -> float:
    """Return the log first-order upper bound on the FER of erasure trials over n positions."""
    x = grid.x
    log_p, log_q = (float(log[0]) for log in law.log_beyond(np.zeros(1)))
    # From here on, each distribution is conditional on the position being wrong, or being right.
    wrong_density, right_density = law.log_density(x) - np.array([log_p, log_q])[:, None, None]
    wrong_above, right_above = law.log_beyond(x) - np.array([log_p, log_q])[:, None, None]
    wrong_below, right_below = (
        grid.running_integral(ScaledFunction.from_log(log)).log()
        for log in (wrong_density, right_density)
    )
    wrong_below = np.where(
        wrong_above < -1, np.log1p(-np.exp(np.minimum(wrong_above, -1))), wrong_below
    )

    errors, erasures = np.array(staircase.corners).T
    total, count = -math.inf, int(errors[0]) + 1
    while count <= (errors + erasures).max():
        if log_tail(n, count, log_p, log_q) < total - 40:
            break  # the remaining terms are negligible, even if all are counted as failures
        # A trial fails when the `rank`-th least reliable right position lies below e+1 errors.
        can_succeed = errors + erasures >= count
        needed, rank = (
            errors[can_succeed] + 1,
            (erasures + errors + 1 - count)[can_succeed, None, None],
        )
        right_count = n - count
        ranked = (
            np.log(rank)
            + log_choose(right_count, rank)
            + log_power(right_below, rank - 1)
            + (right_count - rank) * right_above
            + right_density
        )
        beyond = log_tails(count, needed.min(), needed.max(), wrong_above, wrong_below)
        fails = grid.log_integral(ScaledFunction.from_log(ranked + beyond[needed - needed.min()]))
        term = log_pmf(n, count, log_p, log_q) + min(fails.min(), 0.0)
        total = float(np.logaddexp(total, term))
        count += 1
    return float(np.logaddexp(total, log_tail(n, count, log_p, log_q)))
