"""The ways to calculate a FER that several decoders share."""

import dataclasses
import functools
import math

from ..channels.base import ReliabilityLaw
from ..model.code import Code
from ..model.judges import JUDGES, JudgeName
from ..model.methods import MethodName
from ..model.staircase import Staircase
from . import bursts
from .binomial import LogValue, log_more_symbols_than
from .discrete import log_more_erased_symbols_than, max_erased_symbols
from .distributions import SymbolDistribution
from .method import Method
from .order_statistics import engine as order_statistics


def _order_statistics_method(
    code: Code, trials: Staircase, name: MethodName, kind: str, exact_for: tuple[JudgeName, ...]
) -> Method:
    engine = "first-order" if name == "first-order" else "joint"

    def evaluate(distribution: ReliabilityLaw) -> LogValue:
        if trials.unit == "bit":
            return order_statistics.log_failure(trials, code.bits, distribution, engine)
        return order_statistics.log_failure(
            trials, code.n, SymbolDistribution(distribution, code.m), engine
        )

    check_size = functools.partial(order_statistics.check_size, trials)
    return Method(name, kind, evaluate, exact_for, JUDGES, check_size, trials)


def staircase_methods(code: Code, trials: Staircase, kind: str) -> list[Method]:
    """Return the joint and the first-order FER calculation for a decoder with erasure trials.

    The joint calculation is exact for a decoder that succeeds exactly within the region `trials`.
    """
    exact = kind == "exact"
    return [
        _order_statistics_method(code, trials, "joint", kind, JUDGES if exact else ("region",)),
        _order_statistics_method(code, trials, "first-order", "upper bound" if exact else kind, ()),
    ]


def hard_decision_method(
    code: Code, radius: int, exact_for: tuple[JudgeName, ...] = JUDGES
) -> Method:
    """Return the soft-channel FER calculation for a decoder of up to `radius` symbol errors."""
    return _order_statistics_method(
        code, Staircase([radius], "symbol"), "exact", "exact", exact_for
    )


def capped_by_bm(code: Code, methods: list[Method]) -> list[Method]:
    """Cap soft-channel FER bounds at BM's FER, for a decoder whose list holds BM's codeword."""
    cap = hard_decision_method(code, code.redundancy // 2)
    return [dataclasses.replace(method, cap=cap) for method in methods]


def bsc_method(code: Code, radius: int, exact_for: tuple[JudgeName, ...] = JUDGES) -> Method:
    """Return the FER calculation for a decoder of up to `radius` symbol errors on the BSC."""
    return Method(
        "exact",
        "exact",
        lambda bsc: log_more_symbols_than(code.n, radius, math.log(bsc.p), code.m),
        exact_for,
        JUDGES,
        trials=Staircase([radius], "symbol"),
    )


def burst_method(code: Code, radius: int, exact_for: tuple[JudgeName, ...] = JUDGES) -> Method:
    """Return the burst-channel FER calculation for a decoder of up to `radius` symbol errors."""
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
    """Return the FER calculation for a decoder of up to N - K erased symbols on the BEC."""
    return Method(
        "exact",
        "exact",
        lambda bec: log_more_erased_symbols_than(code, code.redundancy, bec.p, bec.group),
        exact_for,
        JUDGES,
        trials=Staircase([code.redundancy], "symbol"),
    )


def erasure_radius_methods(code: Code, radius: int, group: int) -> list[Method]:
    """Return the paper's BEC bounds for a bit-level decoder [JN, Theorems 2, 3, Corollary 1]."""
    touched = max_erased_symbols(code, group)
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
            lambda bec: log_more_erased_symbols_than(code, touched, bec.p, group),
        ),
    ]
