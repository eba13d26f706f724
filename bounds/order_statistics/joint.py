"""The exact probability that all of a decoder's erasure trials fail (docs/order-statistics.md).

The recursion visits the positions in order of increasing reliability. Its state d is the least
number of errors among the remaining positions for which all trials so far fail.
"""

import math

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model.staircase import Staircase
from ..binomial import log_tails
from .quadrature import Grid, ScaledFunction


def log_joint(staircase: Staircase, n: int, law: ReliabilityLaw, grid: Grid) -> float:
    """Return the log probability that every erasure trial fails on a frame of n positions.

    The decoding region `staircase` must allow at least one erasure.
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
