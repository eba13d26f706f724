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
    evaluate_at_locators,
    evaluate_derivative,
    find_evaluator,
    find_syndromes,
)


class Reencoding(NamedTuple):
    """One frame's change of variable. At a position of the rest, z = value·factor + offset."""

    reencoded: Elements  # 1 or 0, by position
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
        reencoded=row.copy(),
        word=row.copy(),
        sigma=row.copy(),
        factors=row.copy(),
        offsets=row.copy(),
        syndromes=row.copy(),
        evaluator=row.copy(),
        values=row.copy(),
    )


@inner
def choose_reencoded(
    gf: Tables, points: Elements, trials: int, max_multiplicity: int, reencoding: Reencoding
) -> int:
    """Keep positions whose only point has the largest multiplicity in every trial; their count."""
    reencoded, word = reencoding.reencoded, reencoding.word
    reencoded.fill(0)
    for i in range(len(points)):
        if points[i, FIRST] < points[i, END]:
            steady = (
                points[i, END] - points[i, FIRST] == trials
                and points[i, MULTIPLICITY] == max_multiplicity
            )
            reencoded[points[i, POSITION]] += 1 if steady else 2
            word[points[i, POSITION]] = gf.to_field[points[i, VALUE]]
    count = 0
    for j in range(gf.n):
        # Roots are found as power series around X = 0, so that must not be a pole.
        reencoded[j] = reencoded[j] == 1 and count < gf.k and gf.locators[j] != 0
        word[j] *= reencoded[j]
        count += reencoded[j]
    return count


@inner
def reduce_points(gf: Tables, points: Elements, reencoding: Reencoding, reduced: Elements) -> int:
    """Write the points of the rest with x and z for position and value; their count.

    f°/V is needed only there, where the syndromes of the kept values give it.
    """
    reencoding.sigma.fill(0)
    reencoding.sigma[0], rest = 1, 0
    for j in range(gf.n):
        if not reencoding.reencoded[j]:
            rest += 1
            add_root(gf, reencoding.sigma[: rest + 1], gf.locators[j])
    sigma = reencoding.sigma[: rest + 1]
    syndromes = reencoding.syndromes
    evaluator = reencoding.evaluator
    find_syndromes(gf, reencoding.word, syndromes[:rest], reencoding.values)
    find_evaluator(gf, sigma, syndromes, evaluator[:rest])
    for j in range(gf.n):
        if not reencoding.reencoded[j]:
            reencoding.factors[j] = multiply(
                gf, gf.checks[j], evaluate_derivative(gf, sigma, gf.locators[j])
            )
            reencoding.offsets[j] = evaluate(gf, evaluator[:rest], gf.locators[j])
    count = 0
    for i in range(len(points)):
        j = points[i, POSITION]
        if not reencoding.reencoded[j] and points[i, FIRST] < points[i, END]:
            copy(points[i], reduced[count])
            scaled = multiply(gf, gf.to_field[points[i, VALUE]], reencoding.factors[j])
            reduced[count, POSITION] = gf.locators[j]
            reduced[count, VALUE] = scaled ^ reencoding.offsets[j]
            count += 1
    return count


@inner
def restore_word(
    gf: Tables,
    reencoding: Reencoding,
    reencoded: int,
    omega: Elements,
    locator: Elements,
    word: Elements,
) -> bool:
    """Write the codeword of the root ω/Λ; there is none unless Λ divides V."""
    values, sigma = reencoding.values, reencoding.sigma[: gf.n - reencoded + 1]
    if evaluate_at_locators(gf, locator, values) != len(locator) - 1:
        return False
    for j in range(gf.n):
        x, word[j] = gf.locators[j], reencoding.word[j]
        if not reencoding.reencoded[j]:
            if values[j] == 0:
                return False
            z = divide(gf, evaluate(gf, omega, x), values[j])
            word[j] = divide(gf, z ^ reencoding.offsets[j], reencoding.factors[j])
        elif values[j] == 0:
            divisor = multiply(gf, evaluate_derivative(gf, locator, x), evaluate(gf, sigma, x))
            word[j] ^= divide(gf, evaluate(gf, omega, x), multiply(gf, divisor, gf.checks[j]))
    return True
