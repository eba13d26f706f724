"""Worse chains than the burst channel's own, for importance sampling to draw from.

Only one codeword's channel symbols are drawn; each gap of the interleaver is a single step. A step
enters the wrong state with chance 1 - exp(-rate). A tilt has a rate for each place in a code
symbol, each state, and whether that symbol is wrong yet.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ...channels.burst import Burst
from ...model.arrays import Flags, Floats
from ...runtime.jit import kernel
from .tilts import StepCounts, TiltableNoise

START, GAP, INSIDE = 0, 1, 3  # where each kind of step begins among the rates


@dataclass(frozen=True)
class BurstChain(TiltableNoise):
    """The steps of a burst channel."""

    channel: Burst

    @functools.cached_property
    def rates(self) -> Floats:
        channel = self.channel
        inside = np.tile(channel.log_step, (2 * channel.length, 1))
        logs = np.vstack([channel.log_stationary, channel.log_gap, inside])
        rates = np.where(logs[:, 1] < -20, np.exp(logs[:, 1]), -logs[:, 0])
        return np.clip(rates, 1e-300, 700)  # a certain step would have no likelihood ratio

    @functools.cached_property
    def onsets(self) -> Flags:
        """The steps by which a burst starts, or has started before the frame."""
        onsets = np.arange(len(self.rates)) % 2 == 1
        onsets[START], onsets[GAP] = True, self.channel.depth > 1
        return np.asarray(onsets)

    def initial_tilt(self, strength: float) -> Floats:
        """Bursts start more often, and are as long as they were."""
        raised = np.maximum(self.rates ** (1 - strength / 2), self.rates)
        return np.where(self.onsets, raised, self.rates)

    def fit(self, steps: StepCounts, weights: Floats) -> Floats:
        true, onsets = -np.expm1(-self.rates), self.onsets
        trials, hits = (np.einsum("f,fs->s", weights, counts) for counts in steps)
        share = (hits + 0.02 * true) / (trials + 0.02)  # a step that is seldom met stays true
        # An onset that the pilot happened to miss must stay within reach, or it is lost for good.
        pooled = hits[onsets].sum() / (trials * true)[onsets].sum()
        share[onsets] = np.maximum(share, np.minimum(pooled * true / 5, 0.2))[onsets]
        rates = -np.log1p(-np.minimum(share, 1 - 1e-15))
        return np.asarray(np.clip(rates, self.rates / 10, self.rates + 4))

    def draw(
        self, tilts: Floats, frames: int, rng: np.random.Generator
    ) -> tuple[Flags, StepCounts]:
        """Which channel symbols are wrong, and the steps that led to it."""
        channel = self.channel
        wrong = np.empty((frames, channel.code.n * channel.length), bool)
        steps = StepCounts(*np.zeros((2, frames, len(self.rates)), np.int64))
        _draw(-np.expm1(-tilts), channel.depth > 1, channel.wrong_steps, rng, wrong, steps)
        return wrong, steps


@kernel
def _draw(
    probabilities: Floats,
    gaps: bool,
    wrong_steps: Flags,
    rng: np.random.Generator,
    wrong: Flags,
    steps: StepCounts,
) -> None:
    def take(frame: int, tilt: int, step: int) -> int:
        hit = int(rng.random() < probabilities[tilt, step])
        steps.trials[frame, step] += 1
        steps.hits[frame, step] += hit
        return hit

    length = (probabilities.shape[1] - INSIDE) // 4
    for frame in range(len(wrong)):
        tilt = int(rng.random() * len(probabilities))
        state = take(frame, tilt, START)
        for first in range(0, wrong.shape[1], length):
            state, symbol_wrong = take(frame, tilt, GAP + state) if gaps else state, False
            for position in range(length):
                before, state = (
                    state,
                    take(frame, tilt, INSIDE + 4 * position + 2 * symbol_wrong + state),
                )
                wrong[frame, first + position] = wrong_steps[before, state]
                symbol_wrong |= wrong_steps[before, state]
