"""The search for the SNR or raw error rate at which an error rate after decoding meets a target."""

import math
from collections.abc import Callable

from ..model.axis import Axis
from ..model.errors import InputError
from .binomial import LogValue


def solve(
    evaluate: Callable[[float], LogValue],
    target: float,
    axis: Axis,
    start: float,
    step: float,
    subject: tuple[str, str],
    coarse: Callable[[float], LogValue] | None = None,
) -> float:
    """Return the SNR or channel probability p at which the error rate `evaluate` meets `target`.

    The search begins at `start`, with steps in dB or in the natural logarithm of p. `subject` holds
    the names of the decoder and of the error rate, for a message. `coarse` is a faster version of
    `evaluate` that is accurate only near the target.
    """
    from scipy import optimize  # slow to import, and most calls of `bound` solve nothing

    # The search runs along dB or -log p, so the probability falls as the position rises.
    best, worst = (axis.most, axis.least) if axis.in_decibels else (axis.least, axis.most)
    low, here, high = (v if axis.in_decibels else -math.log(v) for v in (worst, start, best))
    log_target = math.log(target)
    known: dict[float, float] = {}

    def value(place: float) -> float:
        return place if axis.in_decibels else math.exp(-place)

    def excess(place: float) -> float:
        if place not in known:
            log, error = (coarse or evaluate)(value(place))
            met = abs(log - log_target) < min(error / 20, 4e-6)  # closer would be numerical noise
            known[place] = 0.0 if met else log - log_target
        return known[place]

    step = math.copysign(step, excess(here))
    while True:
        there = min(max(here + step, low), high)
        if there == here:
            raise InputError(
                f"{subject[0]} stays {'above' if step > 0 else 'below'} {subject[1]} {target:g} "
                f"all the way to {axis.text(value(here))}: use another target"
            )
        if excess(here) * excess(there) <= 0:
            root = optimize.brentq(excess, here, there, xtol=1e-9)
            if coarse and abs(excess(root)) > 0.005:  # a jump of `coarse`, not a true root
                return solve(evaluate, target, axis, value(root), 0.02, subject)
            return value(root)
        here, step = there, 1.5 * step
