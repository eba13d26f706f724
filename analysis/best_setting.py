"""The best value of a setting that the user left open, such as a quantiser's step."""

import functools
import math

from ..bounds.method import Method, first_within_limits
from ..catalogue.algorithm import Algorithm
from ..catalogue.link import Link, Point
from ..catalogue.selection import DEFAULT_DECODER


@functools.lru_cache(maxsize=1024)
def tuned(point: Point, decoder: Algorithm) -> Point:
    """The point with the value, to three digits, at which the decoder's default bound is least.

    So `bound`, `simulate` and `compare` agree on it, and giving it repeats their rows.
    """
    link = point.link
    if not link.model.open_setting or not (methods := _judged_by(link, decoder)):
        return point
    from scipy import optimize  # slow to import, and seldom needed

    (setting, least, most), usual = link.model.open_setting, point.main_value

    def best(method: Method) -> float:
        def log_fer(log_value: float) -> float:
            channel = link.with_optimised(setting, math.exp(log_value)).model.at(link.code, usual)
            return max(method.evaluate(channel).log, -1e100)

        ends = math.log(least), math.log(most)
        found = optimize.minimize_scalar(log_fer, bounds=ends, options={"xatol": 0.02})
        return float(f"{math.exp(found.x):.3g}")

    return Point(link.with_optimised(setting, first_within_limits(methods, best)[1]), point.value)


def _judged_by(link: Link, decoder: Algorithm) -> list[Method]:
    """No method if it reads signs alone; those of the default decoder if its own cannot tell."""
    sort = link.model.channel_type
    own = (
        decoder.methods(link.code, sort, link.model.erased_together)
        if sort in decoder.bound_channels
        else []
    )
    if own and (own[0].trials is None or own[0].trials.max_erasures):
        return own
    if own and not decoder.selects_from_list:
        return []
    return DEFAULT_DECODER().methods(link.code, sort, link.model.erased_together)
