"""A decoder's methods on a link, and their values as records. `bound` and `compare` share it."""

import contextlib
import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..bounds.binomial import LogValue
from ..bounds.bit_errors import log_ber
from ..bounds.method import Method, first_within_limits
from ..bounds.solve import solve
from ..catalogue.algorithm import Algorithm
from ..catalogue.channels import CHANNELS
from ..catalogue.decoders import DECODERS, unsupported
from ..catalogue.link import Link, Point
from ..catalogue.selection import BASELINE, OPTIMUM
from ..channels.base import HighPrecision
from ..model.errors import InputError, one_of
from ..model.methods import METHODS
from ..results.record import PointRecord, optional
from .best_setting import tuned
from .rows import float_or_none, joined_notes, point_record


@dataclass(frozen=True, kw_only=True)
class Bound(PointRecord):
    """The calculated chance that the sent word is not listed. It is a `PointRecord`.

    Attributes
    ----------
    method, kind : str
        How it was calculated, and whether it is exact, a bound or an approximation.
    fer : float or None
        The probability; None where it is too small for a float.
    log10_fer : float
        Its logarithm, which always holds.
    relative_error : float
        An estimate of its numerical error.
    fer_digits : str or None
        The value from mpmath, with `digits`.
    ber, log10_ber, ber_relative_error : float or None
        The same for the bit error rate after decoding, if that was asked for.
    ber_kind : str or None
        What that is. It takes a failed frame to keep its hard decisions.
    gain_db : float or None
        Over BM at the same rate, with a target.
    ncg_db : float or None
        The net coding gain, over uncoded transmission, with a target BER.
    note : str
        Cautions, separated by semicolons.

    Examples
    --------
    >>> from rsbounds import Code, bound
    >>> (row,) = bound(Code(15, 11), "bm", ebn0=30)
    >>> row.kind, row.fer, round(row.log10_fer)
    ('exact', None, -957)
    """

    method: str
    kind: str
    fer: float | None
    log10_fer: float
    relative_error: float
    fer_digits: str | None = optional()
    ber: float | None = optional()
    log10_ber: float | None = optional()
    ber_relative_error: float | None = optional()
    ber_kind: str | None = optional()
    gain_db: float | None = optional()
    ncg_db: float | None = optional()
    note: str = ""


class Calculation(NamedTuple):
    """One method, for one decoder on one link."""

    link: Link
    decoder: Algorithm
    method: Method

    def at(self, value: float, digits: int | None = None, ber: bool = False) -> Bound:
        """The record at one point."""
        return self._record(tuned(Point(self.link, value), self.decoder), digits, ber)

    def meeting(
        self, target: float, of_ber: bool, digits: int | None = None, ber: bool = False
    ) -> Bound:
        """The record at the point with that FER or BER, and its gains."""
        start = 6.0 if self.link.axis.in_decibels else 1e-3
        try:
            baseline = calculations(self.link, BASELINE)[0].solve(target, start, of_ber=of_ber)
        except InputError:  # BM never meets the target, so there is no gain to state
            point, gain = self.solve(target, start, of_ber=of_ber), None
        else:
            # On fading, a soft decoder needs a fraction of BM's dB, and is costly at those.
            near = baseline.value if self.link.model.small_soft_gain else start
            point = baseline if self.decoder == BASELINE else self.solve(target, near, 1.0, of_ber)
            gain = point.gain_over(baseline)
        net = point.net_coding_gain(target) if of_ber else None
        return dataclasses.replace(self._record(point, digits, ber), gain_db=gain, ncg_db=net)

    def solve(self, target: float, start: float, step: float = 1.0, of_ber: bool = False) -> Point:
        """The point with that FER or BER."""
        # A setting that is best near the point moves the point, but by less each time.
        for _ in range(3 if self.link.model.open_setting else 1):
            link = tuned(Point(self.link, start), self.decoder).link
            start, before = self._replace(link=link)._search(target, start, step, of_ber), start
            if abs(start - before) < 0.05 * (1 if link.axis.in_decibels else start):
                break
        return Point(link, start)

    def _search(self, target: float, start: float, step: float, of_ber: bool) -> float:
        link, method = self.link, self.method

        def evaluate(value: float) -> LogValue:
            channel = Point(link, value).channel
            source, fer = method.at(channel)
            return log_ber(link.code, source, channel, fer) if of_ber else fer

        def rough(value: float) -> LogValue:
            assert method.evaluate_for is not None
            return method.evaluate_for(Point(link, value).channel, math.log(target))

        subject = (self.decoder.label, "BER" if of_ber else "FER")
        quick = rough if method.evaluate_for and not of_ber else None
        return solve(evaluate, target, link.axis, start, step, subject, quick)

    def _record(self, point: Point, digits: int | None, ber: bool) -> Bound:
        method, channel = self.method, point.channel
        source, value = method.at(channel)
        notes = [method.caution, self._wrong_selections(point, value.log)]
        if source is not method:
            notes.append(f"this is BM's FER, whose word is on the list: {method.name} is higher")
        fields = vars(point_record(point, self.decoder, ber)) | _rate("fer", value.log)
        if ber:
            log, error = log_ber(self.link.code, source, channel, value)
            # A list decoder that misses the sent word often outputs another.
            exact = method.kind == "exact" and not self.decoder.selects_from_list
            kind = (
                "exact but for miscorrection" if exact else "approximation, without miscorrection"
            )
            fields |= _rate("ber", log) | {"ber_relative_error": error, "ber_kind": kind}
        return Bound(
            **fields,
            method=method.name,
            kind=method.kind,
            relative_error=value.error,
            fer_digits=None if digits is None else _digits(point, source, digits, value.log),
            note=joined_notes(*notes),
        )

    def uncapped(self) -> "Calculation":
        """With the method as it is defined, even where that lies above BM's FER."""
        return self._replace(method=self.method.with_ceiling(None))

    def _wrong_selections(self, point: Point, log: float) -> str:
        if self.decoder.selects_from_list and log < math.log(0.1):
            with contextlib.suppress(InputError):  # not every channel has a union bound
                (union,) = calculations(self.link, OPTIMUM)
                if union.method.evaluate(point.channel).log > log - math.log(10):
                    return (
                        "P_ML, the chance that a wrong word is the likeliest, may not be "
                        "negligible: the bound of the decoder ml is over a tenth of this bound"
                    )
        return ""


