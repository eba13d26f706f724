"""Cut a stream of LLRs into the blocks that follow sync markers, at any bit and in either polarity.

A marker is searched for until a place is firm: all its blocks decode, or markers stand a period
before and after. The flywheel then fills the stretch since the last firm place, and of the places
that overlap, the one that decodes best is kept. In a steady stream only the markers are checked.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model import limits
from ...model.arrays import Flags, Floats
from ...model.code import Code
from ...model.errors import InputError
from .flywheel import Flywheel
from .framing import Framing
from .placement import LOG_CONVINCING, BlockTests, Place, Placement
from .source import BLOCK_VALUES
from .spacing import SpacingCheck
from .window import StreamWindow

# Each limit is the logarithm of the largest probability with which noise may pass.
_BY_MARKERS = math.log(1e-6)  # at one bit, by a marker or two in rhythm: 2 wrong bits of 32
_WITH_BLOCK = math.log(1e-9)  # at one bit, by markers together with the decoding of their block
_WITH_BLOCK_IN_PAUSE = math.log(1e-5)  # the same, but anywhere since the last block
_SEARCHED_BITS = 2048  # at a time


class Blocks(NamedTuple):
    """The LLRs of blocks, one block a row, without markers and not inverted.

    A block `is_doubtful` if its place or polarity is in doubt. `lost` counts the blocks that are
    known to be left out before and among these blocks.
    """

    llrs: Floats
    is_doubtful: Flags
    lost: int = 0


class Synchroniser:
    """A frame synchroniser, which asks `tests` to decode only where the markers leave doubt."""

    def __init__(self, code: Code, framing: Framing, pieces: Iterator[Floats], tests: BlockTests):
        self._framing, self._tests, self._stream = framing, tests, StreamWindow(pieces)
        self._placement = Placement(code, framing, self._stream, tests)
        self._flywheel = Flywheel(code, self._placement, tests)
        self._spacing = SpacingCheck(code, framing)
        self._period, self._correlator = self._placement.period, self._placement.correlator
        self._reach = self._placement.reach
        self._lookback = max(limits.FLYWHEEL_BITS, 2 * self._period)
        self._last: Place | None = None  # the last place whose blocks were given out
        self._last_firm: Place | None = None
        self._settled = -self._period  # the flywheel has run up to this bit

    def blocks(self) -> Iterator[Blocks]:
        """Yield the stream's blocks, many at a time."""
        rows, count, lost = self._rows(), 0, 0
        size = max(BLOCK_VALUES // self._placement.block_bits, 1)
        while (batch := list(itertools.islice(rows, size))) or self._spacing.lost_blocks > lost:
            llrs = np.array([each for each, _ in batch]).reshape(-1, self._placement.block_bits)
            is_doubtful = np.array([each for _, each in batch], bool)
            yield Blocks(llrs, is_doubtful, self._spacing.lost_blocks - lost)
            count, lost = count + len(batch), self._spacing.lost_blocks
        self._spacing.warn(self._stream.length)
        if self._stream.error:
            raise self._stream.error
        if not count:
            raise InputError(
                f"the {self._stream.length} bits hold no sync marker {self._framing.sync} with a "
                f"whole block of {self._placement.block_bits} bits after the marker: check "
                "`sync=`, `interleave=`, `input=` and `layout=`"
            )

    def _rows(self) -> Iterator[tuple[Floats, bool]]:
        """Yield the LLRs of each whole block, and whether the block's place is doubtful."""
        bits = self._placement.block_bits
        for place in self._places():
            self._last = place
            self._spacing.add(place.start, place.decodes)
            first = place.start + self._framing.marker_length
            for index, llrs in enumerate(self._placement.blocks(place.start, place.polarity)):
                if not self._stream.reaches(first + (index + 1) * bits):
                    self._spacing.add_cut(first + index * bits, bits, self._stream.length)
                    break
                if first + index * bits >= 0:
                    yield llrs, place.is_doubtful

    def _places(self) -> Iterator[Place]:
        pending: list[Place] = []  # the places with markers since the last firm place
        position = 0
        while self._stream.reaches(position + self._framing.marker_length):
            previous = pending[-1] if pending else self._last
            place, position = self._search(position, previous)
            pending += [place] if place else []
            if place and self._is_firm(place, previous):
                yield from self._settle(pending, place.start + 1, place)
                yield from self._steady_run(place.start + self._period)
                pending, self._last_firm = [], self._last or place
                position = self._last_firm.start + self._period - self._placement.slack
            elif position - self._settled > 2 * self._lookback:
                yield from self._settle(pending, position - self._lookback, None)
                pending = [each for each in pending if each.start >= self._settled]
        yield from self._settle(pending, position, None)

    def _steady_run(self, start: int) -> Iterator[Place]:
        """Yield the places from `start` on, for as long as each lies between two clear markers."""
        polarity_of, field = self._correlator.unmistakable_polarity, self._placement.field
        polarity = polarity_of(field(start))
        while polarity and (following := polarity_of(field(start + self._period))):
            yield Place(start, polarity)
            self._forget_before(start + 1)
            start, polarity = start + self._period, following

    def _forget_before(self, stop: int) -> None:
        self._settled = stop
        self._stream.first = max(stop - 1 - 2 * self._period, 0)

    def _search(self, start: int, previous: Place | None) -> tuple[Place | None, int]:
        """Return the first place with a marker in the next bits, and where the search goes on."""
        placement = self._placement
        markers = np.flatnonzero(placement.log_markers(start, _SEARCHED_BITS + self._reach))
        places = [p for p in placement.weigh(start + markers) if self._is_taken(p, previous)]
        if not places or places[0].start >= start + _SEARCHED_BITS:
            return None, start + _SEARCHED_BITS
        rivals = (each for each in places if each.start <= places[0].start + self._reach)
        best = min(rivals, key=lambda each: self._rank(each, previous, None))
        if best.start > places[0].start:  # a still better rival may follow
            return None, best.start
        is_sure = self._is_no_noise(best, previous) and placement.beats_its_shifts(
            best, previous, None
        )
        return best._replace(is_doubtful=not is_sure), best.start + self._reach + 1

    def _rank(
        self, place: Place, before: Place | None, after: Place | None
    ) -> tuple[bool, bool, float]:
        """Return a key that sorts rival places, with the best place first."""
        score = self._placement.score(place, before, after)
        return not place.every_block_decodes, not place.decodes, score

    def _is_expected(self, place: Place, previous: Place | None) -> bool:
        return place.start == (previous.start + self._period if previous else 0)

    def _has_rare_markers(self, place: Place) -> bool:
        is_rare = place.log_marker + place.log_following <= _BY_MARKERS
        return is_rare and not self._correlator.is_periodic

    def _is_taken(self, place: Place, previous: Place | None) -> bool:
        return place.decodes or self._is_expected(place, previous) or self._has_rare_markers(place)

    def _is_no_noise(self, place: Place, previous: Place | None) -> bool:
        """Return whether noise, or a preamble after noise, is unlikely to have given this place."""
        is_expected = self._is_expected(place, previous)
        if place.is_idle:
            is_clear = is_expected or place.log_marker <= _BY_MARKERS
            following = self._placement.field(place.start + self._period)
            is_closed = self._placement.is_last(place.start) or bool(
                self._correlator.unmistakable_polarity(following)
            )
            is_exact = place.log_marker == self._correlator.log_exact
            return not self._correlator.is_periodic and (is_exact or (is_clear and is_closed))
        pause = max(place.start - (previous.start + self._period if previous else 0), 1)
        limit = max(_WITH_BLOCK, _WITH_BLOCK_IN_PAUSE - math.log(pause))
        evidence = place.log_marker + place.log_following + place.log_blocks
        if is_expected or self._has_rare_markers(place) or evidence <= limit:
            return True
        beside = [place.start - self._period, place.start + self._period]
        return any(each.decodes for each in self._placement.weigh(beside, place.polarity))

    def _is_firm(self, place: Place, previous: Place | None) -> bool:
        # Data that repeats in every block can imitate markers in rhythm, so only decoding starts
        # a steady run, unless the code is too weak for that or the stream starts with a marker.
        may_go_on = previous is self._last_firm or self._flywheel.is_weak
        is_followed = place.log_following <= max(_BY_MARKERS, self._correlator.log_exact)
        in_rhythm = self._is_expected(place, previous) and is_followed
        is_steady = may_go_on and in_rhythm and not self._correlator.is_periodic
        return not place.is_doubtful and (place.every_block_decodes or is_steady)

    def _settle(self, pending: list[Place], stop: int, firm: Place | None) -> Iterator[Place]:
        """Yield the places before `stop`: those with markers, and those that the flywheel adds."""
        last, period, slack = self._last, self._period, self._placement.slack
        low = max(self._settled, last.start + period - slack if last else -period)
        high = firm.start - period + slack if firm else stop + period
        added = self._flywheel.places([last, *pending] if last else pending, low, high)
        kept = self._without_overlaps([*pending, *added], firm)
        # The flywheel ran back to the oldest bits that are left, with a gap before those bits.
        oldest = kept[0].start - period if kept and kept[0] in added else stop
        if (last.start + period if last else 0) <= oldest < self._settled:
            self._spacing.add_beyond_reach(kept[0].start)
        for place in (each for each in kept if each.start < stop):
            self._check_for_unmarked_block(place.start)
            yield place
        if not firm:
            self._check_for_unmarked_block(stop)
        self._forget_before(stop)

    def _without_overlaps(self, places: list[Place], firm: Place | None) -> list[Place]:
        """Return places in order, without those that overlap a place that decodes better."""
        kept = [firm] if firm else []
        ranked = sorted(places, key=lambda each: self._rank(each, self._last, firm))
        for place in (each for each in ranked if each is not firm):
            distances = [
                each.start - place.start
                for each in kept
                if (each.decodes or each is firm)
                and abs(each.start - place.start) < self._period - self._placement.slack
            ]
            # After an exact marker, a block that the next marker cuts short is still reported.
            is_exact = place.log_marker == self._correlator.log_exact
            may_be_cut = is_exact and self._has_rare_markers(place)
            if all(may_be_cut and distance > self._reach for distance in distances):
                kept.append(place)
        return sorted(kept)

    def _check_for_unmarked_block(self, stop: int) -> None:
        """Record a fault if BM decodes a further block between the last block and `stop`."""
        if self._last is not None and self._last.start >= self._settled - 1:
            start, bits = self._last.start + self._period, self._placement.block_bits
            if start + bits <= stop:
                llrs = self._last.polarity * self._stream.read(start, bits)
                if self._tests.log_false_decoding(llrs[None])[0][0] <= 2 * LOG_CONVINCING:
                    self._spacing.add_unmarked(start)
