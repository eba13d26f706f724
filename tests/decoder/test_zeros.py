"""An LLR of 0 works as an erasure, and is no worse than a tiny LLR of random sign."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsbounds import Code, Decoder, bound, decode, encode
from rsbounds.decoder.reliability import guess_zeros

DECODERS = ["bm", "gmd", "chase", "lcc", "cga", "bgmd", Decoder("gs", 2), Decoder("kv", 4.99)]


def test_only_the_zeros_among_soft_values_of_a_symbol_are_guessed():
    llrs = np.array([[1, 2, 3, -4], [0, 2, 0, 0], [0, np.inf, 0, -np.inf], [0, 0, 3, 4]])
    frames, guessed = guess_zeros(llrs, 2)
    assert frames.tolist() == [1] and 0 < abs(guessed[0, 0]) < 1e-50
    assert guessed[0, 1:].tolist() == [2, 0, 0]


@pytest.mark.parametrize("decoder", DECODERS, ids=str)
@pytest.mark.parametrize("all_ones", [False, True])
def test_no_decoder_fails_more_often_on_zeros_than_on_tiny_values(signs, decoder, all_ones):
    code, rng = Code(31, 25), np.random.default_rng(1)
    words = encode(code, rng.integers(31 * all_ones, 32, (1500, 25)))
    llrs = np.round(2 * rng.normal(signs(code, words), 0.42))
    tiny = np.where(llrs == 0, rng.choice([-1e-9, 1e-9], llrs.shape), llrs)
    on_zeros, on_tiny = (
        (decode(code, each, decoder).codewords != words).any(axis=1) for each in (llrs, tiny)
    )
    assert on_zeros.sum() <= on_tiny.sum() + 3 * np.sum(on_zeros != on_tiny) ** 0.5


@given(
    code=st.sampled_from([Code(15, 9), Code(31, 24), Code(40, 30, 8)]),
    decoder=st.sampled_from(["bm", "gmd", "lcc", "cga", "bgmd", Decoder("gs", 2)]),
    seed=st.integers(0, 2**32),
)
def test_symbols_with_zeros_are_erasures_up_to_the_full_radius(signs, code, decoder, seed):
    rng = np.random.default_rng(seed)
    word = encode(code, rng.integers(0, 2**code.m, code.k))
    llrs = (signs(code, word) * rng.uniform(1, 2, code.bits)).reshape(code.n, code.m)
    erasures, places = rng.integers(code.redundancy + 1), rng.permutation(code.n)
    llrs[places[:erasures], : rng.integers(2, code.m + 1)] = 0
    llrs[places[erasures:][: (code.redundancy - erasures) // 2], -1] *= -1
    assert word.tolist() in decode(code, llrs, decoder, lists=True).lists[0].tolist()


def test_lcc_fails_on_a_capture_with_zeros_no_more_often_than_calculated(signs):
    code, rng = Code(63, 55), np.random.default_rng(2)
    words = encode(code, rng.integers(0, 64, (10_000, 55)))
    llrs = np.round(2 * rng.normal(signs(code, words), 0.37))
    (row,) = bound(code, "lcc", capture=llrs, sent=words)
    failed = (decode(code, llrs, "lcc").codewords != words).any(axis=1).sum()
    assert np.mean(llrs == 0) > 0.02 and 20 < failed < 1.2 * row.fer * len(words)
