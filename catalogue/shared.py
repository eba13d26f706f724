"""Wiring that several decoders' files have in common."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..model.code import Code
from ..regions.region import Region
from .family import MethodsOf, RadiusOf, Sort

if TYPE_CHECKING:
    from ..bounds.method import Method
    from .decoder import Decoder
    from .link import Link

RegionOf = Callable[[Code, "Decoder"], Region]


def hard_bounds(
    region: RegionOf, exact_for: tuple[str, ...] = ("decoder", "condition", "region")
) -> dict[Sort, MethodsOf]:
    """For a decoder that erases nothing but what the channel erased."""

    def methods(link: "Link", decoder: "Decoder") -> list["Method"]:
        from ..bounds import region_methods as methods

        if link.kind.sort is Sort.ERASURES:
            return [methods.bec_method(link.code, exact_for)]
        beyond = {
            Sort.SOFT: methods.hard_decision_method,
            Sort.FLIPS: methods.bsc_method,
            Sort.BURSTS: methods.burst_method,
        }[link.kind.sort]
        return [beyond(link.code, region(link.code, decoder).steps.max_errors[0], exact_for)]

    return dict.fromkeys((Sort.SOFT, Sort.ERASURES, Sort.FLIPS, Sort.BURSTS), methods)


def staircase_bounds(region: RegionOf, kind: str) -> MethodsOf:
    """For a decoder whose trials erase the least reliable positions."""

    def methods(link: "Link", decoder: "Decoder") -> list["Method"]:
        from ..bounds.region_methods import staircase_methods

        return staircase_methods(link.code, region(link.code, decoder).trials, kind)

    return methods


def erased_groups(region: Region, group: int) -> int:
    """Two erased bits cost a symbol at least as much as a whole erased symbol costs BM."""
    return region.steps.max_erasures if group == 1 else region.code.redundancy


def region_radii(region: RegionOf) -> dict[Sort, RadiusOf]:
    """The two ends of a region."""

    def erasures(code: Code, decoder: "Decoder", group: int, exact: bool) -> dict[str, Any]:
        most = erased_groups(region(code, decoder), group)
        if not exact or most == code.bits // group:
            return {"radius": most}
        from ..regions.closed_forms import rational

        return {"radius": most, "exact": rational(most + 1)}

    def errors(code: Code, decoder: "Decoder", reach: int, exact: bool) -> dict[str, Any]:
        found = region(code, decoder)
        most = found.steps.max_errors[0]
        return {
            "radius": most,
            "exact": found.limit(0) if exact and most < code.n * reach else None,
        }

    return {Sort.ERASURES: erasures, Sort.FLIPS: errors}
