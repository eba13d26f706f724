"""Cut a stream of LLRs into the blocks that follow sync markers, at any bit and in either polarity.

A place is a candidate position of a marker. The search goes on until it is locked: all of a place's
blocks decode, or markers stand a period before and after. The flywheel then fills the stretch since
the last lock, and of overlapping places the one that decodes best is kept. While the lock holds,
only the markers are checked.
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
from .placement import LOG_CONVINCING, Place, Placement, TrialDecoder
from .source import BLOCK_VALUES
from .spacing import SpacingCheck
from .window import StreamWindow

# The largest probabilities of a false sync: by the markers alone, per bit (2 wrong bits of 32); by
# the markers and the decoding of their block, per bit; and by the same, in a whole pause.
_LOG_FALSE_SYNC = math.log(1e-6)
_LOG_FALSE_SYNC_WITH_BLOCK = math.log(1e-9)
_LOG_FALSE_SYNC_IN_PAUSE = math.log(1e-5)
_SEARCHED_BITS = 2048  # at a time


class Blocks(NamedTuple):
    """The LLRs of blocks, one block a row, without markers and with the polarity corrected.

    A block `is_doubtful` if its place or polarity is in doubt. `lost` counts the blocks that are
    known to be left out before and among these blocks.
    """

    llrs: Floats
    is_doubtful: Flags
    lost: int = 0


class Synchroniser:
    """A frame synchroniser, which asks `decoder` to decode only where the markers leave doubt."""

    def __init__(
        self, code: Code, framing: Framing, pieces: Iterator[Floats], decoder: TrialDecoder
    ):
        self._framing, self._decoder, self._stream = framing, decoder, StreamWindow(pieces)
        self._placement = Placement(code, framing, self._stream, decoder)
        self._flywheel = Flywheel(code, self._placement, decoder)
        self._spacing = SpacingCheck(code, framing)
        self._period, self._correlator = self._placement.period, self._placement.correlator
        self._reach = self._placement.reach
        self._lookback = max(limits.FLYWHEEL_BITS, 2 * self._period)
        self._last: Place | None = None  # the last place whose blocks were given out
        self._last_locked: Place | None = None
        self._settled = -self._period  # the flywheel has run up to this bit

    def blocks(self) -> Iterator[Blocks]:
        """Yield the stream's blocks, many at a time."""
        batch: list[Blocks] = []
        size = count = lost = 0
        for blocks in itertools.chain(self._blocks_by_place(), [None]):
            if blocks is not None:
                batch.append(blocks)
                size += blocks.llrs.size
            if batch and (blocks is None or 2 * size >= BLOCK_VALUES):
                llrs, is_doubtful, _ = zip(*batch, strict=True)
                newly_lost, lost = self._spacing.lost_blocks - lost, self._spacing.lost_blocks
                yield Blocks(np.concatenate(llrs), np.concatenate(is_doubtful), newly_lost)
                count, size, batch = count + size, 0, [Blocks(llrs[0][:0], is_doubtful[0][:0])]
        self._spacing.warn(self._stream.length)
        if self._stream.error:
            raise self._stream.error
        if not count:
            raise InputError(
                f"the {self._stream.length} bits hold no sync marker {self._framing.sync} with a "
                f"whole block of {self._placement.block_bits} bits after the marker: check "
                "`sync=`, `interleave=`, `input=` and `layout=`"
            )

    def _blocks_by_place(self) -> Iterator[Blocks]:
        """Yield the blocks of each place that lie wholly inside the stream."""
        bits = self._placement.block_bits
        for place in self._places():
            self._last = place._replace(start=place.start + (place.repeats - 1) * self._period)
            self._spacing.add(place.start, place.decodes, place.repeats)
            llrs = self._placement.blocks(place.start, place.polarity, place.repeats)
            first = place.start + self._framing.marker_length
            if not self._stream.reaches(place.start + self._period):
                llrs = llrs[: max(self._stream.length - first, 0) // bits]
                self._spacing.add_truncated(first + llrs.size, bits, self._stream.length)
            llrs = llrs[max(-(first // bits), 0) :]
            yield Blocks(llrs, np.full(len(llrs), place.is_doubtful))

    def _places(self) -> Iterator[Place]:
        pending: list[Place] = []  # the places with markers since the last locked place
        position = 0
        while self._stream.reaches(position + self._framing.marker_length):
            previous = pending[-1] if pending else self._last
            place, position = self._search(position, previous)
            pending += [place] if place else []
            if place and self._is_locked(place, previous):
                yield from self._settle(pending, place.start + 1, place)
                yield from self._locked_run(place.start + self._period)
                pending, self._last_locked = [], self._last or place
                position = self._last_locked.start + self._period - self._placement.slack
            elif position - self._settled > 2 * self._lookback:
                yield from self._settle(pending, position - self._lookback, None)
                pending = [each for each in pending if each.start >= self._settled]
        yield from self._settle(pending, position, None)

    def _locked_run(self, start: int) -> Iterator[Place]:
        """Yield the places from `start` on, for as long as each lies between two clear markers."""
        count = 1
        while True:
            fields = self._placement.fields(start, count + 1)
            polarities = self._correlator.unmistakable_polarities(fields)
            is_locked = (polarities[:-1] == polarities[0]) & (polarities[1:] != 0)
            repeats = int(np.argmin(np.append(is_locked, False))) if polarities[0] else 0
            if not repeats:
                return
            yield Place(start, float(polarities[0]), repeats=repeats)
            start += repeats * self._period
            self._forget_before(start - self._period + 1)
            count = min(2 * repeats, BLOCK_VALUES // self._period + 1)

    def _forget_before(self, stop: int) -> None:
        self._settled = stop
        self._stream.first = max(stop - 1 - 2 * self._period, 0)

    def _search(self, start: int, previous: Place | None) -> tuple[Place | None, int]:
        """Return the first place with a marker in the next bits, and where the search goes on."""
        placement = self._placement
        markers = np.flatnonzero(placement.log_markers(start, _SEARCHED_BITS + self._reach))
        places = [p for p in placement.weigh(start + markers) if self._is_accepted(p, previous)]
        if not places or places[0].start >= start + _SEARCHED_BITS:
            return None, start + _SEARCHED_BITS
        rivals = (each for each in places if each.start <= places[0].start + self._reach)
        best = min(rivals, key=lambda each: self._rank(each, previous, None))
        if best.start > places[0].start:  # a still better rival may follow
            return None, best.start
        is_sure = self._is_significant(best, previous) and placement.beats_its_shifts(
            best, previous, None
        )
        return best._replace(is_doubtful=not is_sure), best.start + self._reach + 1

    def _rank(
        self, place: Place, before: Place | None, after: Place | None
    ) -> tuple[bool, bool, bool, float]:
        """Return a key that sorts rival places, with the best place first."""
        score = self._placement.score(place, before, after)
        return not place.every_block_decodes, not place.decodes, place.is_doubtful, score

    def _is_expected(self, place: Place, previous: Place | None) -> bool:
        return place.start == (previous.start + self._period if previous else 0)

    def _markers_are_significant(self, place: Place) -> bool:
        is_rare = place.log_marker + place.log_following <= _LOG_FALSE_SYNC
        return is_rare and not self._correlator.is_periodic

    def _is_accepted(self, place: Place, previous: Place | None) -> bool:
        return (
            place.decodes
            or self._is_expected(place, previous)
            or self._markers_are_significant(place)
        )

    def _is_significant(self, place: Place, previous: Place | None) -> bool:
        """Return whether noise, or a preamble after noise, is unlikely to have given this place."""
        is_expected = self._is_expected(place, previous)
        if place.is_idle:
            is_clear = is_expected or place.log_marker <= _LOG_FALSE_SYNC
            following = place.start + self._period
            is_closed = self._placement.is_last(place.start) or self._placement.is_clear(following)
            is_exact = place.log_marker == self._correlator.log_exact
            return not self._correlator.is_periodic and (is_exact or (is_clear and is_closed))
        pause = max(place.start - (previous.start + self._period if previous else 0), 1)
        limit = max(_LOG_FALSE_SYNC_WITH_BLOCK, _LOG_FALSE_SYNC_IN_PAUSE - math.log(pause))
        evidence = place.log_marker + place.log_following + place.log_blocks
        if is_expected or self._markers_are_significant(place) or evidence <= limit:
            return True
        beside = [place.start - self._period, place.start + self._period]
        return any(each.decodes for each in self._placement.weigh(beside, place.polarity))

    def _is_locked(self, place: Place, previous: Place | None) -> bool:
        # Data that repeats in every block can imitate markers in rhythm, so only decoding starts
        # a steady run, unless the code is too weak for that or the stream starts with a marker.
        may_go_on = previous is self._last_locked or self._flywheel.is_weak
        is_followed = place.log_following <= max(_LOG_FALSE_SYNC, self._correlator.log_exact)
        # Constant data fits a marker's long preamble too well for noise, but is not a clear marker.
        is_followed = is_followed and self._placement.is_clear(place.start + self._period)
        in_rhythm = self._is_expected(place, previous) and is_followed
        is_steady = may_go_on and in_rhythm and not self._correlator.is_periodic
        return not place.is_doubtful and (place.every_block_decodes or is_steady)

    def _settle(self, pending: list[Place], stop: int, locked: Place | None) -> Iterator[Place]:
        """Yield the places before `stop`: those with markers, and those that the flywheel adds."""
        last, period, slack = self._last, self._period, self._placement.slack
        low = max(self._settled, last.start + period - slack if last else -period)
        high = locked.start - period + slack if locked else stop + period
        added = self._flywheel.places([last, *pending] if last else pending, low, high)
        kept = self._without_overlaps([*pending, *added], locked)
        # The flywheel ran back to the oldest bits that are left, with a gap before those bits.
        oldest = kept[0].start - period if kept and kept[0] in added else stop
        if (last.start + period if last else 0) <= oldest < self._settled:
            self._spacing.add_beyond_reach(kept[0].start)
        for place in (each for each in kept if each.start < stop):
            self._check_for_unmarked_block(place.start)
            yield place
        if not locked:
            self._check_for_unmarked_block(stop)
        self._forget_before(stop)

    def _without_overlaps(self, places: list[Place], locked: Place | None) -> list[Place]:
        """Return places in order, without those that overlap a place that decodes better."""
        kept = [locked] if locked else []
        ranked = sorted(places, key=lambda each: self._rank(each, self._last, locked))
        for place in (each for each in ranked if each is not locked):
            distances = [
                each.start - place.start
                for each in kept
                if (each.decodes or each is locked)
                and abs(each.start - place.start) < self._period - self._placement.slack
            ]
            # After an exact marker, a block that the next marker cuts short is still reported.
            is_exact = place.log_marker == self._correlator.log_exact
            may_be_cut = is_exact and self._markers_are_significant(place)
            if all(may_be_cut and distance > self._reach for distance in distances):
                kept.append(place)
        return sorted(kept)

    def _check_for_unmarked_block(self, stop: int) -> None:
        """Record a fault if BM decodes a further block between the last block and `stop`."""
        if self._last is not None and self._last.start >= self._settled - 1:
            start, bits = self._last.start + self._period, self._placement.block_bits
            if start + bits <= stop + self._framing.marker_length:
                llrs = self._last.polarity * self._stream.read(start, bits)
                if self._decoder.try_bm(llrs[None]).log_false_decoding[0] <= 2 * LOG_CONVINCING:
                    self._spacing.add_unmarked(start)
