"""The frame error rate on erasure channels [JN, section III]."""

import math

import numpy as np

from ...model.code import Code
from ...regions.conditions import Pattern, last_true, score_and_cost
from ..binomial import (
    LogValue,
    log_any,
    log_more_symbols_than,
    log_pmf,
    log_tail,
    with_rounding_error,
)
from .convolution import check_convolution_size, log_over_budget, running_sums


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
    sums = running_sums(log_loss, (code.redundancy + 1) * 2**code.m)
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
    return log_over_budget(log_scoring, float(log_tail(code.m, 2, log_p, log_q)), budgets)
