"""The exact binary weight distribution, from a list of the code's binary image or of its dual.

Either list is a sum of components, one for each power X^e of the code locators, with a field
element as the coefficient. In a cyclic code a shift multiplies each coefficient by a constant, so
one coefficient need take only a few of its values, and the list is about N times shorter.
"""

import math

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.code import Code
from ..runtime.jit import kernel
from .encoder import codewords, to_bits
from .field import tables_of
from .low_weight_words import popcount
from .weight_model import log_patterns

# Heavier words matter only where the FER is near 1. A small dual leaves their counts binomial.
_HEAVIEST_COUNTED = 384


def log_weight_distribution(code: Code) -> Floats:
    """Return the log number of non-zero codewords of each binary weight.

    >>> np.exp(log_weight_distribution(Code(15, 13))[:6]).round().tolist()
    [0.0, 0.0, 0.0, 200.0, 1875.0, 19992.0]
    """
    of_dual = code.redundancy <= code.k
    counts = _count(code, of_dual).tolist()
    logs = log_patterns(code.bits) + (1 - code.redundancy * code.m) * math.log(2)
    exact = _macwilliams(counts, min(code.bits, _HEAVIEST_COUNTED)) if of_dual else counts
    logs[: len(exact)] = [math.log(count) if count else -math.inf for count in exact]
    logs[0] = -math.inf
    return logs


def _count(code: Code, of_dual: bool) -> Ints:
    """Return the number of words of each weight in the binary image, or in its dual."""
    order = 2**code.m - 1
    powers = range(code.redundancy) if of_dual else range(code.k)
    # Under cyclic shifts, the non-zero coefficients of each component fall into so many orbits.
    exponents = [i + code.first_root if of_dual else i + 1 - code.first_root for i in powers]
    orbits = [math.gcd(each, order) if code.is_cyclic else order for each in exponents]
    counts = np.zeros(code.bits + 1, np.int64)
    counts[0] = 1
    rows = np.empty((0, -(-code.bits // 64)), np.uint64)
    for i in sorted(powers, key=lambda i: -orbits[i]):
        # Count the words whose last non-zero component is component i.
        words = _component(code, i, of_dual, np.arange(code.m))
        if orbits[i] < order:
            for start in _component(code, i, of_dual, np.arange(orbits[i])):
                counts += order // orbits[i] * _count_coset(start, rows, code.bits)
            rows = np.vstack([rows, words])
        else:
            for start in words:
                counts += _count_coset(start, rows, code.bits)
                rows = np.vstack([rows, start])
    return counts


def _component(code: Code, i: int, of_dual: bool, logs: Ints) -> np.ndarray:
    """Return component i, times each field element α^`logs`, as rows of packed bits."""
    tables = tables_of(code)
    gf = tables.gf
    locator_logs = gf.log[tables.locators].astype(np.int64)
    if of_dual:
        # A bit's check is any fixed linear function of that bit's share in the syndrome.
        bit_logs = gf.log[tables.to_field[1 << np.arange(code.m)[::-1]]]
        symbol_logs = logs[:, None] + gf.log[tables.checks] + i * locator_logs
        products = symbol_logs[..., None] + bit_logs
        bits = (gf.exp[products % gf.order] & 1) * ((tables.locators != 0) | (i == 0))[:, None]
    elif code.is_cyclic:
        symbols = gf.exp[(logs[:, None] + (i + 1 - code.first_root) * locator_logs) % gf.order]
        bits = to_bits(tables.from_field[symbols].astype(np.uint16), code.m)
    else:
        messages = np.zeros((len(logs), code.k), np.uint16)
        messages[:, i] = tables.from_field[gf.exp[logs]]
        bits = to_bits(codewords(tables, messages), code.m)
    padded = np.pad(bits.reshape(len(logs), -1).astype(np.uint8), ((0, 0), (0, -code.bits % 64)))
    return np.packbits(padded, axis=1).view(np.uint64)


@kernel
def _count_coset(start: np.ndarray, rows: np.ndarray, length: int) -> Ints:
    """Count by weight the sums of `start` and any of the `rows`, which follow in Gray order."""
    counts, word = np.zeros(length + 1, np.int64), start.copy()
    for step in range(1, 2 ** len(rows) + 1):
        weight = 0
        for part in range(len(word)):
            weight += popcount(word[part])
        counts[weight] += 1
        lowest = popcount(np.uint64((step & -step) - 1))
        if lowest < len(rows):
            for part in range(len(word)):
                word[part] ^= rows[lowest, part]
    return counts


def _macwilliams(dual_counts: list[int], heaviest: int) -> list[int]:
    """Return a code's weight distribution up to weight `heaviest`, from that of its dual.

    MacWilliams' identity sums Krawtchouk polynomials, which follow a three-term recurrence.
    """
    n, totals = len(dual_counts) - 1, [0] * (heaviest + 1)
    for dual_weight, count in enumerate(dual_counts):
        before, value = 0, count
        for w in range(heaviest + 1 if count else 0):
            totals[w] += value
            before, value = value, ((n - 2 * dual_weight) * value - (n - w + 1) * before) // (w + 1)
    size = sum(dual_counts)
    return [total // size for total in totals]
