"""Failure probabilities of Chase-2 and LCC, which run BM on every test pattern.

One test pattern corrects every error that flipping the test positions can correct. The list misses
the sent word exactly when that pattern leaves more than t wrong symbols. Given the reliability x of
the last test position, the other positions are independent, so the probability of a miss is one
integral over x.

For Chase-2, the number of errors outside the test bits is binomial given x. The test bits may lie
anywhere, so those errors are random bits of the frame, and a short recursion gives the probability
that they lie in more than t symbols. For LCC, the symbols that stay wrong are test symbols with an
error outside their least reliable bit, and wrong symbols among the others. Both counts are binomial
given x.
"""

import functools
import math

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model import limits
from ...model.arrays import Floats
from ...model.code import Code
from ...model.errors import LimitError
from ..binomial import LogValue, log_choose, log_pmf, log_tail, log_tails
from ..discrete import check_convolution_size
from ..distributions import SymbolDistribution, log_more_errors_than
from .engine import refine_until_converged
from .quadrature import LOG_ZERO, Grid, ScaledFunction


def check_chase(code: Code) -> None:
    """Raise `LimitError` if the tight bound of Chase-2 would take too long for this code."""
    check_convolution_size(code.redundancy // 2 * code.m, code.redundancy // 2, 1)


def log_chase(code: Code, test_bits: int, law: ReliabilityLaw) -> LogValue:
    """Return the log probability that Chase-2's list misses the sent word.

    A miss means that more than t symbols hold an error outside the `test_bits` least reliable bits.
    """
    radius, rest = code.redundancy // 2, code.bits - test_bits
    symbols = SymbolDistribution(law, code.m)
    upper_limit = log_more_errors_than(code.n, radius, symbols)  # Chase-2 fails only if BM fails
    if rest <= radius:
        return LogValue(-math.inf, 0.0)
    if not test_bits:
        return upper_limit
    # The test bits are equally likely to lie anywhere, so the other errors are placed uniformly.
    log_miss = _log_miss_by_bit_errors(code)[: rest + 1]

    def integral(grid: Grid) -> float:
        if grid.x.size * (len(log_miss) - radius) > limits.GRID_WORK / 10:
            raise LimitError(
                f"the tight bound of {code} is past its limit of work: give `method='joint'`"
            )
        density, wrong, right = _order_statistic(law, code.bits, test_bits, grid)
        missed = log_tail(rest, len(log_miss), wrong, right)
        for errors in range(radius + 1, len(log_miss)):
            missed = np.logaddexp(missed, log_pmf(rest, errors, wrong, right) + log_miss[errors])
        return float(grid.log_integral(ScaledFunction.from_log(density + missed)))

    log_lower_limit = log_more_errors_than(code.n, radius + test_bits, symbols).log
    bit_staircase = [radius] * (test_bits + 1)  # fails whenever Chase-2 fails
    return refine_until_converged(
        integral, bit_staircase, code.bits, law, "joint", log_lower_limit, upper_limit.log
    )


def log_lcc(code: Code, tests: int, law: ReliabilityLaw) -> LogValue:
    """Return the log probability that LCC's list misses the sent word.

    LCC may flip the least reliable bit in each of the `tests` least reliable symbols, so a test
    symbol stays wrong if it has an error outside that bit (Bellorado and Kavčić, 2010). A miss
    means that more than t symbols stay wrong.
    """
    radius, tests = code.redundancy // 2, min(tests, code.n)
    symbols = SymbolDistribution(law, code.m)
    upper_limit = log_more_errors_than(code.n, radius, symbols)
    if not tests:
        return upper_limit

    def integral(grid: Grid) -> float:
        # The log densities of a test symbol that stays wrong, and of one that ends up right.
        weakest = math.log(code.m) + np.logaddexp(*law.log_density(grid.x))
        stays_wrong, ends_right = weakest + np.array(
            SymbolDistribution(law, code.m - 1).log_beyond(grid.x)
        )
        below = [
            grid.running_integral(ScaledFunction.from_log(each)).log()
            for each in (stays_wrong, ends_right)
        ]
        wrong, right = symbols.log_beyond(grid.x)
        beyond, rest = np.logaddexp(wrong, right), code.n - tests
        least, most = max(radius + 1 - tests, 0), radius + 1
        tails = log_tails(rest, least, most, wrong - beyond, right - beyond) + rest * beyond
        missed = np.full(grid.x.shape, -np.inf)
        for stay in range(tests):  # test symbols that stay wrong, not counting the last, at x
            last = [tails[max(most - stay - own, least) - least] for own in (1, 0)]
            ending = np.logaddexp(stays_wrong + last[0], ends_right + last[1])
            missed = np.logaddexp(missed, log_pmf(tests - 1, stay, *below) + ending)
        ways = math.log(tests) + float(log_choose(code.n, tests))
        return float(grid.log_integral(ScaledFunction.from_log(ways + missed)))

    # A miss with f test symbols below x has more than t - f wrong symbols above it.
    steps = [radius - erased for erased in range(tests + 1)]
    log_lower_limit = log_more_errors_than(code.n, radius + tests, symbols).log
    return refine_until_converged(
        integral, steps, code.n, symbols, "joint", log_lower_limit, upper_limit.log
    )


def _order_statistic(
    law: ReliabilityLaw, n: int, rank: int, grid: Grid
) -> tuple[Floats, Floats, Floats]:
    """Return the log density at x of the `rank`-th smallest of n reliabilities.

    Also return the log probabilities that a position more reliable than x is wrong, and is right.
    """
    wrong, right = np.maximum(law.log_beyond(grid.x), LOG_ZERO)
    beyond, density = np.logaddexp(wrong, right), np.logaddexp(*law.log_density(grid.x))
    below = grid.running_integral(ScaledFunction.from_log(density)).log()  # 1 - beyond would cancel
    others = log_pmf(n - 1, rank - 1, below, beyond)
    return math.log(n) + density + others, wrong - beyond, right - beyond


@functools.lru_cache(maxsize=16)
def _log_miss_by_bit_errors(code: Code) -> Floats:
    """Return, at index i, the log probability that i random bits lie in more than t symbols.

    The array ends where that probability is 1 to within rounding.
    """
    touched = np.arange(code.redundancy // 2 + 1)
    within, beyond = np.where(touched == 0, 0.0, -np.inf), [-math.inf]
    while within.max() > -45:
        placed = len(beyond) - 1
        with np.errstate(divide="ignore"):
            stays = within + np.log(np.maximum(touched * code.m - placed, 0) / (code.bits - placed))
        moves = within + np.log((code.n - touched) * code.m / (code.bits - placed))
        within = np.logaddexp(stays, np.append(-np.inf, moves[:-1]))
        beyond.append(float(np.logaddexp(beyond[-1], moves[-1])))
    return np.array(beyond)
