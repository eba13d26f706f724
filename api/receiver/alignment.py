"""Warn of frames that do not start where the codewords start, in a stream read without markers.

A word of a cyclic code that is shifted by a few symbols decodes without fault, to a wrong message.
"""

import math

import numpy as np
from scipy import special

from ...formats.frames.correlator import MarkerCorrelator
from ...formats.frames.framing import Framing
from ...model.arrays import Flags, Floats, Symbols
from ...model.code import Code
from ...model.errors import warn
from ...model.frame_options import MARKERS
from ...results.frames import Decoded

FALSE_ALARM = 2e-5  # about the probability that a test warns of a stream that is aligned
_SEARCHED_BITS = 2**19  # markers are looked for at the start of a stream only
# Data that is not random often comes within 7 wrong bits of a marker, and seldom within 3.
_LOG_NEAR = math.log(1e-5)


def has_corrected_end(hard: Symbols, decoded: Symbols) -> Flags:
    """Return whether one of each word's first two or last two symbols was corrected."""
    ends = np.array([0, 1, -2, -1]) % hard.shape[1]
    return np.asarray((hard[:, ends] != decoded[:, ends]).any(axis=1))


class AlignmentCheck:
    """The evidence for a sync marker left in a stream, and for frames that are shifted."""

    def __init__(self, code: Code, framing: Framing):
        self._code, self._framing = code, framing
        self._start = np.empty(0)  # the first LLRs of the stream
        self._ends = np.empty((0, 4), np.uint16)  # the end symbols of the last two blocks
        self._is_aligned = True  # every frame is ok, and has no correction where a shift would show
        self._blocks = self._corrected = self._spilled = self._first_spilled = 0

    def add(self, blocks: Floats, result: Decoded) -> None:
        """Add the LLRs of the next blocks, and the decoded frames of those blocks."""
        hard, decoded = result.hard_decisions, result.codewords
        assert hard is not None
        if len(self._start) < _SEARCHED_BITS:
            self._start = np.append(self._start, blocks.ravel()[:_SEARCHED_BITS])
        may_be_shifted = (result.status != "ok") | has_corrected_end(hard, decoded)
        self._is_aligned &= not may_be_shifted.any()
        depth = self._framing.interleave
        edges = [hard[::depth, 0], decoded[::depth, 0]]
        edges += [hard[depth - 1 :: depth, -1], decoded[depth - 1 :: depth, -1]]
        ends = np.vstack([self._ends, np.column_stack(edges)])
        hard_first, first, hard_last, last = ends.T
        # The symbol that a shift pushes out of a block turns up at the near end of the next or the
        # previous block, and the decoder restores that symbol at the block's other end.
        late = (first[:-1] != hard_first[:-1]) & (first[:-1] == hard_first[1:])
        early = (last[1:] != hard_last[1:]) & (last[1:] == hard_last[:-1])
        # A shift lasts, which tells a shift from an error in a symbol that all frames share.
        spilled = np.flatnonzero((late[:-1] & late[1:]) | (early[:-1] & early[1:]))
        if len(spilled) and not self._spilled:
            self._first_spilled = (self._blocks - len(self._ends) + int(spilled[0])) * depth
        self._spilled += len(spilled)
        self._corrected += int(np.count_nonzero(hard != decoded))
        self._blocks, self._ends = self._blocks + len(blocks), ends[-2:]

    def warn(self) -> None:
        """Warn if the stream has a standard's sync marker, or else if frames are shifted."""
        for name in () if self._is_aligned else MARKERS:
            if (position := self._marker_position(name)) is not None:
                return warn(
                    f"the sync marker of {name.upper()} stands at bit {position}, so the frames "
                    f"are shifted, and even an ok frame is wrong: give `sync='{name}'`"
                )
        if self._spilled:
            rate = self._corrected / (self._blocks * self._framing.interleave * self._code.n)
            if special.gammainc(self._spilled, 2 * self._blocks * rate**2) < FALSE_ALARM:
                warn(
                    f"from about frame {self._first_spilled} on, frames seem shifted by a few "
                    "symbols, so even an ok frame is wrong: start the stream at a frame, look "
                    "for lost values, or give `sync=`"
                )
        return None

    def _marker_position(self, name: str) -> int | None:
        order = self._framing.bit_order if self._code.m == 8 else "msb"
        marker = Framing(sync=name, bit_order=order).marker_signs(8)
        chances = MarkerCorrelator(marker).log_chances(self._start[:_SEARCHED_BITS])
        # The nearer the start, the fewer chances has noise had, and the more bits may be wrong.
        near = np.flatnonzero(chances < _LOG_NEAR)
        evidence = chances[near] + np.log1p(near)
        rare = evidence < math.log(0.01)
        found = evidence[rare].sum() < math.log(FALSE_ALARM)
        return int(near[evidence.argmin()]) if found else None
