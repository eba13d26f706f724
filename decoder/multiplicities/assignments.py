"""Multiplicity assignments of infinite cost: Koetter-Vardy, Gaussian, Chernoff and BSC-optimal.

No decoder can run at infinite cost, so the transmitted codeword counts as listed if S² > (K-1)·‖q‖²
[JN, Lemma 2, with > for ≥]. Here q is the matrix of multiplicities, and the score S sums q over the
transmitted symbols. flattening.py derives the forms used here.

On the erasure channel, the Koetter-Vardy, Gaussian and Chernoff assignments all give the symbol
probabilities π; the sums are exact, and a tie fails. NaN is refused, and for the Gaussian and
Chernoff assignments so is a finite LLR beyond ±1e100.
"""

import math

import numpy as np

from ...model import limits
from ...model.arrays import Bits, Flags, Floats
from ...model.code import Code
from ...model.errors import InputError, LimitError
from ...regions.radii import optimal_profile
from ...runtime.jit import kernel
from .flattening import LARGEST_EXPONENT, SLACK, Workspace, assign

_LARGEST_LLR = 1e100  # sums of squared LLRs must not overflow


def kv_is_listed(code: Code, llrs: Floats, bits: Bits, llr_scale: float = 1) -> Flags:
    """Return whether the Koetter-Vardy assignment lists each frame's transmitted `bits`.

    The assignment is q = π, the matrix of symbol probabilities for the LLRs times `llr_scale`.
    """
    return _kv_lists(
        *_frames(code, llrs if llr_scale == 1 else llr_scale * llrs, bits), code.m, code.k
    )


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


def gauss_assignment(code: Code, llrs: Floats) -> Floats:
    """Return one frame's multiplicities q >= 0 that maximise (E[S] - √(K-1)·‖q‖)/sd(S).

    S is the score. Row j holds the multiplicity of each value of symbol j, and sums to 1.
    """
    return _assignment(code, llrs, chernoff=False)


def chernoff_assignment(code: Code, llrs: Floats) -> Floats:
    """Return one frame's multiplicities u >= 0 that minimise a Chernoff bound on a list miss.

    The objective is √(K-1)·‖u‖ + Σ_j log Σ_i π_ij·exp(-u_ij), for symbol probabilities π. The
    result is scaled so that each row sums to 1. The listing condition does not depend on the scale.
    """
    return _assignment(code, llrs, chernoff=True)


def _assignment(code: Code, llrs: Floats, chernoff: bool) -> Floats:
    frames = _checked(code, np.asarray(llrs)[np.newaxis])
    return assign(frames[0], code.m, code.k, chernoff, _workspace(code, frames))


def _optimised_lists(code: Code, llrs: Floats, bits: Bits, chernoff: bool) -> Flags:
    llrs, bits = _frames(code, llrs, bits)
    workspace = _workspace(code, llrs)
    listed = _kv_lists(llrs, bits, code.m, code.k)
    _update_verdicts(llrs, bits, code.m, code.k, chernoff, workspace, listed)
    return listed


def _checked(code: Code, llrs: Floats) -> Floats:
    llrs = np.ascontiguousarray(llrs, np.float64)
    if llrs.ndim != 2 or llrs.shape[1] != code.bits:
        raise InputError(f"LLRs of shape {llrs.shape} do not fit {code}: use {code.bits} per frame")
    if np.isnan(llrs).any():
        raise InputError("an LLR is NaN: use 0 for an erased bit")
    return llrs


def _frames(code: Code, llrs: Floats, bits: Bits) -> tuple[Floats, Bits]:
    llrs = _checked(code, llrs)
    if np.shape(bits) != llrs.shape:
        raise InputError(f"bits of shape {np.shape(bits)} do not fit the LLRs: use {llrs.shape}")
    if ((bits != 0) & (bits != 1)).any():
        raise InputError("a transmitted bit is neither 0 nor 1: give bits, not symbols")
    return llrs, np.ascontiguousarray(bits, np.uint8)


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
