"""Binomial probabilities as natural logarithms, which stay accurate far below 1e-300.

Functions take both log p and log q, where q = 1 - p, since either probability may be tiny.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..model.arrays import Floats


class LogValue(NamedTuple):
    """A probability's natural logarithm, and an estimate of its relative numerical error."""

    log: float
    error: float


def with_rounding_error(log: float, terms: int) -> LogValue:
    """Return a log probability, capped at 0, with an estimate of its rounding error.

    The probability must be a finite sum of `terms` positive terms, with no other source of error.
    """
    if log == -math.inf:
        return LogValue(-math.inf, 0.0)
    rounding = 1e-15 * (abs(log) + terms * math.log(terms + 2))
    return LogValue(min(float(log), 0.0), float(rounding))


def log_total(first: LogValue, second: LogValue) -> LogValue:
    """Return the sum of two probabilities, capped at 1, with its relative error."""
    log = float(np.logaddexp(first.log, second.log))
    if log == -math.inf:
        return first
    return LogValue(min(log, 0.0), sum(math.exp(x.log - log) * x.error for x in (first, second)))


def log_choose(n: ArrayLike, k: ArrayLike) -> Floats:
    """Return the logarithm of the binomial coefficient C(n, k)."""
    total, chosen = np.asarray(n, float), np.asarray(k, float)
    return np.asarray(-np.log1p(total) - special.betaln(total - chosen + 1, chosen + 1))


def log_power(log_base: ArrayLike, exponent: ArrayLike) -> Floats:
    """Return log(base^exponent), with 0^0 = 1."""
    power = np.asarray(exponent, float)
    return np.asarray(np.where(power == 0, 0.0, np.asarray(log_base, float)) * power)


def log_pmf(n: ArrayLike, k: ArrayLike, log_p: ArrayLike, log_q: ArrayLike) -> Floats:
    """Return log P(Binomial(n, p) = k), where q = 1 - p."""
    return log_choose(n, k) + log_power(log_p, k) + log_power(log_q, np.subtract(n, k))


def log_tail(n: int, least: int, log_p: ArrayLike, log_q: ArrayLike) -> Floats:
    """Return log P(Binomial(n, p) >= least) for each p of an array, where q = 1 - p.

    >>> round(float(log_tail(2000, 1000, math.log(1e-9), -1e-9)) / math.log(10), 3)
    -8399.689
    """
    log_hit, log_miss = np.asarray(log_p, float), np.asarray(log_q, float)
    if not 0 < least <= n:
        return np.full(log_hit.shape, 0.0 if least <= 0 else -np.inf)
    direct = special.betainc(least, n - least + 1, np.exp(np.minimum(log_hit, 0.0)))
    # Far out in the tail the terms fall geometrically, so a few of them give the sum.
    far = direct < 1e-200
    odds = np.exp(np.where(far, log_hit - log_miss, -np.inf))
    term, total = np.ones_like(odds), np.ones_like(odds)
    for k in range(least, n):
        term = term * odds * ((n - k) / (k + 1))
        total = total + term
        if term.max() < 1e-18:
            break
    series = log_pmf(n, least, log_hit, log_miss) + np.log(total)
    return np.where(far, series, np.log(np.where(far, 1.0, direct)))


def log_tails(n: int, least: int, most: int, log_p: Floats, log_q: Floats) -> Floats:
    """Return log P(Binomial(n, p) >= k) for k = least..most, along a new first axis."""
    tails = np.empty((most - least + 1, *log_p.shape))
    tails[-1] = log_tail(n, most, log_p, log_q)
    for k in range(most - 1, least - 1, -1):
        term = log_pmf(n, k, log_p, log_q) if k <= n else -np.inf
        np.logaddexp(tails[k + 1 - least], term, out=tails[k - least])
    return tails


def log_any(log_p: ArrayLike, count: int) -> Floats:
    """Return the log probability that at least one of `count` independent events happens.

    Each event has probability p, so the result is log(1 - (1-p)^count).
    """
    log_each = np.asarray(log_p, float)
    tiny = log_each < -600  # here p would underflow, and count·p is exact to rounding
    each = np.exp(np.where(tiny, -1.0, np.minimum(log_each, 0.0)))
    some = -np.expm1(special.xlog1py(count, -each))
    return np.where(tiny, log_each + math.log(count), np.log(some))


def log_more_symbols_than(n: int, most: int, log_p: float, size: int) -> LogValue:
    """Return the log probability that more than `most` of n symbols are corrupted.

    A symbol has `size` independent parts, such as bits, each corrupted with probability p.
    """
    log_intact = size * math.log1p(-math.exp(log_p))
    return with_rounding_error(float(log_tail(n, most + 1, log_any(log_p, size), log_intact)), n)
