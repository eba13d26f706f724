"""The tuned algebraic decoder: any schedule of points in, the lists of `reference.py` out.

Trials are the leaves of a binary tree, and a point is interpolated at the highest nodes whose
trials all have it. So T trials cost about log T interpolations [JN, remark after Algorithm 1].
"""

import numpy as np

from ...model.arrays import Elements, Ints
from ...model.code import Code
from ...runtime.jit import inner, kernel
from ..encoder import codewords
from ..field import Tables, divide, multiply, tables_of
from ..lists import Lists, add_word, with_room
from ..multiplicities.schedule import END, FIRST, MULTIPLICITY, POSITION, VALUE, Schedule, cost_of
from ..polynomials import Recurrence, copy, degree_of
from .factorisation import Branches, Quotient, as_fraction, series_roots
from .interpolation import add_point, start_basis
from .reencoding import choose_kept, new_reencoding, reduce_points, restore_word

TRIALS, MOST, TOP, KEPT, LIMIT, CONSTRAINTS = range(6)


@kernel
def frame_sizes(gf: Tables, schedule: Schedule) -> Ints:
    """Each frame's trials, largest multiplicity, Z-degree, kept positions, bound on the weighted
    degree, and constraints that are left to interpolate. K must exceed 1."""
    sizes, change = np.zeros((len(schedule.starts) - 1, 6), np.int64), new_reencoding(gf.n)
    changes = np.zeros(2 * gf.n + 2, np.int64)
    for frame in range(len(sizes)):
        points = schedule.points[schedule.starts[frame] : schedule.starts[frame + 1]]
        trials = most = 0
        for i in range(len(points)):
            if points[i, FIRST] < points[i, END]:
                trials, most = max(trials, points[i, END]), max(most, points[i, MULTIPLICITY])
                changes[points[i, FIRST]] += cost_of(points[i, MULTIPLICITY], False)
                changes[points[i, END]] -= cost_of(points[i, MULTIPLICITY], False)
        running = cost = 0
        for trial in range(trials + 1):
            running, changes[trial] = running + changes[trial], 0
            cost = max(cost, running)
        top = max(int(np.sqrt(2 * cost / (gf.k - 1))) - 2, 0)  # `list_size`, from just below
        while (top + 1) * (top + 2) // 2 * (gf.k - 1) <= cost:
            top += 1
        kept = choose_kept(gf, points, trials, most, change)
        threshold = (2 * cost + top * (top + 1) * (gf.k - 1)) // (2 * top + 2)
        size = sizes[frame]
        size[TRIALS], size[MOST], size[TOP], size[KEPT] = trials, most, top, kept
        size[LIMIT], size[CONSTRAINTS] = threshold - most * kept, cost - kept * cost_of(most, False)
    return sizes


@inner
def _depth(trials: int) -> int:
    depth = 0
    while 1 << depth < trials:
        depth += 1
    return depth


