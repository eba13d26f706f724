"""Wrong selections in the tail: noise that favours one light codeword over the sent one.

No tilt that treats all symbols alike finds such noise, since it must fall on that word's bits.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ...decoder.encoder import to_bits
from ...decoder.low_weight_words import LowWeightWords, fingerprints, is_cyclic, low_weight_words
from ...model.arrays import Floats, Symbols
from ...model.code import Code
from .tilts import NoiseBins


class ChernoffTilt(NamedTuple):
    """The noise of a bit that favours neither value: Chernoff's tilt of the LLR."""

    log_ratios: Floats  # of each bin's probability to its true one
    log_z: float  # w such bits have about z^w of the true probability
    variance: float  # of a bit's log weight

    @staticmethod
    def of(bins: NoiseBins) -> "ChernoffTilt":
        """For these bins, whatever the scale of their LLRs."""
        llrs = np.clip(bins.llrs, -1e100, 1e100)
        size = np.abs(llrs[llrs != 0]).min(initial=1e100)
        exponents = -np.exp2(np.arange(-200, 100) / 8)[:, None] * llrs / size
        log_sums = special.logsumexp(exponents + np.log(bins.widths), axis=1)
        best = int(log_sums.argmin())
        log_ratios = np.maximum(exponents[best] - log_sums[best], -700)
        distribution = bins.widths * np.exp(log_ratios)
        return ChernoffTilt(
            log_ratios,
            float(log_sums[best]),
            float(distribution @ (log_ratios - distribution @ log_ratios) ** 2),
        )

    def log_union(self, log_counts: Floats) -> float:
        """About the chance that a word beats the sent one, summed over so many of each weight."""
        weights = np.arange(len(log_counts))
        beats = special.erfcx(np.sqrt(weights * self.variance / 2)) / 2  # exact for a normal LLR
        return float(np.logaddexp.reduce(log_counts + weights * self.log_z + np.log(beats)))


@dataclass(frozen=True)
class LowWeightSampler:
    """A code's light words, each drawn in proportion to z^weight, with midway noise on its ones."""

    code: Code
    bins: NoiseBins
    chernoff: ChernoffTilt

    @property
    def codewords(self) -> LowWeightWords:
        """The search runs once in each process."""
        return low_weight_words(self.code)

    def log_unions(self) -> tuple[float, float]:
        """The union bounds of the words that were found, and of the others."""
        with np.errstate(divide="ignore"):
            found = np.log(np.bincount(self.codewords.weights, self.codewords.shifts, 1))
        return self.chernoff.log_union(found), self.chernoff.log_union(self.codewords.log_left)

    def _log_probabilities(self) -> Floats:
        """That of each single word, by its row."""
        logs = self.codewords.weights * self.chernoff.log_z
        return np.asarray(logs - np.logaddexp.reduce(logs + np.log(self.codewords.shifts)))

    def draw(self, frames: int, rng: np.random.Generator) -> tuple[Symbols, Floats]:
        """A word for each frame, and noise that is true but for the word's ones."""
        probabilities, n = np.exp(self._log_probabilities()) * self.codewords.shifts, self.code.n
        rows = rng.choice(len(probabilities), frames, p=probabilities / probabilities.sum())
        rotations = rng.integers(0, n if is_cyclic(self.code) else 1, (frames, 1))
        words = self.codewords.words[rows[:, None], (np.arange(n) + rotations) % n]
        ones, noise = to_bits(words, self.code.m) == 1, rng.random((frames, self.code.bits))
        distribution = self.bins.widths * np.exp(self.chernoff.log_ratios)
        noise[ones] = self.bins.draw_within(
            rng.choice(len(distribution), ones.sum(), p=distribution / distribution.sum()), rng
        )
        return words, noise

    def log_ratios(self, differences: Symbols, noise: Floats) -> Floats:
        """The likelihood ratio of drawing just this word, and with it this noise."""
        keys, _ = fingerprints(differences, is_cyclic(self.code))
        rows = np.minimum(np.searchsorted(self.codewords.keys, keys), len(self.codewords.keys) - 1)
        by_bit = to_bits(differences, self.code.m) * self.chernoff.log_ratios[self.bins.find(noise)]
        listed = self.codewords.keys[rows] == keys
        return np.where(listed, self._log_probabilities()[rows] + by_bit.sum(axis=1), -np.inf)
