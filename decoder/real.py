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
from .algebraic import list_decoder
from .bounded_distance import bounded_distance_lists
from .field import tables_of
from .lists import OK, Lists, is_maximum_likelihood, likeliest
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
    def _certainly_listed(self, hard: Lists, llrs: Floats) -> Flags:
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
        hard = bounded_distance_lists(gf, llrs, 0, 0, False)
        optimal = is_maximum_likelihood(gf, hard.words, hard.frame_indices, llrs)
        sure = optimal & self._certainly_listed(hard, llrs)
        chosen, status = np.empty((len(llrs), gf.n), np.uint16), np.full(len(llrs), OK)
        settled = hard.select(sure)
        chosen[settled.frame_indices] = settled.words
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
    """Bounded-distance trials, as `bounded_distance_lists` runs them."""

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
        return bounded_distance_lists(gf, llrs, self.test_bits, self.test_symbols, self.erasing)

    def _certainly_listed(self, hard: Lists, llrs: Floats) -> Flags:
        if self.test_bits:  # it tests a bit whose LLR is 0, where BM erases the symbol
            return np.asarray(llrs[hard.frame_indices].all(axis=1))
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
            code, cost_per_point = self.code, math.comb(int(self.multiplicity) + 1, 2)
            y_degree = list_size(code.n * cost_per_point, max(code.k, 2))
            # Re-encoding needs equal multiplicities.
            positions = min(code.n, 2 * code.redundancy + 2) if self.starts_hard else code.n
            constraints = positions * cost_per_point
            self._check_interpolation(
                self.trials, y_degree, constraints, constraints // (y_degree + 1)
            )
        if self.code.k > 1:
            ahead.start(list_decoder.algebraic_lists, list_decoder.compile_kernels)

    def _check_interpolation(
        self, trials: int, y_degree: int, constraints: int, width: int
    ) -> None:
        levels = trials.bit_length()
        basis = (y_degree + 1) ** 2 * width
        factorising = trials * y_degree * width * (self.code.n + y_degree * width)
        self._check_work(
            levels * constraints * basis + factorising, (levels + 2 * y_degree) * basis
        )

    @property
    def _starts_with_bm(self) -> bool:
        return self.multiplicity is not None

    def lists(self, llrs: Floats) -> Lists:
        gf, schedule = tables_of(self.code), self.rule(llrs)
        if self.code.k == 1:
            lists = list_decoder.repetition_lists(gf, schedule)
        else:
            ahead.wait(list_decoder.algebraic_lists)
            sizes = list_decoder.frame_sizes(gf, schedule)
            if self.multiplicity is None:
                trials, _, y_degree, _, limit, constraints = sizes.max(axis=0, initial=0).tolist()
                self._check_interpolation(trials, y_degree, constraints, limit + y_degree + 1)
            lists = list_decoder.algebraic_lists(gf, schedule, sizes)
        if self.within_radius:
            return lists.select(
                guaranteed(schedule, lists.words, lists.frame_indices, self.code.k, False)
            )
        return lists

    def _certainly_listed(self, hard: Lists, llrs: Floats) -> Flags:
        if self.starts_hard and llrs.all():
            return np.ones(len(hard.words), bool)
        return guaranteed(self.rule(llrs), hard.words, hard.frame_indices, self.code.k, False)


def chunk_frames(code: Code) -> int:
    """Frames to handle at once: a megabyte of LLRs, which a core's cache holds.

    Simulations draw their random numbers by the chunk, so this is part of the store's format.
    """
    return max(2**17 // code.bits, 1)
