"""Hard decisions, and the ordering of symbols and bits from the least reliable upwards."""

import functools

import numpy as np

from ..model.arrays import Elements, Floats, Ints, Symbols
from ..runtime.jit import inner, kernel

INFINITE_LLR = 1e30  # an |LLR| this large counts as infinite, yet sums of such values stay finite


@inner
def read_symbols(llrs: Floats, m: int, hard: Elements, reliabilities: Floats) -> None:
    """Fill `hard` and `reliabilities` with each symbol's hard decision and smallest |LLR|."""
    for j in range(len(hard)):
        symbol, least, own = 0, INFINITE_LLR, llrs[j * m : j * m + m]
        for bit in range(len(own)):
            symbol = 2 * symbol + (own[bit] < 0)
            least = min(least, abs(own[bit]))
        hard[j], reliabilities[j] = symbol, least


@kernel
def hard_decisions(llrs: Floats, m: int) -> tuple[Symbols, Floats]:
    """Return the hard decision and the smallest |LLR| of each symbol, for each row of `llrs`."""
    shape = (len(llrs), llrs.shape[1] // m)
    hard, reliabilities = np.empty(shape, np.int32), np.empty(shape)
    for frame in range(len(llrs)):
        read_symbols(llrs[frame], m, hard[frame], reliabilities[frame])
    return hard.astype(np.uint16), reliabilities


def guess_zeros(llrs: Floats, m: int) -> tuple[Ints, Floats]:
    """Return the frames in which a soft LLR is 0, by index, and those frames with signs guessed.

    Each guess is a tiny LLR, whose pseudo-random sign depends only on the bit's position. A symbol
    whose LLRs are all 0 stays erased. So do the zeros of a frame whose other bits are all certain,
    as on an erasure channel.
    """
    frames = np.flatnonzero(~llrs.all(axis=1))
    by_symbol = llrs[frames].reshape(len(frames), llrs.shape[1] // m, m)
    is_zero = by_symbol == 0
    guessed = is_zero & ~is_zero.all(axis=2, keepdims=True)
    is_soft = (~is_zero & (np.abs(by_symbol) < INFINITE_LLR)).any(axis=(1, 2))
    kept = is_soft & guessed.any(axis=(1, 2))
    guesses = _guesses(llrs.shape[1]).reshape(-1, m)
    result = np.where(guessed[kept], guesses, by_symbol[kept])
    return frames[kept], result.reshape(-1, llrs.shape[1])


@functools.lru_cache(maxsize=8)
def _guesses(bits: int) -> Floats:
    return np.where(np.random.default_rng(0).random(bits) < 0.5, -1e-100, 1e-100)


# A decoder needs only the few least reliable positions, so a heap replaces a full sort. A tie goes
# to the earlier position, which makes every result the same on every machine.
@inner
def build_heap(values: Floats, heap: Elements) -> None:
    """Build a min-heap of the indices of `values`.

    `next_least_reliable` and `next_least_reliable_bit` then take positions from the heap.
    """
    for i in range(len(values)):
        heap[i] = i
    for i in range(len(values) // 2 - 1, -1, -1):
        _sift(values, heap, i, len(values))


@inner
def next_least_reliable(values: Floats, heap: Elements, taken: int) -> int:
    """Pop the index of the least reliability left in a heap. `taken` counts the earlier pops."""
    least, size = int(heap[0]), len(values) - taken - 1
    heap[0] = heap[size]
    _sift(values, heap, 0, size)
    return least


@inner
def next_least_reliable_bit(
    llrs: Floats, m: int, reliabilities: Floats, heap: Elements, masks: Elements
) -> int:
    """Take the least reliable remaining bit and return its index. The bit must not be certain.

    `heap` orders the symbols, and `masks` marks the bits already taken from each symbol.
    `reliabilities` is updated to cover only the remaining bits, so reliabilities[heap[0]] is the
    reliability of the next bit.
    """
    j, found, following = heap[0], -1, INFINITE_LLR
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
