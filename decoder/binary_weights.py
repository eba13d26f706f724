"""The binary weight distribution of a code: counted where that is feasible, and else estimated."""

import functools
import math

import numpy as np

from ..model import limits
from ..model.arrays import Floats
from ..model.code import Code
from ..model.weights import BinaryWeights
from .weight_model import log_expected_words, log_patterns


def can_count(code: Code, group: int = 1) -> bool:
    """Return whether the code or its dual is small enough for its binary weights to be counted."""
    symbols = min(code.k, code.redundancy) - code.is_cyclic
    return group == 1 and code.m * symbols <= math.log2(
        limits.COUNTING_WORK / (code.bits // 64 + 1)
    )


@functools.lru_cache(maxsize=64)
def modelled_weights(code: Code, group: int = 1) -> BinaryWeights:
    """Return a quick estimate of the weights, which are counted in groups of `group` bits."""
    return _estimated(code, log_expected_words(code, group), group)


@functools.lru_cache(maxsize=64)
def best_weights(code: Code, group: int = 1) -> BinaryWeights:
    """Return the exact weights, or else an estimate with the light words that a search finds."""
    if group > 1 or not (can_count(code) or _can_find_light_words(code)):
        return modelled_weights(code, group)
    # These modules load numba, which a long code's bounds can mostly do without.
    if can_count(code):
        from .weight_counting import log_weight_distribution

        return BinaryWeights(log_weight_distribution(code))
    from .low_weight_words import low_weight_words

    light = low_weight_words(code)
    with np.errstate(divide="ignore"):
        log_found = np.log(np.bincount(light.weights, light.shifts, code.bits + 1))
    return _estimated(code, np.logaddexp(log_found, light.log_not_found), group)


def _can_find_light_words(code: Code) -> bool:
    """Return whether a search might find a lightest word, with two ones in an information set."""
    information, d = code.k * code.m, code.redundancy + 1
    ways = sum(
        math.comb(information, i) * math.comb(code.bits - information, d - i) for i in (1, 2)
    )
    return 10**6 * code.n * ways > math.comb(code.bits, d)


def _estimated(code: Code, log_counts: Floats, group: int) -> BinaryWeights:
    log_random = log_patterns(code.bits // group, group) - code.redundancy * code.m * math.log(2)
    # Even weights are twice as common as in a random code if 1 is a root, which is no excess.
    return BinaryWeights(log_counts, np.where(log_counts > log_random + 1, log_counts, -np.inf))
