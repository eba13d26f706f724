"""The methods that several decoders share."""

import dataclasses
import functools
import math

from ..channels.base import ReliabilityLaw
from ..model.code import Code
from ..model.judges import JUDGES, JudgeName
from ..model.methods import MethodName
from ..model.staircase import Staircase
from .binomial import LogValue, log_more_symbols_than
from .discrete import bec as erasure
from .discrete import bursts
from .distributions import SymbolDistribution
from .method import Method
from .order_statistics import engine as order_statistics


def _by_order(
    code: Code,
    trials: Staircase,
    name: MethodName,
    kind: str,
    exact_for: tuple[JudgeName, ...],
    engine: str,
) -> Method:
    def evaluate(law: ReliabilityLaw) -> LogValue:
        if trials.unit == "bit":
            return order_statistics.log_failure(trials, code.bits, law, engine)
        return order_statistics.log_failure(trials, code.n, SymbolDistribution(law, code.m), engine)

    check_size = functools.partial(order_statistics.check_size, trials)
    return Method(name, kind, evaluate, exact_for, JUDGES, check_size, trials)


def staircase_methods(code: Code, trials: Staircase, kind: str) -> list[Method]:
    """Joint and first-order. The first is `exact` for a decoder that is just its staircase."""
    exact = kind == "exact"
    return [
        _by_order(code, trials, "joint", kind, JUDGES if exact else ("region",), "joint"),
        _by_order(code, trials, "first-order", "upper bound" if exact else kind, (), "first-order"),
    ]


def hard_decision_method(
    code: Code, radius: int, exact_for: tuple[JudgeName, ...] = JUDGES
) -> Method:
    """More wrong symbols than the radius, on a channel with soft outputs."""
    return _by_order(code, Staircase([radius], "symbol"), "exact", "exact", exact_for, "joint")


def capped_by_bm(code: Code, methods: list[Method]) -> list[Method]:
    """Those on a soft channel, for a decoder whose list holds BM's word."""
    cap = hard_decision_method(code, code.redundancy // 2)
    return [dataclasses.replace(method, cap=cap) for method in methods]


def bsc_method(code: Code, radius: int, exact_for: tuple[JudgeName, ...] = JUDGES) -> Method:
    """More wrong symbols than the radius, on the BSC."""
    return Method(
        "exact",
        "exact",
        lambda bsc: log_more_symbols_than(code.n, radius, math.log(bsc.p), code.m),
        exact_for,
        JUDGES,
        trials=Staircase([radius], "symbol"),
    )


def burst_method(code: Code, radius: int, exact_for: tuple[JudgeName, ...] = JUDGES) -> Method:
    """More wrong symbols than the radius, on the burst channel."""
    return Method(
        "exact",
        "exact",
        functools.partial(bursts.log_failure, radius),
        exact_for,
        JUDGES,
        functools.partial(bursts.check_size, code, radius),
        evaluate_ber=functools.partial(bursts.log_ber, radius),
    )


def bec_method(code: Code, exact_for: tuple[JudgeName, ...] = JUDGES) -> Method:
    """More than N - K symbols with an erasure, on the BEC."""
    return Method(
        "exact",
        "exact",
        lambda bec: erasure.log_more_erased_symbols_than(code, code.redundancy, bec.p, bec.group),
        exact_for,
        JUDGES,
        trials=Staircase([code.redundancy], "symbol"),
    )


def erasure_radius_methods(code: Code, radius: int, group: int) -> list[Method]:
    """The paper's bounds for a decoder that uses erased bits [JN, Theorems 2, 3, Corollary 1]."""
    touched = erasure.max_erased_symbols(code, group)
    return [
        Method(
            "upper",
            "upper bound",
            lambda bec: log_more_symbols_than(code.bits // group, radius, math.log(bec.p), 1),
            ("region",) if group == 1 else (),
            ("decoder", "condition"),
            cap=bec_method(code),
        ),
        Method(
            "lower",
            "lower bound",
            lambda bec: erasure.log_more_erased_symbols_than(code, touched, bec.p, group),
        ),
    ]
