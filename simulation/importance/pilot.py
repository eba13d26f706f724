"""Pilot frames, which the estimate never uses: is plain sampling enough, and if not, what is?

The tilts are learnt from list misses, by the cross-entropy method, and owe nothing to a bound.
"""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy import special

from ...decoder.low_weight_words import log_expected_words
from ...decoder.real import chunk_frames
from ...model import limits
from ...model.arrays import Floats
from ...model.errors import LimitError
from ...model.tally import WeightedCount
from ..experiment import PILOT_STREAM, Experiment
from ..pool import Pool, Result
from ..sampling import sample, tiltable_noise
from .proposal import Proposal
from .tilts import NoiseBins, StepCounts
from .wrong_selections import ChernoffTilt, LowWeightSampler

PLAIN_FRAMES, PLAIN_ERRORS = 20_000, 8  # plain sampling serves down to a FER of about 4e-4
SLOW_REDUNDANCY = (
    32  # past this N - K an algebraic decoder takes milliseconds, and plain runs minutes
)
MAX_ROUNDS, REMEMBERED_ROUNDS = 40, 4


class PilotSize(NamedTuple):
    """The size of a pilot."""

    first_frames: int  # for each guess at the first tilt
    round_frames: int
    settled_rounds: int
    fitting_ess: int  # these two are effective ones
    sufficient_ess: int


FULL, BRIEF = PilotSize(128, 3000, 6, 60, 400), PilotSize(32, 500, 2, 25, 60)


def count_errors(experiment: Experiment, stage: int, chunk: int, frames: int) -> int:
    """The errors in one chunk."""
    return int(sample(experiment, (PILOT_STREAM, stage, chunk), frames).outcomes.wrong.sum())


def find_misses(experiment: Experiment, stage: int, chunk: int, frames: int) -> StepCounts:
    """The steps of the list misses in one chunk under a tilt."""
    _, outcomes, _, steps = sample(experiment, (PILOT_STREAM, stage, chunk), frames)
    assert steps is not None
    return StepCounts(*(each[outcomes.missed[outcomes.wrong]] for each in steps))


def _joined(parts: Iterable[StepCounts]) -> StepCounts:
    return StepCounts(*map(np.concatenate, zip(*parts, strict=True)))


