"""The bound on maximum-likelihood decoding of one given code, from its own binary weights."""

import math

from ..bounds.ml import MlBound, ml_bound
from ..channels.base import Memoryless
from ..decoder.binary_weights import best_weights, can_count, modelled_weights
from ..model.code import Code


def ml_fer(code: Code, channel: Memoryless, log_negligible: float = -math.inf) -> MlBound:
    """Return a bound on the probability that another codeword is likelier than the sent one.

    A bound below exp(`log_negligible`) is not tightened, and needs no search for light codewords.
    """
    if log_negligible > -math.inf and not can_count(code, channel.group):
        quick = ml_bound(code, modelled_weights(code, channel.group), channel, log_negligible)
        if quick.fer.log < log_negligible:
            return quick
    return ml_bound(code, best_weights(code, channel.group), channel, log_negligible)
