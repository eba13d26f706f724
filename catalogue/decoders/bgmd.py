"""Bit-level GMD: algebraic decoding after erasing each count of bits [JN, Algorithm 1]."""

from __future__ import annotations

import dataclasses
import functools
from typing import TYPE_CHECKING, Any

from ...regions.algebraic import BgmdRegion
from ..family import Family, Look, Multiplicity, Sort
from ..shared import erased_groups, region_radii

if TYPE_CHECKING:
    from ...bounds.binomial import LogValue
    from ...bounds.method import Method
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...regions.region import Region
    from ...simulation.judges import Judge
    from ..decoder import Decoder
    from ..link import Link


def _region(code: Code, decoder: Decoder) -> Region:
    return BgmdRegion(code, decoder.scale)


def _soft(link: Link, decoder: Decoder) -> list[Method]:
    from ...bounds import region_methods as methods
    from ...bounds.method import Method
    from ...bounds.tight import bgmd as tight

    code, trials = link.code, _region(link.code, decoder).trials

    def evaluate(law: Any, log_target: float | None = None) -> LogValue:
        return tight.log_tight(code, decoder.scale, law, trials, log_target)

    by_symbols = Method(
        "tight",
        "upper bound",
        evaluate,
        exact_for=("condition",),
        upper_for=("decoder", "condition"),
        check_size=functools.partial(tight.check_size, code),
        evaluate_for=evaluate,
    )
    by_region = methods.capped_by_bm(code, methods.staircase_methods(code, trials, "upper bound"))
    # The region gives every error and erasure a symbol of its own. Among the 3(N-K)/2 or so
    # bits concerned, this many pairs share a symbol, and each such pair costs less.
    if (1.5 * code.redundancy) ** 2 / (2 * code.n) > 3:
        loose = "loose: at this rate the worst-case region is pessimistic"
        by_region = [dataclasses.replace(method, caution=loose) for method in by_region]
    return [by_symbols, *by_region]


def _erasures(link: Link, decoder: Decoder) -> list[Method]:
    from ...bounds import region_methods as methods
    from ...bounds.discrete import bec as erasure
    from ...bounds.discrete import convolution
    from ...bounds.method import Method

    code, group = link.code, link.group
    radius = erased_groups(_region(code, decoder), group)

    def evaluate(bec: Any) -> LogValue:
        if group == 1:
            return erasure.log_bgmd(code, decoder.scale, bec.p)
        return erasure.log_erased_symbols_beyond(code, code.redundancy, bec.p, group)

    def check_size() -> None:
        if group == 1:
            convolution.check_work(code.n, radius, 2)

    exact = Method("exact", "exact", evaluate, ("condition",), ("decoder", "condition"), check_size)
    return [exact, *methods.erasure_radius_methods(code, radius, group)]


def _flips(link: Link, decoder: Decoder) -> list[Method]:
    from ...bounds.region_methods import bsc_method

    # With all bits equally reliable, only the first trial has a guarantee.
    first = bsc_method(link.code, _region(link.code, decoder).steps.max_errors[0], ())
    judges = ("decoder", "condition")
    return [dataclasses.replace(first, name="upper", kind="upper bound", upper_for=judges)]


def _real(code: Code, decoder: Decoder) -> RealDecoder:
    from ...decoder.multiplicities.rules import bgmd_schedule
    from ...decoder.real import AlgebraicDecoder

    rule = functools.partial(bgmd_schedule, code, decoder.scale)
    return AlgebraicDecoder(
        code, decoder.label, rule, decoder.scale, trials=2 * code.redundancy + 2
    )


def _condition(code: Code, decoder: Decoder) -> Judge:
    from ...decoder.multiplicities.rules import bgmd_schedule
    from ...simulation.judges import ScheduleJudge

    return ScheduleJudge(
        code, functools.partial(bgmd_schedule, code, decoder.scale), decoder.unlimited
    )


FAMILY = Family(
    name="bgmd",
    title="BGMD",
    summary="bit-level GMD, the paper's decoder",
    look=Look("#D55E00", "p", unlimited_colour="#0072B2"),
    multiplicity=Multiplicity(2, "even"),
    region=_region,
    radii=region_radii(_region),
    bounds={Sort.SOFT: _soft, Sort.ERASURES: _erasures, Sort.FLIPS: _flips},
    real=_real,
    condition=_condition,
)
