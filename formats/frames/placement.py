"""Weigh the evidence that a block starts at a given bit of a stream.

Evidence is given as a log false-alarm probability: that noise would fit as well. A marker's value
adds to its block's value, and the lowest sum fits best. A shifted word of a cyclic code decodes
too, with about one more correction for each symbol of shift, so shifted positions are compared too.
Two markers are in rhythm if they are a whole number of periods apart.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from ...model.code import Code
from .correlator import MarkerCorrelator
from .framing import Framing
from .source import BLOCK_VALUES
from .window import StreamWindow

LOG_CONVINCING = math.log(1e-4)  # a block that decodes so well is no noise: 8 errors at t = 8
_LOG_IN_RHYTHM = math.log(1e-3)  # the odds of a pause of one given length, against no pause
_LOG_MARGIN = math.log(100)  # the odds by which a place must beat each of its shifts
# Data can hold a copy of the marker, so no marker outweighs about three corrections fewer.
_LOG_DECISIVE = math.log(1e-12)
_MOST_SHIFTS = 128  # in symbols, to either side
_NEAREST_SHIFTS = 2


class Trials(NamedTuple):
    """What BM finds in each of some blocks.

    `log_false_decoding` is the log probability that noise decodes as well. A block `is_idle` if it
    decodes to a repeating pattern. A shifted block `has_corrected_end`.
    """

    log_false_decoding: Floats
    is_idle: Flags
    has_corrected_end: Flags


class TrialDecoder(Protocol):
    """The decoding that a synchroniser needs. Each row of `blocks` has the LLRs of one block."""

    def try_bm(self, blocks: Floats) -> Trials:
        """Return what BM finds in each block."""

    def decodes(self, blocks: Floats) -> Flags:
        """Return whether the user's decoder gives each block a frame that is ok."""


class Place(NamedTuple):
    """A position at which a marker and its blocks may start, with the evidence for that position.

    `log_marker` is for a marker here, and `log_following` for one a period later; 0 means none.
    `is_idle` means that the blocks decode to a repeating pattern, such as a preamble, which is no
    evidence. The frames of a place that `is_doubtful` are never ok.
    """

    start: int
    polarity: float
    log_marker: float = 0.0
    log_following: float = 0.0
    log_blocks: float = 0.0
    every_block_decodes: bool = False
    is_idle: bool = False
    has_corrected_end: bool = False
    is_doubtful: bool = False
    repeats: int = 1  # the place stands for so many markers, each a period after the last

    @property
    def decodes(self) -> bool:
        """Whether BM decodes the blocks too well for noise."""
        return self.log_blocks <= LOG_CONVINCING


