"""The systematic encoder, and the conversion of symbols to bits."""

import numpy as np

from ..model.arrays import Bits, Symbols
from ..runtime.jit import kernel
from .field import Tables, divide, multiply
from .polynomials import add_root, evaluate, evaluate_derivative, find_evaluator, find_syndromes


@kernel
def codewords(gf: Tables, messages: Symbols) -> Symbols:
    """Return the systematic codeword of each row of `messages`.

    The parity symbols are treated as erasures, and computed by Forney's formula.
    """
    parity = gf.n - gf.k
    locator, divisors = np.zeros(parity + 1, np.int32), np.empty(gf.n, np.int32)
    locator[0] = 1
    for j in range(gf.k, gf.n):
        add_root(gf, locator, gf.locators[j])
    for j in range(gf.k, gf.n):
        divisors[j] = multiply(gf, gf.checks[j], evaluate_derivative(gf, locator, gf.locators[j]))

    words = np.empty((len(messages), gf.n), np.uint16)
    word, terms = np.zeros(gf.n, np.int32), np.empty(gf.n, np.int32)
    syndromes, evaluator = np.empty(parity, np.int32), np.empty(parity, np.int32)
    for frame in range(len(messages)):
        for j in range(gf.k):
            words[frame, j] = messages[frame, j]
            word[j] = gf.to_field[messages[frame, j]]
        find_syndromes(gf, word, syndromes, terms)
        find_evaluator(gf, locator, syndromes, evaluator)
        for j in range(gf.k, gf.n):
            value = divide(gf, evaluate(gf, evaluator, gf.locators[j]), divisors[j])
            words[frame, j] = gf.from_field[value]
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
