"""The exact frame error rate of the optimal assignment on the BSC [JN, section IV]."""

import functools
import math

import numpy as np

from ...model.code import Code
from ...regions.conditions import last_true
from ...regions.radii import optimal_profile
from ..binomial import LogValue, log_pmf, log_tail
from .convolution import log_over_budget


@functools.lru_cache(maxsize=16)
def error_budgets(code: Code) -> tuple[int, ...]:
    """Return the largest decodable number of bit errors, by the count of symbols with no score.

    The decoder uses the optimal multiplicity assignment on the BSC. A symbol scores nothing if it
    has more errors than the support of the optimal profile. Only the errors in the other symbols
    are counted. An entry of -1 means that decoding always fails.
    """
    slope, support, energy = optimal_profile(code, code.m)
    needed = (code.k - 1) * code.n * energy  # Lemma 2: the squared score must exceed this

    def budget(scoring: int) -> int:
        if scoring**2 <= needed:
            return -1
        return last_true(lambda errors: (scoring - slope * errors) ** 2 > needed, scoring * support)

    return tuple(budget(code.n - non_scoring) for non_scoring in range(code.n + 1))


def log_optimal(code: Code, p: float) -> LogValue:
    """Return the log FER on the BSC of the multiplicities with the largest radius [JN, Lemma 2]."""
    _, support, _ = optimal_profile(code, code.m)
    log_p, log_q = math.log(p), math.log1p(-p)
    log_scoring = log_pmf(code.m, np.arange(support + 1), log_p, log_q).tolist()
    log_non_scoring = float(log_tail(code.m, support + 1, log_p, log_q))
    return log_over_budget(log_scoring, log_non_scoring, error_budgets(code))
