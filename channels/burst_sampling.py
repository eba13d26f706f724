"""Sampling of the burst channel, with one Markov chain across all the interleaved codewords."""

import numpy as np

from ..model.arrays import Flags, Floats
from ..runtime.jit import kernel


@kernel
def wrong_symbols(
    rates: Floats,
    start: float,
    length: int,
    depth: int,
    precoding: bool,
    rng: np.random.Generator,
    wrong: Flags,
) -> None:
    """Mark in `wrong` the wrong channel symbols of the first of `depth` interleaved codewords.

    Each row is an independent frame. The burst channel's Markov chain stays in a state for one more
    step with probability exp(-rates[state]). `start` is the probability of state 1 just before the
    frame, and `length` is the number of channel symbols in one code symbol.
    """
    total = wrong.shape[1] * depth
    for frame in range(len(wrong)):
        state, entered = int(rng.random() < start), -1
        while entered < total:
            stay = min(np.floor(rng.standard_exponential() / rates[state]), total)
            left = entered + 1 + int(stay)
            first, end = (left, left + 1) if precoding else (entered, left if state else entered)
            for place in range(max(first, 0), min(end, total)):
                turn, within = divmod(place, length)
                if turn % depth == 0:
                    wrong[frame, turn // depth * length + within] = True
            state, entered = 1 - state, left
