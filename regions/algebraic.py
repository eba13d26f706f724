"""Decoding regions of algebraic decoders, from the score and cost of the worst-case pattern.

Theorems 6 to 8 of [JN] are closed forms for BGMD's region. Each is a strict limit on the errors e.
"""

import functools
import math
from dataclasses import dataclass
from fractions import Fraction

from ..model.code import Code
from ..model.errors import InputError
from ..model.staircase import Staircase
from ..results.regions import Expression
from .conditions import (
    Pattern,
    ScoreAndCost,
    highest_failing_score,
    last_true,
    least_multiplicity,
    score_and_cost,
    score_threshold,
)
from .profiles import optimal_decodes
from .region import Region, trace_staircase


def worst_bgmd_pattern(n: int, errors: int, erasures: int) -> Pattern:
    """Return the worst-case pattern of bit errors and erasures for BGMD [JN, Theorem 5].

    Each error takes a symbol of its own, and the erasures spread evenly over the other symbols. A
    symbol with two erased bits gets no multiplicity.

    >>> worst_bgmd_pattern(7, errors=2, erasures=7)
    Pattern(right=0, wrong=2, halved=3)
    """
    wrong = min(errors, n)
    rest = n - wrong
    return Pattern(max(rest - erasures, 0), wrong, max(min(erasures, 2 * rest - erasures), 0))


def worst_gs_pattern(n: int, errors: int, erasures: int) -> Pattern:
    """Return the worst-case pattern for GS, which treats an erased bit as an erased symbol."""
    wrong = min(errors, n)
    return Pattern(max(n - wrong - erasures, 0), wrong)


@dataclass(frozen=True)
class GuruswamiSudanRegion(Region):
    """The decoding region of the Guruswami-Sudan (GS) decoder.

    Each hard decision gets multiplicity M, and a symbol with an erased bit gets none.
    """

    multiplicity: float

    def _score_and_cost(self, errors: int, erasures: int) -> ScoreAndCost:
        return score_and_cost(
            worst_gs_pattern(self.code.n, errors, erasures), self.code.k, self.multiplicity
        )

    def _steps(self) -> Staircase:
        return trace_staircase(
            lambda e, f: self._score_and_cost(e, f).decodable, self.code.n, "symbol"
        )

    @property
    def trials(self) -> Staircase:
        return self.steps.up_to(0)

    def worst_case(self, errors: int, erasures: int) -> tuple[ScoreAndCost, int | None]:
        pattern = worst_gs_pattern(self.code.n, errors, erasures)
        return self._score_and_cost(errors, erasures), least_multiplicity(pattern, self.code.k, 1)

    def formula(self) -> Expression | None:
        from .closed_forms import johnson_bound

        return johnson_bound(self.code, 1) if self.multiplicity == math.inf else None

    def limit(self, erasures: int) -> Expression | None:
        from .closed_forms import rational

        if self.multiplicity == math.inf:
            return super().limit(erasures)
        needed = score_threshold(int(self._score_and_cost(0, erasures).cost), self.code.k)
        return rational(self.code.n - erasures - needed / int(self.multiplicity))


@dataclass(frozen=True)
class BgmdRegion(Region):
    """The decoding region of BGMD, the bit-level multiplicity assignment of [JN].

    A symbol with no erased bit gets M, and a symbol with one gets M/2 on both of its candidates. If
    `theorem` is 6, 7 or 8, the region is the one that the theorem's closed form guarantees.
    """

    multiplicity: float
    theorem: int | None = None

    def _score_and_cost(self, errors: int, erasures: int) -> ScoreAndCost:
        return score_and_cost(
            worst_bgmd_pattern(self.code.n, errors, erasures), self.code.k, self.multiplicity
        )

    def _holds(self, errors: int, erasures: int) -> bool:
        code = self.code
        if self.theorem is None:
            return self._score_and_cost(errors, erasures).decodable
        if self.theorem == 6:
            return _theorem_6_holds(code, errors, erasures)
        if self.theorem == 7:
            return errors < theorem_7_limit(code, erasures)
        multiplicity = int(self.multiplicity)
        return erasures < 2 * code.n and errors < theorem_8_limit(code, multiplicity, erasures)

    def _steps(self) -> Staircase:
        return trace_staircase(self._holds, self.code.n, "bit")

    @property
    def trials(self) -> Staircase:
        return self.steps.up_to(self.code.redundancy * self.code.m)  # Algorithm 1 stops at n - k

    def step_kind(self, errors: int, erasures: int) -> str:
        # Theorem 6 is exact past e + f = N too, where its infinite-M cost formula still holds.
        in_range = errors + erasures < self.code.n and (
            self.theorem == 8 or _is_high_rate(self.code)
        )
        return "exact" if self.theorem in (None, 6) or in_range else "inner bound"

    def worst_case(self, errors: int, erasures: int) -> tuple[ScoreAndCost, int | None]:
        pattern = worst_bgmd_pattern(self.code.n, errors, erasures)
        return self._score_and_cost(errors, erasures), least_multiplicity(pattern, self.code.k, 2)

    def formula(self) -> Expression | None:
        from .closed_forms import johnson_bound, straight_line

        if self.multiplicity == math.inf:  # Theorem 6
            return johnson_bound(self.code, 2)
        if self.theorem == 7 or (self.multiplicity == 2 and _is_high_rate(self.code)):
            return straight_line(self.code, 2, 3)
        return None

    def limit(self, erasures: int) -> Expression | None:
        from .closed_forms import rational

        if self.formula() is not None:
            return super().limit(erasures)
        limit = theorem_8_limit(self.code, int(self.multiplicity), erasures)
        return rational(limit) if self.theorem == 8 or limit + erasures <= self.code.n else None

    def by_theorem(self, theorem: int) -> Region | None:
        finite = self.multiplicity < math.inf
        applies = {6: not finite, 7: self.multiplicity == 2, 8: finite}[theorem]
        return BgmdRegion(self.code, self.multiplicity, theorem) if applies else None


