"""BPSK in fast Rayleigh fading, y = h·(±1) + noise, with h known and E[h²] = 1."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import Floats
from ..model.code import Code
from .base import Memoryless, noise_variance, precise_variance


@dataclass(frozen=True)
class Rayleigh(Memoryless):
    """The Rayleigh fading channel at `ebn0` in dB. The reliability is |LLR|, with LLR = 2hy/σ².

    For a transmitted 0, z = hy has density exp((z - ρ|z|)/σ²)/ρ with ρ = √(1+2σ²). So the LLR is
    exponential on each side of zero, with rate (ρ+1)/2 when wrong and (ρ-1)/2 when right.
    """

    has_true_llrs = True

    ebn0: float
    code: Code

    @functools.cached_property
    def variance(self) -> float:
        """The variance σ² of the noise."""
        return noise_variance(self.ebn0, self.code.rate)

    @property
    def _rates(self) -> tuple[float, float]:
        rho = math.sqrt(1 + 2 * self.variance)
        return (rho + 1) / 2, self.variance / (rho + 1)  # avoids cancellation in ρ-1

    @property
    def bit_error(self) -> float:
        """The bit error probability of hard decisions, P(LLR < 0) = (ρ-1)/(2ρ)."""
        wrong, right = self._rates
        return right / (wrong + right)

    def noise(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        # Sample the physical model, so that plain simulation checks the distribution above.
        gain = np.sqrt(rng.standard_exponential(shape))
        received = gain + math.sqrt(self.variance) * rng.standard_normal(shape)
        return 2 / self.variance * gain * received

    def quantile(self, uniform: Floats) -> Floats:
        (wrong, right), p = self._rates, self.bit_error
        llrs: Floats = (math.log1p(-p) - np.log1p(-uniform)) / right
        below = uniform < p
        llrs[below] = np.log(uniform[below] / p) / wrong
        return llrs

    def bin_edges(self) -> Floats:
        (wrong, right), p = self._rates, self.bit_error
        llrs = np.geomspace(0.25, 16, 16)
        above = p - (1 - p) * np.expm1(-right * llrs)
        return np.concatenate([p * np.exp(-wrong * llrs[::-1]), [p], above])

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        wrong, right = self._rates
        peak = math.log(self.bit_error * wrong)
        return peak - wrong * x, peak - right * x

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        (wrong, right), p = self._rates, self.bit_error
        return math.log(p) - wrong * x, math.log1p(-p) - right * x

    def log_z(self, log_cosec2: Floats) -> Floats:
        return -np.log1p(np.exp(log_cosec2) / (2 * self.variance))

    def precise_distribution(self, mp: Any, x: Any) -> tuple[Any, Any, Any, Any]:
        variance = precise_variance(mp, self.ebn0, self.code)
        rho = mp.sqrt(1 + 2 * variance)
        rates = (rho + 1) / 2, variance / (rho + 1)
        wrong, right = (mp.exp(-rate * x) * variance / (2 * rho) for rate in rates)
        return wrong, right, wrong / rates[0], right / rates[1]
