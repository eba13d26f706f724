"""From a decoder and a point to an experiment, and from its counts to a record."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..catalogue.algorithm import Algorithm, HasCondition, HasRealDecoder, HasRegion
from ..catalogue.channels import CHANNELS
from ..catalogue.decoders import unsupported
from ..catalogue.link import Link, Point
from ..model.code import Code
from ..model.errors import InputError, one_of
from ..model.judges import JUDGES
from ..model.progress import partial_results
from ..model.tally import Tally
from ..results.record import PointRecord, hidden, optional
from ..simulation.experiment import Experiment, Identity
from ..simulation.importance.pilot import check_range
from ..simulation.importance.proposal import Proposal
from ..simulation.judges import DecoderJudge, Judge, RegionJudge
from ..simulation.runner import MIN_EFFECTIVE_ERRORS, Runner, StopRule
from .best_setting import tuned
from .rows import point_record

UNREACHED = 0.1  # the share of a trusted FER that the sampler may leave out
UNEVEN = 1000  # errors for each effective one; past that, the largest weights are yet to come


@dataclass(frozen=True, kw_only=True)
class Estimate(PointRecord):
    """A simulated FER with its 95% interval. It is a `PointRecord`.

    Attributes
    ----------
    kind : str
        estimate, or measured for a point of your own curve.
    judge, sampler : str
        Those that were used.
    seed : int
        That of the run.
    frames, errors : int
        Under importance sampling, all counts are those of the tilted channel.
    list_misses, wrong_selections : int
        The errors whose list lacks the sent word, and the others.
    failures, wrong_decodes : int
        The errors with an empty list, and the others. Only the judge `decoder` can tell.
    fer, low, high : float
        The rate of errors, and its interval. With no errors, `high` is an upper limit.
    list_fer, list_low, list_high : float
        The same for list misses, which is what bounds are about.
    bit_errors : int or None
        The wrong message bits that come out. Where no decoder runs, a failed frame keeps its hard
        decisions. None if a store has the run without its bit counts.
    ber, ber_low, ber_high : float or None
        Their rate, and its interval.
    ess : float or None
        The effective number of errors, under importance sampling.
    trusted : bool
        False where the interval may not hold the whole FER.
    note : str
        Why not, and other cautions.

    Examples
    --------
    >>> from rsbounds import simulate
    >>> (row,) = simulate(Code(7, 3), ebn0=1)
    >>> row.errors == row.list_misses + row.wrong_selections, row.trusted
    (True, True)
    """

    kind: str = "estimate"
    judge: str
    sampler: str | None
    seed: int | None = None
    frames: int | None
    errors: int | None
    list_misses: int | None = None
    wrong_selections: int | None = None
    failures: int | None = None
    wrong_decodes: int | None = None
    fer: float
    low: float | None
    high: float | None
    list_fer: float | None = None
    list_low: float | None = None
    list_high: float | None = None
    bit_errors: int | None = None
    ber: float | None = None
    ber_low: float | None = None
    ber_high: float | None = None
    ess: float | None = optional()
    trusted: bool = True
    note: str = ""
    _tally: Tally | None = hidden()
    _code: Code | None = hidden()
    _case: tuple[Algorithm, Link, float] | None = hidden()


class Planned(NamedTuple):
    """An experiment, and the fields that say what its record is about."""

    experiment: Experiment
    fields: dict[str, Any]


def choose_judge(link: Link, decoder: Algorithm, asked: str | None) -> Judge:
    """Return the judge that was asked for, or else the decoder's most faithful judge."""
    code = link.code
    if not decoder.judges():
        raise unsupported(decoder, "simulation", lambda algorithm: algorithm.judges())
    link.check_decoder(decoder)
    if decoder.only_on not in (None, link.model.channel_type):
        suited = next(kind for kind in CHANNELS.values() if kind.channel_type is decoder.only_on)
        raise InputError(
            f"decoder {decoder.name} is made for the {suited.title}, not {link.model.name}: "
            f"use the channel {suited.name}"
        )
    # No real decoder can run at infinite cost.
    offered = [name for name in decoder.judges() if name != "decoder" or not decoder.infinite_cost]
    name = offered[0] if asked is None else one_of("judge", asked, JUDGES)
    if name == "condition" and name not in offered and "region" in offered:
        name = "region"  # a bounded-distance decoder's only condition is its region
    if name not in offered:
        raise InputError(f"{decoder.label} has no judge {name}: use {' or '.join(offered)}")
    if name == "region" and isinstance(decoder, HasRegion):
        region = decoder.region(code)
        return RegionJudge(code, region.steps, region.trials.max_erasures)
    condition = decoder.condition(code) if isinstance(decoder, HasCondition) else None
    if name == "decoder" and isinstance(decoder, HasRealDecoder):
        return DecoderJudge(decoder.real_decoder(code), condition)
    assert condition is not None
    return condition


