"""Multiplicity assignments of infinite cost: Koetter-Vardy, Gaussian, Chernoff and BSC-optimal.

No decoder can run at infinite cost, so the transmitted codeword counts as listed if S² > (K-1)·‖q‖²
[JN, Lemma 2, with > for ≥]. Here q is the matrix of multiplicities, and the score S sums q over the
transmitted symbols. `assign` derives the Gaussian and Chernoff assignments.

On the erasure channel, the Koetter-Vardy, Gaussian and Chernoff assignments all give the symbol
probabilities π; the sums are exact, and a tie fails. NaN is refused, and for the Gaussian and
Chernoff assignments so is a finite LLR beyond ±1e100.
"""

import math
from typing import NamedTuple

import numpy as np

from ..model import limits
from ..model.arrays import Bits, Flags, Floats
from ..model.code import Code
from ..model.errors import InputError, LimitError
from ..regions.radii import optimal_profile
from ..runtime.jit import kernel

# The solver aims at ‖q‖² = (K-1)(1 + SLACK). On very clean frames, ‖q‖² equals K-1 to within
# rounding over a whole range of the parameter, and rounding would decide the condition there.
SLACK = 1e-11
# exp(LARGEST_EXPONENT) is finite, and its product with a weight that underflowed is negligible.
LARGEST_EXPONENT = 600.0

_LARGEST_LLR = 1e100  # sums of squared LLRs must not overflow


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

    π_ij is the probability that symbol j has the value i. The mean and the deviation of the score S
    are for sent symbols drawn from π. Setting the gradients to zero gives the solutions:

    - The Gaussian q >= 0 maximises (E[S] - √(K-1)·‖q‖)/sd(S). Then q_ij ∝ π_ij/(θ + π_ij).
    - The Chernoff u >= 0 minimises √(K-1)·‖u‖ + Σ_j log Σ_i π_ij·exp(-u_ij). Then u = λq, with
      q_ij ∝ π_ij·exp(-λ·q_ij), which Lambert's W solves.

    Summing those equations over one symbol shows that every row has the sum ‖q‖/√(K-1). So with
    rows that sum to 1, θ and λ are fixed by ‖q‖² = K-1. The norm is monotone in either parameter,
    and Newton's method with bisection finds the parameter. The special cases are:

    - If ‖π‖² <= K-1, no q has a mean score above the threshold, and π is used.
    - If even the flattest q has ‖q‖² > K-1, as with many certain bits or K = 1, q is uniform over
      each symbol's possible values, which lists every possible word.
    - K-1 is raised by one part in 1e11 in the solve, but not in the condition. On very clean frames
      the Gaussian ‖q‖² equals K-1 to rounding over a range of θ, and this picks the end of the
      range at which the verdict is well conditioned.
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


def kv_is_listed(code: Code, llrs: Floats, bits: Bits, llr_scale: float = 1) -> Flags:
    """Return whether the Koetter-Vardy assignment lists each frame's transmitted `bits`.

    The assignment is q = π, the matrix of symbol probabilities for the LLRs times `llr_scale`.
    """
    return _kv_lists(*_frames(llrs if llr_scale == 1 else llr_scale * llrs, bits), code.m, code.k)


def gauss_is_listed(code: Code, llrs: Floats, bits: Bits) -> Flags:
    """Return whether the Gaussian multiplicity assignment lists each frame's sent `bits`."""
    return _optimised_lists(code, llrs, bits, chernoff=False)


def chernoff_is_listed(code: Code, llrs: Floats, bits: Bits) -> Flags:
    """Return whether the Chernoff multiplicity assignment lists each frame's sent `bits`."""
    return _optimised_lists(code, llrs, bits, chernoff=True)


def optimal_is_listed(code: Code, llrs: Floats, bits: Bits) -> Flags:
    """Return whether the optimal assignment for the BSC lists each frame's transmitted `bits`.

    A candidate at Hamming distance d from the hard decision gets multiplicity max(0, 1 - slope·d).
    The condition of [JN, Lemma 2] is tested in exact arithmetic.
    """
    slope, support, energy = optimal_profile(code, code.m)
    distances = ((llrs < 0) != bits).reshape(len(llrs), code.n, code.m).sum(axis=2)
    live = distances <= support
    totals = np.stack([live.sum(axis=1), (distances * live).sum(axis=1)], axis=1)
    kinds, which = np.unique(totals, axis=0, return_inverse=True)
    needed = (code.k - 1) * code.n * energy
    met = [(count - slope * errors) ** 2 > needed for count, errors in kinds.tolist()]
    return np.array(met, bool)[which.ravel()]


def _optimised_lists(code: Code, llrs: Floats, bits: Bits, chernoff: bool) -> Flags:
    llrs, bits = _frames(llrs, bits)
    workspace = _workspace(code, llrs)
    listed = _kv_lists(llrs, bits, code.m, code.k)
    _update_verdicts(llrs, bits, code.m, code.k, chernoff, workspace, listed)
    return listed


def _frames(llrs: Floats, bits: Bits) -> tuple[Floats, Bits]:
    if np.isnan(llrs).any():
        raise InputError("an LLR is NaN: use 0 for an erased bit")
    return np.ascontiguousarray(llrs, np.float64), np.ascontiguousarray(bits, np.uint8)


