"""A code's binary weights, against a list of the whole code and an independent implementation."""

import itertools

import numpy as np
import pytest

from rsbounds import Code, encode
from rsbounds.decoder.binary_weights import best_weights
from rsbounds.model import limits


@pytest.mark.parametrize(
    "code",
    [
        Code(7, 4),
        Code(7, 2, first_root=0),
        Code(7, 5, first_root=3, step=3),
        Code(8, 5),
        Code(8, 3, first_root=0),
        Code(6, 4, 4, polynomial=0x1F),
        Code(15, 3, first_root=4, step=2),
        Code(3, 3),
        Code(4, 2, 8, polynomial=0x187, first_root=112, step=11, dual_basis=True),
    ],
    ids=repr,
)
def test_the_weights_are_those_of_the_listed_code(code):
    words = encode(code, list(itertools.product(range(2**code.m), repeat=code.k))[1:])
    listed = np.bincount(np.bitwise_count(words).sum(axis=1, dtype=int), minlength=code.bits + 1)
    assert np.exp(best_weights(code).log_counts).round().tolist() == listed.tolist()


@pytest.mark.parametrize(
    ("code", "counts"),
    [
        (Code(15, 13), {2: 0, 3: 200, 4: 1875, 5: 19992}),
        (Code(15, 11), {4: 0, 5: 102, 6: 950, 7: 6750}),
        (Code(255, 253), {3: 100_640, 4: 15_397_410, 5: 4_633_311_648}),
        (Code(31, 25), {7: 930, 8: 6820, 9: 98_828}),
        (Code(15, 13, first_root=0), {3: 0, 4: 4830, 5: 0, 6: 395_080, 8: 19_997_415}),
    ],
    ids=range(5),
)
def test_the_least_weights_of_an_independent_implementation(code, counts):
    weights = best_weights(code)
    assert weights.is_exact
    assert {w: round(np.exp(weights.log_counts[w])) for w in counts} == counts


def test_an_estimate_finds_the_lightest_words(monkeypatch):
    monkeypatch.setattr(limits, "COUNTING_WORK", 100)
    weights = best_weights.__wrapped__(Code(31, 25))
    assert not weights.is_exact
    assert np.exp(weights.log_counts[7:10]) == pytest.approx([930, 6820, 98_828], rel=0.05)
