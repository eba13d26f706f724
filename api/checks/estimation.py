"""The simulation of one decoder at one noise level, and the error rates estimated from it."""

import contextlib
import dataclasses
import math
from collections.abc import Iterator
from typing import NamedTuple

from ...catalogue.algorithm import Algorithm, HasCondition, HasRealDecoder, HasRegion
from ...catalogue.channels import CHANNELS
from ...catalogue.decoders import unsupported
from ...catalogue.link import Link, Point
from ...model.errors import InputError, keyword
from ...model.judges import JudgeName
from ...model.progress import partial_results
from ...model.tally import Tally, WeightedCount
from ...results.rates import Estimate
from ...results.record import PointRecord
from ...simulation.experiment import Experiment, ExperimentNames
from ...simulation.importance.pilot import check_underflow
from ...simulation.importance.proposal import Proposal
from ...simulation.judges import DecoderJudge, Judge, RegionJudge
from ...simulation.runner import MIN_EFFECTIVE_ERRORS, Runner, StopRule
from ..rates.best_setting import with_best_settings
from ..request.request import SamplerName
from ..request.rows import joined_notes, point_record

MAX_UNSAMPLED_SHARE = 0.1  # of a trusted FER, which the importance sampler may leave out
# With more errors than this for each effective error, the largest weights are yet to be seen.
MAX_ERRORS_PER_EFFECTIVE = 1000


class Simulated(NamedTuple):
    """A simulated error rate, with its frame counts, its decoder and its operating point."""

    decoder: Algorithm
    point: Point
    judge: JudgeName
    tally: Tally
    row: Estimate


def choose_judge(link: Link, decoder: Algorithm, asked: JudgeName | None) -> Judge:
    """Return a simulation's test of frame failure: the one asked for, or else the most faithful.

    The tests are the decoder itself, its sufficient condition, and its decoding region.
    """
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
    name = asked or offered[0]
    if name == "condition" and name not in offered and "region" in offered:
        name = "region"  # a bounded-distance decoder's only condition is its region
    if name not in offered:
        raise InputError(
            f"{decoder.label} cannot be simulated with {keyword('judge', name)}: use "
            f"{' or '.join(offered)}"
        )
    if name == "region" and isinstance(decoder, HasRegion):
        region = decoder.region(code)
        return RegionJudge(code, region.steps, region.trials.max_erasures)
    condition = decoder.condition(code) if isinstance(decoder, HasCondition) else None
    if name == "decoder" and isinstance(decoder, HasRealDecoder):
        return DecoderJudge(decoder.real_decoder(code), condition)
    assert condition is not None
    return condition


def simulate_point(
    runner: Runner,
    point: Point,
    decoder: Algorithm,
    judge: Judge,
    sampler: SamplerName,
    stop: StopRule,
    seed: int,
    short_pilot: bool = False,
    undetected: bool = False,
) -> Simulated:
    """Simulate one decoder at one noise level, until enough errors or frames are counted.

    If the run is interrupted, the exception's `records` hold the `Simulated` result so far.
    """
    fixed, tuned = with_best_settings(point, decoder)
    if tuned != decoder:
        judge = choose_judge(fixed.link, tuned, judge.name)
    link, title = fixed.link, f"{point.link.code} {decoder.label}, {point}"
    identity = ExperimentNames(
        tuned.store_name or tuned.label,
        link.store_name,
        point.value,
        link.model.erased_together,
        title,
    )
    experiment = runner.prepare(
        Experiment(
            link.code, fixed.channel, judge, identity, sampler, seed, None, short_pilot, undetected
        )
    )
    notes = []
    if sampler == "importance" and not experiment.proposal:
        notes.append("plain sampling was used, since no tilt of the noise made frames fail")

    def result(tally: Tally, *more_notes: str) -> Simulated:
        where = point_record(fixed, decoder, tuned, with_raw_ber=True)
        row = _estimate(experiment, where, tally, [*notes, *more_notes])
        return Simulated(decoder, point, judge.name, tally, row)

    total = Tally()
    with (
        partial_results(
            lambda _: [result(total, "the run was interrupted")] if total.frames else []
        ),
        contextlib.closing(runner.totals(experiment, stop)) as totals,
    ):
        for total in totals:  # noqa: B007
            pass
    return result(total)


