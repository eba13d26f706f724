"""The erasure channel: each group of bits is erased with probability p, or else known exactly."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import Floats
from .base import Memoryless, log_any_of


@dataclass(frozen=True)
class Bec(Memoryless):
    """The BEC, or with `group` = u the 2^u-ary erasure channel [JN, section III]."""

    has_true_llrs = True

    p: float
    group: int = 1

    @property
    def log_raw_ber(self) -> float:
        """The log probability of a wrong hard decision, when an erased bit is guessed at random."""
        return math.log(self.p / 2)

    def log_raw_ser(self, m: int) -> float:
        return log_any_of(math.log(self.p) + math.log1p(-(2.0**-self.group)), m // self.group)

    def quantile(self, uniform: Floats) -> Floats:
        return np.where(uniform < self.p, 0.0, np.inf)

    def bin_edges(self) -> Floats:
        return np.array([self.p])

    def precise_distribution(self, mp: Any, x: Any) -> tuple[Any, Any, Any, Any]:
        p = mp.mpf(repr(self.p))  # the decimal that the user wrote
        return 0, 0, p, 1 - p
