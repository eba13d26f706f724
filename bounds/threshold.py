"""A quick upper bound on BGMD's list misses, from the trial that erases all bits below a threshold.

With a fixed threshold on the reliability, the symbols are independent, so the probability that the
trial fails the condition of [JN, Lemmas 1 and 2] is a convolution. BGMD runs that trial, unless the
threshold erases more bits than BGMD ever does. The bound is most useful at low code rates.
"""

import math

import numpy as np

from ..channels.base import ReliabilityLaw
from ..model.code import Code
from .binomial import LogValue, log_tail, log_total, with_rounding_error
from .distributions import log_hard_decision
from .score_and_cost import SymbolOutcomes, dominant_tilt, log_failure

_RELIABILITIES = np.append(0.0, np.exp2(np.arange(-1280, 1920) / 32))


def log_best_threshold(code: Code, multiplicity: float, law: ReliabilityLaw) -> LogValue:
    """Return the log of the one-threshold bound on BGMD's list misses, at the best threshold."""
    from scipy import optimize  # slow to import

    log_hard_decision(law)
    erased = np.maximum.accumulate(-np.expm1(np.logaddexp(*law.log_beyond(_RELIABILITIES))))
    bounds: list[LogValue] = []

    def at_share(share: float) -> float:
        threshold = float(np.interp(share, erased, _RELIABILITIES))
        bounds.append(log_at_threshold(code, multiplicity, law, threshold))
        return max(bounds[-1].log, -1e300)

    # Far from the best threshold the bound is flat at 1, so a grid comes before the fine search.
    shares = (1 - code.rate) * np.append(0.0, np.geomspace(1 / 512, 1, 10))
    best = int(np.argmin([at_share(share) for share in shares]))
    low, high = shares[max(best - 1, 0)], shares[min(best + 1, len(shares) - 1)]
    optimize.minimize_scalar(at_share, bounds=(low, high), options={"xatol": high / 200 + 1e-12})
    return min(bounds)


def log_at_threshold(
    code: Code, multiplicity: float, law: ReliabilityLaw, threshold: float
) -> LogValue:
    """Return the log probability that the trial at a threshold fails, or that BGMD omits it."""
    wrong, right = (float(each[0]) for each in law.log_beyond(np.array([threshold])))
    kept = min(float(np.logaddexp(wrong, right)), 0.0)
    erased = math.log(-math.expm1(kept)) if kept else -math.inf
    too_many = float(log_tail(code.bits, code.redundancy * code.m + 1, erased, kept))
    symbol = _symbol_outcomes(code.m, multiplicity, wrong, right, erased)
    if code.k == 1:  # any score above 0 lists the sent word
        zero = float(np.logaddexp.reduce(symbol.logs[symbol.scores == 0]))
        fails = with_rounding_error(code.n * zero, code.n)
    else:
        fails = log_failure(symbol, code.n, code.k, dominant_tilt(symbol, code.n, code.k))
    return log_total(fails, with_rounding_error(too_many, code.bits))


def _symbol_outcomes(
    m: int, multiplicity: float, wrong: float, right: float, erased: float
) -> SymbolOutcomes:
    """Return a symbol's scores and costs, from the log probabilities of a bit's three states.

    With no erased bit the hard decision gets multiplicity M, and with one erased bit each of the
    two candidates gets M/2. A symbol with more erased bits gets nothing.
    """
    kept, finite = float(np.logaddexp(wrong, right)), multiplicity < math.inf
    half = int(multiplicity) // 2 if finite else 1
    whole_cost, halved_cost = (half * (2 * half + 1), half * (half + 1)) if finite else (4, 2)
    one_erased = math.log(m) + erased
    logs = np.array(
        [
            m * right,
            m * kept + log_tail(m, 1, wrong - kept, right - kept),
            one_erased + (m - 1) * right,
            one_erased + (m - 1) * kept + log_tail(m - 1, 1, wrong - kept, right - kept),
            log_tail(m, 2, erased, kept),
        ]
    )
    scores = np.array([2 * half, 0, half, 0, 0])
    costs = np.array([whole_cost, whole_cost, halved_cost, halved_cost, 0])
    possible = logs > -math.inf
    return SymbolOutcomes(scores[possible], costs[possible], logs[possible], finite)
