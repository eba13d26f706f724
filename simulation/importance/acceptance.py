"""Concentrate importance sampling on the numbers of wrong symbols at which frames fail.

Under a tilt that number is binomial, and so varies far more than it does among the likeliest
failures. Frames with too few wrong symbols do not fail, and frames with too many have negligible
weights. So a frame with j wrong or erased symbols is accepted with a probability a(j), and is
otherwise drawn again. The frame's probability is then a(j)/E[a] times the tilt's.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ...model.arrays import Floats, Ints

# No number of wrong symbols is ruled out, so no weight grows by more than the inverse of this.
LEAST_ACCEPTANCE = 0.1


class Acceptance(NamedTuple):
    """The probability that a tilted frame is accepted, for 0, 1, 2, ... wrong symbols.

    The last probability also holds for all larger numbers.
    """

    probabilities: tuple[float, ...]

    @staticmethod
    def fit(wrong_symbols: Ints, weights: Floats, symbols: int) -> "Acceptance":
        """Return the acceptance under which tilted frames vary as much as the failed frames do.

        `wrong_symbols` and `weights` describe the failed frames, to which the tilt was fitted too.
        The number of wrong symbols is taken as normal, both among the failed frames and under the
        tilt. The acceptance is the ratio of those two densities.
        """
        mean = float(np.average(wrong_symbols, weights=weights))
        failed_variance = float(np.average((wrong_symbols - mean) ** 2, weights=weights))
        tilted_variance = mean * (1 - mean / symbols)  # that of a binomial
        # All failed frames may have the same count, so 0.1 is added to keep each variance above 0.
        inverse_variance = 1 / (failed_variance + 0.1) - 1 / (tilted_variance + 0.1)
        if inverse_variance <= 0:
            return ACCEPT_ALL
        counts = np.arange(min(math.ceil(mean + 3 / math.sqrt(inverse_variance)), symbols) + 1)
        curve = np.exp(-inverse_variance * (counts - mean) ** 2 / 2)
        curve[: wrong_symbols.min()] = 0
        return Acceptance(tuple(np.maximum(curve / curve.max(), LEAST_ACCEPTANCE).tolist()))

    def log_ratios(self, wrong_symbols: Ints, symbol_rates: Floats, symbols: int) -> Floats:
        """Return the log of the factor by which the acceptance changes each frame's probability.

        Each tilt of the mixture makes a symbol wrong with probability 1 - exp(-rate), where the
        rate is the tilt's entry in `symbol_rates`.
        """
        probabilities, wrong = np.array(self.probabilities), -np.expm1(-symbol_rates[:, None])
        at_most = special.bdtr(np.arange(len(probabilities) - 1), symbols, wrong).mean(axis=0)
        accepted = probabilities[-1] - at_most @ np.diff(probabilities)  # E[a], summed by parts
        return np.asarray(np.log(probabilities.take(wrong_symbols, mode="clip") / accepted))


ACCEPT_ALL = Acceptance((1.0,))
