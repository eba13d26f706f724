"""A method, which is one way to calculate a decoder's probability of a list miss."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ..model.errors import LimitError
from ..model.judges import JudgeName
from ..model.methods import MethodName
from ..model.staircase import Staircase
from .binomial import LogValue

Result = TypeVar("Result")
# The argument is a channel of the one class that the method was made for.
Evaluate = Callable[[Any], LogValue]


class Sides(NamedTuple):
    """Whether a calculated value is an upper bound on simulated list misses, and a lower bound."""

    upper: bool
    lower: bool


@dataclass(frozen=True)
class Method:
    """A function from a channel to the probability of a list miss, and what that value means.

    The value equals the probability of a list miss under each judge in `exact_for`, and is an upper
    bound on that probability under each judge in `upper_for`.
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
    # BM's FER, if the decoder's list always holds BM's codeword and this method can give more.
    cap: "Method | None" = None
    caution: str = ""  # a note for every record
    evaluate_ber: Evaluate | None = None  # for a channel whose errors are not independent

    def at(self, channel: object) -> tuple["Method", LogValue]:
        """Return the lesser of this method's value and its cap, with the method that gave it."""
        both = [(each, each.evaluate(channel)) for each in (self, self.cap) if each]
        return min(both, key=lambda pair: pair[1].log)

    def sides(self, judge: JudgeName) -> Sides:
        """Return from which sides the value bounds the list misses that this judge counts."""
        exact = judge in self.exact_for
        return Sides(exact or judge in self.upper_for, exact or self.kind == "lower bound")


def first_within_limits(
    methods: Sequence[Method], use: Callable[[Method], Result]
) -> tuple[Method, Result]:
    """Return the first method that raises no `LimitError` when it is used, and the result."""
    for method in methods[:-1]:
        try:
            method.check_size()
            return method, use(method)
        except LimitError:
            continue
    methods[-1].check_size()
    return methods[-1], use(methods[-1])