class Placement:
    """The evidence of markers, of decoding and of the stream's rhythm, for any place of a stream.

    A block that is shifted by more than `slack` bits is beyond BM's radius. Places that are within
    `reach` bits of each other are rivals for one block.
    """

    def __init__(self, code: Code, framing: Framing, stream: StreamWindow, decoder: TrialDecoder):
        self._stream, self._decoder, self._symbol_bits = stream, decoder, code.m
        self.correlator = MarkerCorrelator(framing.marker_signs(code.m))
        self.period, self.marker_length = framing.period(code), framing.marker_length
        self.block_bits = framing.interleave * code.bits
        self._most_shifts = min(framing.interleave * max(code.redundancy // 2, 1), _MOST_SHIFTS)
        self.slack = min(self._most_shifts * code.m, self.block_bits // 2)
        self.reach = min(self.marker_length + self.slack, self.period // 2)

    def field(self, start: int) -> Floats:
        """Return the LLRs that a marker at `start` would cover."""
        return self._stream.read(start, self.marker_length)

    def fields(self, start: int, count: int) -> Floats:
        """Return the LLRs that `count` markers in rhythm would cover, one marker a row."""
        llrs = self._stream.read(start, (count - 1) * self.period + self.marker_length)
        return np.lib.stride_tricks.sliding_window_view(llrs, self.marker_length)[:: self.period]

    def is_clear(self, start: int) -> bool:
        """Return whether a marker at `start` has too few wrong bits to be a misaligned marker."""
        return bool(self.correlator.unmistakable_polarities(self.field(start)))

    def log_markers(self, start: int, count: int) -> Floats:
        """Return the evidence for a marker at each of `count` bits from `start` on."""
        return self.correlator.log_chances(self._stream.read(start, count + self.marker_length - 1))

    def is_last(self, start: int) -> bool:
        """Return whether the stream ends with the blocks at `start`, but for a byte's padding."""
        end = start + self.period
        return self._stream.reaches(end) and not self._stream.reaches(end + 8)

    def blocks(self, start: int, polarity: float, repeats: int = 1) -> Floats:
        """Return the blocks after a marker at `start`, one a row, with the polarity corrected."""
        periods = self._stream.read(start, repeats * self.period).reshape(repeats, -1)
        llrs = periods[:, self.marker_length :].reshape(-1, self.block_bits)
        return llrs if polarity > 0 else -llrs

    def weigh(self, starts: Ints | Sequence[int], polarity: float | None = None) -> list[Place]:
        """Return the places at these rising starts, with this polarity or else their markers'."""
        starts, places = np.asarray(starts), []
        size = max(BLOCK_VALUES // self.period, 1)
        for batch in (starts[first : first + size] for first in range(0, len(starts), size)):
            low, span = int(batch[0]), int(batch[-1] - batch[0]) + 1
            own, following = (
                self.log_markers(low + later, span)[batch - low].tolist()
                for later in (0, self.period)
            )
            heads = [
                (start, polarity or self.correlator.polarity(self.field(start)))
                for start in batch.tolist()
            ]
            found = self._decoder.try_bm(np.vstack([self.blocks(*h) for h in heads]))
            logs, idle, corrected = (each.reshape(len(batch), -1) for each in found)
            # A block that the stream's end cuts could decode by erasures, however it is shifted.
            ends = batch[:, None] + self.period - self.block_bits * np.arange(logs.shape[1])[::-1]
            logs = logs * (ends <= self._stream.length)
            totals, every = logs.sum(axis=1), logs.max(axis=1) <= LOG_CONVINCING
            is_idle = idle.any(axis=1) & (totals > LOG_CONVINCING)
            columns = zip(
                own, following, totals, every, is_idle, corrected.max(axis=1), strict=True
            )
            places += [Place(*head, *rest) for head, rest in zip(heads, columns, strict=True)]
        return places

    def score(self, place: Place, before: Place | None, after: Place | None = None) -> float:
        """Return the evidence for a place against its rivals, between these neighbouring blocks.

        The next marker is common to all the rivals, so only its spacing is scored.
        """
        follows, precedes = (
            each is not None and not (place.start - each.start) % self.period
            for each in (before, after)
        )
        if after is None or after.start > place.start + self.period + self.slack:
            precedes = precedes or place.log_following < 0
        return (
            self.log_damaged_marker(place)
            + place.log_blocks
            + (follows + precedes) * _LOG_IN_RHYTHM
        )

    def log_damaged_marker(self, place: Place) -> float:
        """Return the evidence of a place's marker, however many of the marker's bits are wrong."""
        return self.correlator.log_chance_upright(place.polarity * self.field(place.start))

    def beats_its_shifts(self, place: Place, before: Place | None, after: Place | None) -> bool:
        """Return whether a place is clearly likelier than every shift of that place.

        Randomised constant data decodes when shifted by any number of bits, not only by symbols.
        """
        if not place.decodes and place.log_marker == self.correlator.log_exact:
            return True  # a shift that decodes would have lost its marker beside an exact copy
        is_clear = self.is_clear(place.start)
        if is_clear and place.every_block_decodes and not place.has_corrected_end:
            return True
        rivals = self._shifts(place, _NEAREST_SHIFTS)
        if any(each.log_blocks <= place.log_blocks for each in rivals):
            rivals = self._shifts(place, self._most_shifts)
        rivals += self._shifts_into_rhythm(place, before)
        if not is_clear:
            bits = np.arange(1 - self._symbol_bits, self._symbol_bits)
            rivals += self.weigh(place.start + bits[bits != 0])
        limit = self.score(place, before, after) + _LOG_MARGIN
        return not any(
            self.score(each, before, after) < limit
            or each.log_blocks < place.log_blocks + _LOG_DECISIVE
            # The block has lost or gained symbols, if it fits better before the next marker.
            or (each.log_following < place.log_following and each.log_blocks < place.log_blocks)
            for each in rivals
            if each.decodes and place.log_blocks >= each.log_blocks + _LOG_DECISIVE
        )

    def _shifts(self, place: Place, most: int) -> list[Place]:
        symbols = np.delete(np.arange(-most, most + 1), most)
        return self.weigh(place.start + self._symbol_bits * symbols, place.polarity)

    def _shifts_into_rhythm(self, place: Place, before: Place | None) -> list[Place]:
        """Return the nearby places that are in rhythm with the last block or a next marker."""
        low, count = place.start - self.reach, 2 * self.reach + 1
        in_rhythm = self.log_markers(low + self.period, count) < 0
        if before:
            in_rhythm |= (np.arange(low, low + count) - before.start) % self.period == 0
        in_rhythm[self.reach] = False
        return self.weigh(low + np.flatnonzero(in_rhythm), place.polarity)
