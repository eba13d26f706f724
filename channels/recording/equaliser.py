"""The receiver of a recording channel, designed from exact moments of the read-back signal."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from .bcjr import BRANCHES, MEMORY, PAST_SAMPLES, Trellis

EQUALISER_TAPS = 21
TARGET_TAPS = 3


class Readback(NamedTuple):
    """The read-back signal model r = pulse * x + jitter * (b·u) + noise·v.

    Here u and v are white standard Gaussian noise, the bits are x = ±1, the transitions are
    b[k] = (x[k] - x[k-1])/2, and * is convolution. The responses `pulse` and `jitter` have the same
    odd length, with time 0 in the middle.
    """

    pulse: Floats
    jitter: Floats
    noise: float


def mmse_equaliser(readback: Readback) -> tuple[Floats, Floats]:
    """Return the taps f and the target g, with g[0] = 1, that minimise E[(f * r - g * x)²].

    Time 0 is the middle tap of f and the first of g. With R the covariance of the samples and P
    their covariance with the bits, f = R⁻¹Pg, which leaves the error gᵀ(I - PᵀR⁻¹P)g.
    """
    pulse, jitter = (_delays(part, EQUALISER_TAPS) for part in readback[:2])
    covariance = pulse @ pulse.T + jitter @ jitter.T / 2  # half of all bits are transitions
    covariance += readback.noise**2 * np.eye(EQUALISER_TAPS)
    middle = pulse.shape[1] // 2
    cross = pulse[:, middle : middle + TARGET_TAPS]
    estimators = np.linalg.solve(covariance, cross)
    target = np.linalg.inv(np.eye(TARGET_TAPS) - cross.T @ estimators)[0]
    target /= target[0]
    return estimators @ target, target


def predictive_trellis(readback: Readback, equaliser: Floats, lookahead: int) -> Trellis:
    """Return a trellis with each bit pattern's best linear predictor from the previous samples.

    Jitter comes only from transitions, so the noise depends on the pattern. Bits outside the
    pattern count as noise. A branch's newest bit comes `lookahead` bits after its sample,
    since the jitter of a transition reaches earlier samples too.
    """
    window = PAST_SAMPLES + 1
    pulse, jitter = (_delays(np.convolve(equaliser, part), window) for part in readback[:2])
    noise = _delays(readback.noise * equaliser, window)
    known = (pulse.shape[1] - window) // 2 - lookahead + np.arange(MEMORY + 1)
    unknown = np.delete(pulse, known, axis=1)
    trellis = Trellis(np.empty((window, BRANCHES)), np.empty(BRANCHES), np.empty(BRANCHES))
    for branch in range(BRANCHES):
        signs = 1 - 2 * (branch >> np.arange(MEMORY + 1) & 1)
        transitions = np.full(jitter.shape[1], 0.5)
        transitions[known[:-1]] = signs[:-1] != signs[1:]
        covariance = unknown @ unknown.T + (jitter * transitions) @ jitter.T + noise @ noise.T
        precision = np.linalg.inv(covariance)[0]
        trellis.taps[:, branch] = precision / precision[0]
        trellis.means[branch] = trellis.taps[:, branch] @ pulse[:, known] @ signs
        trellis.variances[branch] = 1 / precision[0]
    return trellis


def _delays(response: Floats, count: int) -> Floats:
    """Return a filter's matrix: row i maps inputs, newest first, to the output i samples ago."""
    return np.array([np.pad(response, (i, count - 1 - i)) for i in range(count)])
