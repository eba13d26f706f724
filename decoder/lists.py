"""The lists of codewords that a decoder finds, and the selection of the most likely codeword."""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Elements, Flags, Floats, Ints, Symbols
from ..runtime.jit import inner, kernel
from .field import Tables
from .reliability import INFINITE_LLR, build_heap, next_least_reliable, read_symbols

STATUSES = ("ok", "failed", "ambiguous", "doubtful")
OK, FAILED, AMBIGUOUS, DOUBTFUL = range(4)


class Lists(NamedTuple):
    """The decoded lists of several frames, stored in one array.

    The distinct codewords of frame i are words[starts[i]:starts[i+1]].
    """

    words: Symbols
    starts: Ints

    @property
    def frame_indices(self) -> Ints:
        """The index of the frame to which each listed codeword belongs."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def select(self, kept: Flags) -> "Lists":
        """Return the decoded lists with only the codewords for which `kept` is true."""
        return Lists(self.words[kept], np.append(0, np.cumsum(kept))[self.starts])

    def union(self, other: "Lists", frames: Ints) -> "Lists":
        """Return the lists with the codewords of `other` added, whose frames have these indices."""
        owners = np.append(self.frame_indices, frames[other.frame_indices])
        words = np.vstack([self.words, other.words])
        keys = zip(owners.tolist(), map(np.ndarray.tobytes, words), strict=True)
        distinct = {key: row for row, key in enumerate(keys)}
        rows = np.array([distinct[key] for key in sorted(distinct)], np.int64)
        return Lists(words[rows], np.searchsorted(owners[rows], np.arange(len(self.starts))))

    def contains(self, words: Symbols) -> Flags:
        """Return whether each frame's decoded list contains that frame's codeword in `words`."""
        matches = (self.words == words[self.frame_indices]).all(axis=1)
        return np.diff(self.select(matches).starts) > 0


@kernel
def ensure_capacity(words: Symbols, used: int, more: int) -> Symbols:
    """Return the codeword buffer `words`, enlarged if `more` rows do not fit after row `used`.

    A copy has twice the rows needed, so copying is rare.
    """
    if used + more <= len(words):
        return words
    longer = np.empty((2 * (used + more), words.shape[1]), np.uint16)
    for row in range(used):
        for j in range(words.shape[1]):
            longer[row, j] = words[row, j]
    return longer


@inner
def add_word(tables: Tables, word: Elements, words: Symbols, first: int, used: int) -> int:
    """Append a codeword to the list buffer `words`, unless it is already in words[first:used].

    Return the new number of used rows.
    """
    for j in range(tables.n):
        words[used, j] = tables.from_field[np.uint64(word[j])]
    for row in range(first, used):
        if _first_difference(words[row], words[used]) == tables.n:
            return used
    return used + 1


@inner
def _first_difference(first: Symbols, second: Symbols) -> int:
    for j in range(len(first)):
        if first[j] != second[j]:
            return j
    return len(first)


@inner
def _analog_weight(word: Symbols, hard: Elements, llrs: Floats, m: int) -> float:
    """Return the sum of |LLR| over the bits where `word` contradicts the hard decisions.

    The most likely word has the smallest sum.
    """
    total = 0.0
    for j in range(len(word)):
        if word[j] != hard[j]:
            for bit in range(m):
                if (word[j] ^ hard[j]) >> (m - 1 - bit) & 1:
                    total += min(abs(llrs[j * m + bit]), INFINITE_LLR)
    return total


@kernel
def select_most_likely(tables: Tables, lists: Lists, llrs: Floats) -> tuple[Symbols, Ints]:
    """Return the most likely codeword on each frame's list, and each frame's status.

    A tie goes to the first codeword in lexicographic order. A frame with an empty list gets its
    hard decisions.
    """
    chosen, status = np.empty((len(llrs), tables.n), np.uint16), np.empty(len(llrs), np.int64)
    hard, reliabilities = np.empty(tables.n, np.int32), np.empty(tables.n)
    for frame in range(len(llrs)):
        best, end = lists.starts[frame], lists.starts[frame + 1]
        status[frame] = OK if best < end else FAILED
        if end != best + 1:
            read_symbols(llrs[frame], tables.m, hard, reliabilities)
        for row in range(best + 1, end):
            word, competitor = lists.words[row], lists.words[best]
            advantage = _analog_weight(competitor, hard, llrs[frame], tables.m) - _analog_weight(
                word, hard, llrs[frame], tables.m
            )
            j = _first_difference(word, competitor)
            if advantage >= 0:
                status[frame] = OK if advantage > 0 else AMBIGUOUS
                best = row if advantage > 0 or word[j] < competitor[j] else best
        for j in range(tables.n):
            chosen[frame, j] = lists.words[best, j] if best < end else hard[j]
    return chosen, status


@kernel
def is_maximum_likelihood(
    tables: Tables, words: Symbols, frame_indices: Ints, llrs: Floats
) -> Flags:
    """Return whether each codeword is provably more likely than all others, given its frame.

    The test is Taipale and Pursley's. Any competitor differs from the codeword in at least N-K+1
    symbols. If the codeword contradicts e hard-decision symbols, the competitor contradicts at
    least N-K+1-e others, and each of those adds at least the reliability of its least reliable bit.
    """
    sure = np.empty(len(words), np.bool_)
    hard = np.empty(tables.n, np.int32)
    reliabilities = np.empty(tables.n)
    heap = np.empty(tables.n, np.int32)
    for row in range(len(words)):
        read_symbols(llrs[frame_indices[row]], tables.m, hard, reliabilities)
        # The factor is a margin against rounding errors.
        own = _analog_weight(words[row], hard, llrs[frame_indices[row]], tables.m) * (1 + 1e-9)
        others = tables.n - tables.k + 1
        for j in range(tables.n):
            if words[row, j] != hard[j]:
                reliabilities[j] = np.inf
                others -= 1
        build_heap(reliabilities, heap)
        competitor, taken = 0.0, 0
        while taken < others and competitor <= own:
            competitor += reliabilities[next_least_reliable(reliabilities, heap, taken)]
            taken += 1
        sure[row] = competitor > own
    return sure
