"""Regions that count errors and erasures, with no score or cost."""

from dataclasses import dataclass

from ..model.errors import InputError
from ..model.staircase import Staircase
from .region import Expression, Region


@dataclass(frozen=True)
class BoundedDistanceRegion(Region):
    """`error_cost`·e + f <= N - K, in symbols. Only with `erasing` are there later trials."""

    error_cost: int = 2
    erasing: bool = False

    def _steps(self) -> Staircase:
        spare = range(self.code.redundancy, -1, -1)
        return Staircase((left // self.error_cost for left in spare), "symbol")

    @property
    def trials(self) -> Staircase:
        return self.steps if self.erasing else self.steps.up_to(0)

    def formula(self) -> Expression:
        from .closed_forms import straight_line

        return straight_line(self.code, self.error_cost, self.error_cost)


@dataclass(frozen=True)
class ChaseRegion(Region):
    """One test pattern clears the test bits, and BM corrects what lies outside them.

    Erasures take the test bits first, and any more are BM's.
    """

    test_bits: int

    def _steps(self) -> Staircase:
        bits = self.code.bits
        if self.test_bits > bits:
            raise InputError(f"test bits = {self.test_bits} exceed the frame: use 0 to {bits}")
        steps = BoundedDistanceRegion(self.code).steps.max_errors
        return Staircase(steps[:1] * self.test_bits + steps).up_to(bits)

    @property
    def trials(self) -> Staircase:
        return self.steps.up_to(self.test_bits)

    def step_kind(self, errors: int, erasures: int) -> str:
        return "exact" if errors + erasures < self.code.n else "inner bound"  # some share a symbol


@dataclass(frozen=True)
class BoxAndMatchRegion(Region):
    """Order i allows i errors in the k most reliable bits, or 2i in those and the control band.

    This takes the k most reliable bits as independent, so it is only an approximation.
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
    """A staircase as it stands."""

    staircase: Staircase

    def _steps(self) -> Staircase:
        erasures, unit = self.staircase.max_erasures, self.staircase.unit
        size = self.code.bits if unit == "bit" else self.code.n
        if erasures > size:
            raise InputError(
                f"the staircase erases {erasures} {unit}s, but {self.code} has {size}: shorten it"
            )
        return self.staircase
