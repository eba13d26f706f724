"""One symbol's score and cost under Koetter-Vardy multiplicities of infinite cost.

The score is the posterior probability of the sent symbol, and the cost is the sum of the squared
posteriors. Both are products over the symbol's bits, so their joint distribution is built a bit at
a time, on a lattice that is finest near 1, where most symbols are.
"""

import numpy as np
from scipy import special

from ...channels.base import LlrTable
from ...model.arrays import Floats
from ...runtime.jit import kernel
from ...runtime.work import count_work
from ..score_and_cost import SymbolOutcomes
from .multisets import multisets


def _bit_outcomes(table: LlrTable) -> tuple[Floats, Floats, Floats]:
    """Return a sent bit's posteriors, the sums of its squared posteriors, and probabilities."""
    llrs, logs = table.signed()
    posteriors, probabilities = special.expit(llrs), np.exp(logs)
    # The nearly certain bits of each sign merge into one, which keeps their mean posterior.
    for certain in (posteriors < 1e-4, posteriors > 1 - 1e-4):
        if (total := probabilities[certain].sum()) > 0 and not table.unit:
            posteriors[certain] = probabilities[certain] @ posteriors[certain] / total
    posteriors, which = np.unique(np.minimum(posteriors, 1.0), return_inverse=True)
    merged = np.bincount(which, probabilities).astype(float)
    return posteriors, 1 - 2 * posteriors * (1 - posteriors), merged


def exact_outcomes(table: LlrTable, m: int) -> SymbolOutcomes:
    """Return the outcomes of a symbol whose m bits have few possible LLRs, one by one."""
    scores, costs, probabilities = _bit_outcomes(table)
    rows, orders = multisets(len(scores), m)
    scores, costs, chances = (each[rows].prod(axis=1) for each in (scores, costs, probabilities))
    return SymbolOutcomes.of(scores, costs, orders * chances)


def lattice_outcomes(table: LlrTable, m: int, cells: int) -> SymbolOutcomes:
    """Return the outcomes of a symbol of m bits, on a lattice of `cells` by `cells`."""
    nodes = 1 - np.linspace(0, 1, cells + 1) ** 2
    scores, costs, probabilities = _bit_outcomes(table)
    # Sharing a product between its two neighbours keeps its mean, and errs as the cell's square.
    places = [
        np.interp(-np.outer(each, nodes), -nodes, np.arange(cells + 1.0))
        for each in (scores, costs)
    ]
    count_work(2 * m * len(scores) * cells**2)
    found = _multiply(places[0], places[1], probabilities, m)
    return SymbolOutcomes.of(nodes[:, None], nodes, found)


@kernel
def _multiply(score_places: Floats, cost_places: Floats, probabilities: Floats, m: int) -> Floats:
    """Return the lattice's probabilities after m bits.

    With outcome i of a bit, node j moves to the fractional index [i, j] of each array of places.
    """
    size = score_places.shape[1]
    current = np.zeros((size + 1, size + 1))
    current[0, 0] = 1.0
    for _ in range(m):
        following, moved = np.zeros((size + 1, size + 1)), np.zeros(size + 1)
        for row in range(size):
            first, end = 0, size
            while first < end and current[row, first] == 0:
                first += 1
            while first < end and current[row, end - 1] == 0:
                end -= 1
            for i in range(len(probabilities) if first < end else 0):
                for column in range(first, end):
                    below = int(cost_places[i, column])
                    upper = (cost_places[i, column] - below) * current[row, column]
                    moved[below] += current[row, column] - upper
                    moved[below + 1] += upper
                target = int(score_places[i, row])
                share = (score_places[i, row] - target) * probabilities[i]
                for column in range(int(cost_places[i, first]), int(cost_places[i, end - 1]) + 2):
                    following[target, column] += (probabilities[i] - share) * moved[column]
                    following[target + 1, column] += share * moved[column]
                    moved[column] = 0.0
        current = following
    return current[:size, :size]
