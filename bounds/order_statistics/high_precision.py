"""The FER of a decoder with erasure trials, in mpmath, to any number of digits.

This module uses no logarithms. It shares only the choice of the integration range with the
floating-point code in engine.py.
"""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import mpmath
import numpy as np

from ...channels.base import HighPrecision, ReliabilityLaw
from ...model import limits
from ...model.code import Code
from ...model.errors import LimitError
from ...model.staircase import Staircase
from ...runtime.work import count_work
from ..distributions import SymbolDistribution
from .engine import choose_grid

Real = Any  # an mpmath number, or a numpy array of them


class _Distribution(NamedTuple):
    """The densities at reliability x, and the masses above x, of a wrong and a right position."""

    wrong: Real
    right: Real
    wrong_beyond: Real
    right_beyond: Real


def precise_failure(
    code: Code,
    trials: Staircase,
    channel: HighPrecision,
    method: str,
    digits: int,
    log_estimate: float,
) -> str:
    """Return the FER of a decoder with erasure trials, as a decimal string of `digits` digits.

    The quadrature is refined until two grids agree to that many digits. `log_estimate` is the
    floating-point result, which sets the integration range.
    """
    mp = mpmath.mp.clone()  # a separate context leaves the caller's precision unchanged
    mp.dps = digits + 20
    n = code.bits if trials.unit == "bit" else code.n
    law = functools.partial(_distribution_at, mp, code, channel, trials.unit)
    if log_estimate == -math.inf:
        return "0"
    if trials.max_erasures == 0:
        start = law(mp.zero)
        value = _tail(mp, n, trials.max_errors[0] + 1, start.wrong_beyond, start.right_beyond)
        return _decimal(mp, value, digits)

    assert isinstance(channel, ReliabilityLaw)
    fast_law = channel if trials.unit == "bit" else SymbolDistribution(channel, code.m)
    negligible = log_estimate - (digits + 3) * math.log(10)
    grid, _ = choose_grid(trials.max_errors, n, fast_law, method, negligible, fineness=1.0)
    rows = trials.max_errors[0] - trials.max_errors[-1] + 2
    previous, nodes, count = mp.zero, 10 + digits, len(grid.widths)
    while True:
        multiplications = count * nodes**2 * rows * trials.max_erasures
        if multiplications > limits.PRECISE_WORK:
            raise LimitError(
                f"{digits} digits are past the limit for {code} at this point: "
                "lower `digits=`, or leave it out"
            )
        count_work(500 * multiplications)
        panels = _Panels(mp, float(grid.edges[-1]), count, nodes)
        values = _Distribution._make(np.frompyfunc(law, 1, 4)(panels.x))
        if method == "joint":
            value = _joint(mp, trials, n, values, panels)
        else:
            value = _first_order(mp, trials, n, values, law(mp.zero), panels)
        if abs(value - previous) < value / 10 ** (digits + 1):
            return _decimal(mp, value, digits)
        previous, nodes = value, nodes + 4 + nodes // 8


def _decimal(mp: Any, value: Real, digits: int) -> str:
    return str(mp.nstr(value, digits, min_fixed=0, max_fixed=0, strip_zeros=False))


def _distribution_at(
    mp: Any, code: Code, channel: HighPrecision, unit: str, x: Real
) -> _Distribution:
    bit = _Distribution(*channel.precise_distribution(mp, x))
    if unit == "bit":
        return bit
    size, beyond = code.m // getattr(channel, "group", 1), bit.wrong_beyond + bit.right_beyond

    def some_wrong(count: int) -> Real:
        return _tail(mp, count, 1, bit.wrong_beyond, bit.right_beyond)

    return _Distribution(
        size * (bit.wrong * beyond ** (size - 1) + bit.right * some_wrong(size - 1)),
        size * bit.right * bit.right_beyond ** (size - 1),
        some_wrong(size),
        bit.right_beyond**size,
    )


