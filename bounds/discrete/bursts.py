"""The exact rates of a hard decoder on the burst channel.

The chain's state and the count of wrong code symbols are carried through the frame. Every term is
positive and kept as a logarithm, so nothing cancels or underflows.
"""

import math

import numpy as np

from ...channels.burst import Burst, log_identity, log_product
from ...model import limits
from ...model.arrays import Floats
from ...model.code import Code
from ...model.errors import LimitError
from ..binomial import LogValue, with_rounding_error


def check_size(code: Code, radius: int) -> None:
    """Refuse a code that would take more than some seconds a point."""
    if 32 * code.n * radius > limits.CONVOLUTION_WORK:
        raise LimitError(
            f"the exact sum over {code.n} symbols and {radius} errors is past the limit: "
            "use fewer parity symbols, or simulate"
        )


def log_failure(radius: int, channel: Burst) -> LogValue:
    """That more than `radius` code symbols are wrong."""
    return with_rounding_error(
        float(np.logaddexp(*_log_failure_by_state(radius, channel)[:2])), channel.code.bits
    )


def log_ber(radius: int, channel: Burst) -> LogValue:
    """The mean share of wrong bits, where only such frames keep theirs."""
    errors, bits = (
        float(np.logaddexp(*_log_failure_by_state(radius, channel)[2:])),
        channel.code.bits,
    )
    return with_rounding_error(errors - math.log(bits), bits)


def _log_failure_by_state(radius: int, channel: Burst) -> Floats:
    """By the last state: the chance of such a frame, and then that times its mean bit errors."""
    intact, hit = _symbol_matrices(channel)
    either = np.logaddexp(intact, hit)
    counts = np.full((radius + 2, 4), -np.inf)  # by wrong symbols so far; the last is "or more"
    counts[0, :2] = channel.log_stationary
    for _ in range(channel.code.n):
        moved = log_product(counts[:-1], hit)
        counts = np.vstack([log_product(counts[:-1], intact), log_product(counts[-1], either)])
        np.logaddexp(counts[1:], moved, out=counts[1:])
    return np.asarray(counts[-1])


def _symbol_matrices(channel: Burst) -> tuple[Floats, Floats]:
    """The matrices across the gap and one code symbol that stays right, and one that is hit.

    Products of matrices [[P, E], [0, P]] add up the errors E along each path of chance P.
    """

    def with_error_count(probabilities: Floats, errors: Floats | None = None) -> Floats:
        log_zeros = np.full((2, 2), -np.inf)
        return np.block(
            [[probabilities, log_zeros if errors is None else errors], [log_zeros, probabilities]]
        )

    right = with_error_count(np.where(channel.wrong_steps, -np.inf, channel.log_step))
    wrong = with_error_count(*[np.where(channel.wrong_steps, channel.log_step, -np.inf)] * 2)
    intact, hit = log_identity(4), np.full((4, 4), -np.inf)
    for _ in range(channel.length):
        hit = np.logaddexp(log_product(hit, np.logaddexp(right, wrong)), log_product(intact, wrong))
        intact = log_product(intact, right)
    gap = with_error_count(channel.log_gap)
    return log_product(gap, intact), log_product(gap, hit)