def plan(point: Point, decoder: Algorithm, judge: Judge, sampler: str, seed: int) -> Planned:
    """The experiment for one decoder at one point."""
    asked, point = {"_case": (decoder, *point)}, tuned(point, decoder)
    link, stored_as = point.link, decoder.store_name or decoder.label
    title = f"{link.code} {decoder.label}, {point}"
    names = Identity(stored_as, link.store_name, point.value, link.model.erased_together, title)
    experiment = Experiment(link.code, point.channel, judge, names, sampler, seed)
    fields = vars(point_record(point, decoder, with_raw_ber=True))
    return Planned(experiment, fields | asked)


def estimate(runner: Runner, planned: Planned, limits: StopRule) -> Estimate:
    """Run one experiment."""
    experiment, fields = planned
    prepared, total = runner.prepared(experiment), Tally()
    notes = []
    if experiment.sampler == "importance" and not prepared.proposal:
        notes.append("sampled plainly: no tilt made frames fail")

    def so_far(_: object) -> list[Estimate]:
        return [_record(prepared, fields, total, [*notes, "interrupted"])] if total.frames else []

    with partial_results(so_far), contextlib.closing(runner.totals(prepared, limits)) as totals:
        for total in totals:  # noqa: B007
            pass
    return _record(prepared, fields, total, notes)


def _record(
    experiment: Experiment, fields: dict[str, Any], tally: Tally, notes: list[str]
) -> Estimate:
    weighted, real = experiment.proposal is not None, isinstance(experiment.judge, DecoderJudge)
    errors, misses = tally.errors, tally.misses
    if weighted:
        check_range(errors.log_sum - math.log(tally.frames), experiment)
    doubts = list(_doubts(experiment.proposal, tally)) if experiment.proposal else []
    notes += [f"do not trust the interval: {doubt}" for doubt in doubts]
    if not errors.hits and not weighted:
        notes.append("no errors: read high as an upper limit")
    fer, low, high = errors.interval(tally.frames, weighted)
    list_fer, list_low, list_high = misses.interval(tally.frames, weighted)
    if tally.bits is None:
        notes.append("no BER: the store has this run without bit counts, so use another seed")
    return Estimate(
        **fields | _bit_fields(experiment, tally, high),
        judge=experiment.judge.name,
        sampler=experiment.sampler,
        seed=experiment.seed,
        frames=tally.frames,
        errors=errors.hits,
        list_misses=misses.hits,
        wrong_selections=errors.hits - misses.hits if real else None,
        failures=tally.failures if real else None,
        wrong_decodes=errors.hits - tally.failures if real else None,
        fer=fer,
        low=low,
        high=high,
        list_fer=list_fer,
        list_low=list_low,
        list_high=list_high,
        ess=errors.effective if weighted else None,
        trusted=not doubts,
        note="; ".join(notes),
        _tally=tally,
        _code=experiment.code,
    )


def _bit_fields(experiment: Experiment, tally: Tally, highest_fer: float) -> dict[str, Any]:
    """Bit errors come in frames, so the interval is that of a weighted count of frames."""
    if tally.bits is None:
        return {}
    ber, low, high = tally.bits.shares.interval(tally.frames, weighted=True)
    counted = {"raw_ber": tally.bits.raw / (tally.frames * experiment.code.bits)}
    return {
        **(counted if experiment.channel.log_raw_ber is None else {}),
        "bit_errors": tally.bits.decoded,
        "ber": ber,
        "ber_low": low,
        "ber_high": min(high, highest_fer),
    }


def _doubts(proposal: Proposal, tally: Tally) -> Iterator[str]:
    """Why a weighted interval may not hold the whole FER."""
    if tally.errors.effective < MIN_EFFECTIVE_ERRORS:
        yield f"under {MIN_EFFECTIVE_ERRORS} effective errors, so run more frames"
    elif tally.errors.hits > UNEVEN * tally.errors.effective:
        yield f"the weights are too uneven, with under one error in {UNEVEN} effective"
    if proposal.legacy:
        yield (
            "it resumes a run of store format 1, whose sampler can miss whole ways to fail, "
            "so run it with another seed or store"
        )
    if proposal.log_unreached > tally.errors.log_sum - math.log(tally.frames / UNREACHED):
        yield (
            "wrong selections of light codewords that the sampler does not reach may add about "
            f"{math.exp(min(proposal.log_unreached, 0.0)):.0e}"
        )
