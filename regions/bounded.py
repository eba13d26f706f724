"""Decoding regions that only count errors and erasures, with no score or cost."""

from dataclasses import dataclass

from ..model import limits
from ..model.errors import InputError
from ..model.staircase import Staircase
from ..results.regions import Expression
from .region import Region


@dataclass(frozen=True)
class BoundedDistanceRegion(Region):
    """The region `error_cost`·e + f <= N - K, for e symbol errors and f symbol erasures.

    With `erasing`, the decoder also runs trials that erase unreliable symbols, as GMD does.
    `max_errors` limits e further.
    """

    error_cost: int = 2
    erasing: bool = False
    max_errors: int = limits.LENGTH

    def _steps(self) -> Staircase:
        spare = range(self.code.redundancy, -1, -1)
        return Staircase(
            (min(left // self.error_cost, self.max_errors) for left in spare), "symbol"
        )

    @property
    def trials(self) -> Staircase:
        return self.steps if self.erasing else self.steps.up_to(0)

    def formula(self) -> Expression:
        from .closed_forms import at_most, straight_line

        line = straight_line(self.code, self.error_cost, self.error_cost)
        is_limited = self.max_errors < self.code.redundancy // self.error_cost
        return at_most(line, self.max_errors + 1) if is_limited else line


@dataclass(frozen=True)
class ChaseRegion(Region):
    """The decoding region of Chase-2.

    One test pattern has all the test bits right, and BM corrects the errors outside the test bits.
    Erased bits use up the test bits first, and BM handles any further erasures.
    """

    test_bits: int

    def _steps(self) -> Staircase:
        bits = self.code.bits
        if self.test_bits > bits:
            raise InputError(
                f"test bits = {self.test_bits} exceed the frame's bits: use 0 to {bits}"
            )
        steps = BoundedDistanceRegion(self.code).steps.max_errors
        return Staircase(steps[:1] * self.test_bits + steps).up_to(bits)

    @property
    def trials(self) -> Staircase:
        return self.steps.up_to(self.test_bits)

    def step_kind(self, errors: int, erasures: int) -> str:
        # From e + f = N on, some errors or erasures may have to share a symbol.
        return "exact" if errors + erasures < self.code.n else "inner bound"


@dataclass(frozen=True)
class BoxAndMatchRegion(Region):
    """The approximate decoding region of the box-and-match algorithm (BMA).

    Order i corrects i errors in the k most reliable bits, or 2i errors in those bits and the
    control band together. The region is approximate because it assumes that the k most reliable
    bits are an information set.
    """

    order: int
    band: int

    def _steps(self) -> Staircase:
        parity = self.code.redundancy * self.code.m
        if self.band > parity:
            raise InputError(
                f"control band = {self.band} exceeds the parity bits: use 0 to {parity}"
            )
        return Staircase([2 * self.order] * (parity - self.band + 1) + [self.order] * self.band)

    def step_kind(self, errors: int, erasures: int) -> str:
        return "approximation"


@dataclass(frozen=True)
class StaircaseRegion(Region):
    """A decoding region given directly as a staircase."""

    staircase: Staircase

    def _steps(self) -> Staircase:
        erasures, unit = self.staircase.max_erasures, self.staircase.unit
        size = self.code.bits if unit == "bit" else self.code.n
        if erasures > size:
            raise InputError(
                f"the staircase erases {erasures} {unit}s, but {self.code} has {size}: shorten it"
            )
        return self.staircase
