"""Bias the burst channel's Markov chain towards errors, for importance sampling.

Only one codeword's channel symbols are drawn, and each gap of the interleaver is a single step. A
step enters the error state with probability 1 - exp(-rate). A tilt has one rate for each
combination of position in a code symbol, current state, and whether that symbol is already wrong.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ...channels.burst import Burst
from ...model.arrays import Flags, Floats
from ...runtime.jit import kernel
from .tilts import StepCounts, TiltableNoise

START, GAP, INSIDE = 0, 1, 3  # the index of the first rate of each kind of step


@dataclass(frozen=True)
class BurstChain(TiltableNoise):
    """This class models the noise of a burst channel as the steps of a Markov chain."""

    channel: Burst

    @functools.cached_property
    def rates(self) -> Floats:
        channel = self.channel
        inside = np.tile(channel.log_transition, (2 * channel.length, 1))
        logs = np.vstack([channel.log_stationary, channel.log_gap_transition, inside])
        rates = np.where(logs[:, 1] < -20, np.exp(logs[:, 1]), -logs[:, 0])
        return np.clip(rates, 1e-300, 700)  # a certain step would have no likelihood ratio

    @functools.cached_property
    def onsets(self) -> Flags:
        """Flag the Markov chain's steps at which an error burst starts, or is first seen."""
        onsets = np.arange(len(self.rates)) % 2 == 1
        onsets[START], onsets[GAP] = True, self.channel.depth > 1
        return np.asarray(onsets)

    def initial_tilt(self, strength: float) -> Floats:
        """Return importance-sampling rates at which bursts start more often but last as long."""
        raised = np.maximum(self.rates ** (1 - strength / 2), self.rates)
        return np.where(self.onsets, raised, self.rates)

    def fit(self, steps: StepCounts, weights: Floats) -> Floats:
        true, onsets = -np.expm1(-self.rates), self.onsets
        trials, hits = (np.einsum("f,fs->s", weights, counts) for counts in steps)
        share = (hits + 0.02 * true) / (trials + 0.02)  # a rare step keeps its true probability
        # An onset that the pilot run happened to miss must stay likely, or it is never drawn again.
        pooled = hits[onsets].sum() / (trials * true)[onsets].sum()
        share[onsets] = np.maximum(share, np.minimum(pooled * true / 5, 0.2))[onsets]
        rates = -np.log1p(-np.minimum(share, 1 - 1e-15))
        return np.asarray(np.clip(rates, self.rates / 10, self.rates + 4))

    def draw(
        self, tilts: Floats, frames: int, rng: np.random.Generator
    ) -> tuple[Flags, StepCounts]:
        """Draw biased burst noise; return the wrong channel symbols and the transition counts."""
        channel = self.channel
        wrong = np.empty((frames, channel.code.n * channel.length), bool)
        steps = StepCounts(*np.zeros((2, frames, len(self.rates)), np.int64))
        _draw(-np.expm1(-tilts), channel.depth > 1, channel.error_transitions, rng, wrong, steps)
        return wrong, steps


@kernel
def _draw(
    probabilities: Floats,
    gaps: bool,
    error_transitions: Flags,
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
                before = state
                state = take(frame, tilt, INSIDE + 4 * position + 2 * symbol_wrong + state)
                wrong[frame, first + position] = error_transitions[before, state]
                symbol_wrong |= error_transitions[before, state]
