"""Failure probabilities by calculation: the function behind `rsbounds bound`."""

import dataclasses
import functools
import itertools
from collections.abc import Callable, Iterable
from typing import Any

from ..analysis.calculation import (
    Bound,
    Calculated,
    Calculation,
    calculations,
    check_ber,
    check_sizes,
    tightest,
)
from ..analysis.rows import joined_notes
from ..analysis.waterfall import BOUND_POINTS, DEEP, Calculate, remembering, waterfall
from ..catalogue.algorithm import Algorithm
from ..catalogue.channels import DEFAULT_CHANNEL
from ..catalogue.link import Link
from ..model import limits
from ..model.axis import Sweep, as_values
from ..model.code import Code
from ..model.errors import InputError, whole_number
from ..model.llr_channel import LlrChannel
from ..model.progress import Progress, partial_results
from .arguments import Sweeps, open_links, points_of
from .decoder import DecoderChoices, Multiplicities, decoders_from

# A place in words, and the row there of the tightest among some calculations.
Query = tuple[str, Callable[[list[Calculation]], Bound]]


def bound(
    code: Code,
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
    channel: str | LlrChannel = DEFAULT_CHANNEL,
    ebn0: Sweep = None,
    p: Sweep = None,
    snr: Sweep = None,
    raw_ber: Sweep = None,
    group: int = 1,
    target_fer: Sweep = None,
    target_ber: Sweep = None,
    ber: bool = False,
    method: str | Iterable[str] | None = None,
    digits: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    **settings: Any,
) -> list[Bound]:
    """How often a frame fails, by calculation.

    Parameters
    ----------
    code : Code
        The code.
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        By default, those that the paper compares on the channel.
    multiplicity : float or list of float, optional
        M, for each decoder that is given by name and takes one; `math.inf` is infinite cost.
    channel : str or LlrChannel
        One of the table in docs/commands.md, or your own.
    ebn0, p, snr, raw_ber : float or sequence of float
        The points, under one of the channel's parameters; `ebn0` and `snr` are in dB. By
        default, round points across the waterfall, down to 1e-14.
    group : int
        Bits that the BEC erases together.
    target_fer, target_ber : float or sequence of float
        Solves for the points with these rates, in place of a sweep.
    ber : bool
        Adds the bit error rates before and after decoding, as `target_ber` does.
    method : str or list of str, optional
        One of those in docs/commands.md; by default the tightest within the limits.
    digits : int, optional
        Evaluates again in mpmath, to that many digits.
    progress : callable, optional
        Is called with a `Progress` as the work goes on.
    **settings
        The channel's other settings, named as their options are, such as `modulation`. Those that
        may repeat there take a list.

    Returns
    -------
    list of Bound
        One for each decoder, method, setting and point.

    Notes
    -----
    `first-order` is [JN, Appendix D]; docs/order-statistics.md and docs/tight.md derive the others.

    Examples
    --------
    >>> (row,) = bound(Code(255, 239), ebn0=8)
    >>> row.method, row.kind, f"{row.fer:.3e}"
    ('tight', 'upper bound', '1.351e-14')
    >>> (row,) = bound(Code(255, 239), target_fer=1e-14, method="first-order")
    >>> round(row.ebn0, 3), round(row.gain_db, 3)
    (8.239, 0.75)
    """
    sweeps = {"ebn0": ebn0, "p": p, "snr": snr, "raw_ber": raw_ber}
    links = open_links(code, channel, sweeps, {"group": group, **settings})
    names: list[str | None] = [method] if method is None or isinstance(method, str) else [*method]
    decoders = decoders_from(
        decoder, multiplicity, links[0].model.compared_decoders(multiplicity is not None)
    )
    ber = ber or target_ber is not None
    chosen: dict[tuple[Algorithm, str, Link], list[Calculation]] = {}
    for each, name, link in itertools.product(decoders, names or [None], links):
        found = calculations(link, each, name)
        check_sizes(found)
        if ber:
            check_ber(each)
        key = each, found[0].method.name, link
        chosen[key] = found if digits is None else _precise(found, digits)
    targets = {"FER": target_fer, "BER": target_ber}
    options: dict[str, Any] = {"digits": digits, "ber": ber}

    @remembering
    def calculate(found: list[Calculation], value: float) -> Calculated:
        if progress and choosing:
            progress(Progress(f"{code} {found[0].decoder.label}, {links[0].axis.text(value)}"))
        return tightest(found, functools.partial(Calculation.at, value=value, **options))

    choosing = all(each is None for each in (*sweeps.values(), *targets.values()))
    if choosing:
        sweeps[links[0].axis.name] = waterfall(
            links[0], [*chosen.values()], DEEP, BOUND_POINTS, calculate
        )
    queries = _queries(links[0], sweeps, targets, calculate, options)

    rows: list[Bound] = []
    with partial_results(lambda _: rows):
        for ((each, wanted, _), found), (place, query) in itertools.product(
            chosen.items(), queries
        ):
            if progress:
                done = len(rows) / (len(chosen) * len(queries))
                progress(Progress(f"{code} {each.label}, {place}", done=done))
            row = query(found)
            if found[0].method.name != wanted:
                note = f"the method {wanted} has no high-precision form, so this is {row.method}"
                row = dataclasses.replace(row, note=joined_notes(note, row.note))
            rows.append(row)
    return rows


def _precise(found: list[Calculation], digits: int) -> list[Calculation]:
    """Those that mpmath can evaluate again."""
    whole_number("digits", digits, 1, limits.DIGITS)
    precise = [each for each in found if each.method.trials is not None]
    if not precise:
        raise InputError(
            f"the {found[0].method.name} value of {found[0].decoder.label} has no high-precision "
            "form: leave out `digits=`, or choose another decoder or method"
        )
    return precise


def _queries(
    link: Link, sweeps: Sweeps, targets: Sweeps, calculate: Calculate, options: dict[str, Any]
) -> list[Query]:
    """`targets` are by the name of their rate, and `options` are those of each record."""

    def at(value: float, found: list[Calculation]) -> Bound:
        return calculate(found, value)[1]

    def meeting(target: float, found: list[Calculation]) -> Bound:
        return tightest(found, lambda each: each.meeting(target, rate == "BER", **options))[1]

    asked = [f"`target_{rate.lower()}=`" for rate, values in targets.items() if values is not None]
    if sweeps[link.axis.name] is not None:
        if asked:
            raise InputError(
                f"{asked[0]} and `{link.axis.name}=` each give the points: keep one of them"
            )
        return [
            (str(point), functools.partial(at, point.value)) for point in points_of(link, sweeps)
        ]
    if len(asked) > 1:
        raise InputError(f"{' and '.join(asked)} each solve for the point: keep one of them")
    rate = next(rate for rate, values in targets.items() if values is not None)
    most = 0.4 if rate == "BER" else 0.999
    return [
        (f"{rate} = {target:g}", functools.partial(meeting, target))
        for target in as_values(f"target {rate}", targets[rate], limits.SMALLEST_PROBABILITY, most)
    ]
