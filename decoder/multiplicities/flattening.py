"""The solver for the Gaussian and Chernoff multiplicity assignments of one frame.

Both assignments flatten the symbol probabilities π into multiplicities q with ‖q‖² = K-1.

π_ij is the probability that symbol j has the value i. The mean and the deviation of the score S are
for sent symbols drawn from π. Setting the gradients to zero gives the solutions:

- The Gaussian q >= 0 maximises (E[S] - √(K-1)·‖q‖)/sd(S). Then q_ij ∝ π_ij/(θ + π_ij).
- The Chernoff u >= 0 minimises √(K-1)·‖u‖ + Σ_j log Σ_i π_ij·exp(-u_ij). Then u = λq, with q_ij ∝
  π_ij·exp(-λ·q_ij), which Lambert's W solves.

Summing those equations over one symbol shows that every row has the sum ‖q‖/√(K-1). So with rows
that sum to 1, θ and λ are fixed by ‖q‖² = K-1. The norm is monotone in either parameter, and
Newton's method with bisection finds the parameter. The special cases are:

- If ‖π‖² <= K-1, no q has a mean score above the threshold, and π is used.
- If even the flattest q has ‖q‖² > K-1, as with many certain bits or K = 1, q is uniform over each
  symbol's possible values, which lists every possible word.
- K-1 is raised by one part in 1e11 in the solve, but not in the condition. On very clean frames the
  Gaussian ‖q‖² equals K-1 to rounding over a range of θ, and this picks the end of the range at
  which the verdict is well conditioned.

The solve is skipped where a proof gives its verdict. A frame with no wrong bit and ‖π‖² > K-1 is
listed, since S >= ‖q‖² > K-1. The words that the Chernoff assignment fails have a total probability
of at most exp(objective), for any u, so a likelier sent word is listed.
"""

import math
from typing import NamedTuple

from ...model.arrays import Floats
from ...runtime.jit import kernel

# The solver aims at ‖q‖² = (K-1)(1 + SLACK). On very clean frames, ‖q‖² equals K-1 to within
# rounding over a whole range of the parameter, and rounding would decide the condition there.
SLACK = 1e-11
# exp(LARGEST_EXPONENT) is finite, and its product with a weight that underflowed is negligible.
LARGEST_EXPONENT = 600.0


class Workspace(NamedTuple):
    """The arrays that the optimisation of multiplicities reuses from frame to frame.

    The first three are indexed [symbol, value], and the last three by symbol.
    """

    costs: Floats
    weights: Floats
    q: Floats
    log_totals: Floats
    levels: Floats
    drifts: Floats


@kernel
def assign(llrs: Floats, m: int, k: int, chernoff: bool, workspace: Workspace) -> Floats:
    """Return one frame's Chernoff multiplicities q if `chernoff` is true, or else the Gaussian.

    The symbol probabilities π are flattened until ‖q‖² falls to K-1. Each row of q sums to 1.
    """
    costs, weights, q, log_totals, _, _ = workspace
    sharpest, flattest, typical = 0.0, 0.0, 0.0
    for j in range(len(q)):
        # π_ij = weight/total, where weight = exp(-cost) is 1 at the hard decision.
        costs[j, 0], weights[j, 0] = 0.0, 1.0
        total, square, possible, weakest = 1.0, 1.0, 1.0, math.inf
        for bit in range(m):
            llr = llrs[(j + 1) * m - 1 - bit]
            odds, half = math.exp(-abs(llr)), 1 << bit
            likely, unlikely = (0, half) if llr >= 0 else (half, 0)
            for i in range(half):
                cost, weight = costs[j, i], weights[j, i]
                costs[j, likely + i], weights[j, likely + i] = cost, weight
                costs[j, unlikely + i], weights[j, unlikely + i] = cost + abs(llr), weight * odds
            total *= 1 + odds
            square *= 1 + odds * odds
            possible *= 2 if abs(llr) < math.inf else 1
            weakest = min(weakest, abs(llr))
        log_totals[j] = math.log(total)
        sharpest += square / (total * total)
        flattest += 1 / possible
        typical += weakest / len(q) if weakest < math.inf else 0.0
    goal = (k - 1) * (1 + SLACK)
    if flattest < goal < sharpest:
        _flatten(goal, 1 + typical, chernoff, workspace)
    else:
        for j in range(len(q)):
            for i in range(1 << m):
                q[j, i] = weights[j, i] if sharpest <= goal else 1.0 * (costs[j, i] < math.inf)
    for j in range(len(q)):
        total = 0.0
        for i in range(1 << m):
            total += q[j, i]
        for i in range(1 << m):
            q[j, i] *= 1 / total
    return q