def _workspace(code: Code, llrs: Floats) -> Workspace:
    """Allocate arrays to optimise multiplicities, after checking the code's size and the LLRs."""
    if code.n << code.m > limits.MATRIX_ENTRIES:
        raise LimitError(
            f"{code} has {code.n << code.m} candidate symbols per frame, past the limit of this "
            f"multiplicity assignment: use a code with N·2^m of at most {limits.MATRIX_ENTRIES}"
        )
    sizes = np.abs(llrs)
    if np.isfinite(sizes[sizes > _LARGEST_LLR]).any():
        raise InputError(f"an LLR is beyond ±{_LARGEST_LLR:g}: use ±inf for a certain bit")
    return Workspace(*np.empty((3, code.n, 1 << code.m)), *np.empty((3, code.n)))


@kernel
def _kv_sums(llrs: Floats, bits: Bits, m: int) -> tuple[float, float, bool]:
    """Return a frame's Koetter-Vardy score S and ‖π‖², and whether any hard decision is wrong.

    π holds the symbol probabilities. Each symbol's terms are computed as products over its bits,
    which is exact on the BEC.
    """
    score, norm, any_wrong = 0.0, 0.0, False
    for start in range(0, len(llrs), m):
        sent, square, total = 1.0, 1.0, 1.0
        for i in range(start, start + m):
            odds = math.exp(-abs(llrs[i]))
            total *= 1 + odds
            square *= 1 + odds * odds
            if llrs[i] * (0.5 - bits[i]) < 0:
                sent *= odds
                any_wrong = True
        score += sent / total
        norm += square / (total * total)
    return score, norm, any_wrong


@kernel
def _kv_lists(llrs: Floats, bits: Bits, m: int, k: int) -> Flags:
    listed = np.zeros(len(llrs), np.bool_)
    for frame in range(len(llrs)):
        if k > 1:
            score, norm, _ = _kv_sums(llrs[frame], bits[frame], m)
            listed[frame] = score * score > (k - 1) * norm
            continue
        # For K = 1, any positive score lists the codeword, even a score that would underflow.
        for start in range(0, llrs.shape[1], m):
            possible = True
            for i in range(start, start + m):
                possible &= llrs[frame, i] * (0.5 - bits[frame, i]) > -math.inf
            listed[frame] |= possible
    return listed


@kernel
def _update_verdicts(
    llrs: Floats,
    bits: Bits,
    m: int,
    k: int,
    chernoff: bool,
    workspace: Workspace,
    listed: Flags,
) -> None:
    """Update `listed`, the Koetter-Vardy successes, for the Gaussian or Chernoff multiplicities.

    These multiplicities q equal the symbol probabilities π if ‖π‖² <= K-1. Otherwise q favours the
    hard decision in each symbol, as π does, so both list a frame with no wrong bit: the score is S
    >= ‖q‖² > K-1.
    """
    for frame in range(len(llrs)):
        _, norm, any_wrong = _kv_sums(llrs[frame], bits[frame], m)
        if not any_wrong or norm <= (k - 1) * (1 + SLACK):
            continue
        if chernoff and _chernoff_provably_lists(llrs[frame], bits[frame], m, k):
            listed[frame] = True
            continue
        q = assign(llrs[frame], m, k, chernoff, workspace)
        score, norm = 0.0, 0.0
        for j in range(len(q)):
            sent = 0
            for i in range(j * m, (j + 1) * m):
                sent = 2 * sent + bits[frame, i]
            score += q[j, sent]
            square = 0.0
            for i in range(1 << m):
                square += q[j, i] * q[j, i]
            norm += square
        listed[frame] = score * score > (k - 1) * norm


@kernel
def _chernoff_provably_lists(llrs: Floats, bits: Bits, m: int, k: int) -> bool:
    """Return whether a cheap test proves that the Chernoff assignment lists the codeword `bits`.

    The words that the assignment fails to list have a total probability of at most exp(objective)
    at the optimum, and so also at any other u. A transmitted codeword with a higher probability
    must therefore be listed. Each u that is tried splits λ between the two most likely values of
    each symbol. Probabilities are relative to that of the hard decision.
    """
    weakest = np.empty(len(llrs) // m)
    seconds, others = np.empty_like(weakest), np.empty_like(weakest)
    log_sent = 0.0
    for j in range(len(weakest)):
        least, second, rest = math.inf, 0.0, 0.0
        for i in range(j * m, (j + 1) * m):
            odds = math.exp(-abs(llrs[i]))
            # `rest` is Π(1 + odds) - 1, over all bits except the least reliable.
            rest += min(odds, second) * (1 + rest)
            least, second = min(least, abs(llrs[i])), max(second, odds)
            log_sent += min(llrs[i] * (1.0 - 2.0 * bits[i]), 0.0)
        weakest[j], seconds[j], others[j] = least, second, rest * (1 + second)
    strength, best = 2.0, math.inf
    while strength < LARGEST_EXPONENT:
        norm, objective = 0.0, 0.0
        for j in range(len(weakest)):
            lesser = max(strength - weakest[j], 0.0) / 2
            greater = strength - lesser
            norm += greater * greater + lesser * lesser
            objective += math.log(math.exp(-greater) + seconds[j] * math.exp(-lesser) + others[j])
        objective += math.sqrt((k - 1) * (1 + SLACK) * norm)
        if objective < log_sent:
            return True
        if objective > best:
            break
        strength, best = 1.4 * strength, objective
    return False
