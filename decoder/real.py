"""The two kinds of decoder that can really run. Neither is ever told the sent word."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..model import limits
from ..model.arrays import Flags, Floats, Ints, Symbols
from ..model.code import Code
from ..model.errors import LimitError
from ..regions.conditions import list_size
from ..runtime import ahead
from .algebraic import list_decoder as algebraic
from .bounded_distance import bounded_lists
from .field import tables_of
from .lists import OK, Lists, likeliest, surely_likeliest
from .multiplicities.schedule import Schedule, guaranteed


@dataclass(frozen=True)
class RealDecoder(ABC):
    """It builds a list of codewords, and outputs the likeliest. `label` is for messages."""

    code: Code
    label: str

    @abstractmethod
    def lists(self, llrs: Floats) -> Lists:
        """Every codeword that any trial finds."""

    @abstractmethod
    def _holds(self, hard: Lists, llrs: Floats) -> Flags:
        """Whether each word that BM found is certainly on this decoder's list."""

    @property
    def lists_several(self) -> bool:
        """Whether a list can have more words than one, so that it may select wrongly."""
        return True

    @property
    def _starts_with_bm(self) -> bool:
        return self.lists_several

    def decide(self, llrs: Floats) -> tuple[Symbols, Ints]:
        """The likeliest word of each full list, and its status.

        BM goes first. If its word is provably the likeliest of all codewords, and provably on the
        list, the rest of the list cannot matter.
        """
        gf = tables_of(self.code)
        if not self._starts_with_bm:
            return likeliest(gf, self.lists(llrs), llrs)
        hard = bounded_lists(gf, llrs, 0, 0, False)
        sure = surely_likeliest(gf, hard.words, hard.owners, llrs) & self._holds(hard, llrs)
        chosen, status = np.empty((len(llrs), gf.n), np.uint16), np.full(len(llrs), OK)
        settled = hard.only(sure)
        chosen[settled.owners] = settled.words
        rest = np.diff(settled.starts) == 0
        if rest.any():
            unsettled = llrs[rest]
            chosen[rest], status[rest] = likeliest(gf, self.lists(unsettled), unsettled)
        return chosen, status

    def _check_work(self, operations: int, coefficients: int) -> None:
        """Refuse a decoder that would take minutes a frame."""
        if operations > limits.DECODER_WORK or coefficients > limits.DECODER_COEFFICIENTS:
            raise LimitError(
                f"a real {self.label} decoder needs about {operations:.0e} operations and "
                f"{coefficients:.0e} coefficients a frame, past the limits of "
                f"{limits.DECODER_WORK:.0e} and {limits.DECODER_COEFFICIENTS:.0e}: use a smaller M "
                "or fewer parity symbols, or simulate with another `judge=`"
            )


@dataclass(frozen=True)
class BoundedDistanceDecoder(RealDecoder):
    """Bounded-distance trials, as `bounded_lists` runs them."""

    test_bits: int = 0
    test_symbols: int = 0
    erasing: bool = False

    def __post_init__(self) -> None:
        tests, parity = self.test_bits + self.test_symbols, self.code.redundancy
        if tests > limits.TEST_POSITIONS:
            raise LimitError(
                f"{self.label} is past the limit: "
                f"use at most {limits.TEST_POSITIONS} test positions"
            )
        trials = 2**tests * (parity // 2 + 1 if self.erasing else 1)
        self._check_work(trials * self.code.n * parity, 0)

    @property
    def lists_several(self) -> bool:
        return bool(self.test_bits or self.test_symbols or self.erasing)

    def lists(self, llrs: Floats) -> Lists:
        gf = tables_of(self.code)
        return bounded_lists(gf, llrs, self.test_bits, self.test_symbols, self.erasing)

    def _holds(self, hard: Lists, llrs: Floats) -> Flags:
        if self.test_bits:  # it tests a bit whose LLR is 0, where BM erases the symbol
            return np.asarray(llrs[hard.owners].all(axis=1))
        return np.ones(len(hard.words), bool)


@dataclass(frozen=True)
class AlgebraicDecoder(RealDecoder):
    """Interpolation and factorisation, for the trials that `rule` makes of the LLRs.

    `multiplicity` is the largest that the rule gives; None if only its output can tell.
    """

    rule: Callable[[Floats], Schedule]
    multiplicity: float | None
    trials: int = 1
    starts_hard: bool = True  # its first trial has that multiplicity on every hard decision
    within_radius: bool = False  # it lists only the words that meet the condition

    def __post_init__(self) -> None:
        if self.multiplicity is not None:
            code, each = self.code, math.comb(int(self.multiplicity) + 1, 2)
            top = list_size(code.n * each, max(code.k, 2))
            # Re-encoding needs equal multiplicities.
            positions = min(code.n, 2 * code.redundancy + 2) if self.starts_hard else code.n
            constraints = positions * each
            self._check_interpolation(self.trials, top, constraints, constraints // (top + 1))
        if self.code.k > 1:
            ahead.start(algebraic.algebraic_lists, algebraic.first_use)

    def _check_interpolation(self, trials: int, top: int, constraints: int, width: int) -> None:
        levels = trials.bit_length()
        basis = (top + 1) ** 2 * width
        factorising = trials * top * width * (self.code.n + top * width)
        self._check_work(levels * constraints * basis + factorising, (levels + 2 * top) * basis)

    @property
    def _starts_with_bm(self) -> bool:
        return self.multiplicity is not None

    def lists(self, llrs: Floats) -> Lists:
        gf, schedule = tables_of(self.code), self.rule(llrs)
        if self.code.k == 1:
            lists = algebraic.repetition_lists(gf, schedule)
        else:
            ahead.wait(algebraic.algebraic_lists)
            sizes = algebraic.frame_sizes(gf, schedule)
            if self.multiplicity is None:
                trials, _, top, _, limit, constraints = sizes.max(axis=0, initial=0).tolist()
                self._check_interpolation(trials, top, constraints, limit + top + 1)
            lists = algebraic.algebraic_lists(gf, schedule, sizes)
        if self.within_radius:
            return lists.only(guaranteed(schedule, lists.words, lists.owners, self.code.k, False))
        return lists

    def _holds(self, hard: Lists, llrs: Floats) -> Flags:
        if self.starts_hard and llrs.all():
            return np.ones(len(hard.words), bool)
        return guaranteed(self.rule(llrs), hard.words, hard.owners, self.code.k, False)


def chunk_frames(code: Code) -> int:
    """Frames to handle at once: a megabyte of LLRs, which a core's cache holds.

    Simulations draw their random numbers by the chunk, so this is part of the store's format.
    """
    return max(2**17 // code.bits, 1)
