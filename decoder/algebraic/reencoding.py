"""Re-encoding: take up to K points out of the interpolation by moving them to Y = 0.

Let V vanish on the kept positions and σ on the rest, and let f° pass through the kept points. Then
Z = (Y - f°(X))/V(X) has weight K-1-deg V, and only the points of the rest are left to interpolate.
A codeword is a root Z = ω/Λ, where Λ divides V and locates its errors among the kept positions.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Elements
from ...runtime.jit import inner, kernel
from ..field import Tables, divide, multiply
from ..multiplicities.schedule import END, FIRST, MULTIPLICITY, POSITION, VALUE
from ..polynomials import (
    add_root,
    copy,
    evaluate,
    evaluate_everywhere,
    find_evaluator,
    find_syndromes,
    slope,
)


class Reencoding(NamedTuple):
    """One frame's change of variable. At a position of the rest, z = value·factor + offset."""

    kept: Elements  # 1 or 0, by position
    word: Elements  # the kept values, and zero elsewhere
    sigma: Elements
    factors: Elements
    offsets: Elements
    syndromes: Elements  # the rest is room to work in
    evaluator: Elements
    values: Elements


@kernel
def new_reencoding(n: int) -> Reencoding:
    """Room for the frames of a code of length n."""
    row = np.zeros(n + 1, np.int32)
    return Reencoding(
        kept=row.copy(),
        word=row.copy(),
        sigma=row.copy(),
        factors=row.copy(),
        offsets=row.copy(),
        syndromes=row.copy(),
        evaluator=row.copy(),
        values=row.copy(),
    )


@inner
def choose_kept(gf: Tables, points: Elements, trials: int, most: int, change: Reencoding) -> int:
    """Keep positions whose only point has the largest multiplicity in every trial; their count."""
    kept, word = change.kept, change.word
    kept.fill(0)
    for i in range(len(points)):
        if points[i, FIRST] < points[i, END]:
            steady = points[i, END] - points[i, FIRST] == trials and points[i, MULTIPLICITY] == most
            kept[points[i, POSITION]] += 1 if steady else 2
            word[points[i, POSITION]] = gf.to_field[points[i, VALUE]]
    count = 0
    for j in range(gf.n):
        # Roots are found as power series around X = 0, so that must not be a pole.
        kept[j] = kept[j] == 1 and count < gf.k and gf.locators[j] != 0
        word[j] *= kept[j]
        count += kept[j]
    return count


@inner
def reduce_points(gf: Tables, points: Elements, change: Reencoding, reduced: Elements) -> int:
    """Write the points of the rest with x and z for position and value; their count.

    f°/V is needed only there, where the syndromes of the kept values give it.
    """
    change.sigma.fill(0)
    change.sigma[0], rest = 1, 0
    for j in range(gf.n):
        if not change.kept[j]:
            rest += 1
            add_root(gf, change.sigma[: rest + 1], gf.locators[j])
    sigma, syndromes, evaluator = change.sigma[: rest + 1], change.syndromes, change.evaluator
    find_syndromes(gf, change.word, syndromes[:rest], change.values)
    find_evaluator(gf, sigma, syndromes, evaluator[:rest])
    for j in range(gf.n):
        if not change.kept[j]:
            change.factors[j] = multiply(gf, gf.checks[j], slope(gf, sigma, gf.locators[j]))
            change.offsets[j] = evaluate(gf, evaluator[:rest], gf.locators[j])
    count = 0
    for i in range(len(points)):
        j = points[i, POSITION]
        if not change.kept[j] and points[i, FIRST] < points[i, END]:
            copy(points[i], reduced[count])
            scaled = multiply(gf, gf.to_field[points[i, VALUE]], change.factors[j])
            reduced[count, POSITION] = gf.locators[j]
            reduced[count, VALUE] = scaled ^ change.offsets[j]
            count += 1
    return count


@inner
def restore_word(
    gf: Tables, change: Reencoding, kept: int, omega: Elements, locator: Elements, word: Elements
) -> bool:
    """Write the codeword of the root ω/Λ; there is none unless Λ divides V."""
    values, sigma = change.values, change.sigma[: gf.n - kept + 1]
    if evaluate_everywhere(gf, locator, values) != len(locator) - 1:
        return False
    for j in range(gf.n):
        x, word[j] = gf.locators[j], change.word[j]
        if not change.kept[j]:
            if values[j] == 0:
                return False
            z = divide(gf, evaluate(gf, omega, x), values[j])
            word[j] = divide(gf, z ^ change.offsets[j], change.factors[j])
        elif values[j] == 0:
            divisor = multiply(gf, slope(gf, locator, x), evaluate(gf, sigma, x))
            word[j] ^= divide(gf, evaluate(gf, omega, x), multiply(gf, divisor, gf.checks[j]))
    return True
