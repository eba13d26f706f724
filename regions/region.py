"""The base class of decoding regions, and a helper that traces a region's boundary."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from ..model.code import Code
from ..model.staircase import Staircase
from ..results.regions import Expression
from .conditions import ScoreAndCost, last_true


@dataclass(frozen=True)
class Region(ABC):
    """The counts of errors and erasures for which a decoder is certain to list the sent word."""

    code: Code

    @abstractmethod
    def _steps(self) -> Staircase: ...

    @functools.cached_property
    def steps(self) -> Staircase:
        """The decoding region, as the most errors that are decodable at each erasure count."""
        return self._steps()

    @property
    def trials(self) -> Staircase:
        """The part of the decoding region that is reached by erasing unreliable positions."""
        return self.steps

    def step_kind(self, errors: int, erasures: int) -> str:
        """Return whether the decoding region's boundary here is "exact" or a kind of bound."""
        return "exact"

    def pattern_kind(self, errors: int, erasures: int) -> str:
        """Return whether the verdict on decoding these errors and erasures is exact or a bound."""
        return self.step_kind(errors, erasures)

    def worst_case(self, errors: int, erasures: int) -> tuple[ScoreAndCost, int | None] | None:
        """Return the worst error pattern's score and cost, and the least M that decodes it.

        Return None if the decoder is not algebraic.
        """
        return None

    def formula(self) -> Expression | None:
        """Return the strict limit on decodable errors as a formula in erasures f, or None."""
        return None

    def limit(self, erasures: int) -> Expression | None:
        """Return the strict limit on decodable errors at an erasure count, or None if unknown."""
        formula = self.formula()
        return None if formula is None else formula.subs("f", erasures)

    def by_theorem(self, theorem: int) -> "Region | None":
        """Return the region that Theorem 6, 7 or 8 of [JN] guarantees for this decoder.

        Return None if the theorem does not apply to the decoder.
        """
        return None


def trace_staircase(
    decodable: Callable[[int, int], bool], most_errors: int, unit: str
) -> Staircase:
    """Return the most errors at each erasure count for which `decodable(errors, erasures)` holds.

    `decodable` must be monotone: it stays true with fewer errors or fewer erasures.
    """
    steps: list[int] = []
    errors = last_true(lambda e: decodable(e, 0), most_errors)
    while errors >= 0:
        if decodable(errors, len(steps)):
            steps.append(errors)
        else:
            errors -= 1
    return Staircase(steps, unit)
