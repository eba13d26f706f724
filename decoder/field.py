"""Arithmetic in GF(2^m) by logarithm tables, and codes in generalised Reed-Solomon form.

A word c is a codeword when Σ_j c_j·u_j·X_j^i = 0 for i = 0..N-K-1. The X_j are the code locators
and the u_j are the check multipliers. Shortened, extended and standard codes differ only in their
locators and multipliers.
"""

import functools
from typing import NamedTuple

import numpy as np

from ..model.arrays import Elements, Ints
from ..model.code import Code
from ..runtime.jit import inner

# The dual-basis form of α^0..α^7 in CCSDS 131.0-B; docs/codes.md gives the source.
_CCSDS_IMAGES = (0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D)
BLOCK = 16


class Field(NamedTuple):
    """The logarithm and antilogarithm tables of GF(2^m), whose nonzero elements number `order`.

    log[0] is so large that any sum with it indexes the zeros at the end of `exp`, so a product
    needs no test for zero.
    """

    order: int
    exp: Elements
    log: Elements


class Tables(NamedTuple):
    """The field and the code parameters that the compiled kernels use.

    `to_field` and `from_field` convert between transmitted symbols and field elements, which differ
    only for a code in the dual basis. Each call copies a tuple's members, so a function that takes
    only the field `gf` compiles and runs faster than one that takes these tables.
    """

    gf: Field
    n: int
    k: int
    m: int
    packed_powers: Ints  # X_j^i in the 16-bit lane i % 4 of [i // 4, j], for i below BLOCK
    locators: Elements
    checks: Elements
    power_logs: Elements  # the logarithm of X_j^i at [i, j], for i up to BLOCK
    to_field: Elements
    from_field: Elements


@functools.lru_cache(maxsize=32)
def tables_of(code: Code) -> Tables:
    """Return the field tables, locators and check multipliers of a code.

    >>> tables_of(Code(7, 3)).locators.tolist()
    [5, 7, 6, 3, 4, 2, 1]
    """
    order = 2**code.m - 1
    cycles = (_powers(alpha, code.polynomial) for alpha in range(2, order + 1))
    powers = np.array(next(cycle for cycle in cycles if len(cycle) == order))
    log = np.full(order + 1, 2 * order)
    log[powers] = np.arange(order)
    exp = np.concatenate([powers, powers, np.zeros(2 * order + 1)])

    exponents = code.step * np.arange(min(code.n, order))[::-1]
    extended = code.n > order  # one more symbol, at the locator 0, takes the place of a root
    locators = powers[exponents % order]
    checks = powers[exponents * (code.first_root - extended) % order]
    if extended:
        locators, checks = np.append(locators, 0), np.append(checks, 1)

    from_field = np.arange(order + 1)
    if code.dual_basis:
        bits = from_field[:, None] >> np.arange(code.m) & 1
        from_field = np.bitwise_xor.reduce(bits * np.array(_CCSDS_IMAGES), axis=1)
    degrees = np.arange(BLOCK + 1)[:, None]
    power_logs = np.where(locators == 0, log[0] * (degrees > 0), degrees * log[locators] % order)
    lanes = exp[power_logs[:BLOCK]].astype(np.int64) << 16 * (degrees[:BLOCK] % 4)
    packed = np.bitwise_or.reduce(lanes.reshape(BLOCK // 4, 4, code.n), axis=1)
    gf = Field(order, exp.astype(np.int32), log.astype(np.int32))
    arrays = (locators, checks, power_logs, np.argsort(from_field), from_field)
    return Tables(gf, code.n, code.k, code.m, packed, *(a.astype(np.int32) for a in arrays))


def _powers(alpha: int, polynomial: int) -> list[int]:
    """Return the powers 1, α, α², ... modulo `polynomial`, up to where they repeat."""
    powers, top = [1], 1 << polynomial.bit_length() - 1
    while True:
        product, shifted = 0, powers[-1]
        for bit in range(alpha.bit_length()):
            product ^= shifted * (alpha >> bit & 1)
            shifted = shifted << 1 ^ (polynomial if shifted << 1 & top else 0)
        if product == 1:
            return powers
        powers.append(product)


# With an unsigned index, numba skips its test for a negative index on each lookup.
@inner
def log_of(gf: Field, a: int) -> int:
    """Return the discrete logarithm of a field element, for use with `scale`."""
    return int(gf.log[np.uint64(a)])


@inner
def antilog(gf: Field, log_sum: int) -> int:
    """Return the product of the two field elements whose logarithms add up to `log_sum`."""
    return int(gf.exp[np.uint64(log_sum)])


@inner
def scale(gf: Field, a: int, log_b: int) -> int:
    """Return the field product a·b, given the logarithm of b."""
    return antilog(gf, log_of(gf, a) + log_b)


@inner
def multiply(gf: Field, a: int, b: int) -> int:
    """Return the field product a·b."""
    return scale(gf, a, log_of(gf, b))


@inner
def divide(gf: Field, a: int, b: int) -> int:
    """Return the field quotient a/b. The divisor b must not be 0."""
    return scale(gf, a, gf.order - log_of(gf, b))


@inner
def trace(gf: Field, a: int) -> int:
    """Return the trace a + a² + a⁴ + ... + a^(2^(m-1)), which is 0 or 1."""
    total, exponent = 0, 1
    while exponent <= gf.order:
        total, a, exponent = total ^ a, multiply(gf, a, a), 2 * exponent
    return total
