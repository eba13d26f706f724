"""The optimised algebraic list decoder, which gives the same lists as `reference.py`.

The input is any set of interpolation points for a series of decoding trials. Trials are the leaves
of a binary tree, and a point is interpolated at the highest nodes whose trials all contain it. So T
trials cost about log T interpolations [JN, remark after Algorithm 1].
"""

import numpy as np

from ...model.arrays import Elements, Ints
from ...model.code import Code
from ...runtime.jit import inner, kernel
from ..encoder import codewords
from ..field import Field, Tables, divide, multiply, tables_of
from ..lists import Lists, add_word, ensure_capacity
from ..polynomials import Recurrence, copy, degree_of
from ..schedule import (
    END,
    FIRST,
    MULTIPLICITY,
    POSITION,
    VALUE,
    Schedule,
    point_cost,
)
from .factorisation import Branches, RationalRoot, as_fraction, may_have_root, series_roots
from .interpolation import add_point, start_basis
from .reencoding import (
    choose_reencoded,
    max_locator_degree,
    new_reencoding,
    reduce_points,
    restore_word,
)

# The columns of the array that `frame_sizes` returns.
TRIALS, MAX_MULTIPLICITY, Z_DEGREE, REENCODED, DEGREE_LIMIT, CONSTRAINTS = range(6)


@kernel
def frame_sizes(tables: Tables, schedule: Schedule) -> Ints:
    """Return the size of each frame's interpolation problem, one frame per row. K must exceed 1.

    The columns are the number of trials, the largest multiplicity, the degree in Z, the number of
    re-encoded positions, the bound on the weighted degree, and the number of constraints that
    remain after re-encoding.
    """
    sizes, reencoding = np.zeros((len(schedule.starts) - 1, 6), np.int64), new_reencoding(tables.n)
    changes = np.zeros(2 * tables.n + 2, np.int64)
    for frame in range(len(sizes)):
        points = schedule.points[schedule.starts[frame] : schedule.starts[frame + 1]]
        trials = max_multiplicity = 0
        for i in range(len(points)):
            if points[i, FIRST] < points[i, END]:
                trials = max(trials, points[i, END])
                max_multiplicity = max(max_multiplicity, points[i, MULTIPLICITY])
                changes[points[i, FIRST]] += point_cost(points[i, MULTIPLICITY], False)
                changes[points[i, END]] -= point_cost(points[i, MULTIPLICITY], False)
        running = cost = 0
        for trial in range(trials + 1):
            running, changes[trial] = running + changes[trial], 0
            cost = max(cost, running)
        # Compute `list_size` by counting up from a slight underestimate.
        z_degree = max(int(np.sqrt(2 * cost / (tables.k - 1))) - 2, 0)
        while (z_degree + 1) * (z_degree + 2) // 2 * (tables.k - 1) <= cost:
            z_degree += 1
        reencoded = choose_reencoded(tables, points, trials, max_multiplicity, reencoding)
        threshold = (2 * cost + z_degree * (z_degree + 1) * (tables.k - 1)) // (2 * z_degree + 2)
        size = sizes[frame]
        size[TRIALS] = trials
        size[MAX_MULTIPLICITY] = max_multiplicity
        size[Z_DEGREE] = z_degree
        size[REENCODED] = reencoded
        size[DEGREE_LIMIT] = threshold - max_multiplicity * reencoded
        size[CONSTRAINTS] = cost - reencoded * point_cost(max_multiplicity, False)
    return sizes


@inner
def _depth(trials: int) -> int:
    depth = 0
    while 1 << depth < trials:
        depth += 1
    return depth