class OuterBound(Region):
    """The outer bound on the region of every multiplicity assignment [JN, Appendix B].

    The bound is valid only up to e + f = N, and is cut off there. At low rates the appendix's limit
    on errors rises again with f. A decoder is free to erase one more bit, so the smallest limit up
    to f also holds, and this region uses that smallest limit.
    """

    def _steps(self) -> Staircase:
        def decodable(errors: int, erasures: int) -> bool:
            return errors + erasures <= self.code.n and optimal_decodes(
                self.code, errors, max_flips=1, erasures=erasures
            )

        return trace_staircase(decodable, self.code.n, "bit")

    def step_kind(self, errors: int, erasures: int) -> str:
        return "validity limit" if errors + erasures == self.code.n else "outer bound"

    def pattern_kind(self, errors: int, erasures: int) -> str:
        if errors + erasures > self.code.n:
            raise InputError(
                f"the outer bound says nothing about {errors + erasures} errors and erasures: use "
                f"e + f <= {self.code.n}"
            )
        return "outer bound"

    def limit(self, erasures: int) -> Expression | None:
        from .closed_forms import optimal_limit

        return optimal_limit(self.code, 1, erasures)


@functools.lru_cache(maxsize=64)
def bgmd_trials(code: Code, multiplicity: float) -> int:
    """Return the most trials of [JN, Algorithm 1] on one frame.

    A symbol's first and second erasure each start a trial, as long as a word without errors would
    meet the condition, and at most (N-K)·m bits are erased.
    """

    def most_erasures(dropped: int) -> int:
        def decodes(halved: int) -> bool:
            whole = code.n - dropped - halved
            return 2 * whole + halved > highest_failing_score(whole, halved, code.k, multiplicity)

        return 2 * dropped + last_true(decodes, code.n - dropped)

    erasures = max(map(most_erasures, range(code.redundancy + 1)))
    return min(erasures, code.redundancy * code.m) + 1


def _theorem_6_holds(code: Code, errors: int, erasures: int) -> bool:
    """Return whether e < N - f/2 - √((K-1)(N - f/2)), the region for M = ∞ [JN, Theorem 6].

    The inequality is squared, so that the test uses only integers.
    """
    span = 2 * code.n - erasures
    return span > 2 * errors and (span - 2 * errors) ** 2 > 2 * (code.k - 1) * span


def theorem_7_limit(code: Code, erasures: int) -> Fraction:
    """Return the error limit (N-K+1)/2 - f/3 for M = 2 [JN, Theorem 7].

    The limit is exact at rates of 2/3 + 1/N and above.
    """
    return Fraction(code.redundancy + 1, 2) - Fraction(erasures, 3)


def theorem_8_limit(code: Code, multiplicity: int, erasures: int) -> Fraction:
    """Return the error limit N - f/2 - T⁻¹(C)/M for any even M [JN, Theorem 8].

    The limit is exact while e + f <= N.

    >>> theorem_8_limit(Code(255, 239), 2, erasures=0)
    Fraction(17, 2)
    """
    half = multiplicity // 2
    cost = (code.n - erasures) * math.comb(multiplicity + 1, 2) + erasures * half * (half + 1)
    return code.n - Fraction(erasures, 2) - score_threshold(cost, code.k) / multiplicity


def _is_high_rate(code: Code) -> bool:
    """Return whether the code's rate is at least 2/3 + 1/N, where [JN, Theorem 7] is exact."""
    return 3 * (code.k - 1) >= 2 * code.n
