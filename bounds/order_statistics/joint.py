"""The exact probability that all of a decoder's erasure trials fail.

The recursion visits the positions in order of increasing reliability. Its state d is the least
number of errors among the remaining positions for which all trials so far fail.

There are n independent positions. A position is wrong, or right, at reliability x >= 0 with density
g₁(x), or g₀(x); G₁ and G₀ are the integrals of those densities from x to ∞. Let w_j be 1 if the
j-th least reliable position is wrong. Trial f, for f = 0, ..., F, sees E_f = w_(f+1) + ... + w_n
errors, and fails if E_f > b[f].

1. The F + 1 conditions collapse into one. Put

       d_0 = b[0] + 1,    d_j = max(d_(j-1) - w_j, b[j] + 1).

   Trials 0 to j all fail exactly when E_j >= d_j. By induction, E_(j-1) = w_j + E_j turns the
   earlier condition into E_j >= d_(j-1) - w_j, and trial j adds E_j >= b[j] + 1. So d_j depends on
   the first j positions alone, and lies from b[j] + 1 to b[0] + 1.
2. The first F positions have a product density. The density that they have reliabilities
   x_1 < ... < x_F and flags w_1, ..., w_F, and that exactly i of the r = n - F others are wrong, is

       n(n-1)...(n-F+1) · g_(w_1)(x_1) ··· g_(w_F)(x_F) · C(r,i) · G₁(x_F)^i · G₀(x_F)^(r-i).

3. Each x_j meets only its neighbours, through their order, so integrate from the inside out. Let
   h_j[d](x) be the product of the first j factors at x_j = x, integrated over x_1, ..., x_(j-1) and
   summed over the flags that lead to d_j = d. Let H_j[d] be its integral from 0 to x. Then

       H_0[d]    = 1 for d = b[0] + 1, else 0
       h_j[d](x) = (n-j+1) · Σ g_w(x) · H_(j-1)[d'](x),  over max(d' - w, b[j] + 1) = d.

4. With the other r positions, the failure probability is

       P = Σ_d ∫ h_F[d](x) · Σ_(i >= d) C(r,i) · G₁(x)^i · G₀(x)^(r-i) dx.

As a check, take b = [0, 0]. The only state is d = 1, so P = 1 - n∫(g₀ + g₁)·G₀^(n-1) dx: one minus
the probability that all positions but the least reliable are right. The work is F steps over at
most b[0] - b[F] + 1 functions of one variable.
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
