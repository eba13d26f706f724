"""Koetter's interpolation algorithm, applied to the re-encoded problem.

basis[p, j, i] is the coefficient of X^i·Z^j in the minimal polynomial whose leading term has Z^p,
and degrees[p] is the weighted degree of that polynomial. The final choice never has a weighted
degree above `limit`. A polynomial that exceeds `limit` cannot affect one of lower degree, so it is
no longer updated.
"""

from ...model.arrays import Elements
from ...runtime.jit import inner
from ..field import Field, Tables, divide, log_of, multiply, scale
from ..polynomials import add_multiple, add_root, copy
from ..schedule import MULTIPLICITY, POSITION, VALUE


@inner
def start_basis(
    tables: Tables,
    basis: Elements,
    degrees: Elements,
    reencoded: Elements,
    max_multiplicity: int,
    limit: int,
) -> None:
    """Initialise Koetter's basis with multiplicity `max_multiplicity` = M at re-encoded positions.

    Polynomial p is Z^p·V^max(p-M, 0), where V vanishes at the re-encoded positions.
    """
    basis.fill(0)
    weight, tail = tables.k - 1, 0
    for j in range(tables.n):
        weight -= reencoded[j]
    for p in range(len(degrees)):
        degrees[p] = p * weight + max(p - max_multiplicity, 0) * (tables.k - 1 - weight)
        if p <= max_multiplicity and degrees[p] <= limit:
            basis[p, p, 0] = 1
        elif degrees[p] <= limit:
            copy(basis[p - 1, p - 1], basis[p, p])
            for j in range(tables.n):
                if reencoded[j]:
                    tail += 1
                    add_root(tables.gf, basis[p, p, : tail + 1], tables.locators[j])


@inner
def add_point(
    gf: Field,
    basis: Elements,
    degrees: Elements,
    weight: int,
    limit: int,
    point: Elements,
    discrepancies: Elements,
    powers: Elements,
) -> None:
    """Update Koetter's interpolation basis to pass through `point` = (x, z, multiplicity).

    The Hasse derivatives at the point are computed once, into `discrepancies`, and are then updated
    with each change of the basis. `weight` is the weighted degree of Z.
    """
    x, z, multiplicity, size = point[POSITION], point[VALUE], point[MULTIPLICITY], len(degrees)
    powers[0], log_x = 0, log_of(gf, x)
    for i in range(1, basis.shape[2]):  # the logarithms of the powers of x
        following = powers[i - 1] + log_x
        powers[i] = log_x if x == 0 else following - gf.order * (following >= gf.order)
    for p in range(size):
        if degrees[p] <= limit:
            _derivatives(
                gf, basis[p], degrees[p], weight, z, multiplicity, powers, discrepancies[p]
            )

    for b in range(min(multiplicity, size)):
        for a in range(multiplicity - b):
            least = -1
            for p in range(size):
                live = degrees[p] <= limit and discrepancies[p, a, b] != 0
                if live and (least < 0 or degrees[p] < degrees[least]):
                    least = p
            if least < 0:
                continue
            for p in range(size):
                if p != least and degrees[p] <= limit and discrepancies[p, a, b]:
                    ratio = divide(gf, discrepancies[p, a, b], discrepancies[least, a, b])
                    for j in range(size):
                        length = max(degrees[least] - j * weight + 1, 0)
                        add_multiple(gf, basis[p, j], basis[least, j, :length], ratio)
                    for i in range(multiplicity):
                        add_multiple(
                            gf,
                            discrepancies[p, i],
                            discrepancies[least, i, : multiplicity - i],
                            ratio,
                        )
            degrees[least] += 1
            if degrees[least] <= limit:
                for j in range(size):
                    add_root(gf, basis[least, j, : max(degrees[least] - j * weight + 1, 0)], x)
                for i in range(multiplicity - 1, 0, -1):
                    copy(discrepancies[least, i - 1], discrepancies[least, i])
                discrepancies[least, 0].fill(0)


@inner
def _derivatives(
    gf: Field,
    q: Elements,
    degree: int,
    weight: int,
    z: int,
    multiplicity: int,
    powers: Elements,
    result: Elements,
) -> None:
    """Fill `result` with the Hasse derivatives of q at (x, z), for a + b < multiplicity.

    result[a, b] is the coefficient of X^a·Z^b in q(X + x, Z + z). `powers` holds the logarithms of
    the powers of x.
    """
    for a in range(multiplicity):
        for j in range(len(q)):
            total, i = 0, a
            while i <= degree - j * weight:
                total ^= scale(gf, q[j, i], powers[i - a])
                i = (i + 1) | a  # the next i for which C(i, a) is odd
            result[a, j] = total
        for b in range(min(multiplicity - a, len(q))):
            for j in range(len(q) - 2, b - 1, -1):
                result[a, j] ^= multiply(gf, result[a, j + 1], z)
