"""The FER of a decoder whose trials erase a growing number of the least reliable positions.

This module chooses the quadrature grid, and refines the grid until the result converges.

- Every term is positive, so nothing cancels. Functions are stored as values times one exponent for
  each panel, and results as logarithms, which hold far below 1e-300.
- The range [0, X] is cut into equal panels of 16 Gauss-Legendre nodes. Running integrals come from
  the polynomial through each panel's nodes.
- A failure that the truncation at X omits has fewer erasable positions below X than the last trial
  erases, and enough errors above X. A binomial bound on that event sets X, at 1e-10 of the result.
- The panel count grows by half until the change between two grids, the truncation bound and the
  rounding error add up to less than 1e-8. That sum is the relative error, which is an estimate and
  not a proof. The rounding error grows with |log FER|, and so does the tolerance.
- The result never exceeds the first trial's failure probability.
"""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model import limits
from ...model.arrays import Floats
from ...model.errors import InputError, LimitError, one_of, whole_number
from ...model.staircase import Staircase
from ...runtime.work import count_work
from ..binomial import LogValue, log_choose, log_pmf, log_tail, with_rounding_error
from ..distributions import discontinuities, log_hard_decision
from .first_order import log_first_order
from .joint import log_joint
from .quadrature import LOG_ZERO, NODES, Grid

METHODS = {"joint": log_joint, "first-order": log_first_order}
TOLERANCE = 1e-8


def log_failure(
    staircase: Staircase, positions: int, law: ReliabilityLaw, method: str = "joint"
) -> LogValue:
    """Return the log probability that every erasure trial falls outside the decoding region.

    Parameters
    ----------
    staircase : Staircase
        The most errors that each trial corrects. Trial f erases the f least reliable positions.
    positions : int
        The number of independent positions (bits or symbols) in a frame.
    law : ReliabilityLaw
        The joint distribution of one position's reliability and of whether the position is wrong.
    method : {'joint', 'first-order'}
        'joint' is exact, and 'first-order' is the upper bound of [JN, Appendix D].

    Returns
    -------
    log : float
        The natural logarithm of the failure probability.
    error : float
        An estimate of the probability's relative numerical error.

    Notes
    -----
    The modules joint.py and first_order.py of bounds/order_statistics derive the two methods.

    Examples
    --------
    >>> from rsbounds import Code
    >>> from rsbounds.channels.awgn import Awgn
    >>> log, error = log_failure(Staircase([0]), 2, Awgn(0.0, Code(3, 3)))
    >>> round(math.exp(log), 4)  # 1 - (1 - 0.0786)²
    0.1511
    """
    method = one_of("method", method, METHODS)
    n = whole_number("positions", positions, 1, limits.LENGTH * limits.SYMBOL_BITS)
    most_correctable = max(e + f for e, f in staircase.corners)
    if most_correctable >= n:
        return LogValue(-math.inf, 0.0)
    log_p, log_q = log_hard_decision(law)
    # Failure requires the first trial to fail, and is certain with more errors than any e + f.
    upper_limit = with_rounding_error(
        float(log_tail(n, staircase.max_errors[0] + 1, log_p, log_q)), n
    )
    log_lower_limit = float(log_tail(n, most_correctable + 1, log_p, log_q))
    if log_p == -math.inf or upper_limit.log - log_lower_limit < 1e-14:
        return upper_limit
    check_size(staircase)

    integral = functools.partial(METHODS[method], staircase, n, law)
    return refine_until_converged(
        integral, staircase.max_errors, n, law, method, log_lower_limit, upper_limit.log
    )


