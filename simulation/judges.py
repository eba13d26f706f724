"""The three ways to tell whether a frame fails: a real decoder, the condition, or the region."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ..decoder.lists import FAILED
from ..decoder.multiplicities.schedule import Schedule, guaranteed
from ..decoder.real import RealDecoder
from ..decoder.reliability import (
    CERTAIN,
    hard_decisions,
    next_weakest_bit,
    read_symbols,
    start_order,
)
from ..model.arrays import Bits, Flags, Floats, Ints, Symbols
from ..model.code import Code
from ..model.staircase import Staircase
from ..runtime.jit import kernel


class Frames(NamedTuple):
    """What was sent, as symbols and as bits, and what arrived."""

    words: Symbols
    bits: Bits
    llrs: Floats


class Outcomes(NamedTuple):
    """For each frame: the output is not the sent word; that is not even listed; nothing is."""

    wrong: Flags
    missed: Flags
    empty: Flags
    output: Symbols | None = None  # of a real decoder


class Judge(ABC):
    """Only a real decoder can select wrongly, or find nothing."""

    name: ClassVar[str]

    @abstractmethod
    def outcomes(self, frames: Frames) -> Outcomes:
        """On each frame."""

    @property
    def can_select_wrongly(self) -> bool:
        """Whether a frame can fail although its word is listed."""
        return False

    @property
    def pilot_judge(self) -> "Judge":
        """A judge that misses on nearly the same frames, and may be quicker."""
        return self


def _list_outcomes(listed: Flags) -> Outcomes:
    return Outcomes(~listed, ~listed, np.zeros_like(listed))


@dataclass(frozen=True)
class DecoderJudge(Judge):
    """A real decoder, and the `condition` under which it lists a word, if it has one."""

    name = "decoder"
    decoder: RealDecoder
    condition: Judge | None = None

    def outcomes(self, frames: Frames) -> Outcomes:
        chosen, status = self.decoder.decide(frames.llrs)
        empty = status == FAILED
        wrong = empty | (chosen != frames.words).any(axis=1)
        missed, unclear = wrong.copy(), wrong & ~empty
        if unclear.any():  # the decoder may have stopped early, so ask for its whole list
            missed[unclear] = ~self.decoder.lists(frames.llrs[unclear]).hold(frames.words[unclear])
        return Outcomes(wrong, missed, empty, chosen)

    @property
    def can_select_wrongly(self) -> bool:
        return self.decoder.lists_several

    @property
    def pilot_judge(self) -> Judge:
        # Only with little parity do the two differ much, and there decoding is cheap.
        return self.condition if self.condition and self.decoder.code.redundancy > 8 else self


@dataclass(frozen=True)
class ScheduleJudge(Judge):
    """Lemma 1 of [JN], or at infinite cost Lemma 2, on each trial that a rule makes."""

    name = "condition"
    code: Code
    rule: Callable[[Floats], Schedule]
    infinite_cost: bool = False

    def outcomes(self, frames: Frames) -> Outcomes:
        schedule, owners = self.rule(frames.llrs), np.arange(len(frames.words))
        return _list_outcomes(
            guaranteed(schedule, frames.words, owners, self.code.k, self.infinite_cost)
        )


@dataclass(frozen=True)
class AssignmentJudge(Judge):
    """Lemma 2 for real multiplicities; `lists` takes the code, the LLRs and the sent bits."""

    name = "condition"
    code: Code
    lists: Callable[[Code, Floats, Bits], Flags]

    def outcomes(self, frames: Frames) -> Outcomes:
        return _list_outcomes(self.lists(self.code, frames.llrs, frames.bits))


@dataclass(frozen=True)
class RegionJudge(Judge):
    """Whether the channel's erasures, and at most `max_erasures` in all, lead into the region."""

    name = "region"
    code: Code
    region: Staircase
    max_erasures: int

    def outcomes(self, frames: Frames) -> Outcomes:
        allowed, m = np.array(self.region.max_errors), self.code.m
        if self.region.unit == "bit":
            wrong = (frames.llrs < 0) != frames.bits
            return _list_outcomes(_in_region(frames.llrs, m, wrong, allowed, self.max_erasures))
        hard, weakest = hard_decisions(frames.llrs, m)
        return _list_outcomes(
            _in_region(weakest, 1, hard != frames.words, allowed, self.max_erasures)
        )


@kernel
def _in_region(llrs: Floats, m: int, wrong: Flags, allowed: Ints, max_erased: int) -> Flags:
    """Whether, for some f up to `max_erased`, at most allowed[f] errors lie past the f weakest.

    Positions of reliability 0 are always erased, however many, and certain ones never. They come
    in groups of m, which only speeds up the ordering.
    """
    size, inside = llrs.shape[1], np.zeros(len(wrong), np.bool_)
    weakest, hard = np.empty(size // m), np.empty(size // m, np.int32)
    heap, masks = np.empty_like(hard), np.empty_like(hard)
    for frame in range(len(wrong)):
        values, errors, lost = llrs[frame], 0, 0
        for i in range(size):
            errors += wrong[frame, i]
            lost += values[i] == 0
        if lost == 0 and errors <= allowed[0]:
            inside[frame] = True
            continue
        read_symbols(values, m, hard, weakest)
        start_order(weakest, heap)
        masks.fill(0)
        for erased in range(1, min(max(max_erased, lost), len(allowed) - 1, size) + 1):
            if weakest[heap[0]] == CERTAIN:
                break
            errors -= wrong[frame, next_weakest_bit(values, m, weakest, heap, masks)]
            if erased >= lost and errors <= allowed[erased]:
                inside[frame] = True
                break
    return inside
