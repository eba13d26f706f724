"""The reference decoder against the theory, and the tuned one against the reference."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rsbounds import Code, Rule, decode, encode, staircase
from rsbounds.decoder.algebraic import reference
from rsbounds.decoder.assignments import kv_is_listed
from rsbounds.decoder.schedule import kv_schedule

CCSDS_LIKE = Code(20, 12, 8, polynomial=0x187, first_root=112, step=11, dual_basis=True)


def as_sets(found):
    return [set(map(tuple, words.tolist())) for words in found.lists]


def monomials(score, k):
    return sum(len(range(score - j * (k - 1))) for j in range(score))


def corner_frame(code, errors, erasures, rng, signs):
    """The worst pattern: errors in symbols of their own, and erasures spread over the others."""
    word = encode(code, rng.integers(0, 2**code.m, code.k))
    llrs, order = signs(code, word).reshape(code.n, code.m) * np.inf, rng.permutation(code.n)
    llrs[order[:errors], rng.integers(0, code.m, errors)] *= -1
    bits, rest = rng.integers(0, code.m, code.n), order[errors:]
    for i in range(erasures):
        j = rest[i % len(rest)]
        llrs[j, (bits[j] + i // len(rest)) % code.m] = 0
    return tuple(word.tolist()), llrs.ravel()


@pytest.mark.parametrize("multiplicity", [2, 4])
@settings(max_examples=12)
@given(st.integers(2, 16), st.integers(1, 16), st.integers(0, 2**32))
def test_every_corner_of_the_region_is_listed(signs, multiplicity, n, k, seed):
    code, rng = Code(n, min(k, n)), np.random.default_rng(seed)
    for errors, erasures in staircase(code, "bgmd", multiplicity).corners:
        word, llrs = corner_frame(code, errors, erasures, rng, signs)
        assert word in reference.bgmd(code, llrs, multiplicity)
        assert word in as_sets(decode(code, llrs, "bgmd", multiplicity, lists=True))[0]


@pytest.mark.parametrize("multiplicity", [2, 4])
@pytest.mark.parametrize("code", [Code(255, 239), Code(63, 23), Code.named("kp4")], ids=str)
def test_every_corner_of_a_real_code_is_listed(signs, code, multiplicity):
    rng = np.random.default_rng(1)
    corners = staircase(code, "bgmd", multiplicity).corners
    words, llrs = zip(*(corner_frame(code, e, f, rng, signs) for e, f in corners), strict=True)
    lists = as_sets(decode(code, llrs, "bgmd", multiplicity, lists=True))
    assert all(word in found for word, found in zip(words, lists, strict=True))


@pytest.mark.parametrize("code", [Code(7, 2), Code(8, 3), Code(6, 3), Code(4, 2)], ids=str)
def test_any_rule_lists_every_codeword_that_meets_the_condition(code):
    rng, size = np.random.default_rng(code.n), 2**code.m
    book = encode(code, list(itertools.product(range(size), repeat=code.k)))
    listed = 0
    for trial in range(40):
        matrix = rng.integers(1, 4, (code.n, size)) * (
            rng.random((code.n, size)) < 0.02 * (trial % 9)
        )
        matrix[np.arange(code.n), book[rng.integers(len(book))]] = 3 * (rng.random(code.n) < 0.8)
        cost = (matrix * (matrix + 1) // 2).sum()
        scores = matrix[np.arange(code.n), book].sum(axis=1)
        sure = {
            tuple(w)
            for w, s in zip(book.tolist(), scores, strict=True)
            if monomials(s, code.k) > cost
        }
        rule = Rule(lambda _, matrix=matrix: matrix)
        (tuned,) = as_sets(decode(code, np.ones(code.bits), rule, lists=True))
        points = [(j, value, matrix[j, value]) for j, value in np.argwhere(matrix)]
        assert sure <= tuned <= set(map(tuple, book.tolist()))
        assert tuned == reference.list_decode(code, points)
        listed += len(sure)
    assert listed >= 10


def agree(code, ebn0, multiplicity, frames, noisy, signs):
    _, llrs = noisy(code, ebn0, frames, seed=multiplicity)
    llrs[::5] = np.round(llrs[::5])  # ties, and LLRs of 0
    expected = [reference.bgmd(code, frame, multiplicity) for frame in llrs]
    assert as_sets(decode(code, llrs, "bgmd", multiplicity, lists=True)) == expected
    result = decode(code, llrs, "bgmd", multiplicity)  # which may stop early
    for frame, words, chosen, status in zip(
        llrs, expected, result.codewords, result.status, strict=True
    ):
        ranked = sorted((-signs(code, word) @ frame, word) for word in words)
        tied = len(ranked) > 1 and ranked[0][0] == ranked[1][0]
        assert status in (
            ["failed"] if not words else ["ambiguous"] if tied else ["ok", "doubtful"]
        )
        assert not words or tuple(chosen) == ranked[0][1]


CASES = [  # the code, Eb/N0, M, and frames
    (Code(7, 3), 1, 2, 100),
    (Code(7, 5), 2, 4, 100),
    (Code(8, 7), 3, 6, 50),
    (Code(4, 2), 0, 6, 30),
    (Code(3, 2), 0, 4, 50),
    (Code(15, 11), 3, 2, 50),
    (Code(15, 15), 5, 2, 25),
    (Code(15, 1), 0, 2, 5),
    (Code(15, 2), 2, 2, 5),
    (Code(16, 5), 3, 2, 10),
    (Code(16, 9), 3, 4, 3),
    (Code(31, 25), 4, 2, 10),
    (Code(12, 8, 10, first_root=0, step=2), 5, 2, 8),
    (CCSDS_LIKE, 5, 2, 5),
    (Code(255, 239), 5.8, 2, 1),
]


@pytest.mark.parametrize(("code", "ebn0", "multiplicity", "frames"), CASES, ids=str)
def test_tuned_and_reference_agree(noisy, signs, code, ebn0, multiplicity, frames):
    agree(code, ebn0, multiplicity, frames, noisy, signs)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "ebn0", "multiplicity", "frames"),
    [
        *((*case[:3], 16 * case[3]) for case in CASES),
        (Code(31, 25), 4, 6, 20),
        (Code(63, 23), 4.5, 2, 8),
        (Code(63, 12), 5, 2, 8),
        (Code(63, 55), 4.5, 4, 8),
        (Code(10, 6, 16), 6, 2, 8),
    ],
    ids=str,
)
def test_tuned_and_reference_agree_on_thousands(noisy, signs, code, ebn0, multiplicity, frames):
    agree(code, ebn0, multiplicity, frames, noisy, signs)


@pytest.mark.parametrize("scale", [1, 2.5, 4.99, 8])
def test_kv_takes_the_floor_of_the_scaled_probabilities(noisy, signs, scale):
    code = Code(15, 9)
    _, llrs = noisy(code, 2, 8)
    found = as_sets(decode(code, llrs, "kv", scale, lists=True))
    candidates = signs(code, np.arange(16)[:, None])
    for frame, words in zip(llrs, found, strict=True):
        odds = np.exp(frame.reshape(code.n, code.m) @ candidates.T / 2)
        matrix = np.floor(scale * odds / odds.sum(axis=1, keepdims=True)).astype(int)
        points = [(j, value, matrix[j, value]) for j, value in np.argwhere(matrix)]
        schedule = kv_schedule(code, scale, frame[None])
        assert sorted(map(tuple, schedule.points[:, :3].tolist())) == points
        assert words == reference.list_decode(code, points)


def test_gs_lists_exactly_the_words_within_its_radius(noisy):
    code = Code(7, 3)  # SageMath gives radius 3 at multiplicity 4
    book = encode(code, list(itertools.product(range(8), repeat=3)))
    _, llrs = noisy(code, -1, 100)
    hard = (llrs.reshape(-1, 7, 3) < 0) @ [4, 2, 1]
    expected = [set(map(tuple, book[(book != word).sum(axis=1) <= 3].tolist())) for word in hard]
    assert as_sets(decode(code, llrs, "gs", 4, lists=True)) == expected


def test_example_1_kv_fails_with_no_error_and_bgmd_does_not(signs):
    code, rng = Code(255, 239), np.random.default_rng(1)
    word = encode(code, rng.integers(0, 256, code.k))
    sizes = np.full((code.n, code.m), np.inf)
    sizes[np.arange(code.n), rng.integers(0, 8, code.n)] = math.log(0.7 / 0.3)
    llrs = signs(code, word) * sizes.ravel()
    assert not kv_is_listed(code, llrs[None], (llrs[None] < 0).astype(np.uint8))[0]
    # The condition is only sufficient. With multiplicities a > b, (Y - f)^(a-b)·Π(X - X_j)^b
    # interpolates, and its degree is below the score: so a real KV decoder does list this word.
    assert (decode(code, llrs, "kv", 10.1).codewords == word).all()
    assert decode(code, llrs, "bgmd", lists=True).lists[0].tolist() == [word.tolist()]


def test_a_real_kv_decoder_can_fail_with_no_error_where_bgmd_does_not(signs):
    code = Code(255, 239)
    word = encode(code, range(code.k))
    llrs = 9 * signs(code, word)
    llrs[: 17 * code.m] /= 9  # right, but too weak for any multiplicity: 17 erased symbols
    assert decode(code, llrs, "kv", 4.99).status == ["failed"]
    assert (decode(code, llrs, "bgmd").codewords == word).all()
