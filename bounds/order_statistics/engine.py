"""The FER of a decoder whose trials erase a growing number of the least reliable positions.

The joint and the first-order integrals are taken on a grid that is refined until they converge.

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
from ..binomial import (
    LogValue,
    log_choose,
    log_pmf,
    log_power,
    log_tail,
    log_tails,
    with_rounding_error,
)
from ..distributions import discontinuities, log_more_errors_than
from .quadrature import LOG_ZERO, NODES, Grid, ScaledFunction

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
    `log_joint` and `log_first_order` in bounds/order_statistics/engine.py derive the two methods.

    Examples
    --------
    >>> from rsbounds import Code
    >>> from rsbounds.channels.awgn import Awgn
    >>> log, error = log_failure(Staircase([0]), 2, Awgn(0.0, Code(3, 3)))
    >>> round(math.exp(log), 4)  # 1 - (1 - 0.0786)²
    0.1511
    """
    method = one_of("method", method, _METHODS)
    n = whole_number("positions", positions, 1, limits.LENGTH * limits.SYMBOL_BITS)
    most_correctable = max(e + f for e, f in staircase.corners)
    if most_correctable >= n:
        return LogValue(-math.inf, 0.0)
    # Failure requires the first trial to fail, and is certain with more errors than any e + f.
    upper_limit = log_more_errors_than(n, staircase.max_errors[0], law)
    log_lower_limit = log_more_errors_than(n, most_correctable, law).log
    if upper_limit.log == -math.inf or upper_limit.log - log_lower_limit < 1e-14:
        return upper_limit
    check_size(staircase)

    integral = functools.partial(_METHODS[method], staircase, n, law)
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
        previous = value
        guess = min(max(value, log_lower_limit), log_upper_limit)
        fineness = 1.5 * fineness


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


def log_joint(staircase: Staircase, n: int, law: ReliabilityLaw, grid: Grid) -> float:
    """Return the log probability that every erasure trial fails on a frame of n positions.

    The decoding region `staircase` must allow at least one erasure.

    The recursion visits the positions in order of increasing reliability. Its state d is the least
    number of errors among the remaining positions for which all trials so far fail.

    There are n independent positions. A position is wrong, or right, at reliability x >= 0 with
    density g₁(x), or g₀(x); G₁ and G₀ are the integrals of those densities from x to ∞. Let w_j be
    1 if the j-th least reliable position is wrong. Trial f, for f = 0, ..., F, sees
    E_f = w_(f+1) + ... + w_n errors, and fails if E_f > b[f].

    1. The F + 1 conditions collapse into one. Put

           d_0 = b[0] + 1,    d_j = max(d_(j-1) - w_j, b[j] + 1).

       Trials 0 to j all fail exactly when E_j >= d_j. By induction, E_(j-1) = w_j + E_j turns the
       earlier condition into E_j >= d_(j-1) - w_j, and trial j adds E_j >= b[j] + 1. So d_j depends
       on the first j positions alone, and lies from b[j] + 1 to b[0] + 1.
    2. The first F positions have a product density. The density that they have reliabilities
       x_1 < ... < x_F and flags w_1, ..., w_F, and that exactly i of the r = n - F others are
       wrong, is

           n(n-1)...(n-F+1) · g_(w_1)(x_1) ··· g_(w_F)(x_F) · C(r,i) · G₁(x_F)^i · G₀(x_F)^(r-i).

    3. Each x_j meets only its neighbours, through their order, so integrate from the inside out.
       Let h_j[d](x) be the product of the first j factors at x_j = x, integrated over x_1, ...,
       x_(j-1) and summed over the flags that lead to d_j = d. Let H_j[d] be its integral from 0 to
       x. Then

           H_0[d]    = 1 for d = b[0] + 1, else 0
           h_j[d](x) = (n-j+1) · Σ g_w(x) · H_(j-1)[d'](x),  over max(d' - w, b[j] + 1) = d.

    4. With the other r positions, the failure probability is

           P = Σ_d ∫ h_F[d](x) · Σ_(i >= d) C(r,i) · G₁(x)^i · G₀(x)^(r-i) dx.

    As a check, take b = [0, 0]. The only state is d = 1, so P = 1 - n∫(g₀ + g₁)·G₀^(n-1) dx: one
    minus the probability that all positions but the least reliable are right. The work is F steps
    over at most b[0] - b[F] + 1 functions of one variable.
    """
    max_errors, x = staircase.max_errors, grid.x
    wrong, right = (ScaledFunction.from_log(log) for log in law.log_density(x))
    either = wrong.plus(right)

    # Row i is the state d = allowed[0] + 1 - i. The recursion starts in row 0.
    reached = ScaledFunction.from_log(np.zeros((1, *x.shape)))
    for step in range(1, len(max_errors)):
        last = max_errors[0] - max_errors[step]  # the row of the smallest possible d
        density = _advance(reached, last, wrong, right, either)
        density.scale[...] += math.log(n - step + 1)
        if step < staircase.max_erasures:
            reached = grid.running_integral(density)

    # The other positions are all more reliable, and at least d of them are wrong.
    rest = n - staircase.max_erasures
    log_wrong, log_right = law.log_beyond(x)
    log_beyond = np.logaddexp(log_wrong, log_right)
    most = max_errors[0] + 1
    tails = log_tails(
        rest, most + 1 - len(density.values), most, log_wrong - log_beyond, log_right - log_beyond
    )
    ending = ScaledFunction.from_log(tails[::-1] + rest * log_beyond)
    return float(np.logaddexp.reduce(grid.log_integral(density.times(ending))))


def _advance(
    reached: ScaledFunction,
    last: int,
    wrong: ScaledFunction,
    right: ScaledFunction,
    either: ScaledFunction,
) -> ScaledFunction:
    """Advance the order-statistics recursion for the FER to the next more reliable position.

    Each row is the density of one state, which counts errors. A right position keeps a state in its
    row. A wrong position moves the state down one row, but not past row `last`.
    """
    top, bottom = reached.rows(slice(-1)), reached.rows(slice(-1, None))
    if len(reached.values) > last:  # the bottom row cannot move
        stays, moves = top.times(right).stacked_on(bottom.times(either)), top.times(wrong)
        return stays.rows(slice(1)).stacked_on(stays.rows(slice(1, None)).plus(moves))
    stays, moves = reached.times(right), reached.times(wrong)
    middle = stays.rows(slice(1, None)).plus(moves.rows(slice(-1)))
    return stays.rows(slice(1)).stacked_on(middle).stacked_on(moves.rows(slice(-1, None)))


def log_first_order(staircase: Staircase, n: int, law: ReliabilityLaw, grid: Grid) -> float:
    """Return the log first-order upper bound on the FER of erasure trials over n positions.

    The bound is [JN, Appendix D], with the factor C(n, i) that the printed sums leave out.

    Given i errors in the frame, the bound keeps the trial of e errors and f erasures that is least
    likely to fail. That trial surely fails if i > e + f. Otherwise it fails when the (e+f+1-i)-th
    least reliable right position is less reliable than e + 1 of the errors. The paper writes this
    as a double integral. The inner integral is a binomial tail, so only the outer one is computed.
    A staircase with one corner has the same value by this method and by the joint method.
    """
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
        needed = errors[can_succeed] + 1
        rank = (erasures + errors + 1 - count)[can_succeed, None, None]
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


_METHODS = {"joint": log_joint, "first-order": log_first_order}
