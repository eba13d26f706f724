"""Bias the noise of a memoryless channel towards errors, for importance sampling.

The noise of a unit, which is a bit or a group of bits, lies in one of the channel's bins. A frame
is drawn bin by bin, the most harmful first, in two steps per bin. The first step chooses which of
the remaining symbols have their worst unit in the bin. The second chooses which other units of the
symbols chosen so far fall in the bin.

Each candidate of a step is hit with probability 1 - exp(-rate), and a tilt is a higher rate for
each step. So a tilt can spread the errors over many symbols, as the likeliest failures do. Within a
bin, the noise keeps its true distribution.
"""

import functools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...channels.base import Memoryless
from ...model import limits
from ...model.arrays import Floats, Ints
from ...model.code import Code
from ...runtime.jit import kernel

SYMBOLS, OTHERS = range(2)  # the two steps of a bin


class StepCounts(NamedTuple):
    """How many noise events could occur (`trials`) and did (`hits`), by frame and sampling step."""

    trials: Ints
    hits: Ints


class TiltableNoise(ABC):
    """Channel noise that importance sampling can bias towards frame failures.

    The noise is drawn in stages. In each stage, every remaining bit or symbol is hit with
    probability 1 - exp(-λ), where λ is the stage's entry in `rates`. A larger λ gives worse noise.
    """

    @functools.cached_property
    @abstractmethod
    def rates(self) -> Floats:
        """Return each noise-sampling step's unbiased rate, -log(1 - event probability)."""

    @abstractmethod
    def initial_tilt(self, strength: float) -> Floats:
        """Return a first noise bias for importance sampling: none at `strength` 0, most at 2."""

    @abstractmethod
    def fit(self, steps: StepCounts, weights: Floats) -> Floats:
        """Return the noise bias that maximises the weighted likelihood of the frames' noise."""

    def log_ratios(self, tilts: Floats, steps: StepCounts) -> Floats:
        """Return the log ratio of each frame's biased noise probability to its true one.

        The biased distribution is an equal mixture of the importance-sampling biases in `tilts`.
        """
        by_hit = np.log(np.expm1(-tilts) / np.expm1(-self.rates))
        # A matrix product would start threads of its own, beside those of the simulation.
        logs = np.einsum("fs,ts->ft", steps.hits * 1.0, by_hit)
        logs -= np.einsum("fs,ts->ft", (steps.trials - steps.hits) * 1.0, tilts - self.rates)
        return np.asarray(np.logaddexp.reduce(logs, axis=1) - math.log(len(tilts)))


