"""A search for the codewords of lowest binary weight, the most likely wrong list selections.

These codewords depend on the generator polynomial and the basis, and are often far more numerous
than in a random code. They are found by information-set decoding (Lee and Brickell): a codeword
with one or two ones in a random information set is a row, or the sum of two rows, of the generator
matrix that is systematic on that set.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ..model import limits
from ..model.arrays import Floats, Ints, Symbols
from ..model.code import Code
from ..runtime.jit import inner, kernel
from .encoder import codewords, to_bits
from .field import tables_of
from .weight_model import log_expected_words

TARGET_HITS = 7.0  # the search ends when each word would be found this often, on average
MAX_ROUNDS = 20_000


class LowWeightWords(NamedTuple):
    """The low-weight codewords of a code, with one representative for all cyclic shifts.

    The rows are sorted by their hashes, `keys`.
    """

    words: Symbols
    keys: Ints
    shifts: Ints  # the number of distinct codewords that each row represents
    weights: Ints
    log_not_found: Floats  # by weight: the log of the estimated number of codewords not found


@functools.lru_cache(maxsize=16)
def low_weight_words(code: Code) -> LowWeightWords:
    """Return as many of a code's lowest-weight codewords as the limits on work and memory allow.

    The search gives the same result on every machine.
    """
    from scipy import stats  # slow to import, and most simulations need no search

    information, parity = code.k * code.m, code.redundancy * code.m
    cyclic, log_expected = code.is_cyclic, log_expected_words(code)
    weights, shifts = np.arange(code.bits + 1), code.n if cyclic else 1
    log_capacity = math.log(limits.LOW_WEIGHT_WORDS * shifts)
    fitting = int((np.logaddexp.accumulate(log_expected) < log_capacity).sum()) - 1
    min_distance = code.redundancy + 1
    max_weight = min(max(fitting, min_distance), 2 * min_distance, parity + 2)
    ones = np.array([[1], [2]])  # the number of ones in the information set
    hits_per_round = shifts * np.sum(
        stats.hypergeom.pmf(ones, code.bits, information, weights), axis=0
    )
    cost = information * (information // 2 + 4 * parity) * (parity // 64 + 1) + 2000
    wanted = TARGET_HITS / max(hits_per_round[max_weight], 1e-30)
    rounds = int(min(wanted + 20, MAX_ROUNDS, limits.LOW_WEIGHT_WORK // cost))
    words = np.empty((0, code.n), np.uint16)
    if parity and rounds * hits_per_round[min(min_distance, code.bits)] > 0.1:
        words, max_weight = _search(code, max_weight, rounds)
    else:
        max_weight = 0
    keys, copies = cyclic_hashes(words, cyclic)
    own = np.bitwise_count(words).sum(axis=1, dtype=np.int64)

    # Where the search found many codewords, their count estimates the rest better than the model.
    expected_hits = np.where(weights <= max_weight, rounds * hits_per_round, 0.0)
    found = np.bincount(own, copies, code.bits + 1)
    with np.errstate(divide="ignore"):
        log_counted = np.log(found) - np.log(np.maximum(-special.expm1(-expected_hits), 1e-30))
    return LowWeightWords(
        words, keys, copies, own, np.maximum(log_expected, log_counted) - expected_hits
    )


def _search(code: Code, max_weight: int, rounds: int) -> tuple[Symbols, int]:
    """Search for low-weight codewords; return them sorted by hash, and the final weight limit.

    The limit `max_weight` is lowered whenever there are too many codewords to store.
    """
    information, rng = code.k * code.m, np.random.default_rng(0)
    units = np.kron(np.eye(code.k, dtype=np.uint16), 1 << np.arange(code.m)[::-1, None])
    checks = to_bits(codewords(tables_of(code), units.astype(np.uint16)), code.m)[:, information:]
    padded = np.pad(checks, ((0, 0), (0, -checks.shape[1] % 64)))
    rows = np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)
    positions, words = np.arange(code.bits), np.empty((0, code.n), np.uint16)
    buffer = np.empty((limits.LOW_WEIGHT_WORDS, code.n), np.uint16)
    while rounds:
        used, done = _lee_brickell(rows, positions, max_weight, rounds, buffer, rng)
        words, rounds = np.concatenate([words, buffer[: min(used, len(buffer))]]), rounds - done
        words = words[np.unique(cyclic_hashes(words, code.is_cyclic)[0], return_index=True)[1]]
        if len(words) > 2 * limits.LOW_WEIGHT_WORDS or used > len(buffer):
            max_weight -= 1
            words = words[np.bitwise_count(words).sum(axis=1) <= max_weight]
    return words, max_weight


@inner
def popcount(value: np.uint64) -> int:
    """Count the set bits. The compiler turns this idiom into the processor's own instruction."""
    value -= value >> np.uint64(1) & np.uint64(0x5555555555555555)
    pairs = np.uint64(0x3333333333333333)
    value = (value & pairs) + (value >> np.uint64(2) & pairs)
    value = (value + (value >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int(value * np.uint64(0x0101010101010101) >> np.uint64(56))


@inner
def _has_parity_bit(rows: np.ndarray, row: int, check: int) -> bool:
    return bool(rows[row, check // 64] >> np.uint64(check % 64) & np.uint64(1))


@inner
def _pivot(rows: np.ndarray, positions: Ints, row: int, check: int) -> None:
    """Change the information set: swap information bit `row` with parity bit `check`.

    The generator matrix must have a one in that row and column.
    """
    for other in range(len(rows)):
        if other != row and _has_parity_bit(rows, other, check):
            for part in range(rows.shape[1]):
                rows[other, part] ^= rows[row, part]
            rows[other, check // 64] |= np.uint64(1) << np.uint64(check % 64)
    positions[row], positions[len(rows) + check] = positions[len(rows) + check], positions[row]


@inner
def _add_row(rows: np.ndarray, positions: Ints, row: int, word: Symbols) -> None:
    m = len(positions) // len(word)
    for column in range(-1, len(positions) - len(rows)):
        if column < 0 or _has_parity_bit(rows, row, column):
            bit = positions[row if column < 0 else len(rows) + column]
            word[bit // m] ^= 1 << (m - 1 - bit % m)


@kernel
def _lee_brickell(
    rows: np.ndarray,
    positions: Ints,
    max_weight: int,
    rounds: int,
    words: Symbols,
    rng: np.random.Generator,
) -> tuple[int, int]:
    """Collect codewords of weight at most `max_weight`, with a new information set each round.

    Stop when `words` is half full, or after `rounds` rounds. Return the number of codewords found
    and the number of rounds run. Row i of `rows` holds the parity bits of information bit i, and
    `positions` holds the index in a codeword of each information bit and then each parity bit.
    """
    information, parity, used = len(rows), len(positions) - len(rows), 0
    ones = np.empty(information, np.int64)
    for done in range(1, rounds + 1):
        for _ in range(4 * min(information, parity)):
            row, check = int(rng.random() * information), int(rng.random() * parity)
            if _has_parity_bit(rows, row, check):
                _pivot(rows, positions, row, check)
        for row in range(information):
            for other in range(row):
                ones[other] = 2
            ones[row] = 1  # this entry is the weight of the single row
            for part in range(rows.shape[1]):
                own = rows[row, part]
                ones[row] += popcount(own)
                for other in range(row):
                    ones[other] += popcount(own ^ rows[other, part])
            for other in range(row + 1):
                if ones[other] <= max_weight:
                    if used < len(words):
                        words[used].fill(0)
                        _add_row(rows, positions, row, words[used])
                        if other != row:
                            _add_row(rows, positions, other, words[used])
                    used += 1
        if 2 * used > len(words):
            return used, done
    return used, rounds


@kernel
def cyclic_hashes(words: Symbols, cyclic: bool) -> tuple[Ints, Ints]:
    """Return a hash of each codeword, and the number of codewords that the hash stands for.

    If `cyclic` is true, a hash stands for all the distinct cyclic shifts of a codeword. If `cyclic`
    is false, a hash stands for the one codeword alone.
    """
    n, keys, shifts = words.shape[1], np.zeros(len(words), np.int64), np.ones(len(words), np.int64)
    support = np.empty(n, np.int64)
    for row in range(len(words)):
        size = 0
        for j in range(n):
            if words[row, j]:
                support[size], size = j, size + 1
        repeats = 0
        for start in range(size if cyclic else 1):
            key, origin = 1, support[start] if cyclic else 0
            for i in range(size):
                j = support[(start + i) % size]
                key = (key ^ ((j - origin) % n << 16 | words[row, j])) * 0x2545F4914F6CDD1D
                key ^= key >> 29 & 0x7FFFFFFFF
            if start == 0 or key < keys[row]:
                keys[row], repeats = key, 0
            repeats += key == keys[row]
        if cyclic and size:
            shifts[row] = n // repeats
    return keys, shifts
