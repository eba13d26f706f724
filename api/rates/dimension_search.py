"""Searches over the dimension K, for functions whose every value is slow to calculate."""

from collections.abc import Callable

from ...runtime.work import WorkMeter, measuring_work

# While a search has done less work than this, it looks at every K, and needs no assumption.
_EXHAUSTIVE_WORK = 1_500_000_000
_SURELY_PAST = 8  # so many K in a row, all worse than the best, end a slow search on that side


def last_that_meets(meets: Callable[[int], bool], start: int, most: int) -> int:
    """Return the largest K up to `most` that meets a target, or 0. Every smaller K must meet too.

    The search doubles its steps away from `start`, and then bisects.

    >>> [last_that_meets(lambda k: k <= last, 50, 99) for last in (0, 7, 50, 77, 200)]
    [0, 7, 50, 77, 99]
    """
    low, high, k, step = 0, most + 1, min(max(start, 1), most), 1
    while high - low > 1:
        low, high = (k, high) if meets(k) else (low, k)
        k, step = k + step if k == low else k - step, 2 * step
        if not low < k < high:
            k, step = (low + high) // 2, most
    return low


def least(is_better: Callable[[int], bool], start: int, most: int, thorough: bool = True) -> None:
    """Offer K from 1 to `most` to `is_better`, until the best K is sure to have been offered.

    `is_better` says whether a K beats all those offered before. Apart from a ripple, such as that
    between odd and even parity, the quality must rise and then fall with K. Unless
    `thorough`, a slow search ends at the first local optimum.
    """
    with measuring_work() as meter:
        _scan(is_better, _climb(is_better, start, most), most, _SURELY_PAST * thorough, meter)


def _climb(is_better: Callable[[int], bool], start: int, most: int) -> int:
    is_better(best := start)
    for direction in (2, -2):
        step = 2 * direction
        while abs(step) >= 2:
            if 1 <= best + step <= most and is_better(best + step):
                best, step = best + step, 2 * step
            else:
                step = step // 2 if step % 4 == 0 else 0
    return best


def _scan(
    is_better: Callable[[int], bool], best: int, most: int, patience: int, meter: WorkMeter
) -> None:
    edges = {1: best, -1: best}
    while sides := [
        side
        for side, edge in edges.items()
        if 1 <= edge + side <= most
        and (abs(edge - best) < patience or meter.operations < _EXHAUSTIVE_WORK)
    ]:
        for side in sides:
            edges[side] += side
            best = edges[side] if is_better(edges[side]) else best
