"""Hard decisions, and positions in order of rising reliability."""

import numpy as np

from ..model.arrays import Elements, Floats, Symbols
from ..runtime.jit import inner, kernel

CERTAIN = 1e30  # an LLR of this size or more counts as infinite; sums of such stay finite


@inner
def read_symbols(llrs: Floats, m: int, hard: Elements, reliabilities: Floats) -> None:
    """Each symbol's hard decision, and the reliability of its weakest bit."""
    for j in range(len(hard)):
        symbol, least, own = 0, CERTAIN, llrs[j * m : j * m + m]
        for bit in range(len(own)):
            symbol = 2 * symbol + (own[bit] < 0)
            least = min(least, abs(own[bit]))
        hard[j], reliabilities[j] = symbol, least


@kernel
def hard_decisions(llrs: Floats, m: int) -> tuple[Symbols, Floats]:
    """`read_symbols` for each row."""
    shape = (len(llrs), llrs.shape[1] // m)
    hard, reliabilities = np.empty(shape, np.int32), np.empty(shape)
    for frame in range(len(llrs)):
        read_symbols(llrs[frame], m, hard[frame], reliabilities[frame])
    return hard.astype(np.uint16), reliabilities


# A decoder needs only the first few of the order, so it is a heap. Of equals the earlier comes
# first, which makes every result the same on every machine.
@inner
def start_order(values: Floats, heap: Elements) -> None:
    """Prepare for `next_least_reliable`, or for `next_weakest_bit`."""
    for i in range(len(values)):
        heap[i] = i
    for i in range(len(values) // 2 - 1, -1, -1):
        _sift(values, heap, i, len(values))


@inner
def next_least_reliable(values: Floats, heap: Elements, taken: int) -> int:
    """The index of the least value that is left after `taken` calls."""
    least, size = int(heap[0]), len(values) - taken - 1
    heap[0] = heap[size]
    _sift(values, heap, 0, size)
    return least


@inner
def next_weakest_bit(
    llrs: Floats, m: int, reliabilities: Floats, heap: Elements, masks: Elements
) -> int:
    """The index of the least reliable bit that is left, which must not be certain.

    The heap is that of the symbols, and `masks` marks their bits that are taken. `reliabilities`
    follows the bits that are left, so reliabilities[heap[0]] is the reliability of the next.
    """
    j, found, following = heap[0], -1, CERTAIN
    for bit in range(m):
        if not masks[j] >> bit & 1:
            size = abs(llrs[j * m + bit])
            if found < 0 and size == reliabilities[j]:
                found = bit
            else:
                following = min(following, size)
    masks[j] |= 1 << found
    reliabilities[j] = following
    _sift(reliabilities, heap, 0, len(reliabilities))
    return int(j * m + found)


@inner
def _sift(values: Floats, heap: Elements, place: int, size: int) -> None:
    moving = heap[place]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += _before(values, heap[min(child + 1, size - 1)], heap[child])
        if _before(values, moving, heap[child]):
            break
        heap[place], place = heap[child], child
    heap[place] = moving


@inner
def _before(values: Floats, i: int, j: int) -> bool:
    first, second = values[np.uint64(i)], values[np.uint64(j)]
    return bool((first < second) | ((first == second) & (i < j)))