Calculated = tuple[Calculation, Bound]


def _rate(name: str, log: float) -> dict[str, Any]:
    """The fields of a probability: None where a float cannot hold it, and its logarithm."""
    return {name: float_or_none(log), f"log10_{name}": log / math.log(10)}


def _digits(point: Point, method: Method, digits: int, log: float) -> str:
    from ..bounds.order_statistics.high_precision import precise_failure  # mpmath is slow to import

    channel = point.channel
    if not isinstance(channel, HighPrecision):
        raise InputError(f"{point.link.title} has no high-precision form: leave out `digits=`")
    if point.link.axis != point.link.main_axis:  # the change of axis is made in floats
        raise InputError(f"`digits=` needs the point itself: give `{point.link.main_axis.name}=`")
    assert method.trials is not None
    return precise_failure(point.link.code, method.trials, channel, method.name, digits, log)


def calculations(link: Link, decoder: Algorithm, name: str | None = None) -> list[Calculation]:
    """That of the named method, or else all, the tightest first.

    A decoder with one method has it under any name, so that BM can stand beside any bound.
    """
    link.check_decoder(decoder)
    sort, bounded = (
        link.model.channel_type,
        {s for each in DECODERS.values() for s in each.bound_channels},
    )
    if sort not in bounded:
        others = ", ".join(key for key, kind in CHANNELS.items() if kind.channel_type in bounded)
        raise InputError(f"channel {link.model.name} has no bound: simulate it, or use {others}")
    if sort not in decoder.bound_channels:
        raise unsupported(
            decoder, f"bound on {link.model.name}", lambda d: sort in d.bound_channels
        )
    found = [
        Calculation(link, decoder, m)
        for m in decoder.methods(link.code, sort, link.model.erased_together)
    ]
    if name is None or (one_of("method", name, METHODS) and len(found) == 1):
        return found
    name = one_of("method", name, METHODS)
    named = [each.uncapped() for each in found if each.method.name == name]
    if not named:
        choices = ", ".join(each.method.name for each in found)
        raise InputError(f"{decoder.label} has no method {name} here: use one of {choices}")
    return named


def check_ber(decoder: Algorithm) -> None:
    """Refuse a decoder whose bound says nothing of its bit errors."""
    if not decoder.keeps_hard_decisions:
        raise InputError(
            f"{decoder.label} has no calculated BER, since it never keeps the hard decisions: "
            "leave out that decoder, or ask for the FER"
        )


def check_sizes(found: list[Calculation]) -> None:
    """Refuse, before any work, if all of them are past their limits."""
    first_within_limits([each.method for each in found], lambda method: None)


def tightest(found: list[Calculation], query: Callable[[Calculation], Bound]) -> Calculated:
    """The first that is within its limits, and its record, which says so."""
    first = found[0]
    method, row, note = first_within_limits(
        [each.method for each in found], lambda method: query(first._replace(method=method))
    )
    return first._replace(method=method), dataclasses.replace(
        row, note=joined_notes(note, row.note)
    )