@kernel
def algebraic_lists(gf: Tables, schedule: Schedule, sizes: Ints) -> Lists:
    """The lists of a schedule, given its `frame_sizes`."""
    levels = rows = width = terms = most = count = 1
    for frame in range(len(sizes)):
        size = sizes[frame]
        levels, rows = max(levels, _depth(size[TRIALS]) + 1), max(rows, size[TOP] + 1)
        own_width = size[LIMIT] + size[TOP] + 1
        width, most = max(width, own_width), max(most, size[MOST])
        terms = max(terms, 2 * min(own_width, size[KEPT]) + gf.k - size[KEPT])
        count = max(count, schedule.starts[frame + 1] - schedule.starts[frame])
    change, reduced = new_reencoding(gf.n), np.empty((count, 5), np.int32)
    bases = np.empty(levels * rows * rows * width, np.int32)
    degrees, powers = np.empty((levels, rows), np.int32), np.empty(width, np.int32)
    misses = np.empty((rows, most, rows), np.int32)
    each_root = np.empty(rows, np.int32)
    branches = Branches(
        np.empty((rows, rows, rows * terms + 1), np.int32),
        np.empty((rows, terms), np.int32),
        each_root.copy(),
        each_root.copy(),
        each_root.copy(),
    )
    row, word = np.empty(width + rows * terms + 1, np.int32), np.empty(gf.n, np.int32)
    recurrence = Recurrence(row.copy(), row.copy(), row.copy())
    root = Quotient(recurrence, row.copy(), row.copy(), row.copy(), row.copy())

    words, starts = np.empty((len(sizes), gf.n), np.uint16), np.zeros(len(sizes) + 1, np.int64)
    used = 0
    for frame in range(len(sizes)):
        size = sizes[frame]
        trials, top, kept, limit = size[TRIALS], size[TOP], size[KEPT], size[LIMIT]
        depth, weight, width = _depth(trials), gf.k - 1 - kept, limit + top + 1
        points = schedule.points[schedule.starts[frame] : schedule.starts[frame + 1]]
        choose_kept(gf, points, trials, size[MOST], change)
        left = reduced[: reduce_points(gf, points, change, reduced)]
        shape = (depth + 1, top + 1, top + 1, width)
        tree = bases[: (depth + 1) * (top + 1) ** 2 * width].reshape(shape)
        start_basis(gf, tree[0], degrees[0, : top + 1], change.kept, size[MOST], limit)
        words = with_room(words, used, trials * top + 1)
        for trial in range(trials):
            _descend(gf, tree, degrees, weight, limit, left, trial, trials, misses, powers)
            least = 0
            for p in range(top + 1):
                least = p if degrees[depth, p] < degrees[depth, least] else least
            q = tree[depth, least]
            rows = top + 1
            while degree_of(q[rows - 1]) < 0:
                rows -= 1
            # Λ divides the leading coefficient, as the denominator of any rational root does.
            terms = 2 * min(degree_of(q[rows - 1]), kept) + weight + 1
            for i in range(series_roots(gf, q[:rows], terms, branches) if rows > 1 else 0):
                degree = as_fraction(gf, q[:rows], branches.series[i, :terms], weight, root)
                omega = root.omega[: degree + weight + 1]
                locator = recurrence.coefficients[: degree + 1]
                if degree >= 0 and restore_word(gf, change, kept, omega, locator, word):
                    used = add_word(gf, word, words, starts[frame], used)
        starts[frame + 1] = used
    return Lists(words[:used], starts)


def first_use() -> None:
    """Decode no frames, which compiles the kernels."""
    gf, schedule = (
        tables_of(Code(3, 2)),
        Schedule(np.empty((0, 5), np.int32), np.zeros(1, np.int64)),
    )
    algebraic_lists(gf, schedule, frame_sizes(gf, schedule))


@inner
def _descend(
    gf: Tables,
    tree: Elements,
    degrees: Elements,
    weight: int,
    limit: int,
    points: Elements,
    trial: int,
    trials: int,
    misses: Elements,
    powers: Elements,
) -> None:
    """Build the nodes that start at this trial, down to its leaf."""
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
                add_point(gf, tree[level], own, weight, limit, points[i], misses, powers)


@kernel
def repetition_lists(gf: Tables, schedule: Schedule) -> Lists:
    """For K = 1, where each point lies on exactly one codeword, and is a factor by itself."""
    unit = codewords(gf, np.full((1, 1), gf.to_wire[1], np.uint16))[0]
    words, starts = np.empty((1, gf.n), np.uint16), np.zeros(len(schedule.starts), np.int64)
    word, used = np.empty(gf.n, np.int32), 0
    for frame in range(len(starts) - 1):
        for point in schedule.points[schedule.starts[frame] : schedule.starts[frame + 1]]:
            if point[FIRST] < point[END]:
                factor = divide(gf, gf.to_field[point[VALUE]], gf.to_field[unit[point[POSITION]]])
                for j in range(gf.n):
                    word[j] = multiply(gf, gf.to_field[unit[j]], factor)
                words = with_room(words, used, 1)
                used = add_word(gf, word, words, starts[frame], used)
        starts[frame + 1] = used
    return Lists(words[:used], starts)
