"""The least of the bounds on maximum-likelihood decoding that hold for a code on a channel."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...channels.awgn import Awgn
from ...channels.base import LlrTable, Memoryless
from ...channels.bec import Bec
from ...model.arrays import Floats
from ...model.code import Code
from ...model.weights import BinaryWeights
from ..binomial import LogValue, log_total, with_rounding_error
from ..discrete import log_more_erased_symbols_than
from ..llr_table import llr_table
from ..tilted_sum import log_sum
from . import random_coding, tangential_sphere
from .pairwise import Chernoff, log_union

_SPHERE_HELPS_ABOVE = math.log(1e-30)  # below this FER, the union bound is about as tight


class MlBound(NamedTuple):
    """A bound on the probability that some codeword is at least as likely as the sent codeword."""

    fer: LogValue
    exact_weights: bool = True
    wrong_bits: float = 0.0  # about the share of the bits in which such a codeword differs


def ml_bound(
    code: Code, weights: BinaryWeights, channel: Memoryless, log_enough: float = -math.inf
) -> MlBound:
    """Return the least bound on ML decoding, or the first one found below exp(`log_enough`).

    The decoder takes the channel's LLRs as true, whether or not they are.
    """
    if isinstance(channel, Bec):
        chernoff = Chernoff(0.0, math.log(channel.p))
        bounds = _erasure_bounds(code, weights, channel, chernoff)
    else:
        chernoff = Chernoff.of(table := llr_table(channel))
        bounds = _bounds(code, weights, channel, table, chernoff)
    least = LogValue(0.0, 0.0)
    for each in bounds:
        least = min(least, each)
        if least.log < log_enough:
            break
    terms = chernoff.log_terms(weights.log_counts)
    mean_weight = np.exp(terms - log_sum(terms)) @ np.arange(len(terms))
    return MlBound(least, weights.is_exact, float(mean_weight) / (len(terms) - 1))


def _bounds(
    code: Code, weights: BinaryWeights, channel: Memoryless, table: LlrTable, chernoff: Chernoff
) -> Iterator[LogValue]:
    """Yield bounds on ML decoding from LLRs, the quickest first."""
    yield (union := log_union(weights.log_counts, channel, table, chernoff))
    if weights.log_excess is not None:
        # Random coding does not hold for one given code, and knows nothing of its light words.
        light = log_union(weights.log_excess, channel, table, chernoff)
        log_gallager, s = random_coding.log_gallager(code, table, chernoff)
        yield log_total(LogValue(log_gallager, 0.0), light)
        if log_gallager < union.log + 10:  # the RCUs bound is within that of Gallager's
            yield log_total(random_coding.log_rcus(code, table, s), light)
    is_short = 4 <= code.bits <= tangential_sphere.LONGEST
    if isinstance(channel, Awgn) and is_short and union.log > _SPHERE_HELPS_ABOVE:
        yield tangential_sphere.log_tangential_sphere(weights, channel.sigma)


def _erasure_bounds(
    code: Code, weights: BinaryWeights, bec: Bec, chernoff: Chernoff
) -> Iterator[LogValue]:
    """Yield bounds on ML decoding of erasures, where a tie counts as a failure."""

    def union(log_counts: Floats) -> LogValue:
        return with_rounding_error(float(log_sum(chernoff.log_terms(log_counts))), code.n)

    yield union(weights.log_counts)
    yield log_more_erased_symbols_than(code, code.redundancy, bec.p, bec.group)
    if weights.log_excess is not None:
        rcu = random_coding.log_erasure_rcu(code, bec.p, bec.group)
        yield log_total(rcu, union(weights.log_excess))
