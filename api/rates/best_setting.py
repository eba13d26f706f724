"""The best values of the settings that the user left open: a quantiser's step, or KV's scale."""

import dataclasses
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

from ...bounds.method import Method, first_within_limits, is_within_limits
from ...catalogue.algorithm import Algorithm
from ...catalogue.decoder_selection import DEFAULT_DECODER
from ...catalogue.link import Link, Point
from ...model.errors import InputError, keyword
from ...model.methods import MethodName
from ...model.setting import BEST, Setting, settings_of
from ...runtime.work import count_work, measuring_work


class Tuned(NamedTuple):
    """An operating point and a decoder, with a value for every setting of both."""

    point: Point
    decoder: Algorithm


def open_settings(decoder: Algorithm) -> list[Setting]:
    """Return the decoder's settings that were given as best."""
    declared = settings_of(type(decoder))
    return [declared[name] for name, value in decoder.settings.items() if value == BEST]


def with_best_settings(point: Point, decoder: Algorithm, method: MethodName | None = None) -> Tuned:
    """Return the operating point and the decoder, with open settings chosen for the least FER.

    Such a setting minimises the decoder's bound on list misses. The value is rounded to three
    digits, so that a user who gives the printed value gets the same row. `bound`, `simulate` and
    `compare` all use this value. Only a decoder that cannot be simulated has a value for each
    `method`.
    """
    best, operations = _remembered(point, decoder, None if decoder.judges() else method)
    count_work(operations)  # even if remembered, so that no result depends on earlier calls
    return best


@functools.lru_cache(maxsize=1024)
def _remembered(point: Point, decoder: Algorithm, name: MethodName | None) -> tuple[Tuned, int]:
    with measuring_work() as meter:
        point = _with_best_channel(point, decoder, name)
        for setting in open_settings(decoder):
            decoder = _with_best_value(point, decoder, setting)
        return Tuned(point, decoder), meter.operations


def _least(log_fer: Callable[[float], float], least: float, most: float) -> float:
    """Return the value between `least` and `most` that has the least FER, to three digits."""
    from scipy import optimize  # slow to import, and seldom needed

    found = optimize.minimize_scalar(
        lambda log_value: max(log_fer(math.exp(log_value)), -1e100),
        bounds=(math.log(least), math.log(most)),
        options={"xatol": 0.02},
    )
    return float(f"{math.exp(found.x):.3g}")


def _with_best_value(point: Point, decoder: Algorithm, setting: Setting) -> Algorithm:
    link, channel = point.link, point.channel
    if not link.methods(decoder):
        raise InputError(
            f"{keyword(setting.name, BEST)} needs a calculated FER, which the channel "
            f"{link.model.name} does not have: give a number"
        )
    link.methods(decoder)[0].check_size()

    def having(value: float) -> Algorithm:
        return dataclasses.replace(decoder, **{setting.name: value})

    assert setting.search is not None
    least, most = setting.search
    for _ in range(3):
        best = _least(lambda x: link.methods(having(x))[0].evaluate(channel).log, least, most)
        # A user's own LLRs may have any scale, so the search goes on past either end.
        shift = 1 / 15 if best < 1.1 * least else 15 if 1.1 * best > most else 1
        if shift == 1 or link.model.storable:
            break
        least, most = shift * least, shift * most
    return having(best)


def _with_best_channel(point: Point, decoder: Algorithm, name: MethodName | None) -> Point:
    link, setting = point.link, point.link.model.open_setting
    if not setting or not (methods := _objective(link, decoder)):
        return point
    main_value, methods = point.main_value, [each for each in methods if name in (None, each.name)]

    def best_value(method: Method) -> float:
        def log_fer(value: float) -> float:
            model = link.with_optimised(setting.name, value).model
            return method.evaluate(model.at(link.code, main_value)).log

        return _least(log_fer, setting.least, setting.most)

    _, value = first_within_limits(methods, best_value)
    return Point(link.with_optimised(setting.name, value), point.value)


def _objective(link: Link, decoder: Algorithm) -> list[Method]:
    """Return the FER bounds that a channel setting, such as a quantiser's step, should minimise.

    A decoder that ignores reliabilities gets none. A soft decoder that has no soft-decision bound
    gets the bounds of the default decoder.
    """
    own = link.methods(decoder)
    if own and (own[0].trials is None or own[0].trials.max_erasures) and is_within_limits(own):
        return own
    if own and not decoder.selects_from_list:
        return []
    return link.methods(DEFAULT_DECODER())