@kernel
def algebraic_lists(tables: Tables, schedule: Schedule, sizes: Ints) -> Lists:
    """Return each frame's list from algebraic soft decoding. `sizes` comes from `frame_sizes`."""
    gf = tables.gf
    levels = rows = width = terms = max_multiplicity = count = 1
    for frame in range(len(sizes)):
        size = sizes[frame]
        levels, rows = max(levels, _depth(size[TRIALS]) + 1), max(rows, size[Z_DEGREE] + 1)
        own_width = size[DEGREE_LIMIT] + size[Z_DEGREE] + 1
        width = max(width, own_width)
        max_multiplicity = max(max_multiplicity, size[MAX_MULTIPLICITY])
        terms = max(terms, 2 * min(own_width, size[REENCODED]) + tables.k - size[REENCODED])
        count = max(count, schedule.starts[frame + 1] - schedule.starts[frame])
    reencoding, reduced = new_reencoding(tables.n), np.empty((count, 5), np.int32)
    bases = np.empty(levels * rows * rows * width, np.int32)
    degrees, powers = np.empty((levels, rows), np.int32), np.empty(width, np.int32)
    discrepancies = np.empty((rows, max_multiplicity, rows), np.int32)
    each_root = np.empty(rows, np.int32)
    branches = Branches(
        np.empty((rows, rows, rows * terms + 1), np.int32),
        np.empty((rows, terms), np.int32),
        each_root.copy(),
        each_root.copy(),
        each_root.copy(),
    )
    row, word = np.empty(width + rows * terms + 1, np.int32), np.empty(tables.n, np.int32)
    recurrence = Recurrence(row.copy(), row.copy(), row.copy())
    root = RationalRoot(recurrence, row.copy(), row.copy(), row.copy(), row.copy())

    words, starts = np.empty((len(sizes), tables.n), np.uint16), np.zeros(len(sizes) + 1, np.int64)
    used = 0
    for frame in range(len(sizes)):
        size = sizes[frame]
        trials = size[TRIALS]
        z_degree = size[Z_DEGREE]
        reencoded = size[REENCODED]
        limit = size[DEGREE_LIMIT]
        depth, weight, width = _depth(trials), tables.k - 1 - reencoded, limit + z_degree + 1
        points = schedule.points[schedule.starts[frame] : schedule.starts[frame + 1]]
        choose_reencoded(tables, points, trials, size[MAX_MULTIPLICITY], reencoding)
        left = reduced[: reduce_points(tables, points, reencoding, reduced)]
        shape = (depth + 1, z_degree + 1, z_degree + 1, width)
        tree = bases[: (depth + 1) * (z_degree + 1) ** 2 * width].reshape(shape)
        start_basis(
            tables,
            tree[0],
            degrees[0, : z_degree + 1],
            reencoding.reencoded,
            size[MAX_MULTIPLICITY],
            limit,
        )
        words = ensure_capacity(words, used, trials * z_degree + 1)
        for trial in range(trials):
            _descend(gf, tree, degrees, weight, limit, left, trial, trials, discrepancies, powers)
            least = 0
            for p in range(z_degree + 1):
                least = p if degrees[depth, p] < degrees[depth, least] else least
            q = tree[depth, least]
            rows = z_degree + 1
            while degree_of(q[rows - 1]) < 0:
                rows -= 1
            if not may_have_root(gf, q[:rows]):
                continue
            terms = 2 * max_locator_degree(tables, reencoding, q[rows - 1]) + weight + 1
            for i in range(series_roots(gf, q[:rows], terms, branches)):
                degree = as_fraction(gf, q[:rows], branches.series[i, :terms], weight, root)
                omega = root.omega[: degree + weight + 1]
                locator = recurrence.coefficients[: degree + 1]
                if degree >= 0 and restore_word(
                    tables, reencoding, reencoded, omega, locator, word
                ):
                    used = add_word(tables, word, words, starts[frame], used)
        starts[frame + 1] = used
    return Lists(words[:used], starts)


def compile_kernels() -> None:
    """Compile the kernels of the algebraic decoder by decoding an empty batch of frames."""
    tables = tables_of(Code(3, 2))
    schedule = Schedule(np.empty((0, 5), np.int32), np.zeros(1, np.int64))
    algebraic_lists(tables, schedule, frame_sizes(tables, schedule))


@inner
def _descend(
    gf: Field,
    tree: Elements,
    degrees: Elements,
    weight: int,
    limit: int,
    points: Elements,
    trial: int,
    trials: int,
    discrepancies: Elements,
    powers: Elements,
) -> None:
    """Interpolate the points that decoding trial `trial` needs beyond those of earlier trials.

    Trials are the leaves of a binary tree, whose nodes hold the interpolation that trials share.
    """
    size = tree.shape[1]
    for level in range(len(tree)):
        span = 1 << (len(tree) - 1 - level)
        if trial % span:
            continue
        if level:
            copy(degrees[level - 1], degrees[level])
            for p in range(size):
                for j in range(size):
                    copy(tree[level - 1, p, j], tree[level, p, j])
        parent = trial - trial % (2 * span)
        for i in range(len(points)):
            first, end = points[i, FIRST], points[i, END]
            above = level > 0 and first <= parent and min(parent + 2 * span, trials) <= end
            if first <= trial and min(trial + span, trials) <= end and not above:
                own = degrees[level, :size]
                add_point(gf, tree[level], own, weight, limit, points[i], discrepancies, powers)


@kernel
def repetition_lists(tables: Tables, schedule: Schedule) -> Lists:
    """Return each frame's list from algebraic decoding of a repetition code, K = 1.

    Each interpolation point then lies on exactly one codeword, and gives a factor by itself.
    """
    gf = tables.gf
    unit = codewords(tables, np.full((1, 1), tables.from_field[1], np.uint16))[0]
    words, starts = np.empty((1, tables.n), np.uint16), np.zeros(len(schedule.starts), np.int64)
    word, used = np.empty(tables.n, np.int32), 0
    for frame in range(len(starts) - 1):
        for point in schedule.points[schedule.starts[frame] : schedule.starts[frame + 1]]:
            if point[FIRST] < point[END]:
                value, own = tables.to_field[point[VALUE]], tables.to_field[unit[point[POSITION]]]
                factor = divide(gf, value, own)
                for j in range(tables.n):
                    word[j] = multiply(gf, tables.to_field[unit[j]], factor)
                words = ensure_capacity(words, used, 1)
                used = add_word(tables, word, words, starts[frame], used)
        starts[frame + 1] = used
    return Lists(words[:used], starts)
