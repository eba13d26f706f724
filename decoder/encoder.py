"""The systematic encoder, and the conversion of symbols to bits."""

import numpy as np

from ..model.arrays import Bits, Symbols
from ..runtime.jit import kernel
from .field import Tables, divide, multiply
from .polynomials import add_root, evaluate, evaluate_derivative, find_evaluator, find_syndromes


@kernel
def codewords(tables: Tables, messages: Symbols) -> Symbols:
    """Return the systematic codeword of each row of `messages`.

    The parity symbols are treated as erasures, and computed by Forney's formula.
    """
    gf = tables.gf
    parity = tables.n - tables.k
    locator, divisors = np.zeros(parity + 1, np.int32), np.empty(tables.n, np.int32)
    locator[0] = 1
    for j in range(tables.k, tables.n):
        add_root(gf, locator, tables.locators[j])
    for j in range(tables.k, tables.n):
        divisors[j] = multiply(
            gf, tables.checks[j], evaluate_derivative(gf, locator, tables.locators[j])
        )

    words = np.empty((len(messages), tables.n), np.uint16)
    word, terms = np.zeros(tables.n, np.int32), np.empty(tables.n, np.int32)
    syndromes, evaluator = np.empty(parity, np.int32), np.empty(parity, np.int32)
    for frame in range(len(messages)):
        for j in range(tables.k):
            words[frame, j] = messages[frame, j]
            word[j] = tables.to_field[messages[frame, j]]
        find_syndromes(tables, word, syndromes, terms)
        find_evaluator(gf, locator, syndromes, evaluator)
        for j in range(tables.k, tables.n):
            value = divide(gf, evaluate(gf, evaluator, tables.locators[j]), divisors[j])
            words[frame, j] = tables.from_field[value]
    return words


@kernel
def to_bits(words: Symbols, m: int) -> Bits:
    """Convert rows of m-bit symbols to rows of bits, with the most significant bit first."""
    bits = np.empty((words.shape[0], words.shape[1] * m), np.uint8)
    for frame in range(words.shape[0]):
        for bit in range(m):
            column = bits[frame, bit::m]
            for j in range(words.shape[1]):
                column[j] = words[frame, j] >> (m - 1 - bit) & 1
    return bits
