"""What every decoding region offers: its steps, what kind they are, and its closed forms."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..model.code import Code
from ..model.staircase import Staircase
from .conditions import ScoreAndCost, largest

Expression = Any  # of sympy, which has no type annotations and is slow to import


@dataclass(frozen=True)
class Region(ABC):
    """The errors and erasures for which a decoder is certain to list the sent word."""

    code: Code

    @abstractmethod
    def _steps(self) -> Staircase: ...

    @functools.cached_property
    def steps(self) -> Staircase:
        """The whole region."""
        return self._steps()

    @property
    def trials(self) -> Staircase:
        """The part that the decoder reaches by erasing the least reliable positions."""
        return self.steps

    def step_kind(self, errors: int, erasures: int) -> str:
        """What one step is."""
        return "exact"

    def pattern_kind(self, errors: int, erasures: int) -> str:
        """What the answer for one pattern is."""
        return self.step_kind(errors, erasures)

    def worst_case(self, errors: int, erasures: int) -> tuple[ScoreAndCost, int | None] | None:
        """For an algebraic decoder: the worst pattern's score and cost, and the least M for it."""
        return None

    def formula(self) -> Expression | None:
        """What e must stay below, in the erasure count f."""
        return None

    def limit(self, erasures: int) -> Expression | None:
        """The same at one erasure count, where a closed form is exact."""
        formula = self.formula()
        return None if formula is None else formula.subs("f", erasures)

    def by_theorem(self, theorem: int) -> "Region | None":
        """The region that one of the paper's closed forms guarantees, if that is about this one."""
        return None


def trace_staircase(
    decodable: Callable[[int, int], bool], most_errors: int, unit: str
) -> Staircase:
    """The staircase of a test on (errors, erasures) that fewer of either never turns false."""
    steps: list[int] = []
    errors = largest(lambda e: decodable(e, 0), most_errors)
    while errors >= 0:
        if decodable(errors, len(steps)):
            steps.append(errors)
        else:
            errors -= 1
    return Staircase(steps, unit)
