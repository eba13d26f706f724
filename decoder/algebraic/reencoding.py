"""Re-encoding, which removes up to K points from the interpolation by moving them to Y = 0.

Let V vanish at the re-encoded positions and σ at the other positions, and let f° pass through the
re-encoded points. Then Z = (Y - f°(X))/V(X) has weighted degree K-1-deg V, and only the points at
the other positions remain to be interpolated. A codeword is a root Z = ω/Λ, where the error locator
Λ divides V and locates the codeword's errors among the re-encoded positions.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Elements
from ...runtime.jit import inner, kernel
from ..field import Tables, divide, multiply
from ..polynomials import (
    add_root,
    copy,
    degree_of,
    evaluate,
    evaluate_at_locators,
    evaluate_derivative,
    find_evaluator,
    find_syndromes,
)
from ..schedule import END, FIRST, MULTIPLICITY, POSITION, VALUE


class Reencoding(NamedTuple):
    """The re-encoding transformation of one frame's interpolation, from the variable Y to Z.

    At a position j that is not re-encoded, z = value·factors[j] + offsets[j].
    """

    reencoded: Elements  # 1 at each re-encoded position, and 0 elsewhere
    word: Elements  # the values at the re-encoded positions, and 0 elsewhere
    sigma: Elements
    factors: Elements
    offsets: Elements
    syndromes: Elements  # this field and the following ones are scratch space
    evaluator: Elements
    values: Elements


@kernel
def new_reencoding(n: int) -> Reencoding:
    """Allocate the arrays for re-encoding, to be reused for every frame of a code of length n."""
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
    tables: Tables, points: Elements, trials: int, max_multiplicity: int, reencoding: Reencoding
) -> int:
    """Choose up to K positions to re-encode, mark them in `reencoding`, and return their count.

    A position qualifies if it has only one interpolation point, with `max_multiplicity` in every
    trial.
    """
    reencoded, word = reencoding.reencoded, reencoding.word
    reencoded.fill(0)
    for i in range(len(points)):
        if points[i, FIRST] < points[i, END]:
            steady = (
                points[i, END] - points[i, FIRST] == trials
                and points[i, MULTIPLICITY] == max_multiplicity
            )
            reencoded[points[i, POSITION]] += 1 if steady else 2
            word[points[i, POSITION]] = tables.to_field[points[i, VALUE]]
    count = 0
    for j in range(tables.n):
        # Roots are found as power series around X = 0, so X = 0 must not be a pole.
        reencoded[j] = reencoded[j] == 1 and count < tables.k and tables.locators[j] != 0
        word[j] *= reencoded[j]
        count += reencoded[j]
    return count


@inner
def reduce_points(
    tables: Tables, points: Elements, reencoding: Reencoding, reduced: Elements
) -> int:
    """Write the interpolation points that re-encoding leaves to `reduced`, and return their count.

    The position and value of each point are replaced by its coordinates x and z. f°/V is needed
    only at these points, where it follows from the syndromes of the re-encoded values.
    """
    gf = tables.gf
    reencoding.sigma.fill(0)
    reencoding.sigma[0], rest = 1, 0
    for j in range(tables.n):
        if not reencoding.reencoded[j]:
            rest += 1
            add_root(gf, reencoding.sigma[: rest + 1], tables.locators[j])
    sigma = reencoding.sigma[: rest + 1]
    syndromes = reencoding.syndromes
    evaluator = reencoding.evaluator
    find_syndromes(tables, reencoding.word, syndromes[:rest], reencoding.values)
    find_evaluator(gf, sigma, syndromes, evaluator[:rest])
    for j in range(tables.n):
        if not reencoding.reencoded[j]:
            reencoding.factors[j] = multiply(
                gf, tables.checks[j], evaluate_derivative(gf, sigma, tables.locators[j])
            )
            reencoding.offsets[j] = evaluate(gf, evaluator[:rest], tables.locators[j])
    count = 0
    for i in range(len(points)):
        j = points[i, POSITION]
        if not reencoding.reencoded[j] and points[i, FIRST] < points[i, END]:
            copy(points[i], reduced[count])
            scaled = multiply(gf, tables.to_field[points[i, VALUE]], reencoding.factors[j])
            reduced[count, POSITION] = tables.locators[j]
            reduced[count, VALUE] = scaled ^ reencoding.offsets[j]
            _start_early(reduced[:count], reduced[count])
            count += 1
    return count


@inner
def _start_early(earlier: Elements, point: Elements) -> None:
    """Make a point start with the first trial that gives the same point a higher multiplicity.

    The higher multiplicity implies the point's constraints, so no trial changes. The constraints
    are then interpolated once for all those trials, and not again after the multiplicity falls.
    """
    for i in range(len(earlier) if point[FIRST] else 0):
        same = earlier[i, POSITION] == point[POSITION] and earlier[i, VALUE] == point[VALUE]
        if (
            same
            and earlier[i, END] == point[FIRST]
            and earlier[i, MULTIPLICITY] > point[MULTIPLICITY]
        ):
            point[FIRST] = earlier[i, FIRST]


@inner
def max_locator_degree(tables: Tables, reencoding: Reencoding, leading: Elements) -> int:
    """Return a bound on deg Λ, given the interpolation polynomial's leading coefficient in Z.

    The denominator of any rational root divides the leading coefficient. Λ also divides V, so each
    root of Λ is a root of the leading coefficient at a re-encoded position.
    """
    evaluate_at_locators(tables, leading[: degree_of(leading) + 1], reencoding.values)
    count = 0
    for j in range(tables.n):
        count += reencoding.reencoded[j] * (reencoding.values[j] == 0)
    return count


@inner
def restore_word(
    tables: Tables,
    reencoding: Reencoding,
    reencoded: int,
    omega: Elements,
    locator: Elements,
    word: Elements,
) -> bool:
    """Undo re-encoding: write the codeword of the root ω/Λ to `word`, and return whether it exists.

    The codeword exists only if the error locator Λ has all its roots at re-encoded positions.
    `reencoded` is the number of such positions.
    """
    gf = tables.gf
    values, sigma = reencoding.values, reencoding.sigma[: tables.n - reencoded + 1]
    if evaluate_at_locators(tables, locator, values) != len(locator) - 1:
        return False
    for j in range(tables.n):
        x, word[j] = tables.locators[j], reencoding.word[j]
        if not reencoding.reencoded[j]:
            if values[j] == 0:
                return False
            z = divide(gf, evaluate(gf, omega, x), values[j])
            word[j] = divide(gf, z ^ reencoding.offsets[j], reencoding.factors[j])
        elif values[j] == 0:
            divisor = multiply(gf, evaluate_derivative(gf, locator, x), evaluate(gf, sigma, x))
            word[j] ^= divide(gf, evaluate(gf, omega, x), multiply(gf, divisor, tables.checks[j]))
    return True
