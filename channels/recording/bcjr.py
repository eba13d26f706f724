"""The BCJR detector, on a trellis whose branches predict each sample from the previous few.

A branch is a pattern of MEMORY + 1 bits, with the newest in the least significant place. A state is
a pattern of MEMORY bits.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Floats
from ...runtime.jit import kernel

MEMORY = 4
PAST_SAMPLES = 6
STATES = 2**MEMORY
BRANCHES = 2 * STATES

# A branch likelihood is at least exp(-BRANCH_RANGE) times the largest one of its step. Any state
# is MEMORY steps from any other, so no product below has more than 2·MEMORY + 1 such factors, and
# none underflows. Only LLRs with a magnitude of about BRANCH_RANGE or more are affected.
BRANCH_RANGE = 70
_FLOOR = np.float32(-BRANCH_RANGE)

# Likelihoods are single precision, for speed, and accurate to about four digits at worst.
Float32s = NDArray[np.float32]


class Trellis(NamedTuple):
    """The noise-predictive model of each trellis branch.

    On branch b, Σ_i taps[i, b]·y[t-i] is Gaussian with mean means[b] and variance variances[b].
    Every entry of taps[0] is 1.
    """

    taps: Floats
    means: Floats
    variances: Floats


def detect(trellis: Trellis, samples: Floats) -> Floats:
    """Return the LLR of the newest bit of each trellis step, for each row of `samples`.

    The initial and final states are unknown. The first PAST_SAMPLES samples of a row are used only
    for prediction, and get no LLR.
    """
    scales = 1 / np.sqrt(2 * trellis.variances)
    parts = samples, trellis.taps * scales, trellis.means * scales, np.log(scales)
    rows, taps, means, peaks = (part.astype(np.float32) for part in parts)
    steps = samples.shape[1] - PAST_SAMPLES
    odds, forward = np.empty((len(rows), steps)), np.empty((steps + 1, STATES))
    likelihoods = np.empty((steps, BRANCHES), np.float32)
    by_branch = np.empty((BRANCHES + 1, steps), np.float32)
    for row, row_odds in zip(rows, odds, strict=True):
        _log_likelihoods(row, taps, means, peaks, by_branch, likelihoods)
        # numpy's exp and log are vectorised, and numba's are not.
        _odds(np.exp(likelihoods, out=likelihoods), forward, row_odds)
    return np.log(odds, out=odds)


@kernel
def _log_likelihoods(
    y: Float32s,
    taps: Float32s,
    means: Float32s,
    peaks: Float32s,
    by_branch: Float32s,
    logs: Float32s,
) -> None:
    """Fill `logs[step, branch]` with log likelihoods, relative to the largest of each step."""
    steps, best = len(logs), by_branch[BRANCHES]
    for t in range(steps):
        best[t] = -np.inf
    for branch in range(BRANCHES):
        out, mean, peak = by_branch[branch], means[branch], peaks[branch]
        for t in range(steps):
            error = -mean
            for i in range(PAST_SAMPLES + 1):
                error += taps[PAST_SAMPLES - i, branch] * y[t + i]
            out[t] = peak - error * error
        for t in range(steps):
            best[t] = max(best[t], out[t])
    for t in range(steps):
        for branch in range(BRANCHES):
            logs[t, branch] = max(by_branch[branch, t] - best[t], _FLOOR)


@kernel
def _odds(likelihoods: Float32s, forward: Floats, odds: Floats) -> None:
    """Fill `odds` with P(0)/P(1) by the forward and backward recursions, scaled at every step.

    States s and s + STATES/2, which differ in their oldest bit, both lead to 2s and 2s + 1.
    """
    steps, half = len(odds), STATES // 2
    backward = np.empty((2, STATES))
    for s in range(STATES):
        forward[0, s] = backward[steps & 1, s] = 1.0
    scale = 1 / STATES
    for t in range(steps):
        total = 0.0
        for s in range(half):
            low, high = scale * forward[t, s], scale * forward[t, s + half]
            even = low * likelihoods[t, 2 * s] + high * likelihoods[t, 2 * s + STATES]
            odd = low * likelihoods[t, 2 * s + 1] + high * likelihoods[t, 2 * s + 1 + STATES]
            forward[t + 1, 2 * s], forward[t + 1, 2 * s + 1] = even, odd
            total += even + odd
        scale = 1 / total
    scale = 1 / STATES
    for t in range(steps - 1, -1, -1):
        now, after = t & 1, (t + 1) & 1
        total, zero, one = 0.0, 0.0, 0.0
        for s in range(half):
            even, odd = scale * backward[after, 2 * s], scale * backward[after, 2 * s + 1]
            zero += forward[t + 1, 2 * s] * even
            one += forward[t + 1, 2 * s + 1] * odd
            low = even * likelihoods[t, 2 * s] + odd * likelihoods[t, 2 * s + 1]
            high = even * likelihoods[t, 2 * s + STATES] + odd * likelihoods[t, 2 * s + 1 + STATES]
            backward[now, s], backward[now, s + half] = low, high
            total += low + high
        scale = 1 / total
        odds[t] = zero / one
