"""Exact failure probabilities on the BEC and the BSC [JN, sections III and IV].

Symbols are independent, so each value is a finite sum of positive terms, taken in logarithms, or a
convolution of the symbols' score losses. The events on the BEC are:

- BM, GS, GMD and the genie, exact: more than N - K symbols hold an erasure.
- KV, exact: Σ 2^(-erased bits) is at most K - 1. Each symbol's loss is convolved in units of 2^-m.
- BGMD, exact: the condition fails, by the counts of symbols with one erased bit and with more.
- KV and BGMD, upper: there are more erasures than the radius [JN, Theorems 2 and 3].
- KV and BGMD, lower: so many symbols are hit that one erasure in each would fail [JN, Corollary 1].

The events on the BSC are:

- BM, GS and the genie, exact: there are more wrong symbols than the radius.
- BGMD, upper: there are more wrong symbols than the radius of the first trial.
- The optimal profile, exact: the ramp's score is too low, by the symbols past the ramp's end and
  the errors in the others.
- The optimal profile, upper: there are more wrong bits than the radius [JN, Theorem 4].
"""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..model import limits
from ..model.arrays import Floats
from ..model.code import Code
from ..model.errors import LimitError
from ..regions.conditions import Pattern, last_true, score_and_cost
from ..regions.radii import optimal_profile
from ..runtime.work import count_work
from .binomial import (
    LogValue,
    log_any,
    log_choose,
    log_more_symbols_than,
    log_pmf,
    log_power,
    log_tail,
    with_rounding_error,
)


def check_convolution_size(symbols: int, cap: int, losses: int) -> None:
    """Raise `LimitError` if convolving the symbols' score losses would take over a few seconds.

    `cap` is the largest total loss tracked, and `losses` is how many values one symbol's loss has.
    """
    if symbols * (cap + 2000) * losses > limits.CONVOLUTION_WORK:
        raise LimitError(
            f"the exact FER needs a sum over {symbols} symbols and {cap} states, which is past "
            "the limit of work: leave out `method=`, so that a simpler bound is used"
        )


def _running_sums(log_loss: Mapping[int, float], cap: int) -> Iterator[Floats]:
    """Yield the log distribution of the total score loss of 0, 1, 2, ... independent symbols.

    `log_loss` maps each loss of one symbol to its log probability. The last entry of each yielded
    array is the log probability of a total of `cap` or more.
    """
    weights = np.full(cap + 1, -np.inf)
    weights[0] = 0.0
    while True:
        yield weights
        # at_least[i] is the log probability of a total of cap - i or more.
        largest_loss = min(max(log_loss), cap)
        at_least = np.logaddexp.accumulate(
            weights[: cap - largest_loss - 1 if largest_loss < cap else None : -1]
        )
        following = np.full(cap + 1, -np.inf)
        for loss, log_weight in log_loss.items():
            if loss < cap:
                shifted = weights[: cap - loss] + log_weight
                np.logaddexp(following[loss:cap], shifted, out=following[loss:cap])
            following[cap] = np.logaddexp(following[cap], at_least[min(loss, cap)] + log_weight)
        weights = following
        count_work(10 * (cap + 2000) * len(log_loss))


def _log_over_budget(
    log_scoring: Sequence[float], log_non_scoring: float, budgets: Sequence[int]
) -> LogValue:
    """Return the log probability that the symbols lose more score than algebraic decoding allows.

    Each of N = len(budgets) - 1 symbols either scores nothing, with probability
    exp(log_non_scoring), or has loss i, with probability exp(log_scoring[i]). `budgets[j]` is the
    largest decodable total loss when j symbols score nothing, or -1 if decoding then always fails.
    """
    n, cap = len(budgets) - 1, max(budgets) + 1
    terms = np.empty(n + 1)
    for scoring, weights in zip(
        range(n + 1), _running_sums(dict(enumerate(log_scoring)), cap), strict=False
    ):
        terms[scoring] = np.logaddexp.reduce(weights[budgets[n - scoring] + 1 :])
    non_scoring = n - np.arange(n + 1)
    return with_rounding_error(
        np.logaddexp.reduce(
            terms + log_choose(n, non_scoring) + log_power(log_non_scoring, non_scoring)
        ),
        n,
    )


def max_erased_symbols(code: Code, group: int) -> int:
    """Return the most symbols that can hold an erasure while η > K-1 [JN, Corollary 1].

    η is the sum of 2^-(erased bits) over the symbols. With more such symbols, decoding fails even
    if each has only one erased group of `group` bits.
    """
    values = 1 << group
    return ((code.redundancy + 1) * values - 1) // (values - 1)


def log_more_erased_symbols_than(code: Code, most: int, p: float, group: int) -> LogValue:
    """Return the log probability that more than `most` symbols hold an erasure."""
    return log_more_symbols_than(code.n, most, math.log(p), code.m // group)


def check_pmas(code: Code, group: int) -> None:
    """Raise `LimitError` if the exact FER of KV on the BEC would take too long for this code."""
    symbols = min(max_erased_symbols(code, group), code.n)
    check_convolution_size(symbols, (code.redundancy + 1) * 2**code.m, code.m // group)


def log_pmas(code: Code, p: float, group: int) -> LogValue:
    """Return the log probability that PMAS fails on the BEC at infinite cost, that is, η <= K-1.

    PMAS is the proportional multiplicity assignment, and η is the sum of 2^-i over the symbols,
    where i counts a symbol's erased bits. Each symbol thus lowers η from N by 1 - 2^-i, which is a
    whole number in units of 2^-m.
    """
    parts, log_p, log_q = code.m // group, math.log(p), math.log1p(-p)
    log_touched, log_clean = float(log_any(log_p, parts)), parts * log_q
    log_loss = {
        2**code.m - 2 ** (code.m - i * group): float(log_pmf(parts, i, log_p, log_q)) - log_touched
        for i in range(1, parts + 1)
    }
    most = min(max_erased_symbols(code, group), code.n)
    sums = _running_sums(log_loss, (code.redundancy + 1) * 2**code.m)
    fails = np.array([next(sums)[-1] for _ in range(most + 1)])
    some = np.logaddexp.reduce(fails + log_pmf(code.n, np.arange(most + 1), log_touched, log_clean))
    many = log_tail(code.n, most + 1, log_touched, log_clean)
    return with_rounding_error(float(np.logaddexp(some, many)), code.n)


def log_bgmd(code: Code, multiplicity: float, p: float) -> LogValue:
    """Return the log probability that BGMD's multiplicity assignment fails on the BEC.

    A symbol with two or more erased bits gets no multiplicity.
    """

    def most_halved(scoring: int) -> int:
        if scoring < code.k:  # the score is at most M(K-1) [JN, Lemma 7]
            return -1
        return last_true(
            lambda halved: (
                score_and_cost(Pattern(scoring - halved, 0, halved), code.k, multiplicity).decodable
            ),
            scoring,
        )

    log_p, log_q = math.log(p), math.log1p(-p)
    log_scoring = log_pmf(code.m, np.arange(2), log_p, log_q).tolist()
    budgets = [most_halved(code.n - non_scoring) for non_scoring in range(code.n + 1)]
    return _log_over_budget(log_scoring, float(log_tail(code.m, 2, log_p, log_q)), budgets)


@functools.lru_cache(maxsize=16)
def _error_budgets(code: Code) -> tuple[int, ...]:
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
    return _log_over_budget(log_scoring, log_non_scoring, _error_budgets(code))
