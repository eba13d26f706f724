"""The search for light codewords, against brute force."""

import itertools

import numpy as np
import pytest

from rsbounds import Code, encode
from rsbounds.decoder.low_weight_words import low_weight_words
from rsbounds.decoder.weight_model import log_expected_words


def counts(code):
    light = low_weight_words(code)
    assert (encode(code, light.words[:, : code.k]) == light.words).all()
    return np.bincount(light.weights, light.shifts)


@pytest.mark.parametrize(
    "code", [Code(7, 3), Code(8, 4), Code(6, 3, 4, first_root=0), Code(15, 4, step=2)], ids=str
)
def test_every_word_of_a_small_code(code):
    words = encode(code, list(itertools.product(range(2**code.m), repeat=code.k))[1:])
    found = counts(code)
    true = np.bincount(np.bitwise_count(words).sum(axis=1, dtype=int))[: len(found)]
    assert found.sum() > 0 and found[:-1].tolist() == true[:-1].tolist()
    assert 0.99 * true[-1] <= found[-1] <= true[-1]  # the search leaves about e^-7 of the heaviest


@pytest.mark.parametrize(("k", "weight", "number"), [(11, 5, 102), (13, 3, 200)])
def test_the_counts_of_an_independent_enumeration(k, weight, number):
    assert counts(Code(15, k))[: weight + 1].tolist() == [0] * weight + [number]


def test_the_model_sees_the_bch_subcode():
    """BCH(31,16) has 155 words of weight 7, in each of 5 bit planes."""
    code = Code(31, 25)
    assert 5 * 155 <= counts(code)[7] < np.exp(log_expected_words(code)[7]) < 2 * counts(code)[7]
