"""A decoding region: the most errors for each number of erasures."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

from .errors import InputError, one_of, whole_number


@dataclass(frozen=True, init=False)
class Staircase:
    """A decoding region: the most errors for each number of erasures [JN, section V].

    A staircase that is given as a decoder stands for a decoder that erases the f least reliable
    positions, for every f in turn, and succeeds if any of those trials succeeds.

    Parameters
    ----------
    max_errors : iterable of int
        The most errors that are decodable with f = 0, 1, 2, ... erasures. The values must not rise.
    unit : {'bit', 'symbol'}
        The unit in which errors and erasures are counted.
    name : str
        The staircase's label in tables and plots.

    Examples
    --------
    >>> Staircase([2, 2, 1, 0, 0]).corners
    [(2, 1), (1, 2), (0, 4)]
    """

    max_errors: tuple[int, ...]
    unit: str
    name: str

    def __init__(self, max_errors: Iterable[int], unit: str = "bit", name: str = "staircase"):
        steps = tuple(whole_number("max_errors", errors, 0) for errors in max_errors)
        if not steps:
            raise InputError(
                "the staircase is empty: give at least the number of errors that are decodable "
                "with 0 erasures"
            )
        for erasures, (before, after) in enumerate(itertools.pairwise(steps), start=1):
            if after > before:
                raise InputError(
                    f"the staircase rises from {before} to {after} at {erasures} erasures: "
                    f"raise the earlier steps to {after}, which describes the same decoder"
                )
        object.__setattr__(self, "max_errors", steps)
        object.__setattr__(self, "unit", one_of("unit", unit, ("bit", "symbol")))
        object.__setattr__(self, "name", name)

    @property
    def max_erasures(self) -> int:
        """The most erasures that are decodable when there is no error."""
        return len(self.max_errors) - 1

    @property
    def corners(self) -> list[tuple[int, int]]:
        """The pairs (errors, erasures) that no other pair of the decoding region dominates."""
        following = (*self.max_errors[1:], -1)
        return [(e, f) for f, e in enumerate(self.max_errors) if following[f] < e]

    def contains(self, errors: int, erasures: int) -> bool:
        """Return whether the decoding region contains so many errors with so many erasures."""
        return erasures <= self.max_erasures and errors <= self.max_errors[erasures]

    def up_to(self, erasures: int) -> "Staircase":
        """Return the part of the decoding region with at most this many erasures."""
        return Staircase(self.max_errors[: erasures + 1], self.unit, self.name)
