"""The probability that no BGMD trial has T(S) > C on the received symbols; see docs/tight.md.

This module adjusts the panel width and the pruning threshold of the state recursion until the
numerical error is small.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model import limits
from ...model.code import Code
from ...model.errors import LimitError
from ...model.staircase import Staircase
from ..binomial import LogValue, log_choose, with_rounding_error
from ..distributions import SymbolDistribution, log_hard_decision, log_more_errors_than
from ..order_statistics import engine

if TYPE_CHECKING:
    from .recursion import RecursionResult, StateRecursion

TOLERANCE, LOOSEST_TOLERANCE = 1e-4, 1e-2
MANY_STATES = 2_000_000  # about one second of work; past this many states the tolerance grows
PANEL_E_FOLDS = 24.0  # per panel; the quadrature error is about 1e-5 at 24, and 1e-2 at 30
# If the probability weight falls by fewer e-folds than this across every panel, as with a fine
# quantiser, the quadrature error is negligible.
FEW_E_FOLDS = 6.0


def check_size(code: Code) -> None:
    """Raise `LimitError` if the code has too many parity symbols for BGMD's tight FER bound."""
    if code.redundancy > limits.TIGHT_PARITY:
        raise LimitError(
            f"the tight bound of {code} is past its limit of {limits.TIGHT_PARITY} parity "
            "symbols: give `method='joint'`"
        )


def log_tight(
    code: Code,
    multiplicity: float,
    law: ReliabilityLaw,
    region: Staircase,
    log_target: float | None = None,
) -> LogValue:
    """Return the log probability that no BGMD trial satisfies the condition T(S) > C.

    `law` is the reliability distribution of one bit, and `region` is BGMD's staircase. A search may
    pass its target as `log_target`, and then gets a faster, less accurate value wherever the
    probability is clearly above or below the target.
    """
    from .recursion import StateRecursion  # numba is slow to import, and no other method needs it

    check_size(code)
    log_hard_decision(law)
    recursion = StateRecursion(code, multiplicity, law)
    # BGMD can fail only if its first trial fails.
    symbols = SymbolDistribution(law, code.m)
    upper_limit = log_more_errors_than(code.n, recursion.errors_to_fail - 1, symbols)
    if upper_limit.log == -math.inf or not code.redundancy:
        return upper_limit
    log, error = _refine_until_converged(recursion, upper_limit.log, log_target)
    stop_correction = _log_stop_correction(
        code, law, region, upper_limit.log, log + math.log(error / 1000)
    )
    log = min(float(np.logaddexp(log, stop_correction)), upper_limit.log)
    return LogValue(log, error + math.exp(stop_correction - log))


def _refine_until_converged(
    recursion: "StateRecursion", log_upper_limit: float, log_target: float | None
) -> LogValue:
    """Run the recursion for BGMD's tight FER bound until the result is within the tolerance.

    The pruning threshold is lowered until little probability is pruned. The result is then checked
    against a run on narrower panels, unless a quantiser has made all panels narrow.
    """
    e_folds, log_threshold, previous = PANEL_E_FOLDS, log_upper_limit + math.log(1e-6), math.inf
    while True:
        result = recursion.run(e_folds, log_threshold)
        error = (
            result.pruned_fraction
            + with_rounding_error(result.log_upper, recursion.code.bits).error
        )
        tolerance = min(TOLERANCE * max(result.visited / MANY_STATES, 1) ** 2, LOOSEST_TOLERANCE)
        wanted = tolerance / 3
        if log_target is not None:
            distance_to_target = max(log_target - result.log_upper, result.log_lower - log_target)
            if distance_to_target > 0.01 + 5 * error:
                return LogValue(result.log_upper, error)
            # Away from the target, less accuracy is enough to tell which side the value is on.
            if abs(result.log_upper - log_target) > 0.02:
                wanted = max(wanted, min(abs(result.log_upper - log_target), 1) / 20)
        if result.widest_panel < FEW_E_FOLDS and error < tolerance:
            return LogValue(result.log_upper, error)  # a second run would have the same panels
        if abs(result.log_upper - previous) + error < tolerance:
            return LogValue(result.log_upper, abs(result.log_upper - previous) + error)
        if error < 2 * tolerance:
            previous, e_folds = result.log_upper, e_folds / 1.2
        log_threshold = _next_threshold(result, log_threshold, log_upper_limit, wanted)


def _next_threshold(
    result: "RecursionResult", log_threshold: float, log_upper_limit: float, wanted: float
) -> float:
    """Return the log probability below which BGMD's FER recursion should next prune its states.

    The aim is to prune the fraction `wanted` of the FER. A lower threshold wastes time.
    """
    if result.pruned_fraction > 0.9:  # nearly everything was pruned, so the result says little
        return log_threshold - max(7.0, (log_upper_limit - log_threshold) / 10)
    if result.pruned_fraction <= wanted:
        # The threshold is low enough already, so raise it if it is wastefully low.
        return max(log_threshold, result.log_upper + math.log(wanted * 1e-8))
    odds = result.pruned_fraction / (1 - result.pruned_fraction)
    # The pruned probability falls more slowly than the threshold, hence the factor 1.2.
    return log_threshold - 1.2 * math.log(odds / wanted)


def _log_stop_correction(
    code: Code,
    law: ReliabilityLaw,
    region: Staircase,
    log_upper_limit: float,
    log_negligible: float,
) -> float:
    """Return a log upper bound on the failures added by BGMD's stop at n - k erased bits.

    The state recursion continues past that stop. A later trial can be the first to succeed in only
    one way: the n - k least reliable bits fill whole symbols, and the next bit is the last wrong
    bit. At m = 2 the recursion stops at n - k too, and needs no correction.
    """
    last = code.redundancy * code.m
    whole_symbols = float(log_choose(code.n, code.k) - log_choose(code.bits, last))

    def log_joint(erasures: int) -> float:
        steps = [*region.max_errors, *[0] * (erasures - region.max_erasures)]
        return engine.log_failure(Staircase(steps), code.bits, law).log

    if (
        code.m == 2
        or whole_symbols + log_upper_limit < log_negligible
        or whole_symbols + log_joint(region.max_erasures) < log_negligible
    ):
        return -math.inf
    before, after = log_joint(last), log_joint(last + 1)
    gained = max(-math.expm1(after - before), 0.0) + 2 * engine.TOLERANCE
    return whole_symbols + before + math.log(gained)
