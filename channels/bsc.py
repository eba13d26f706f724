"""The binary symmetric channel: each bit is flipped with probability p."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import Floats
from .base import LlrTable, Memoryless


@dataclass(frozen=True)
class Bsc(Memoryless):
    """The BSC with crossover probability p. Every LLR is ±log((1-p)/p) [JN, section IV]."""

    has_true_llrs = True

    p: float

    @property
    def log_raw_ber(self) -> float:
        return math.log(self.p)

    def quantile(self, uniform: Floats) -> Floats:
        # At p = 1/2 the LLR is 0, which decoders would take for an erasure; keep its sign.
        size = math.log1p(-self.p) - math.log(self.p) or math.ulp(1.0)
        return np.where(uniform < self.p, -size, size)

    def llr_table(self) -> LlrTable:
        size = self.quantile(np.ones(1))
        return LlrTable(size, np.log([self.p]), np.log1p([-self.p]), float(size[0]))

    def bin_edges(self) -> Floats:
        return np.array([self.p])

    def precise_distribution(self, mp: Any, x: Any) -> tuple[Any, Any, Any, Any]:
        p = mp.mpf(repr(self.p))  # the decimal that the user wrote
        return 0, 0, p, 1 - p
