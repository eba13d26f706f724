"""The best value of a channel setting that the user left open, such as a quantiser's step."""

import functools
import math

from ..bounds.method import Method, first_within_limits
from ..catalogue.algorithm import Algorithm
from ..catalogue.decoder_selection import DEFAULT_DECODER
from ..catalogue.link import Link, Point
from ..model.methods import MethodName
from ..runtime.work import count_work, measuring_work


def with_best_setting(point: Point, decoder: Algorithm, method: MethodName | None = None) -> Point:
    """Return the operating point, with any unspecified channel setting chosen for the least FER.

    Such a setting, like a quantiser's step, minimises the decoder's bound. The value is rounded to
    three digits, so that a user who gives the printed value gets the same row. `bound`, `simulate`
    and `compare` all use this value. Only a decoder that cannot be simulated has a value for each
    `method`.
    """
    best, operations = _remembered(point, decoder, None if decoder.judges() else method)
    count_work(operations)  # even if remembered, so that no result depends on earlier calls
    return best


@functools.lru_cache(maxsize=1024)
def _remembered(point: Point, decoder: Algorithm, name: MethodName | None) -> tuple[Point, int]:
    with measuring_work() as meter:
        return _optimised(point, decoder, name), meter.operations


def _optimised(point: Point, decoder: Algorithm, name: MethodName | None) -> Point:
    link, setting = point.link, point.link.model.open_setting
    if not setting or not (methods := _objective(link, decoder)):
        return point
    from scipy import optimize  # slow to import, and seldom needed

    main_value, methods = point.main_value, [each for each in methods if name in (None, each.name)]

    def best_value(method: Method) -> float:
        def log_fer(log_value: float) -> float:
            model = link.with_optimised(setting.name, math.exp(log_value)).model
            return max(method.evaluate(model.at(link.code, main_value)).log, -1e100)

        ends = math.log(setting.least), math.log(setting.most)
        found = optimize.minimize_scalar(log_fer, bounds=ends, options={"xatol": 0.02})
        return float(f"{math.exp(found.x):.3g}")

    _, value = first_within_limits(methods, best_value)
    return Point(link.with_optimised(setting.name, value), point.value)


def _objective(link: Link, decoder: Algorithm) -> list[Method]:
    """Return the FER bounds that a channel setting, such as a quantiser's step, should minimise.

    A decoder that ignores reliabilities gets none. A soft decoder that has no soft-decision bound
    gets the bounds of the default decoder.
    """
    own = link.methods(decoder)
    if own and (own[0].trials is None or own[0].trials.max_erasures):
        return own
    if own and not decoder.selects_from_list:
        return []
    return link.methods(DEFAULT_DECODER())