@dataclass(frozen=True)
class NoiseBins(TiltableNoise):
    """A channel's LLR distribution, cut into bins at the cumulative probabilities `edges`.

    `units` is the number of bits, or groups of bits, in a code symbol.
    """

    edges: Floats
    llrs: Floats  # the LLR of a sent 0 in the middle of each bin
    units: int

    @staticmethod
    @functools.lru_cache(maxsize=8)
    def of(channel: Memoryless, code: Code) -> "NoiseBins":
        """Cut a channel's LLR distribution into bins, for importance sampling of a code."""
        cuts = channel.bin_edges()
        edges = np.unique([0.0, *cuts[cuts >= limits.SMALLEST_PROBABILITY], 1.0])
        return NoiseBins(
            edges, channel.quantile((edges[:-1] + edges[1:]) / 2), code.m // channel.group
        )

    @property
    def widths(self) -> Floats:
        """Return the unbiased probability that the LLR falls in each importance-sampling bin."""
        return np.diff(self.edges)

    @functools.cached_property
    def rates(self) -> Floats:
        """Return the unbiased event rates of the steps that draw noise, LLR bin by LLR bin.

        The last bin takes the remainder, and has no steps.
        """
        return self.independent_tilt(self.widths)

    def independent_tilt(self, bin_weights: Floats) -> Floats:
        """Return the noise bias that draws LLR bins independently, in these proportions."""
        later = np.cumsum(bin_weights[::-1])[::-1][1:]
        return np.outer(np.log1p(bin_weights[:-1] / later), [self.units, 1]).ravel()

    def initial_tilt(self, strength: float) -> Floats:
        """Return the noise bias that weights each LLR bin by P(this bin or worse)^-strength."""
        logs = np.log(self.widths) - strength * np.log(self.edges[1:])
        return np.maximum(
            self.independent_tilt(np.exp(np.maximum(logs - logs.max(), -600))), self.rates
        )

    def fit(self, steps: StepCounts, weights: Floats) -> Floats:
        from scipy import optimize  # slow to import, which would delay every refusal

        trials = np.einsum("f,fs->s", weights, steps.trials) + 1e-6
        share = np.einsum("f,fs->s", weights, steps.hits) / trials
        ratios = -np.log1p(-np.minimum(share, 0.995)) / self.rates
        # Worse noise is never less likely to cause a failure. Imposing that smooths the rare bins.
        for kind in (np.s_[0::2], np.s_[1::2]):
            expected = trials[kind] * self.rates[kind]
            falling = optimize.isotonic_regression(ratios[kind], weights=expected, increasing=False)
            ratios[kind] = falling.x
        return np.asarray(np.clip(ratios * self.rates, self.rates, np.maximum(self.rates, 6.0)))

    def draw(
        self, tilts: Floats, frames: int, symbols: int, rng: np.random.Generator
    ) -> tuple[Floats, StepCounts]:
        """Draw biased noise for each bit or bit group, and count each sampling step's events.

        A noise value is a quantile: the true probability of worse noise.
        """
        noise = np.empty((frames, symbols * self.units))
        steps = StepCounts(*np.zeros((2, frames, len(self.rates)), np.int64))
        _draw(self.edges, self.rates, tilts, self.units, rng, noise, steps)
        return noise, steps

    def draw_within(self, bins: Ints, rng: np.random.Generator) -> Floats:
        """Draw an unbiased noise value, as a quantile of the LLR, within each given LLR bin."""
        in_bin = (
            self.edges[bins] + np.clip(rng.random(bins.shape), 1e-9, 1 - 1e-9) * self.widths[bins]
        )
        return np.asarray(np.minimum(in_bin, 1 - 2e-16))

    def find(self, noise: Floats) -> Ints:
        """Return the index of the importance-sampling bin that holds each LLR quantile."""
        return np.searchsorted(self.edges[1:-1], noise, "right")

    def steps_of(self, noise: Floats) -> StepCounts:
        """Return the event counts with which importance sampling would have drawn this noise."""
        bins = self.find(noise).reshape(len(noise), noise.shape[1] // self.units, self.units)
        worst, first = bins.min(axis=2, keepdims=True), bins.argmin(axis=2, keepdims=True)
        unit, size = np.arange(self.units), len(self.widths)
        opened = worst + (unit < first)  # the first bin that each other unit may fall in

        def counted(values: Ints) -> Ints:
            cells = values + (size + 1) * np.arange(len(noise))[:, None, None]
            table = np.bincount(cells.ravel(), minlength=(size + 1) * len(noise))
            return table.reshape(len(noise), size + 1)[:, : size - 1]

        others, opening = (counted(np.where(unit == first, size, v)) for v in (bins, opened))
        symbols = counted(worst)
        untouched = bins.shape[1] - symbols.cumsum(axis=1) + symbols
        pairs = (untouched, (opening - others).cumsum(axis=1) + others), (symbols, others)
        return StepCounts(
            *(np.stack(two, axis=2).reshape(len(noise), 2 * size - 2) for two in pairs)
        )


@kernel
def _draw(
    edges: Floats,
    rates: Floats,
    tilts: Floats,
    units: int,
    rng: np.random.Generator,
    noise: Floats,
    steps: StepCounts,
) -> None:
    def in_bin(bin_index: int) -> float:
        # Stay away from the edges, so that rounding cannot change the bin and hence the weight.
        share = min(max(rng.random(), 1e-9), 1 - 1e-9)
        return float(
            min(edges[bin_index] + share * (edges[bin_index + 1] - edges[bin_index]), 1 - 2e-16)
        )

    size = noise.shape[1]
    candidates = np.empty((2, size), np.int64)  # the symbols not yet hit, and the other units
    counts, waiting = np.empty(2, np.int64), np.empty(size, np.int64)
    for frame in range(len(noise)):
        tilt, counts[SYMBOLS], counts[OTHERS] = (
            tilts[int(rng.random() * len(tilts))],
            size // units,
            0,
        )
        for symbol in range(counts[SYMBOLS]):
            candidates[SYMBOLS, symbol] = symbol
        waits = 0  # units before their symbol's first hit, which cannot fall in the same bin
        for step in range(len(rates)):
            bin_index, kind = divmod(step, 2)
            steps.trials[frame, step] = counts[kind]
            place = float(counts[kind])
            while True:  # the gaps between hits are geometric
                place -= 1 + np.floor(rng.standard_exponential() / tilt[step])
                if place < 0:
                    break
                hit, counts[kind] = candidates[kind, int(place)], counts[kind] - 1
                candidates[kind, int(place)] = candidates[kind, counts[kind]]
                steps.hits[frame, step] += 1
                if kind == SYMBOLS:
                    # The symbol's first unit in this bin has its true, truncated geometric
                    # distribution.
                    passed = -math.log1p(rng.random() * math.expm1(-rates[step]))
                    first = min(int(passed / rates[step + 1]), units - 1)
                    for unit in range(first):
                        waiting[waits], waits = hit * units + unit, waits + 1
                    for unit in range(first + 1, units):
                        candidates[OTHERS, counts[OTHERS]], counts[OTHERS] = (
                            hit * units + unit,
                            counts[OTHERS] + 1,
                        )
                    hit = hit * units + first
                noise[frame, hit] = in_bin(bin_index)
            while kind == OTHERS and waits:
                waits -= 1
                candidates[OTHERS, counts[OTHERS]], counts[OTHERS] = (
                    waiting[waits],
                    counts[OTHERS] + 1,
                )
        for i in range(counts[SYMBOLS] * units):
            noise[frame, candidates[SYMBOLS, i // units] * units + i % units] = in_bin(
                len(edges) - 2
            )
        for i in range(counts[OTHERS]):
            noise[frame, candidates[OTHERS, i]] = in_bin(len(edges) - 2)
