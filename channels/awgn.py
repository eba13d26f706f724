"""BPSK in additive white Gaussian noise: r = ±1 + noise, with reliability |r|."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..model.arrays import Floats
from ..model.code import Code
from .base import Memoryless, noise_variance, precise_variance


@dataclass(frozen=True)
class Awgn(Memoryless):
    """The AWGN channel at `ebn0` (Eb/N0 in dB) for the rate of `code`. The LLR is 2r/σ²."""

    has_true_llrs = True

    ebn0: float
    code: Code

    @functools.cached_property
    def sigma(self) -> float:
        """The standard deviation of the noise."""
        return math.sqrt(noise_variance(self.ebn0, self.code.rate))

    @property
    def llr_per_reliability(self) -> float:
        return 2 / self.sigma**2

    def _llrs(self, normal: Floats) -> Floats:
        normal *= 2 / self.sigma
        normal += 2 / self.sigma**2
        return normal

    def noise(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        return self._llrs(rng.standard_normal(shape))

    def quantile(self, uniform: Floats) -> Floats:
        return self._llrs(special.ndtri(uniform))

    def bin_edges(self) -> Floats:
        # Failures come from bits received between the opposite and the transmitted signal point.
        return special.ndtr((np.linspace(-1.2, 1.0, 45) - 1) / self.sigma)

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        peak = -math.log(self.sigma * math.sqrt(2 * math.pi))
        return peak - ((x + 1) / self.sigma) ** 2 / 2, peak - ((x - 1) / self.sigma) ** 2 / 2

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        return special.log_ndtr(-(x + 1) / self.sigma), special.log_ndtr((1 - x) / self.sigma)

    def log_z(self, log_cosec2: Floats) -> Floats:
        return -np.exp(log_cosec2) / (2 * noise_variance(self.ebn0, self.code.rate))

    def precise_distribution(self, mp: Any, x: Any) -> tuple[Any, Any, Any, Any]:
        sigma = mp.sqrt(precise_variance(mp, self.ebn0, self.code))
        densities = mp.npdf(x, -1, sigma), mp.npdf(x, 1, sigma)
        return *densities, mp.ncdf(-(x + 1) / sigma), mp.ncdf((1 - x) / sigma)
