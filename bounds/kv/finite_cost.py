"""One symbol's score and cost under the Koetter-Vardy multiplicities ⌊λ·posterior⌋.

Only a *weak* bit, whose |LLR| is at most log λ, can give a second candidate a multiplicity. The
*strong* bits just lower every posterior by a factor exp(-y), and the distribution of their loss y
is a convolution. So only the weak bits are sampled, from Sobol points, for each number of them.
"""

import functools
import math

import numpy as np

from ...channels.base import LlrTable
from ...model.arrays import Floats, Ints
from ...runtime.jit import inner, kernel
from ...runtime.work import count_work
from ..score_and_cost import SymbolOutcomes
from .multisets import can_list, multisets

REPLICATES = 8  # the Sobol points fall into so many sets, whose results show the sampling error
_CERTAIN = 37.0  # beyond this |LLR|, a float's posterior is 1, in the real decoder too
_LOSS_CELLS = 512


def bin_edges(scale: float) -> Floats:
    """Return the edges of the bins of |LLR| that resolve the multiplicities at λ = `scale`."""
    weakest = math.log(scale)
    return np.union1d(
        np.linspace(0, weakest, 8193), np.geomspace(max(weakest, 0.01), _CERTAIN, 2000)
    )


def replicated_outcomes(table: LlrTable, m: int, scale: float) -> list[SymbolOutcomes]:
    """Return a symbol's outcomes at λ = `scale`, followed by those of each set of Sobol points."""
    llrs, wrong, right = table.magnitudes, np.exp(table.log_wrong), np.exp(table.log_right)
    # With few levels every bit is treated as weak, and the result is exact.
    weak = (llrs <= math.log(scale)) | can_list(len(llrs), m)
    losses, strong = np.log1p(np.exp(-llrs[~weak])), (wrong[~weak], right[~weak])
    cell = math.log1p(1 / scale) / _LOSS_CELLS
    tails = _loss_tails(losses / cell, *strong, m, int(math.log(scale) / cell) + 2)
    # Where λ is just above a whole number, the least loss matters, which needs finer cells.
    if (margin := math.log(scale / int(scale))) < 8 * cell:
        fine = _loss_tails(losses / max(margin, 2**-53) * 256, *strong, m, 258)
        tails[m][:, 1 : int(margin / cell) + 3] = fine[m][:, 257, None]
    either = (wrong + right)[weak]
    bins = np.array([np.exp(-llrs[weak]), *(np.array([wrong, right])[:, weak] / (either + 1e-320))])
    highest = int(scale)
    found = np.zeros((REPLICATES, highest + 1, highest * (highest + 1) // 2 + 1))
    for count in range(m + 1 if either.sum() > 0 else 1):
        if not tails[m - count].any():
            continue
        rows, weights = _weak_bits(either, count)
        weights = weights * math.comb(m, count)
        count_work(30 * len(rows) * (count + highest))
        sets = 1 if can_list(len(either), count) else REPLICATES
        parts = zip(np.split(rows, sets), np.split(sets * weights, sets), strict=True)
        found += [_tally(own, each, bins, tails[m - count], cell, scale) for own, each in parts]
    scores, costs = np.ogrid[: found.shape[1], : found.shape[2]]
    return [SymbolOutcomes.of(scores, costs, each) for each in (found.mean(axis=0), *found)]


def _weak_bits(probabilities: Floats, count: int) -> tuple[Ints, Floats]:
    """Return rows of the bins of `count` weak bits, and the probability of each row."""
    if not count:
        return np.empty((1, 0), np.int64), np.ones(1)
    if can_list(len(probabilities), count):
        rows, orders = multisets(len(probabilities), count)
        return rows, orders * probabilities[rows].prod(axis=1)
    points, below = _sobol_points(count), np.cumsum(probabilities)
    size = len(points)
    # Each coordinate takes every one of `size` evenly spaced values once.
    quantiles = np.searchsorted(below, (np.arange(size) + 0.5) / size * below[-1])
    return quantiles[points], np.full(size, below[-1] ** count / size)


@functools.cache
def _sobol_points(dimensions: int) -> Ints:
    """Return Sobol points as whole numbers. Few weak bits are commonest, and get most points."""
    from scipy.stats import qmc  # slow to import

    exponent = 17 if dimensions == 2 else 16 if dimensions <= 4 else 15
    points = qmc.Sobol(dimensions, scramble=False).random_base2(exponent)
    return np.asarray(points * 2**exponent, np.int64)


def _loss_tails(places: Floats, wrong: Floats, right: Floats, m: int, size: int) -> list[Floats]:
    """Return, for 0 to m strong bits, the probability that their total loss is at least each cell.

    `places` has each bin's loss in cells. Row 0 is for all bits right, and row 1 for any bit wrong.
    """
    below, upper = np.divmod(np.minimum(places, size), 1)
    index = below.astype(int)
    both_sides = np.append(index, index + 1)
    wrong, right = (
        np.bincount(both_sides, np.append(p * (1 - upper), p * upper), 1).astype(float)
        for p in (wrong, right)
    )
    all_right, any_wrong, tails = np.ones(1), np.zeros(1), []
    for _ in range(m + 1):
        both = np.pad([all_right, any_wrong], ((0, 0), (0, max(size + 2 - len(all_right), 0))))
        tails.append(np.cumsum(both[:, ::-1], axis=1)[:, ::-1][:, : size + 2].copy())
        any_wrong = np.convolve(any_wrong, wrong + right) + np.convolve(all_right, wrong)
        all_right = np.convolve(all_right, right)
    return tails


@inner
def _above(tail: Floats, cells: float) -> float:
    """Return the probability that the strong bits' loss exceeds so many cells."""
    place = min(max(cells + 0.5, 1.0), len(tail) - 1.001)
    below = int(place)
    return float(tail[below] + (place - below) * (tail[below + 1] - tail[below]))


@kernel
def _tally(
    rows: Ints, weights: Floats, bins: Floats, tails: Floats, cell: float, scale: float
) -> Floats:
    """Return the probabilities of a symbol's [score, cost], summed over rows of weak bits' bins.

    `bins` has each bin's exp(-|LLR|), and the probabilities that a bit in it is wrong, and right.
    """
    highest, odds, wrong, right = int(scale), bins[0], bins[1], bins[2]
    found = np.zeros((highest + 1, highest * (highest + 1) // 2 + 1))
    # For each candidate: λ times its posterior, the probability that it was sent, its multiplicity.
    shares, sent, counts = (
        np.empty(highest + 2),
        np.empty(highest + 2),
        np.empty(highest + 2, np.int64),
    )
    for row in range(len(rows)):
        total = 1.0
        for bit in rows[row]:
            total *= 1 + odds[bit]
        shares[0], sent[0], used, unlisted = scale / total, weights[row], 1, 0.0
        for bit in rows[row]:
            for i in range(used):
                if shares[i] * odds[bit] >= 1:
                    shares[used], sent[used] = shares[i] * odds[bit], sent[i] * wrong[bit]
                    used += 1
                else:
                    unlisted += sent[i] * wrong[bit]
                sent[i] *= right[bit]
        for i in range(used):
            counts[i] = int(shares[i])
        # As the strong bits' loss grows, one multiplicity after another falls by 1.
        all_right, any_wrong = tails[0, 0], tails[1, 0]
        while all_right + any_wrong > 0:
            cost, ratio, falling = 0, np.inf, -1
            for i in range(used):
                cost += counts[i] * (counts[i] + 1) // 2
                if counts[i] and shares[i] / counts[i] < ratio:
                    ratio, falling = shares[i] / counts[i], i
            right_after = wrong_after = 0.0
            if falling >= 0:
                cells = math.log(ratio) / cell
                right_after, wrong_after = _above(tails[0], cells), _above(tails[1], cells)
                right_after, wrong_after = min(right_after, all_right), min(wrong_after, any_wrong)
            for i in range(used):
                found[counts[i], cost] += sent[i] * (all_right - right_after)
            found[0, cost] += unlisted * (all_right - right_after)
            found[0, cost] += weights[row] * (any_wrong - wrong_after)
            all_right, any_wrong = right_after, wrong_after
            counts[falling] -= 1
    return found