def _tail(mp: Any, n: int, least: int, p: Real, q: Real) -> Real:
    """Return Σ C(n,k)·p^k·q^(n-k) over k >= least, where p + q need not be 1."""
    if least > n:
        return mp.zero
    total = term = mp.binomial(n, least) * p**least * q ** (n - least)
    for k in range(least, n):
        term *= p * (n - k) / (q * (k + 1))
        total += term
        if term < total * mp.eps:
            break
    return total


def _tails(mp: Any, n: int, least: int, most: int, p: Real, q: Real) -> dict[int, Real]:
    """Return the binomial tail sums from each k in least..most, for arrays p and q, keyed by k."""
    tails = {most: np.frompyfunc(functools.partial(_tail, mp, n, most), 2, 1)(p, q)}
    for k in range(most - 1, least - 1, -1):
        tails[k] = tails[k + 1] + p**k * q ** (n - k) * math.comb(n, k)
    return tails


class _Panels:
    """Gauss-Legendre quadrature in mpmath, on `count` equal panels of [0, extent]."""

    def __init__(self, mp: Any, extent: float, count: int, nodes: int) -> None:
        roots, weights = (list(column) for column in mp.gauss_quadrature(nodes, "legendre"))
        half = mp.mpf(extent) / count / 2
        values = [[mp.legendre(degree, root) for degree in range(nodes + 1)] for root in roots]
        # The integral of P_d from -1 is (P_(d+1) - P_(d-1))/(2d+1), and that of P_0 is P_1 + 1.
        antiderivatives = [
            [p[1] + 1, *(p[d + 1] - p[d - 1] for d in range(1, nodes))] for p in values
        ]
        self._dot: Callable[[Any, Any], Real] = mp.fdot
        self._weights = [half * weight for weight in weights]
        self._partial = [
            [w / 2 * mp.fdot(p, antiderivative) for w, p in zip(self._weights, values, strict=True)]
            for antiderivative in antiderivatives
        ]
        self.x = np.array([[half * (2 * i + 1 + root) for root in roots] for i in range(count)])

    def integral(self, function: Real) -> Real:
        return sum(self._dot(self._weights, panel) for panel in function)

    def running_integral(self, function: Real) -> Real:
        result, before = [], 0
        for panel in function.tolist():
            result.append([before + self._dot(row, panel) for row in self._partial])
            before += self._dot(self._weights, panel)
        return np.array(result)


def _joint(mp: Any, trials: Staircase, n: int, law: _Distribution, panels: _Panels) -> Real:
    max_errors = trials.max_errors
    reached: dict[int, Real] = {max_errors[0] + 1: 1}
    for step in range(1, len(max_errors)):
        density: dict[int, Real] = {}
        for needed, weight in reached.items():
            for after, factor in ((needed, law.right), (needed - 1, law.wrong)):
                state = max(after, max_errors[step] + 1)
                density[state] = density.get(state, 0) + factor * weight
        reached = {state: panels.running_integral(value) for state, value in density.items()}
    rest = n - trials.max_erasures
    tails = _tails(mp, rest, min(density), max(density), law.wrong_beyond, law.right_beyond)
    orderings = math.perm(n, trials.max_erasures)
    return orderings * sum(panels.integral(density[state] * tails[state]) for state in density)


def _first_order(
    mp: Any, trials: Staircase, n: int, law: _Distribution, start: _Distribution, panels: _Panels
) -> Real:
    wrong_below, right_below = (panels.running_integral(density) for density in law[:2])
    most_correctable = max(e + f for e, f in trials.corners)
    total = _tail(mp, n, most_correctable + 1, start.wrong_beyond, start.right_beyond)
    for count in range(trials.max_errors[0] + 1, most_correctable + 1):
        ranks = {e + 1: e + f + 1 - count for e, f in trials.corners if e + f >= count}
        tails = _tails(mp, count, min(ranks), max(ranks), law.wrong_beyond, wrong_below)
        total += math.comb(n, count) * min(
            rank
            * math.comb(n - count, rank)
            * panels.integral(
                right_below ** (rank - 1)
                * law.right
                * law.right_beyond ** (n - count - rank)
                * tails[needed]
            )
            for needed, rank in ranks.items()
        )
    return total
