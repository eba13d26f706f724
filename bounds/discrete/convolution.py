"""Exact failure probabilities on the BEC and the BSC, by convolving the symbols' score losses."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...model import limits
from ...model.arrays import Floats
from ...model.errors import LimitError
from ...runtime.work import count_work
from ..binomial import LogValue, log_choose, log_power, with_rounding_error


def check_convolution_size(symbols: int, cap: int, losses: int) -> None:
    """Raise `LimitError` if convolving the symbols' score losses would take over a few seconds.

    `cap` is the largest total loss tracked, and `losses` is how many values one symbol's loss has.
    """
    if symbols * (cap + 2000) * losses > limits.CONVOLUTION_WORK:
        raise LimitError(
            f"the exact FER needs a sum over {symbols} symbols and {cap} states, which is past "
            "the limit of work: leave out `method=`, so that a simpler bound is used"
        )


def running_sums(log_loss: Mapping[int, float], cap: int) -> Iterator[Floats]:
    """Yield the log distribution of the total score loss of 0, 1, 2, ... independent symbols.

    `log_loss` maps each loss of one symbol to its log probability. The last entry of each yielded
    array is the log probability of a total of `cap` or more.
    """
    weights = np.full(cap + 1, -np.inf)
    weights[0] = 0.0
    while True:
        yield weights
        # at_least[i] is the log probability of a total of cap - i or more.
        largest_loss = min(max(log_loss), cap)
        at_least = np.logaddexp.accumulate(
            weights[: cap - largest_loss - 1 if largest_loss < cap else None : -1]
        )
        following = np.full(cap + 1, -np.inf)
        for loss, log_weight in log_loss.items():
            if loss < cap:
                shifted = weights[: cap - loss] + log_weight
                np.logaddexp(following[loss:cap], shifted, out=following[loss:cap])
            following[cap] = np.logaddexp(following[cap], at_least[min(loss, cap)] + log_weight)
        weights = following
        count_work(10 * (cap + 2000) * len(log_loss))


def log_over_budget(
    log_scoring: Sequence[float], log_non_scoring: float, budgets: Sequence[int]
) -> LogValue:
    """Return the log probability that the symbols lose more score than algebraic decoding allows.

    Each of N = len(budgets) - 1 symbols either scores nothing, with probability
    exp(log_non_scoring), or has loss i, with probability exp(log_scoring[i]). `budgets[j]` is the
    largest decodable total loss when j symbols score nothing, or -1 if decoding then always fails.
    """
    n, cap = len(budgets) - 1, max(budgets) + 1
    terms = np.empty(n + 1)
    for scoring, weights in zip(
        range(n + 1), running_sums(dict(enumerate(log_scoring)), cap), strict=False
    ):
        terms[scoring] = np.logaddexp.reduce(weights[budgets[n - scoring] + 1 :])
    non_scoring = n - np.arange(n + 1)
    return with_rounding_error(
        np.logaddexp.reduce(
            terms + log_choose(n, non_scoring) + log_power(log_non_scoring, non_scoring)
        ),
        n,
    )
