"""Tests for false decoding: whether noise alone could have produced a decoded codeword.

A random word is a codeword with probability 2^-r, where r = (N-K)·m. So if nearly 2^r words are as
close to the input as the decoded codeword, finding a codeword among them is no evidence that it was
transmitted.

A decoded codeword is accepted if any of three rules holds. None of the rules depends on the decoder
or on the scale of the LLRs.

1. The codeword changes e symbols beside f whose LLRs are all 0, and 2e + f <= N-K.
2. The words that change no more symbols are fewer than 2^r, by a margin of r/8 bits, 20 at most.
3. The words that contradict no more reliability are that few. With P the sum of |LLR| over the bits
   that the codeword contradicts, those words number at most exp(sP)·Π(1 + exp(-s·|LLR|)), for any s
   > 0.
"""

import math

import numpy as np
from scipy import special

from ..model.arrays import Flags, Floats, Ints, Symbols
from ..model.code import Code
from .encoder import to_bits
from .reliability import INFINITE_LLR, hard_decisions


def check_false_decoding(code: Code, words: Symbols, llrs: Floats) -> tuple[Ints, Flags]:
    """Return each frame's number of corrected symbols, and whether its codeword can be trusted.

    The three rules that accept a decoded codeword are in this module's docstring.
    """
    hard, reliabilities = hard_decisions(llrs, code.m)
    changed, erased = hard != words, reliabilities == 0
    erased[erased] = ~llrs.reshape(len(words), code.n, code.m)[erased].any(axis=1)
    errors, erasures = (changed & ~erased).sum(axis=1), erased.sum(axis=1)

    # The margin is smaller for codes with little redundancy, which cannot afford 20 bits.
    parity = code.redundancy * code.m
    log_allowed = (parity - min(parity / 8, 20)) * math.log(2)
    accepted = 2 * errors + erasures <= code.redundancy  # within the bounded-distance radius
    if not accepted.all():
        accepted |= _log_count_by_distance(code, errors, erasures) < log_allowed
        rest = ~accepted
        contradicted = to_bits(hard[rest] ^ words[rest], code.m) == 1
        accepted[rest] = (
            _log_count_by_reliability(llrs[rest], contradicted, log_allowed, log_allowed)
            < log_allowed
        )
    return changed.sum(axis=1), accepted


def log_false_decoding(code: Code, words: Symbols, llrs: Floats) -> Floats:
    """Return an upper bound on the log probability of false decoding, for each frame.

    False decoding means that noise alone gives a codeword as close to the LLRs as that in `words`.
    """
    parity = code.redundancy * code.m * math.log(2)
    contradicted = to_bits(hard_decisions(llrs, code.m)[0] ^ words, code.m) == 1
    by_reliability = _log_count_by_reliability(llrs, contradicted, parity, -math.inf) - parity
    return np.minimum(np.minimum(log_chance_by_distance(code, words, llrs), by_reliability), 0.0)


def log_chance_by_distance(code: Code, words: Symbols, llrs: Floats) -> Floats:
    """Bound the log probability that noise is as few symbols from a codeword as each frame is.

    An LLR of 0 contradicts no codeword, and uses up one bit of redundancy.
    """
    zeros = hard_decisions(-1.0 * (llrs == 0), code.m)[0]
    erased = (zeros == 2**code.m - 1).sum(axis=1)
    errors = np.count_nonzero((hard_decisions(llrs, code.m)[0] ^ words) & ~zeros, axis=1)
    other_zeros = np.bitwise_count(zeros).sum(axis=1, dtype=int) - erased * code.m
    count = _log_count_by_distance(code, errors, erased)
    return np.asarray(count + (other_zeros - code.redundancy * code.m) * math.log(2))


def _log_count_by_distance(code: Code, errors: Ints, erasures: Ints) -> Floats:
    """Bound the log number of words that change at most `errors` symbols besides the erasures."""
    left = code.n - erasures
    log_supports = special.gammaln(left + 1) - special.gammaln(errors + 1)
    log_supports -= special.gammaln(left - errors + 1)
    return np.asarray(log_supports + (errors + erasures) * code.m * math.log(2))


def _log_count_by_reliability(
    llrs: Floats, contradicted: Flags, log_allowed: float, log_stop: float
) -> Floats:
    """Bound the log number of words whose analog weight is at most that of the decoded codeword.

    The analog weight of a word is the sum of |LLR| over the bits where it contradicts the hard
    decisions. With each |LLR| written as a multiple a of the decoded codeword's analog weight, the
    Chernoff bound on the number is e^s·Π(1 + e^(-s·a)) for any s, whatever the scale of the LLRs.
    The bound is convex in s, and useless beyond s = `log_allowed`. The search for the best s stops
    as soon as the log bound is below `log_stop`.
    """
    magnitudes = np.minimum(np.abs(llrs), INFINITE_LLR)
    totals = (magnitudes * contradicted).sum(axis=1, keepdims=True)
    with np.errstate(over="ignore"):
        magnitudes = np.minimum(magnitudes / np.maximum(totals, math.ulp(0)), 1e200)
    low, high = np.zeros(len(llrs)), np.full(len(llrs), log_allowed)
    least, rows = np.full(len(llrs), np.inf), np.arange(len(llrs))
    for _ in range(10):
        s = (low[rows] + high[rows]) / 2
        odds = np.exp(-np.minimum(s[:, None] * magnitudes[rows], 700))
        least[rows] = np.minimum(least[rows], s + np.log1p(odds).sum(axis=1))
        rising = (np.minimum(magnitudes[rows], 1e6) * odds / (1 + odds)).sum(axis=1) < 1
        low[rows[~rising]], high[rows[rising]] = s[~rising], s[rising]
        rows = rows[least[rows] >= log_stop]
    return least
