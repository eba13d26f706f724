"""The chance that no BGMD trial has T(S) > C on the frame's own symbols; see docs/tight.md.

This file chooses how finely to walk, and how little to give up, until the error is small.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model import limits
from ...model.code import Code
from ...model.errors import LimitError
from ...model.staircase import Staircase
from ..binomial import LogValue, log_choose, log_tail, summed
from ..laws import SymbolLaw, log_hard_decision
from ..order_statistics import engine as order_statistics

if TYPE_CHECKING:
    from .walk import Walk, Walked

TOLERANCE, LOOSEST_TOLERANCE = 1e-4, 1e-2
LONG_WALK = 2_000_000  # states; past this many, about a second's work, the tolerance grows
FOLDS = 24.0  # over one panel; the rule's error is about 1e-5 at 24, and 1e-2 at 30


def check_size(code: Code) -> None:
    """Refuse a code that is too large at any point."""
    if code.redundancy > limits.TIGHT_PARITY:
        raise LimitError(
            f"the tight bound of {code} is past its limit of {limits.TIGHT_PARITY} parity "
            "symbols: use the method joint"
        )


def log_tight(
    code: Code,
    multiplicity: float,
    law: ReliabilityLaw,
    region: Staircase,
    log_target: float | None = None,
) -> LogValue:
    """That chance, where `law` is a bit's and `region` is BGMD's staircase.

    A search may name its target, and then gets a rough value wherever that is clear of it.
    """
    from .walk import Walk  # numba is slow to import, and the other methods do without

    check_size(code)
    log_hard_decision(law)
    walk = Walk(code, multiplicity, law)
    wrong, right = log_hard_decision(SymbolLaw(law, code.m))
    ceiling = summed(float(log_tail(code.n, walk.needed, wrong, right)), code.n)  # trial 0 fails
    if ceiling.log == -math.inf or not code.redundancy:
        return ceiling
    log, error = _converged(walk, ceiling.log, log_target)
    stopped = _log_stopped(code, law, region, ceiling.log, log + math.log(error / 1000))
    log = min(float(np.logaddexp(log, stopped)), ceiling.log)
    return LogValue(log, error + math.exp(stopped - log))


def _converged(walk: "Walk", log_ceiling: float, log_target: float | None) -> LogValue:
    """Lower the floor until little is given up; then check the panels against narrower ones."""
    folds, log_floor, previous = FOLDS, log_ceiling + math.log(1e-6), math.inf
    while True:
        walked = walk.run(folds, log_floor)
        error = walked.given_up + summed(walked.total, walk.code.bits).error
        tolerance = min(TOLERANCE * max(walked.visited / LONG_WALK, 1) ** 2, LOOSEST_TOLERANCE)
        wanted = tolerance / 3
        if log_target is not None:
            clear_by = max(log_target - walked.total, walked.failed - log_target)
            if clear_by > 0.01 + 5 * error:
                return LogValue(walked.total, error)
            if abs(walked.total - log_target) > 0.02:  # then this much would make it clear
                wanted = max(wanted, min(abs(walked.total - log_target), 1) / 20)
        if abs(walked.total - previous) + error < tolerance:
            return LogValue(walked.total, abs(walked.total - previous) + error)
        if error < 2 * tolerance:
            previous, folds = walked.total, folds / 1.2
        log_floor = _next_floor(walked, log_floor, log_ceiling, wanted)


def _next_floor(walked: "Walked", log_floor: float, log_ceiling: float, wanted: float) -> float:
    """The floor at which the `wanted` share would be given up. Too low a floor is costly."""
    if walked.given_up > 0.9:  # the answer is not yet in sight
        return log_floor - max(7.0, (log_ceiling - log_floor) / 10)
    if walked.given_up <= wanted:  # a lower floor than this one would have been wasted
        return max(log_floor, walked.total + math.log(wanted * 1e-8))
    odds = walked.given_up / (1 - walked.given_up)
    return log_floor - 1.2 * math.log(odds / wanted)  # what is given up falls slower than the floor


def _log_stopped(
    code: Code, law: ReliabilityLaw, region: Staircase, log_ceiling: float, log_negligible: float
) -> float:
    """At most this much is lost because Algorithm 1 stops at n - k erased bits, and the walk not.

    The walk has only one later trial that can be the first to succeed: the n - k weakest bits are
    whole symbols, and the next is the last wrong one. At m = 2 the walk itself stops in time.
    """
    last = code.redundancy * code.m
    whole_symbols = float(log_choose(code.n, code.k) - log_choose(code.bits, last))

    def log_joint(erasures: int) -> float:
        steps = [*region.max_errors, *[0] * (erasures - region.max_erasures)]
        return order_statistics.log_failure(Staircase(steps), code.bits, law).log

    if (
        code.m == 2
        or whole_symbols + log_ceiling < log_negligible
        or whole_symbols + log_joint(region.max_erasures) < log_negligible
    ):
        return -math.inf
    before, after = log_joint(last), log_joint(last + 1)
    gained = max(-math.expm1(after - before), 0.0) + 2 * order_statistics.TOLERANCE
    return whole_symbols + before + math.log(gained)
