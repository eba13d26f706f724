"""Koetter-Vardy: multiplicities in proportion to the probabilities, the paper's PMAS."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING, Any

from ...model.errors import InputError
from ...regions import radii
from ..family import Family, Look, Multiplicity, Sort

if TYPE_CHECKING:
    from ...bounds.method import Method
    from ...decoder.real import RealDecoder
    from ...model.code import Code
    from ...simulation.judges import Judge
    from ..decoder import Decoder
    from ..link import Link


def _require_unlimited(decoder: Decoder) -> None:
    if not decoder.unlimited:
        raise InputError(f"{decoder.label} has no closed analysis: use M = inf, or simulate it")


def _erasure_radius(code: Code, decoder: Decoder, group: int, exact: bool) -> dict[str, Any]:
    _require_unlimited(decoder)
    most = radii.erasure_radius(code, group)
    if not exact or most == code.bits // group:
        return {"radius": most}
    from ...regions.closed_forms import erasure_limit

    return {"radius": most, "exact": erasure_limit(code, most, group)}


def _error_radius(code: Code, decoder: Decoder, reach: int, exact: bool) -> dict[str, Any]:
    _require_unlimited(decoder)
    most, design = radii.pmas_radius(code, reach)
    found: dict[str, Any] = {"radius": most, "design_p": float(design)}
    if exact and most < code.n * reach:
        from ...regions.closed_forms import pmas_limit

        found["exact"] = pmas_limit(code, most, design)
    return found


def _erasures(link: Link, decoder: Decoder) -> list[Method]:
    from ...bounds import region_methods as methods
    from ...bounds.discrete import bec as erasure
    from ...bounds.method import Method

    _require_unlimited(decoder)
    code, group = link.code, link.group
    exact = Method(
        "exact",
        "exact",
        lambda bec: erasure.log_pmas(code, bec.p, group),
        exact_for=("condition",),
        upper_for=("decoder", "condition"),
        check_size=functools.partial(erasure.check_pmas, code, group),
    )
    return [exact, *methods.erasure_radius_methods(code, radii.erasure_radius(code, group), group)]


def _real(code: Code, decoder: Decoder) -> RealDecoder:
    from ...decoder.multiplicities.rules import kv_schedule
    from ...decoder.real import AlgebraicDecoder

    rule = functools.partial(kv_schedule, code, decoder.scale)
    return AlgebraicDecoder(code, decoder.label, rule, decoder.scale, starts_hard=False)


def _condition(code: Code, decoder: Decoder) -> Judge:
    from ...decoder.multiplicities.assignments import kv_lists
    from ...decoder.multiplicities.rules import kv_schedule
    from ...simulation.judges import AssignmentJudge, ScheduleJudge

    if decoder.unlimited:
        return AssignmentJudge(code, kv_lists)
    return ScheduleJudge(code, functools.partial(kv_schedule, code, decoder.scale))


FAMILY = Family(
    name="kv",
    title="KV",
    summary="Koetter-Vardy, the paper's PMAS; its radii and bounds are at M = inf",
    look=Look("#009E73", "D"),
    multiplicity=Multiplicity(math.inf, "real"),
    radii={Sort.ERASURES: _erasure_radius, Sort.FLIPS: _error_radius},
    bounds={Sort.ERASURES: _erasures},
    real=_real,
    condition=_condition,
)
