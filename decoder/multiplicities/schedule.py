"""The interpolation points of a series of decoding trials, and the condition for listing a word."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Elements, Flags, Ints, Symbols
from ...regions import conditions
from ...runtime.jit import inner, kernel

POSITION, VALUE, MULTIPLICITY, FIRST, END = range(5)
_monomial_count = inner(conditions.monomial_count)


class Schedule(NamedTuple):
    """The interpolation points that a multiplicity rule assigns to a batch of frames.

    The points of frame i are points[starts[i]:starts[i+1]]. Each point is a row with the columns
    POSITION, VALUE, MULTIPLICITY, FIRST and END, and belongs to the trials FIRST..END-1. No trial
    has the same position and value twice.
    """

    points: Elements
    starts: Ints


@inner
def point_cost(multiplicity: int, infinite_cost: bool) -> int:
    """Return the interpolation cost of one point [JN, Definition 2].

    At infinite cost, return multiplicity², which is twice the cost in units of the squared scale.
    """
    return multiplicity * multiplicity if infinite_cost else multiplicity * (multiplicity + 1) // 2


@inner
def meets_condition(score: int, cost: int, k: int, infinite_cost: bool) -> bool:
    """Return whether a codeword with this score is certain to be listed at this interpolation cost.

    The condition is [JN, Lemma 1], or [JN, Lemma 2] at infinite cost.
    """
    if k == 1:
        return score > 0
    if infinite_cost:
        return score * score > (k - 1) * cost
    # A monomial count too large for 64 bits exceeds any cost within the limits.
    return float(score) ** 2 > 2e18 * (k - 1) or _monomial_count(score, k) > cost


@kernel
def certainly_listed(
    schedule: Schedule, words: Symbols, frame_indices: Ints, k: int, infinite_cost: bool
) -> Flags:
    """Return whether each codeword's score guarantees that some decoding trial lists it.

    Row i of `words` is tested on the interpolation points of frame frame_indices[i] in `schedule`.
    """
    met = np.zeros(len(words), np.bool_)
    most = 0
    for point in range(len(schedule.points)):
        most = max(most, schedule.points[point, END])
    score_changes, cost_changes = np.empty(most + 1, np.int64), np.empty(most + 1, np.int64)
    for row in range(len(words)):
        points = schedule.points[
            schedule.starts[frame_indices[row]] : schedule.starts[frame_indices[row] + 1]
        ]
        score_changes.fill(0)
        cost_changes.fill(0)
        for i in range(len(points)):
            first, end, multiplicity = points[i, FIRST], points[i, END], points[i, MULTIPLICITY]
            score = multiplicity * (words[row, points[i, POSITION]] == points[i, VALUE])
            cost = point_cost(multiplicity, infinite_cost)
            score_changes[first] += score
            score_changes[end] -= score
            cost_changes[first] += cost
            cost_changes[end] -= cost
        score = cost = 0
        for trial in range(most):
            score, cost = score + score_changes[trial], cost + cost_changes[trial]
            if meets_condition(score, cost, k, infinite_cost):
                met[row] = True
                break
    return met
