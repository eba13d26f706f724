"""Polynomials over GF(2^m), stored with the lowest coefficient first.

The functions write their results into arrays that the caller provides.
"""

from typing import NamedTuple

from ..model.arrays import Elements
from ..runtime.jit import inner
from .field import BLOCK, Field, Tables, antilog, divide, log_of, multiply, scale


@inner
def copy(source: Elements, target: Elements) -> None:
    """Copy `source` into `target`, truncating it or padding it with zeros to fit."""
    shared = min(len(source), len(target))
    for i in range(shared):
        target[i] = source[i]
    rest = target[shared:]
    for i in range(len(rest)):
        rest[i] = 0


@inner
def degree_of(polynomial: Elements) -> int:
    """Return the degree of a polynomial, or -1 for the zero polynomial."""
    degree = len(polynomial) - 1
    while degree >= 0 and polynomial[degree] == 0:
        degree -= 1
    return degree


@inner
def add_multiple(gf: Field, target: Elements, source: Elements, factor: int) -> None:
    """Add factor·source to `target`, up to the length of the shorter array."""
    if factor:
        log_factor = log_of(gf, factor)
        for i in range(min(len(source), len(target))):
            target[i] ^= scale(gf, source[i], log_factor)


@inner
def add_product(gf: Field, target: Elements, first: Elements, second: Elements) -> None:
    """Add the polynomial product first·second to `target`, truncated to the length of `target`."""
    for i in range(min(len(first), len(target))):
        add_multiple(gf, target[i:], second, first[i])


@inner
def add_root(gf: Field, polynomial: Elements, root: int) -> None:
    """Multiply a polynomial by X - root in place. The last coefficient must be 0 on entry."""
    log_root, below = log_of(gf, root), 0
    for i in range(len(polynomial)):
        here = polynomial[i]
        polynomial[i] = below ^ scale(gf, here, log_root)
        below = here


@inner
def evaluate(gf: Field, polynomial: Elements, x: int) -> int:
    """Return the value of a polynomial at x."""
    value, log_x = 0, log_of(gf, x)
    for i in range(len(polynomial) - 1, -1, -1):
        value = scale(gf, value, log_x) ^ polynomial[i]
    return value


@inner
def evaluate_derivative(gf: Field, polynomial: Elements, x: int) -> int:
    """Return the formal derivative at x. In characteristic 2, only odd powers contribute."""
    value, log_square = 0, log_of(gf, multiply(gf, x, x))
    for i in range(len(polynomial) // 2 * 2 - 1, 0, -2):
        value = scale(gf, value, log_square) ^ polynomial[i]
    return value


@inner
def evaluate_at_locators(tables: Tables, polynomial: Elements, values: Elements) -> int:
    """Fill `values` with a polynomial's value at every code locator, and return the zero count.

    This Chien search advances all positions together, so that no table lookup waits for another.
    """
    gf = tables.gf
    values.fill(0)
    for i in range(len(polynomial) - 1, -1, -1):
        log_coefficient, logs = log_of(gf, polynomial[i]), tables.power_logs[i % BLOCK]
        for j in range(tables.n):
            values[j] ^= antilog(gf, log_coefficient + logs[j])
        if i and i % BLOCK == 0:  # Horner's rule, a block at a time
            for j in range(tables.n):
                values[j] = scale(gf, values[j], tables.power_logs[BLOCK, j])
    zeros = 0
    for j in range(tables.n):
        zeros += values[j] == 0
    return zeros


@inner
def find_syndromes(tables: Tables, word: Elements, syndromes: Elements, terms: Elements) -> None:
    """Fill `syndromes` with S_i = Σ_j word_j·u_j·X_j^i, using `terms` as scratch space.

    The sums are taken over one bit of the terms at a time, so they need only masked XORs and no
    products. Four syndromes share a machine word, and one vector instruction handles many words.
    """
    gf = tables.gf
    syndromes.fill(0)
    for j in range(tables.n):
        terms[j] = multiply(gf, word[j], tables.checks[j])
    for i in range(0, len(syndromes), 4):
        if i and i % BLOCK == 0:
            for j in range(tables.n):
                terms[j] = scale(gf, terms[j], tables.power_logs[BLOCK, j])
        powers = tables.packed_powers[i % BLOCK // 4]
        for bit in range(tables.m):
            total = 0
            for j in range(tables.n):
                total ^= powers[j] if terms[j] & 1 << bit else 0
            for lane in range(min(4, len(syndromes) - i)):
                syndromes[i + lane] ^= multiply(gf, total >> 16 * lane & 0xFFFF, 1 << bit)


@inner
def find_evaluator(gf: Field, locator: Elements, syndromes: Elements, result: Elements) -> None:
    """Fill `result` with the error evaluator P, the polynomial part of locator(X)·Σ S_i/X^(i+1).

    P has one coefficient fewer than `locator`. By Forney's formula, a word that is zero outside the
    roots of `locator` has word_j·u_j = P(X_j)/locator'(X_j) at those roots.
    """
    result.fill(0)
    for i in range(len(locator) - 1):
        add_multiple(gf, result, locator[i + 1 :], syndromes[i])


class Recurrence(NamedTuple):
    """The arrays that `berlekamp_massey` works in. Each must be longer than the sequence."""

    coefficients: Elements  # the connection polynomial, which is the result
    previous: Elements
    scratch: Elements


@inner
def berlekamp_massey(gf: Field, sequence: Elements, found: Recurrence) -> int:
    """Find the shortest linear recurrence that generates `sequence`, and return its length L.

    The recurrence is Σ_{i<=L} c_i·sequence[t-i] = 0 for all t >= L, with c_0 = 1. The c_i are
    written to `found.coefficients`.
    """
    size = len(sequence) + 1
    current = found.coefficients[:size]
    previous = found.previous[:size]
    scratch = found.scratch[:size]
    current.fill(0)
    current[0] = previous[0] = 1
    length, previous_length, gap, previous_discrepancy = 0, 0, 1, 1
    for t in range(len(sequence)):
        discrepancy = 0
        for i in range(length + 1):
            discrepancy ^= multiply(gf, current[i], sequence[t - i])
        grows = discrepancy != 0 and 2 * length <= t
        if grows:
            copy(current, scratch[: length + 1])
        factor = divide(gf, discrepancy, previous_discrepancy)
        add_multiple(gf, current[gap:], previous[: previous_length + 1], factor)
        gap += 1
        if grows:
            previous, scratch = scratch, previous
            length, previous_length, gap, previous_discrepancy = (
                t + 1 - length,
                length,
                1,
                discrepancy,
            )
    return length
