"""Algebraic soft decoding as the paper states it [JN, section II and Algorithm 1].

This implementation is slow, and written to be read. The optimised decoder must give exactly the
same lists. A bivariate polynomial is an array with the coefficient of X^i·Y^j at [j, i].
"""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from ...model.arrays import Elements, Floats, Ints
from ...model.code import Code
from ...regions.conditions import Pattern, list_size, score_and_cost
from ...runtime.jit import kernel
from ..field import Field, tables_of
from ..reliability import guess_zeros

Word = tuple[int, ...]
Point = tuple[int, int, int]  # position, value, multiplicity


def bgmd(code: Code, llrs: Floats, multiplicity: int) -> set[Word]:
    """Return the list that BGMD [JN, Algorithm 1] builds for one frame, before any selection.

    Like every real decoder that erases, BGMD runs a second time with the LLRs of 0 guessed.
    """
    runs = [llrs, *guess_zeros(llrs[None], code.m)[1]]
    return {word for each in runs for word in _bgmd_trials(code, each, multiplicity)}


def _bgmd_trials(code: Code, llrs: Floats, multiplicity: int) -> set[Word]:
    order, found = np.argsort(np.abs(llrs), kind="stable"), set()
    hard = (llrs.reshape(code.n, code.m) < 0) @ (1 << np.arange(code.m)[::-1])
    zero_llrs, finite_llrs = int((llrs == 0).sum()), int(np.isfinite(llrs).sum())
    for erasures in range(
        zero_llrs, max(zero_llrs, min(finite_llrs, code.redundancy * code.m)) + 1
    ):
        masks = np.zeros(code.n, int)
        np.add.at(masks, order[:erasures] // code.m, 1 << code.m - 1 - order[:erasures] % code.m)
        whole, halved = (
            np.flatnonzero(np.bitwise_count(masks) == count).tolist() for count in (0, 1)
        )
        if not score_and_cost(Pattern(len(whole), 0, len(halved)), code.k, multiplicity).decodable:
            break
        points = [(j, hard[j], multiplicity) for j in whole]
        points += [(j, hard[j] ^ flip, multiplicity // 2) for j in halved for flip in (0, masks[j])]
        found |= list_decode(code, points)
    return found


def list_decode(code: Code, points: Sequence[Point]) -> set[Word]:
    """Return the codewords whose f makes Y - f(X) a factor of the minimal interpolant.

    Here f is the polynomial of degree below K whose evaluations give the codeword.
    """
    tables, weights = tables_of(code), _weights(code)
    gf, locators = tables.gf, tables.locators
    positions, values, multiplicities = np.array(points, np.int64).reshape(-1, 3).T.copy()
    ys = _times(gf, tables.to_field[values], weights[positions])
    if code.k == 1:  # Y has weighted degree 0, and each point gives a factor
        roots = [[int(y)] for y in ys]
    else:
        y_degree = list_size(int(multiplicities @ (multiplicities + 1)) // 2, code.k)
        q = _koetter(gf, code.k, locators[positions], ys, multiplicities, y_degree)
        roots = list(_roots(gf, code.k, q))
    inverses = gf.exp[gf.order - gf.log[weights]]
    words = (_times(gf, _horner(gf, np.array(f), locators), inverses) for f in roots)
    return {tuple(tables.from_field[word].tolist()) for word in words}


@functools.cache
def _weights(code: Code) -> Elements:
    """Return the multipliers w_j for which a codeword c satisfies c_j·w_j = f(X_j).

    The multiplier w_j is u_j·Π(X_j - X_i), with the product over all i other than j.
    """
    tables = tables_of(code)
    gf, locators = tables.gf, tables.locators
    logs = [gf.log[np.delete(locators, j) ^ x].sum() for j, x in enumerate(locators)]
    return _times(gf, tables.checks, gf.exp[np.array(logs) % gf.order])


def _times(gf: Field, a: Elements, b: Elements | int) -> Elements:
    return gf.exp[gf.log[a] + gf.log[b]]


def _horner(gf: Field, coefficients: Elements, xs: Elements) -> Elements:
    values = np.zeros_like(xs)
    for coefficient in coefficients[::-1]:
        values = _times(gf, values, xs) ^ coefficient
    return values


@kernel
def _koetter(
    gf: Field, k: int, xs: Elements, ys: Elements, multiplicities: Ints, y_degree: int
) -> Elements:
    """Return the polynomial of minimal (1, K-1)-weighted degree through all the points.

    In Koetter's algorithm, basis[p] is the minimal polynomial so far whose leading term has Y^p.
    """
    width = y_degree * (k - 1) + (multiplicities * (multiplicities + 1)).sum() // 2 + 1
    basis = np.zeros((y_degree + 1, y_degree + 1, width), np.int32)
    discrepancies = np.zeros(y_degree + 1, np.int32)
    degrees = np.arange(y_degree + 1) * (k - 1)
    for p in range(y_degree + 1):
        basis[p, p, 0] = 1
    for point in range(len(xs)):
        x, y = xs[point], ys[point]
        for b in range(multiplicities[point]):
            for a in range(multiplicities[point] - b):
                least = -1
                for p in range(y_degree + 1):
                    discrepancies[p] = _hasse(gf, basis[p, :, : degrees[p] + 1], a, b, x, y)
                    if discrepancies[p] and (least < 0 or degrees[p] < degrees[least]):
                        least = p
                if least < 0:
                    continue
                degrees[least] += 1
                for j in range(y_degree + 1):
                    for i in range(degrees[least], -1, -1):
                        log_term = gf.log[basis[least, j, i]]
                        # Use the minimal polynomial to cancel the discrepancies of the others.
                        for p in range(y_degree + 1):
                            if discrepancies[p] and p != least:
                                ratio = (
                                    gf.log[discrepancies[p]] - gf.log[discrepancies[least]]
                                ) % gf.order
                                basis[p, j, i] ^= gf.exp[log_term + ratio]
                        # Multiply the minimal polynomial by X - x.
                        lower = basis[least, j, i - 1] if i else 0
                        basis[least, j, i] = lower ^ gf.exp[log_term + gf.log[x]]
    best: Elements = basis[degrees.argmin(), :, : degrees.min() + 1]
    return best


@kernel
def _hasse(gf: Field, q: Elements, a: int, b: int, x: int, y: int) -> int:
    """Return a Hasse derivative of q: the coefficient of X^a·Y^b in q(X + x, Y + y).

    The binomial coefficient C(i, a) is odd exactly when every bit of a is set in i.
    """
    total = 0
    for j in range(q.shape[0] - 1, b - 1, -1):
        row = 0
        for i in range(q.shape[1] - 1, a - 1, -1):
            row = gf.exp[gf.log[row] + gf.log[x]] ^ (q[j, i] if i & a == a else 0)
        total = gf.exp[gf.log[total] + gf.log[y]] ^ (row if j & b == b else 0)
    return total


def _roots(gf: Field, k: int, q: Elements) -> Iterator[list[int]]:
    """Yield each polynomial f of degree below K with q(X, f(X)) = 0.

    The Roth-Ruckenstein algorithm finds f one coefficient at a time.
    """
    pending: list[tuple[Elements, list[int]]] = [(q, [])]
    while pending:
        q, known = pending.pop()
        if len(known) == k:
            if not q[0].any():
                yield known
            continue
        used = np.flatnonzero(q.any(axis=0))
        q = q[:, used[0] : used[-1] + 1]
        for root in np.flatnonzero(_horner(gf, q[:, 0], np.arange(gf.order + 1, dtype="i4")) == 0):
            shifted = np.zeros((len(q), q.shape[1] + len(q)), np.int32)
            for row in q[::-1]:  # Horner's rule for q(X, X·Y + root)
                shifted = _times(gf, shifted, int(root)) ^ np.roll(shifted, (1, 1), (0, 1))
                shifted[0, : len(row)] ^= row
            pending.append((shifted, [*known, int(root)]))