def _estimate(
    experiment: Experiment, where: PointRecord, tally: Tally, notes: list[str]
) -> Estimate:
    weighted, real = experiment.proposal is not None, isinstance(experiment.judge, DecoderJudge)
    errors, misses = tally.errors, tally.misses
    if weighted:
        check_underflow(errors.log_sum - math.log(tally.frames), experiment)
    doubts = list(_doubts(experiment.proposal, tally)) if experiment.proposal else []
    notes += [f"do not trust the interval: {doubt}" for doubt in doubts]
    if not errors.hits and not weighted:
        notes.append("no errors were seen, so read the column high as an upper limit")
    if tally.bits is None:
        notes.append(
            "there is no BER, since the store has this run without bit counts: use another seed"
        )
    fer, low, high = errors.interval(tally.frames, weighted)
    list_fer, list_low, list_high = misses.interval(tally.frames, weighted)
    row = Estimate(
        **vars(where),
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
        note=joined_notes(*notes),
    )
    if experiment.counts_undetected and tally.undetected:
        row = _with_undetected(row, tally.undetected, weighted)
    if tally.bits is None:
        return row
    # Bit errors come in frames, so the BER gets the interval of a weighted count of frames.
    ber, ber_low, ber_high = tally.bits.shares.interval(tally.frames, weighted=True)
    counted_raw_ber = tally.bits.raw / (tally.frames * experiment.code.bits)
    return dataclasses.replace(
        row,
        raw_ber=counted_raw_ber if where.log10_raw_ber is None else where.raw_ber,
        bit_errors=tally.bits.decoded,
        ber=ber,
        ber_low=ber_low,
        ber_high=min(ber_high, high),
    )


def _with_undetected(row: Estimate, count: WeightedCount, weighted: bool) -> Estimate:
    assert row.frames is not None and row.high is not None
    rate, low, high = count.interval(row.frames, weighted)
    note = ""
    if weighted and count.effective < MIN_EFFECTIVE_ERRORS:
        # The sampler aims at all errors, so few weighted events say little of a rare kind.
        low, high = 0.0, row.high
        note = (
            "the undetected errors are too few or too unevenly weighted for an interval, so their "
            "upper limit is the FER's"
        )
    return dataclasses.replace(
        row,
        undetected_errors=count.hits,
        undetected=rate,
        undetected_low=low,
        undetected_high=min(high, row.high),
        note=joined_notes(row.note, note),
    )


def _doubts(proposal: Proposal, tally: Tally) -> Iterator[str]:
    """Yield the reasons why an interval from importance sampling may miss the true FER."""
    if tally.errors.effective < MIN_EFFECTIVE_ERRORS:
        yield f"there are under {MIN_EFFECTIVE_ERRORS} effective errors, so run more frames"
    elif tally.errors.hits > MAX_ERRORS_PER_EFFECTIVE * tally.errors.effective:
        yield (
            "the weights of the frames are too uneven, with over "
            f"{MAX_ERRORS_PER_EFFECTIVE} errors for each effective error"
        )
    if proposal.store_format == 1:
        yield (
            "the run resumes from store format 1, whose sampler can miss whole kinds of failure, "
            "so use another seed or another store"
        )
    if proposal.log_unreached > tally.errors.log_sum - math.log(tally.frames / MAX_UNSAMPLED_SHARE):
        yield (
            "wrong selections of low-weight codewords that the sampler does not reach may add "
            f"about {math.exp(min(proposal.log_unreached, 0.0)):.0e} to the FER"
        )
