"""Sample rare wrong selections: noise that favours a low-weight codeword over the sent word.

No noise bias that treats all symbols alike finds such noise, which must fall on that codeword's
bits.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ...decoder.encoder import to_bits
from ...decoder.low_weight_words import LowWeightWords, cyclic_hashes, low_weight_words
from ...model.arrays import Floats, Symbols
from ...model.code import Code
from .tilts import NoiseBins


class ChernoffTilt(NamedTuple):
    """The Chernoff tilt of the LLR is the biased noise under which a bit favours neither value."""

    log_ratios: Floats  # the log of each bin's tilted probability over its true probability
    log_z: float  # the true probability that w bits have such noise is about z^w
    variance: float  # the variance of one bit's log weight

    @staticmethod
    def of(bins: NoiseBins) -> "ChernoffTilt":
        """Return the exponential bias of a binned LLR under which a bit favours neither value.

        The bias minimises the Chernoff bound, and does not depend on the scale of the LLRs.
        """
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
        """Estimate the log of the union bound on another codeword being likelier than the sent one.

        `log_counts[w]` is the log of the number of codewords of weight w.
        """
        weights = np.arange(len(log_counts))
        beats = special.erfcx(np.sqrt(weights * self.variance / 2)) / 2  # exact for a normal LLR
        return float(np.logaddexp.reduce(log_counts + weights * self.log_z + np.log(beats)))


@dataclass(frozen=True)
class LowWeightSampler:
    """This sampler draws low-weight codewords, with Chernoff-tilted noise on their one bits.

    Each codeword is drawn with probability proportional to z^weight.
    """

    code: Code
    bins: NoiseBins
    chernoff: ChernoffTilt

    @property
    def codewords(self) -> LowWeightWords:
        """Return the code's low-weight codewords. The search runs once in each process."""
        return low_weight_words(self.code)

    def log_unions(self) -> tuple[float, float]:
        """Return the log union bounds over the low-weight codewords found, and over the rest."""
        with np.errstate(divide="ignore"):
            found = np.log(np.bincount(self.codewords.weights, self.codewords.shifts, 1))
        return self.chernoff.log_union(found), self.chernoff.log_union(self.codewords.log_not_found)

    def _log_probabilities(self) -> Floats:
        """Return each low-weight codeword's log probability of being drawn in a given shift."""
        logs = self.codewords.weights * self.chernoff.log_z
        return np.asarray(logs - np.logaddexp.reduce(logs + np.log(self.codewords.shifts)))

    def draw(self, frames: int, rng: np.random.Generator) -> tuple[Symbols, Floats]:
        """Draw a low-weight codeword for each frame, and noise biased only on its one bits."""
        probabilities, n = np.exp(self._log_probabilities()) * self.codewords.shifts, self.code.n
        rows = rng.choice(len(probabilities), frames, p=probabilities / probabilities.sum())
        rotations = rng.integers(0, n if self.code.is_cyclic else 1, (frames, 1))
        words = self.codewords.words[rows[:, None], (np.arange(n) + rotations) % n]
        ones, noise = to_bits(words, self.code.m) == 1, rng.random((frames, self.code.bits))
        distribution = self.bins.widths * np.exp(self.chernoff.log_ratios)
        noise[ones] = self.bins.draw_within(
            rng.choice(len(distribution), ones.sum(), p=distribution / distribution.sum()), rng
        )
        return words, noise

    def log_ratios(self, differences: Symbols, noise: Floats) -> Floats:
        """Return the log ratio of biased to true probability for each frame's noise.

        The biased probability includes drawing the frame's low-weight codeword in `differences`.
        """
        keys, _ = cyclic_hashes(differences, self.code.is_cyclic)
        rows = np.minimum(np.searchsorted(self.codewords.keys, keys), len(self.codewords.keys) - 1)
        by_bit = to_bits(differences, self.code.m) * self.chernoff.log_ratios[self.bins.find(noise)]
        listed = self.codewords.keys[rows] == keys
        return np.where(listed, self._log_probabilities()[rows] + by_bit.sum(axis=1), -np.inf)
