"""The ways in which a symbol's bits can take a few values, without regard to their order."""

import functools
import itertools
import math

import numpy as np

from ...model.arrays import Floats, Ints

MOST_MULTISETS = 100_000


def can_list(values: int, size: int) -> bool:
    """Return whether the multisets of this size are few enough to be listed."""
    return math.comb(max(values + size - 1, 0), size) <= MOST_MULTISETS


@functools.lru_cache(maxsize=32)
def multisets(values: int, size: int) -> tuple[Ints, Floats]:
    """Return each multiset as a row of indices, and the number of its orders.

    >>> multisets(2, 2)[1].tolist()
    [1.0, 2.0, 1.0]
    """
    rows = np.array(list(itertools.combinations_with_replacement(range(values), size)), np.int64)
    orders, repeats = np.full(len(rows), float(math.factorial(size))), np.ones(len(rows))
    for column in range(1, size):
        repeats = np.where(rows[:, column] == rows[:, column - 1], repeats + 1, 1)
        orders /= repeats
    return rows, orders
