"""Hold the recent part of a long stream of LLRs, which is sliced by bit position."""

from collections.abc import Iterator

import numpy as np

from ...model.arrays import Floats
from ...model.errors import InputError


class StreamWindow:
    """A stream of LLRs that reads ahead as far as it is asked, and forgets the bits before `first`.

    `length` counts the bits that have been read. `error` is the bad value that ended the stream.
    """

    def __init__(self, pieces: Iterator[Floats]):
        self._pieces, self._llrs = pieces, np.empty(0)
        self.first = self.length = 0
        self.error: InputError | None = None

    def reaches(self, stop: int) -> bool:
        """Return whether the stream has at least `stop` bits."""
        if self.length < stop:
            parts = [self._llrs[max(self.first - (self.length - len(self._llrs)), 0) :]]
            while self.length < stop and (piece := self._next_piece()) is not None:
                parts.append(piece.ravel())
                self.length += piece.size
            self._llrs = np.concatenate(parts) if len(parts) > 1 else parts[0]
        return self.length >= stop

    def read(self, start: int, count: int) -> Floats:
        """Return `count` LLRs from `start` on, with 0 for a bit outside the window."""
        is_whole = self.reaches(start + count) and start >= self.first
        offset = self.length - len(self._llrs)
        if is_whole:
            return self._llrs[start - offset : start - offset + count]
        llrs, low, high = np.zeros(count), max(start, self.first), min(start + count, self.length)
        if low < high:
            llrs[low - start : high - start] = self._llrs[low - offset : high - offset]
        return llrs

    def _next_piece(self) -> Floats | None:
        try:
            return next(self._pieces, None)
        except InputError as error:  # the blocks before a bad value are still decoded
            self.error = error
            return None
