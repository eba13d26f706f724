"""Decoders built from bounded-distance trials: Berlekamp-Massey (BM), GMD, Chase, CGA and LCC.

A trial flips some test bits, erases some symbols, and corrects e errors and f erasures if
2e + f <= N - K. An LLR of 0 erases its symbol, unless that bit is a test bit. A bit with an
infinite LLR is never flipped or erased.
"""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Elements, Floats
from ..runtime.jit import inner, kernel
from .field import Tables, divide, log_of, multiply, scale
from .lists import Lists, add_word, ensure_capacity
from .polynomials import (
    Recurrence,
    add_root,
    berlekamp_massey,
    copy,
    evaluate,
    evaluate_at_locators,
    evaluate_derivative,
    find_evaluator,
    find_syndromes,
)
from .reliability import (
    INFINITE_LLR,
    build_heap,
    next_least_reliable,
    next_least_reliable_bit,
    read_symbols,
)


class _TrialWorkspace(NamedTuple):
    """The preallocated arrays for one errors-and-erasures trial."""

    recurrence: Recurrence
    locator: Elements
    evaluator: Elements
    values: Elements  # the value of the error locator at each position
    codeword: Elements


@kernel
def bounded_distance_lists(
    tables: Tables, llrs: Floats, test_bits: int, test_symbols: int, erasing: bool
) -> Lists:
    """Return the codewords that bounded-distance trials find for each frame.

    The trials cover every pattern of flips of the `test_bits` least reliable bits, or else of the
    least reliable bit in each of the `test_symbols` least reliable symbols. With `erasing`, each
    pattern is followed by GMD decoding on the next least reliable symbols.
    """
    n, m, parity = tables.n, tables.m, tables.n - tables.k
    words, starts = np.empty((len(llrs), n), np.uint16), np.zeros(len(llrs) + 1, np.int64)
    word, reliabilities, masks = np.empty(n, np.int32), np.empty(n), np.empty(n, np.int32)
    heap, erasable = np.empty(n, np.int32), np.empty(n, np.int32)
    tests = np.empty(test_bits + test_symbols, np.int32)
    syndromes, reduced = np.empty(parity, np.int32), np.empty(parity, np.int32)
    row = np.empty(n + 1, np.int32)
    recurrence = Recurrence(row.copy(), row.copy(), row.copy())
    workspace = _TrialWorkspace(recurrence, row.copy(), row.copy(), row.copy(), row.copy())
    used = 0
    for frame in range(len(llrs)):
        read_symbols(llrs[frame], m, word, reliabilities)
        count = min_erasures = 0
        if test_bits:
            build_heap(reliabilities, heap)
            masks.fill(0)
            while count < test_bits and reliabilities[heap[0]] < INFINITE_LLR:
                tests[count] = next_least_reliable_bit(llrs[frame], m, reliabilities, heap, masks)
                count += 1
        for j in range(n):
            word[j] = tables.to_field[np.uint64(word[j])]
            if reliabilities[j] == 0:
                erasable[min_erasures] = j
                min_erasures += 1
        find_syndromes(tables, word, syndromes, row)

        max_erasures = min_erasures
        if erasing or test_symbols:
            build_heap(reliabilities, heap)
            for taken in range(min((parity if erasing else min_erasures) + test_symbols, n)):
                j = next_least_reliable(reliabilities, heap, taken)
                if 0 < reliabilities[j] < INFINITE_LLR and count < test_symbols:
                    tests[count] = j * m
                    while abs(llrs[frame, tests[count]]) != reliabilities[j]:
                        tests[count] += 1
                    count += 1
                elif 0 < reliabilities[j] < INFINITE_LLR:
                    erasable[max_erasures] = j
                    max_erasures += 1

        for pattern in range(2**count if min_erasures <= parity else 0):
            if pattern:  # in Gray order, one bit flips from each pattern to the next
                lowest = 0
                while not pattern >> lowest & 1:
                    lowest += 1
                _flip(tables, tests[lowest], word, syndromes)
            words = ensure_capacity(words, used, max_erasures - min_erasures + 1)
            copy(syndromes, reduced)
            for f in range(min(max_erasures, parity) + 1):
                if f:
                    _erase(tables, erasable[f - 1], reduced[: parity - f + 1])
                # If N - K - f is odd, the next trial finds every codeword that this one would.
                worthwhile = f >= min_erasures and (
                    (parity - f) % 2 == 0 or f in (min_erasures, max_erasures)
                )
                if worthwhile and _run_trial(
                    tables, word, syndromes, reduced, erasable[:f], workspace
                ):
                    used = add_word(tables, workspace.codeword, words, starts[frame], used)
        starts[frame + 1] = used
    return Lists(words[:used], starts)


@inner
def _flip(tables: Tables, bit: int, word: Elements, syndromes: Elements) -> None:
    gf = tables.gf
    j = bit // tables.m
    change = tables.to_field[1 << (tables.m - 1 - bit % tables.m)]
    word[j] ^= change
    term = multiply(gf, change, tables.checks[j])
    for i in range(len(syndromes)):
        syndromes[i] ^= term
        term = multiply(gf, term, tables.locators[j])


@inner
def _erase(tables: Tables, position: int, reduced: Elements) -> None:
    """Update the Forney syndromes in `reduced` to erase `position`, which leaves one fewer."""
    gf = tables.gf
    log_x = log_of(gf, tables.locators[position])
    for i in range(len(reduced) - 1):
        reduced[i] = reduced[i + 1] ^ scale(gf, reduced[i], log_x)


@inner
def _run_trial(
    tables: Tables,
    word: Elements,
    syndromes: Elements,
    reduced: Elements,
    erased: Elements,
    workspace: _TrialWorkspace,
) -> bool:
    """Run errors-and-erasures decoding, and return whether it finds a codeword.

    `reduced` holds the Forney syndromes for the positions in `erased`. The codeword is written to
    `workspace.codeword`.
    """
    gf = tables.gf
    left = len(syndromes) - len(erased)
    errors = berlekamp_massey(gf, reduced[:left], workspace.recurrence)
    if 2 * errors > left:
        return False
    # Reverse the recurrence over its full length, so that its roots are the locators of the
    # errors, which may include the locator 0.
    degree = errors + len(erased)
    locator, evaluator = workspace.locator[: degree + 1], workspace.evaluator[:degree]
    values, result = workspace.values, workspace.codeword
    locator.fill(0)
    for i in range(errors + 1):
        locator[i] = workspace.recurrence.coefficients[errors - i]
    if evaluate_at_locators(tables, locator[: errors + 1], values) != errors:
        return False
    for j in erased:
        if values[j] == 0:
            return False
        values[j] = 0
        add_root(gf, locator, tables.locators[j])
    find_evaluator(gf, locator, syndromes, evaluator)
    copy(word, result)
    for j in range(tables.n):
        if values[j] == 0:
            x = tables.locators[j]
            divisor = multiply(gf, tables.checks[j], evaluate_derivative(gf, locator, x))
            result[j] ^= divide(gf, evaluate(gf, evaluator, x), divisor)
    return True