class Pilot:
    """The pilot of one experiment. `report` is told the number of frames so far."""

    def __init__(self, experiment: Experiment, pool: Pool, report: Callable[[int], None]):
        judge, self.can_select_wrongly = experiment.judge, experiment.judge.can_select_wrongly
        slow = judge.pilot_judge is not judge and experiment.code.redundancy > SLOW_REDUNDANCY
        self.plain_frames = PLAIN_FRAMES // 10 if slow else PLAIN_FRAMES
        experiment = dataclasses.replace(experiment, judge=judge.pilot_judge)
        self.experiment, self.pool, self.report = experiment, pool, report
        self.pilot_size = BRIEF if experiment.brief else FULL
        self.stages, self.frames = itertools.count(), 0
        noise = tiltable_noise(experiment)
        assert noise is not None
        self.noise = noise

    def proposal(self) -> Proposal | None:
        """How to draw the frames; None if plain sampling serves, or if nothing makes them fail."""
        if self.experiment.sampler == "auto" and self._often_fails():
            return None
        self.stages = itertools.count(100)  # so that `auto` and `importance` learn the same
        start = self._first_tilt()
        if start is None:
            return None
        tilts, log_misses = self._refined(start)
        return Proposal(tilts, *self._low_weight_share(log_misses))

    def _run(self, job: Callable[..., Result], tilt: Floats | None, frames: int) -> list[Result]:
        proposal = None if tilt is None else Proposal(tilt[None])
        tilted = dataclasses.replace(self.experiment, proposal=proposal)
        stage, size = next(self.stages), chunk_frames(tilted.code)
        jobs = [
            self.pool.submit(job, tilted, stage, chunk, frames - start)
            for chunk, start in enumerate(range(0, frames, size))
        ]
        results = [job.result() for job in jobs]
        self.frames += frames
        self.report(self.frames)
        return results

    def _often_fails(self) -> bool:
        errors = 0
        while errors < PLAIN_ERRORS and self.frames < self.plain_frames:
            frames = min(self.frames or 64, self.plain_frames - self.frames)
            errors += sum(self._run(count_errors, None, frames))
        return errors >= PLAIN_ERRORS

    def _first_tilt(self) -> Floats | None:
        """One under which about a third of the frames fail."""
        weak, strong, found, frames = 0.0, 2.0, None, self.pilot_size.first_frames
        for _ in range(24):
            strength = (weak + strong) / 2
            tilt = self.noise.initial_tilt(strength)
            share = len(_joined(self._run(find_misses, tilt, frames)).hits) / frames
            if share < 0.2:
                weak = strength
                continue
            strong, found = strength, tilt
            if share <= 0.6 or strength < 0.01:
                break
        return found

    def _refined(self, tilt: Floats) -> tuple[Floats, float]:
        """Move the tilt to the noise of failed frames, until it only jitters.

        The last few tilts, which together cover more than any one, and the log rate of misses.
        """
        tilts, rounds, settled, pilot_size = [tilt], [], 0, self.pilot_size
        for _ in range(MAX_ROUNDS):
            rounds.append(_joined(self._run(find_misses, tilts[-1], pilot_size.round_frames)))
            del rounds[: -REMEMBERED_ROUNDS - settled], tilts[: -REMEMBERED_ROUNDS - settled]
            steps = _joined(rounds)
            log_weights = -self.noise.log_ratios(np.array(tilts), steps)
            seen = WeightedCount.of(log_weights)
            log_misses = seen.log_sum - math.log(len(rounds) * pilot_size.round_frames)
            if seen.hits < 10:
                break
            if seen.effective > 5:
                check_range(log_misses + 20, self.experiment)
            weights, power = _tempered(log_weights, pilot_size.fitting_ess)
            tilts.append(self.noise.fit(steps, weights))
            settled += bool(settled or power > 0.5)
            if seen.effective > pilot_size.sufficient_ess or settled > pilot_size.settled_rounds:
                break
        return np.array(tilts[-min(max(settled, 1), 3) :]), log_misses

    def _low_weight_share(self, log_misses: float) -> tuple[float, float]:
        """The share of frames to aim at light words, and the log chance of the words left out."""
        code, bins = self.experiment.code, self.noise
        if not isinstance(
            bins, NoiseBins
        ):  # no frame can be aimed, and nothing is known of the rest
            return 0.0, 0.0 if self.can_select_wrongly else -math.inf
        group = code.m // bins.units
        # Where whole symbols are erased, a rival fits only when the sent word is lost anyway.
        if not self.can_select_wrongly or group == code.m:
            return 0.0, -math.inf
        chernoff = ChernoffTilt.of(bins)
        log_expected = chernoff.log_union(log_expected_words(code, group))
        if log_expected < log_misses + math.log(0.005) or group > 1:
            return 0.0, log_expected
        log_found, log_left = LowWeightSampler(code, bins, chernoff).log_unions()
        share = float(np.clip(special.expit(log_found - log_misses), 0.1, 0.5))
        return share if log_found > -math.inf else 0.0, log_left


def _tempered(log_weights: Floats, target_ess: int) -> tuple[Floats, float]:
    """Weights that sum to 1, flattened until enough frames have a say, and the power that took."""
    wanted = min(target_ess, len(log_weights) / 3)
    power = 1.0
    while WeightedCount.of(power * log_weights).effective < wanted:
        power *= 0.9
    return np.asarray(special.softmax(power * log_weights)), power


def check_range(log_estimate: float, experiment: Experiment) -> None:
    """Refuse an estimate that a float cannot hold."""
    if -math.inf < log_estimate < math.log(limits.SMALLEST_PROBABILITY):
        raise LimitError(
            f"the FER of {experiment} is below the limit of {limits.SMALLEST_PROBABILITY:g} "
            "for an estimate: use a worse channel, or the command bound"
        )
