"""The probability that Koetter-Vardy multiplicities fail the paper's condition.

The relative error depends on how one symbol's distribution is found:

- At infinite cost, lattices of 48 and 96 cells a side are extrapolated. The error is a quarter of
  the extrapolation, plus the change on a coarser FFT.
- At finite cost, the error is the spread of eight sets of Sobol points.
- With few LLR levels, every multiset of levels is listed. At infinite cost and N <= 64, the error
  includes the probability near the condition's boundary.
"""

import functools
import itertools
import math

import numpy as np
from scipy import special

from ..channels.base import LlrTable, ReliabilityLaw
from ..model import limits
from ..model.arrays import Floats, Ints
from ..model.code import Code
from ..model.errors import LimitError
from ..runtime.jit import inner, kernel
from ..runtime.work import count_work
from .binomial import LogValue
from .distributions import log_hard_decision
from .llr_table import binned_llr_table, llr_table
from .score_and_cost import SymbolOutcomes, dominant_tilt, log_failure

_CELLS = 96  # of the finer of two lattices, at infinite cost
_LUMPY_LENGTH = 64  # a longer frame of quantised LLRs has too many sums for any one to matter

_REPLICATES = 8  # the Sobol points fall into so many sets, whose results show the sampling error
_CERTAIN = 37.0  # beyond this |LLR|, a float's posterior is 1, in the real decoder too
_LOSS_CELLS = 512

_MOST_MULTISETS = 100_000


def check_multiplicity(multiplicity: float) -> None:
    """Refuse a finite λ that gives a symbol too many possible scores and costs."""
    if limits.KV_MULTIPLICITY < multiplicity < math.inf:
        raise LimitError(
            f"M = {multiplicity} is past the limit for calculating KV's FER: use at most "
            f"{limits.KV_MULTIPLICITY}, or inf"
        )


def log_kv(code: Code, multiplicity: float, llr_scale: float, law: ReliabilityLaw) -> LogValue:
    """Return the log probability that KV's condition fails, if the LLRs are times `llr_scale`."""
    if log_hard_decision(law)[0] < math.log(limits.KV_RAW_BER):
        raise LimitError(
            f"KV's FER can be calculated only for a raw BER of at least {limits.KV_RAW_BER:g}: "
            "use a noisier point"
        )
    if multiplicity == math.inf:
        return _at_infinite_cost(code, llr_scale, law)
    table = binned_llr_table(law, _bin_edges(multiplicity) / llr_scale).scaled(llr_scale)
    symbol, *replicates = _replicated_outcomes(table, code.m, float(multiplicity))
    if code.k == 1:  # any score above 0 lists the sent word
        zeros = [np.logaddexp.reduce(e.logs[e.scores == 0]) for e in (symbol, *replicates)]
        return LogValue(
            min(code.n * float(zeros[0]), 0.0), code.n * float(np.ptp(np.exp(zeros))) + 1e-3
        )
    tilt = dominant_tilt(symbol, code.n, code.k)
    log, error = log_failure(symbol, code.n, code.k, tilt)
    spread = code.n * np.std([tilt.log_moment(each) for each in replicates], ddof=1)
    is_exact = bool(table.unit) and _can_list(len(table.magnitudes), code.m)
    binning = 0.0 if is_exact else 2e-3 - 1e-4 * log
    return LogValue(log, error + binning + 2 * float(spread) / math.sqrt(len(replicates)))


def _at_infinite_cost(code: Code, llr_scale: float, law: ReliabilityLaw) -> LogValue:
    if code.k == 1:  # the sent word's posteriors are never 0
        return LogValue(-math.inf, 0.0)
    table = llr_table(law).scaled(llr_scale)
    lumpy = bool(table.unit) and code.n <= _LUMPY_LENGTH
    if table.unit and _can_list(2 * len(table.magnitudes), code.m):
        symbol = _exact_outcomes(table, code.m)
        return log_failure(symbol, code.n, code.k, dominant_tilt(symbol, code.n, code.k), lumpy)
    fine, coarse = (_lattice_outcomes(table, code.m, _CELLS >> i) for i in (0, 1))
    tilt = dominant_tilt(fine, code.n, code.k)
    log, error = log_failure(fine, code.n, code.k, tilt, lumpy)
    # The lattice's error is nearly all in the exponent, and falls as the square of the cell.
    correction = code.n * (tilt.log_moment(fine) - tilt.log_moment(coarse)) / 3
    return LogValue(min(log + correction, 0.0), error + abs(correction) / 4 + 1e-3)


