"""Find the blocks whose markers are too damaged to find, from the rhythm of the blocks around."""

import itertools
import math
from collections.abc import Sequence

from ...model.code import Code
from .placement import LOG_CONVINCING, Place, Placement, TrialDecoder

_LOG_SURE = math.log(3e-6)  # the evidence for a block with a found neighbour on one side only


class Flywheel:
    """A receiver's flywheel, which steps a period at a time from the blocks that were found.

    On a weak code, whose BM decoder often decodes noise, it runs only between two found blocks.
    """

    def __init__(self, code: Code, placement: Placement, decoder: TrialDecoder):
        self._placement, self._decoder, t = placement, decoder, code.redundancy // 2
        near_words = math.log(math.comb(code.n, t)) + t * code.m * math.log(2)
        self.is_weak = near_words - code.redundancy * code.m * math.log(2) > LOG_CONVINCING

    def places(self, found: Sequence[Place], low: int, high: int) -> list[Place]:
        """Return the further places, from `low` to `high`, that the rhythm of `found` gives."""
        sure, places = [each for each in found if not each.is_doubtful], []
        period, marked = self._placement.period, {each.start for each in found}
        tried = {each.start for each in sure}
        doubtful = [each for each in found if each.is_doubtful and each.every_block_decodes]
        steps = (period, -period)
        for step, seed in [*itertools.product(steps, sure), *itertools.product(steps, doubtful)]:
            in_rhythm = (each for each in sure if not (each.start - seed.start) % period)
            ahead = next((each for each in in_rhythm if each.start > seed.start), None)
            for start in itertools.count(seed.start + step, step):
                if start in tried or not low <= start <= high:
                    break
                tried.add(start)
                if start in marked:
                    continue
                if step > 0 and ahead:
                    place = self._between(start, seed, ahead)
                elif (place := self._extend_run(start, seed, step, sure)) is None:
                    break
                if place:
                    places.append(place._replace(is_doubtful=place.is_doubtful or seed.is_doubtful))
        return places

    def _between(self, start: int, before: Place, after: Place) -> Place | None:
        """Return the place between two blocks in rhythm, if the user's decoder decodes there."""
        placement, usual = self._placement, {before.polarity}
        if after.decodes or after.log_following < 0:  # a lone marker may be a near miss in a pause
            usual.add(after.polarity)
        fitting = {
            polarity
            for polarity in (usual if self.is_weak else (1.0, -1.0))
            if self._decoder.decodes(placement.blocks(start, polarity)).any()
        }
        if not fitting:
            return None
        # The inverse of a codeword is a codeword too, where the word of all ones is a codeword.
        either = fitting & usual or fitting
        polarity = placement.correlator.polarity(placement.field(start))
        (place,) = placement.weigh([start], polarity if len(either) > 1 else min(either))
        return place._replace(is_doubtful=len(either) > 1 or place.is_idle)

    def _extend_run(
        self, start: int, seed: Place, step: int, found: Sequence[Place]
    ) -> Place | None:
        """Return the place a `step` on from a run of blocks, if BM decodes there."""
        if self.is_weak:
            return None
        placement = self._placement
        tries = (placement.weigh([start], each * seed.polarity)[0] for each in (1, -1))
        if (place := next((each for each in tries if each.decodes), None)) is None:
            return None
        before = next((each for each in reversed(found) if each.start < start), None)
        after = next((each for each in found if each.start > start), None)
        is_sure = self._is_significant(place, step) and placement.beats_its_shifts(
            place, before, after
        )
        return place._replace(is_doubtful=not is_sure)

    def _is_significant(self, place: Place, step: int) -> bool:
        """Return whether a block beside a run is unlikely to be noise that BM happens to decode."""
        placement, start = self._placement, place.start
        evidence = place.log_blocks + placement.log_damaged_marker(place)
        if evidence <= _LOG_SURE or start == 0 or placement.is_last(start):
            return True
        third_blocks = placement.weigh(sorted([start - 2 * step, start + step]), place.polarity)
        return any(each.decodes or each.log_marker < 0 for each in third_blocks)
