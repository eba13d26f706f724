"""One way to calculate the probability that the sent codeword is not on a decoder's list."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ..model.errors import LimitError
from ..model.judges import JudgeName
from ..model.methods import ESTIMATED_WEIGHTS, MethodName
from ..model.staircase import Staircase
from .binomial import LogValue
from .distributions import never_errs

Result = TypeVar("Result")
# The argument is a channel of the one class that the method was made for.
Evaluate = Callable[[Any], LogValue]


class Sides(NamedTuple):
    """Whether a calculated FER bounds the simulated rate of list misses from above, and below."""

    upper: bool
    lower: bool


@dataclass(frozen=True)
class Method:
    """One way to calculate the probability that a decoder's list misses the sent codeword.

    A simulation can test for a miss by the decoder, its sufficient condition or its region. The
    value is exact for the tests in `exact_for`, and an upper bound for the tests in `upper_for`.
    """

    name: MethodName
    kind: str
    evaluate: Evaluate
    exact_for: tuple[JudgeName, ...] = ()
    upper_for: tuple[JudgeName, ...] = ()
    check_size: Callable[[], None] = lambda: None
    trials: Staircase | None = None  # if the value is a staircase's, on independent positions
    # Also takes the logarithm of a target, and saves time by being coarse far from the target.
    evaluate_for: Callable[[Any, float], LogValue] | None = None
    # Another bound that is sometimes lower, such as BM's FER if the list holds BM's codeword.
    cap: "Method | None" = None
    needs_errors: bool = True  # false if a frame can fail although every hard decision is right
    caution: str = ""  # a note for every record
    evaluate_ber: Evaluate | None = None  # for a channel whose errors are not independent

    def at(self, channel: object) -> tuple["Method", LogValue]:
        """Return the lesser of this FER bound and the bound that caps it, with its source."""
        if self.needs_errors and never_errs(channel):
            return self, LogValue(-math.inf, 0.0)
        both = [(self, self.evaluate(channel)), *([self.cap.at(channel)] if self.cap else [])]
        # Of two equal values, a proven bound says more than an approximation.
        return min(both, key=lambda pair: (pair[1].log, pair[0].kind == ESTIMATED_WEIGHTS))

    def sides(self, judge: JudgeName) -> Sides:
        """Return whether this FER is an upper, and a lower, bound on a simulated miss rate.

        `judge` names the simulation's test for a list miss.
        """
        exact = judge in self.exact_for
        return Sides(exact or judge in self.upper_for, exact or self.kind == "lower bound")


def first_within_limits(
    methods: Sequence[Method], use: Callable[[Method], Result]
) -> tuple[Method, Result]:
    """Return the first FER calculation for which `use` raises no `LimitError`, and the result."""
    for method in methods[:-1]:
        try:
            method.check_size()
            return method, use(method)
        except LimitError:
            continue
    methods[-1].check_size()
    return methods[-1], use(methods[-1])


def is_within_limits(methods: Sequence[Method]) -> bool:
    """Return whether any of these FER calculations passes its check of size."""
    try:
        first_within_limits(methods, lambda method: None)
    except LimitError:
        return False
    return True