def _bin_edges(scale: float) -> Floats:
    """Return the edges of the bins of |LLR| that resolve the multiplicities at λ = `scale`."""
    weakest = math.log(scale)
    return np.union1d(
        np.linspace(0, weakest, 8193), np.geomspace(max(weakest, 0.01), _CERTAIN, 2000)
    )


def _replicated_outcomes(table: LlrTable, m: int, scale: float) -> list[SymbolOutcomes]:
    """Return a symbol's outcomes under the multiplicities ⌊λ·posterior⌋, at λ = `scale`.

    The outcomes from each set of Sobol points alone follow those from all the points.

    Only a *weak* bit, whose |LLR| is at most log λ, can give a second candidate a multiplicity. The
    *strong* bits just lower every posterior by a factor exp(-y), and the distribution of their loss
    y is a convolution. So only the weak bits are sampled, from Sobol points, for each number of
    them.
    """
    llrs, wrong, right = table.magnitudes, np.exp(table.log_wrong), np.exp(table.log_right)
    # With few levels every bit is treated as weak, and the result is exact.
    weak = (llrs <= math.log(scale)) | _can_list(len(llrs), m)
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
    found = np.zeros((_REPLICATES, highest + 1, highest * (highest + 1) // 2 + 1))
    for count in range(m + 1 if either.sum() > 0 else 1):
        if not tails[m - count].any():
            continue
        rows, weights = _weak_bits(either, count)
        weights = weights * math.comb(m, count)
        count_work(30 * len(rows) * (count + highest))
        sets = 1 if _can_list(len(either), count) else _REPLICATES
        parts = zip(np.split(rows, sets), np.split(sets * weights, sets), strict=True)
        found += [_tally(own, each, bins, tails[m - count], cell, scale) for own, each in parts]
    scores, costs = np.ogrid[: found.shape[1], : found.shape[2]]
    return [SymbolOutcomes.of(scores, costs, each) for each in (found.mean(axis=0), *found)]


def _weak_bits(probabilities: Floats, count: int) -> tuple[Ints, Floats]:
    """Return rows of the bins of `count` weak bits, and the probability of each row."""
    if not count:
        return np.empty((1, 0), np.int64), np.ones(1)
    if _can_list(len(probabilities), count):
        rows, orders = _multisets(len(probabilities), count)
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
    shares = np.empty(highest + 2)
    sent = np.empty(highest + 2)
    counts = np.empty(highest + 2, np.int64)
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


def _exact_outcomes(table: LlrTable, m: int) -> SymbolOutcomes:
    """Return each outcome at infinite cost of a symbol whose m bits have few possible LLRs."""
    scores, costs, probabilities = _bit_outcomes(table)
    rows, orders = _multisets(len(scores), m)
    scores, costs, chances = (each[rows].prod(axis=1) for each in (scores, costs, probabilities))
    return SymbolOutcomes.of(scores, costs, orders * chances)


def _lattice_outcomes(table: LlrTable, m: int, cells: int) -> SymbolOutcomes:
    """Return the outcomes of a symbol of m bits at infinite cost, from a square lattice.

    The score is the posterior probability of the sent symbol, and the cost is the sum of the
    squared posteriors. Both are products over the symbol's bits, so their joint distribution is
    built a bit at a time, on a lattice that is finest near 1, where most symbols are.
    """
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


def _can_list(values: int, size: int) -> bool:
    """Return whether the multisets of this size are few enough to be listed."""
    return math.comb(max(values + size - 1, 0), size) <= _MOST_MULTISETS


@functools.lru_cache(maxsize=32)
def _multisets(values: int, size: int) -> tuple[Ints, Floats]:
    """Return each multiset as a row of indices, and the number of its orders.

    >>> _multisets(2, 2)[1].tolist()
    [1.0, 2.0, 1.0]
    """
    rows = np.array(list(itertools.combinations_with_replacement(range(values), size)), np.int64)
    orders, repeats = np.full(len(rows), float(math.factorial(size))), np.ones(len(rows))
    for column in range(1, size):
        repeats = np.where(rows[:, column] == rows[:, column - 1], repeats + 1, 1)
        orders /= repeats
    return rows, orders