def refine_until_converged(
    integral: Callable[[Grid], float],
    max_errors: Sequence[int],
    n: int,
    law: ReliabilityLaw,
    method: str,
    log_lower_limit: float,
    log_upper_limit: float,
) -> LogValue:
    """Evaluate `integral`, a log FER, on ever finer quadrature grids until two results agree.

    The event must imply more than max_errors[f] errors outside the f least reliable of the n
    positions, for every f. The result is known to lie between the two given limits.
    """
    previous, guess, fineness = math.inf, log_lower_limit, 1.0
    if guess == -math.inf:
        guess = log_upper_limit - 50
    while True:
        negligible = guess + math.log(TOLERANCE / 100)
        grid, log_truncation = choose_grid(max_errors, n, law, method, negligible, fineness)
        value = integral(grid)
        count_work(10 * grid.x.size * max(_state_count(max_errors), 4) * len(max_errors))
        rounding = with_rounding_error(value, n).error
        error = abs(value - previous) + math.exp(min(log_truncation - value, 0.0)) + rounding
        if error < TOLERANCE + 30 * rounding:
            return LogValue(min(value, log_upper_limit), error)
        previous, guess, fineness = (
            value,
            min(max(value, log_lower_limit), log_upper_limit),
            1.5 * fineness,
        )


def check_size(staircase: Staircase) -> None:
    """Raise `LimitError` if the FER of this decoding region would take over a few seconds."""
    rows, steps = _state_count(staircase.max_errors), staircase.max_erasures
    if max(rows, 50) * steps > limits.STAIRCASE_CELLS:
        raise LimitError(
            f"the bound for a decoding region of {steps} erasures and {staircase.max_errors[0]} "
            f"errors is past the limit of {limits.STAIRCASE_CELLS} for erasures times errors: use "
            "fewer parity symbols, or simulate"
        )


def _state_count(max_errors: Sequence[int]) -> int:
    return max_errors[0] - max_errors[-1] + 1


def choose_grid(
    max_errors: Sequence[int],
    n: int,
    law: ReliabilityLaw,
    method: str,
    log_negligible: float,
    fineness: float,
) -> tuple[Grid, float]:
    """Return a quadrature grid over reliability, and a bound on the log probability past its end.

    The grid extends until that bound is at most `log_negligible`. The number of panels is
    proportional to `fineness`.
    """
    steps = len(max_errors) - 1
    below = np.arange(steps)[:, None]
    # A failure beyond x has fewer than `steps` positions below x, and `needed` errors above x.
    needed = np.maximum(np.array(max_errors)[below if method == "joint" else -1] + 1, 0)

    def log_truncation_bound(x: Floats) -> Floats:
        wrong, right = np.maximum(law.log_beyond(x), LOG_ZERO)  # the support may end before x
        beyond = np.minimum(np.logaddexp(wrong, right), -1e-300)
        few = log_pmf(n, below, np.log(-np.expm1(beyond)), beyond)
        many = np.minimum(log_choose(n, needed) + needed * (wrong - beyond), 0.0)
        return np.asarray(np.logaddexp.reduce(few + many, axis=0))

    ends = np.exp2(np.arange(-60.0, 61.0))
    for _ in range(2):  # find the end to a power of two, then to a sixteenth of that octave
        truncations = log_truncation_bound(ends)
        first = int(np.argmax(truncations <= log_negligible))
        if not truncations[first] <= log_negligible:
            raise InputError(
                "the channel's reliabilities extend past 1e18: scale down the LLRs of your own "
                "channel"
            )
        extent, truncation = float(ends[first]), float(truncations[first])
        ends = extent * np.linspace(0.5, 1.0, 17)

    # One panel is accurate while the product of densities changes by a few tens of e-folds.
    samples = np.linspace(extent / 64, extent, 64)
    samples[-1] = np.nextafter(extent, 0)  # stay inside the support, which may end at `extent`
    # One density may reach zero before the other.
    logs = (log[log > LOG_ZERO] for log in law.log_density(samples))
    change = [np.abs(np.diff(log)).sum() for log in logs]
    e_folds = change[0] * (max_errors[0] + 1) + change[1] * steps
    panels = math.ceil(fineness * (3 + steps / 6 + e_folds / 40))
    values = panels * NODES * max(_state_count(max_errors), 4)
    if fineness == 1:  # refuse at once if the second, finer grid would be past the limit
        values *= 2
    if values > limits.GRID_VALUES or values * steps > limits.GRID_WORK:
        raise LimitError(
            f"the bound at this noise level needs {panels * NODES} integration nodes, which is "
            "past the limit: use a lower Eb/N0 or fewer parity symbols"
        )
    breaks = discontinuities(law)
    return Grid(np.union1d(np.linspace(0, extent, panels + 1), breaks[breaks < extent])), truncation
