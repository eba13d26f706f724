"""Score, cost, and the two conditions under which algebraic soft decoding lists the sent word.

[JN] throughout the package is Jiang and Narayanan, "Algebraic Soft-Decision Decoding of
Reed-Solomon Codes Using Bit-level Soft Information".
"""

import bisect
import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple


def monomial_count(score: int, k: int) -> int:
    """Return T(S), the number of monomials of (1, K-1)-weighted degree below the score S.

    K must exceed 1 [JN, Lemma 1].

    >>> monomial_count(494, 239)
    768
    """
    a = max(score - 1, 0) // (k - 1)
    return (a + 1) * score - a * (a + 1) // 2 * (k - 1)


def list_size(cost: int, k: int) -> int:
    """Return the largest Y-degree that interpolation with `cost` constraints can need, for K > 1.

    The degree is â of [JN, Theorem 8].
    """
    return (math.isqrt(1 + 8 * cost // (k - 1)) - 1) // 2


def score_threshold(cost: int, k: int) -> Fraction:
    """Return the score above which algebraic decoding at interpolation cost C lists a codeword.

    The score is T⁻¹(C) of [JN, Appendix C], where T(S) counts monomials.

    >>> score_threshold(765, 239)
    Fraction(493, 1)
    """
    if k == 1:
        return Fraction(0)
    a = list_size(cost, k)
    return Fraction(cost, a + 1) + Fraction(a * (k - 1), 2)


class Pattern(NamedTuple):
    """A received word, as counts of the symbols that get a multiplicity [JN, section V-A]."""

    right: int  # no erased bit and no error: M on the sent value
    wrong: int  # no erased bit, but an error: M on another value
    halved: int = 0  # one erased bit and no error: M/2 on the sent value and on one other


class ScoreAndCost(NamedTuple):
    """The score S, the cost C and the monomial count T(S) in the condition T(S) > C.

    At infinite cost, S is in units of M, C and T(S) are in units of M², and T(S) is its limit
    S²/(2(K-1)). For K = 1, any positive score has infinitely many monomials.
    """

    score: int | Fraction
    cost: int | Fraction
    monomials: int | Fraction | float

    @property
    def decodable(self) -> bool:
        """Whether T(S) > C, which guarantees that the sent word is listed [JN, Lemmas 1 and 2].

        Lemma 2 prints ≥, but at equality no finite M decodes.
        """
        return self.monomials > self.cost


def score_and_cost(pattern: Pattern, k: int, multiplicity: float) -> ScoreAndCost:
    """Return an error pattern's score S, cost C and monomial count T(S) [JN, Definitions 1, 2].

    >>> score_and_cost(Pattern(right=247, wrong=8), 239, 2)
    ScoreAndCost(score=494, cost=765, monomials=768)
    """
    right, wrong, halved = pattern
    if multiplicity == math.inf:
        score = Fraction(2 * right + halved, 2)
        cost = Fraction(2 * (right + wrong) + halved, 4)
        return ScoreAndCost(
            score, cost, score**2 / (2 * (k - 1)) if k > 1 else _monomials_when_k_is_1(score > 0)
        )
    full, half = int(multiplicity), int(multiplicity) // 2
    total = right * full + halved * half
    constraints = (right + wrong) * math.comb(full + 1, 2) + halved * half * (half + 1)
    return ScoreAndCost(
        total, constraints, monomial_count(total, k) if k > 1 else _monomials_when_k_is_1(total > 0)
    )


def highest_failing_score(whole: int, halved: int, k: int, multiplicity: float) -> int:
    """Return the highest score that fails the condition T(S) > C, in units of M/2.

    `whole` symbols have multiplicity M, and `halved` symbols have M/2 on two candidates. The cost
    does not depend on which of these symbols are right.

    >>> highest_failing_score(255, 0, 239, 2)  # 8 errors leave a score of 494
    493
    """
    if multiplicity == math.inf:
        return math.isqrt(2 * (k - 1) * (2 * whole + halved))
    cost = score_and_cost(Pattern(whole, 0, halved), k, multiplicity).cost
    return score_threshold(int(cost), k) // (int(multiplicity) // 2)


def _monomials_when_k_is_1(positive_score: bool) -> float:
    return math.inf if positive_score else 0


def least_multiplicity(pattern: Pattern, k: int, stride: int) -> int | None:
    """Return the least multiplicity M, a multiple of `stride`, that decodes a pattern, or None.

    Bisection is valid because a larger M never decodes fewer patterns [JN, Theorem 9].
    """
    if not score_and_cost(pattern, k, math.inf).decodable:
        return None
    enough = 1
    while not score_and_cost(pattern, k, enough * stride).decodable:
        enough *= 2
    return stride * (
        1 + last_true(lambda i: not score_and_cost(pattern, k, i * stride).decodable, enough)
    )


def last_true(holds: Callable[[int], bool], most: int) -> int:
    """Return the largest i in 0..most for which `holds(i)` is true, or -1 if there is none.

    `holds` must be true up to some i and false after it.
    """
    return bisect.bisect(range(most + 1), False, key=lambda i: not holds(i)) - 1
