"""Our codewords against reedsolo's, published generators, and the definitions of the standards."""

import numpy as np
import pytest
import reedsolo

from rsbounds import Code, InputError, decode, encode


def power(exponent, polynomial, m):
    value = 1
    for _ in range(exponent):
        value = reedsolo.gf_mult_noLUT(value, 2, polynomial, 2**m)
    return value


def outside_encoder(code, message):
    alpha = power(code.step, code.polynomial, code.m)
    codec = reedsolo.RSCodec(
        code.redundancy, 2**code.m - 1, code.first_root, code.polynomial, alpha, code.m
    )
    return list(codec.encode(message))


CODES = [
    *(Code(15, 9, first_root=root) for root in (0, 1, 2)),
    *(Code.named(name) for name in ("g709", "dvb", "kp4", "kr4", "jt65")),
    *(Code(min(2**m - 1, 40), 1 + m // 2, m) for m in (2, 3, 5, 7, 9, 11, 12, 13, 14, 15, 16)),
    Code(255, 223, polynomial=0x187, first_root=112, step=11),
]


@pytest.mark.parametrize("code", CODES, ids=lambda code: f"{code}-{code.m}-{code.first_root}")
def test_an_outside_encoder_gives_our_words_and_they_decode(code, signs):
    rng = np.random.default_rng(code.n)
    message = rng.integers(0, 2**code.m, code.k).tolist()
    theirs = outside_encoder(code, message)
    assert encode(code, message).tolist() == theirs
    received = np.array(theirs)
    received[rng.choice(code.n, code.redundancy // 2, replace=False)] ^= 1
    for decoder in ("bm", "bgmd"):
        found = decode(code, signs(code, received), decoder, lists=True)
        assert theirs in found.lists[0].tolist()


@pytest.mark.parametrize(
    ("code", "start"),
    [  # ITU-T G.709 Annex A; libfec's manual; public MATLAB models of KP4
        (Code.named("g709"), [1, 59, 13, 104]),
        (Code.named("dvb"), [1, 59, 13, 104]),
        (Code(255, 223, polynomial=0x187, first_root=112, step=11), [1, 91, 127, 86]),
        (Code.named("kp4"), [1, 575, 552, 187]),
    ],
)
def test_the_message_1_gives_the_published_generator(code, start):
    assert encode(code, [0] * (code.k - 1) + [1])[code.k - 1 :][:4].tolist() == start


@pytest.mark.parametrize(("n", "errors"), [(255, 16), (255, 8), (40, 8), (17, 8)])
def test_ccsds_symbols_are_in_the_basis_dual_to_the_powers_of_alpha_117(n, errors):
    def times(a, b):
        return reedsolo.gf_mult_noLUT(a, b, 0x187, 256)

    def trace(value):
        total = 0
        for _ in range(8):
            total, value = total ^ value, times(value, value)
        return total

    basis = [power(117 * i, 0x187, 8) for i in range(8)]
    dual = [sum(trace(times(z, b)) << 7 - i for i, b in enumerate(basis)) for z in range(256)]
    k = n - 2 * errors
    defined = Code(n, k, 8, polynomial=0x187, first_root=128 - errors, step=11)
    expected = [dual[symbol] for symbol in outside_encoder(defined, list(range(1, k + 1)))]
    assert encode(Code.named("ccsds", n, k), expected[:k]).tolist() == expected


def test_jt65_gives_the_channel_symbols_of_the_jt65code_manual():
    packed = [61, 36, 45, 30, 3, 55, 3, 2, 14, 5, 33, 40]
    word = encode(Code.named("jt65"), packed[::-1])[::-1]
    interleaved = word.reshape(9, 7).T.ravel()
    gray = (interleaved ^ interleaved >> 1).tolist()
    assert gray[:21] == [
        *(56, 40, 8, 40, 51, 47, 50, 34, 44, 53, 22, 53, 28, 31, 13, 60, 46, 2, 14, 58, 43)
    ]


def test_an_extended_word_is_a_cyclic_one_and_its_sum():
    word = encode(Code(16, 5), [3, 1, 4, 1, 5]).tolist()
    assert word[:15] == outside_encoder(Code(15, 5), word[:5])
    assert np.bitwise_xor.reduce(word) == 0


def test_a_polynomial_need_not_be_primitive():
    code = Code(40, 30, 8, polynomial=0x11B)  # x has order 51 here, and x + 1 is primitive
    codec = reedsolo.RSCodec(10, 255, 1, 0x11B, 3)
    assert encode(code, range(30)).tolist() == list(codec.encode(list(range(30))))


@pytest.mark.parametrize(
    "message", [[1, 2], [1, 2, 8], [1, 2, -1], [1, 2, 0.5], [1, 2, np.nan], "abc", [[1, 2, 3], [1]]]
)
def test_bad_messages_are_refused(message):
    with pytest.raises(InputError):
        encode(Code(7, 3), message)