@kernel
def _flatten(goal: float, strength: float, chernoff: bool, workspace: Workspace) -> None:
    """Fill the multiplicities `workspace.q` so that ‖q‖² = goal once each row is scaled to sum 1.

    `strength` is λ for the Chernoff assignment, and log(1 + 1/θ) for the Gaussian. ‖q‖² falls as
    the strength rises from 0. Newton's method starts at the given strength, and falls back to
    bisection whenever it converges slowly or leaves the bracket.
    """
    costs, weights, q, log_totals, levels, drifts = workspace
    low, high, step, step_before = 0.0, math.inf, 0.0, math.inf
    for j in range(len(q)):
        levels[j], drifts[j] = math.inf, 0.0
    while True:
        norm, slope = 0.0, 0.0
        growth = -math.expm1(-strength)
        # Bracket the Chernoff level: the hard decision gets between an equal share and all of λ.
        bottom = strength / q.shape[1] + math.log(strength / q.shape[1])
        top = strength + math.log(strength if chernoff else growth)
        for j in range(len(q)):
            guess = min(max(levels[j] + drifts[j] * step, bottom), top)
            level = guess if chernoff else top - log_totals[j]
            above = False
            while True:
                total, square, rise, cross = _fill_row(costs[j], weights[j], level, chernoff, q[j])
                # A Chernoff row must sum to λ. The sum is convex in the level, so Newton's
                # steps after the first all lower the level, until rounding errors dominate.
                shift = (strength - total) / rise if chernoff else 0.0
                better = min(level + shift, top)
                if abs(shift) < 1e-7:  # applied to first order below, with an error of 1e-14
                    break
                if (above and shift > 0) or better == level:
                    shift = 0.0
                    break
                level, above = better, True
            change = 2 * (cross - square * rise / total) / total**2
            levels[j], drifts[j] = level + shift, 1 / (rise if chernoff else growth)
            norm += square / total**2 + change * shift
            slope += change * drifts[j]
            if chernoff:
                for i in range(q.shape[1]):
                    q[j, i] += shift * q[j, i] / (1 + q[j, i])
        gap = norm - goal
        if abs(gap) <= 0.1 * SLACK * goal or low == high:
            return
        low, high = (strength, high) if gap > 0 else (low, strength)
        trial = strength - gap / slope
        if not (low < trial < min(high, 4 * strength) and abs(trial - strength) < step_before / 2):
            trial = 2 * strength if high == math.inf else (low + high) / 2
        if not low < trial < high:  # no float lies between: end on the side where ‖q‖² > K-1
            trial = high = low
        step_before, step = abs(step) or math.inf, trial - strength
        strength = trial


@kernel
def _fill_row(
    costs: Floats, weights: Floats, level: float, chernoff: bool, row: Floats
) -> tuple[float, float, float, float]:
    """Set one symbol's multiplicities to f(exp(level - cost)); return the sums of f, f², f', f·f'.

    The function f is Lambert's W if `chernoff` is true, and z/(1+z) otherwise. The derivative f' is
    with respect to `level`.
    """
    total, square, rise, cross = 0.0, 0.0, 0.0, 0.0
    scale = math.exp(level)
    for i in range(len(row)):
        log_z = level - costs[i]
        if level < LARGEST_EXPONENT:
            z = scale * weights[i]
        else:
            # Capping z is harmless: above the cap, z/(1+z) is 1 and W uses only log_z.
            z = math.exp(min(log_z, LARGEST_EXPONENT))
        if chernoff:
            value = _lambert_w(z, log_z)
            derivative = value / (1 + value)
        else:
            rest = 1 / (1 + z)
            value = z * rest
            derivative = value * rest
        row[i] = value
        total += value
        square += value * value
        rise += derivative
        cross += value * derivative
    return total, square, rise, cross


@kernel
def _lambert_w(z: float, log_z: float) -> float:
    """Return Lambert's W(z), the solution of w + log w = log z, to about 14 digits."""
    if z < 3e-3:  # the Taylor series, Σ (-n)^(n-1)·z^n/n!
        return z * (1 - z * (1 - z * (3 / 2 - z * (8 / 3 - z * (125 / 24 - z * 54 / 5)))))
    w = z * (3 + 4 * z) / (3 + z * (7 + 2.5 * z)) if log_z < 2 else log_z * (1 - 2 / (log_z + 7))
    while True:  # the iteration is of fourth order, so it can stop after a step below 1e-4
        residual = log_z - w - math.log(w)
        newton = residual / (1 + w)
        bend = 2 * (1 + w) + 4 / 3 * residual
        step = newton * (bend - newton) / (bend - 2 * newton)
        w *= 1 + step
        if abs(step) < 1e-4:
            return w
