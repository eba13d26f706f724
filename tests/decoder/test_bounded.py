"""BM, GMD, Chase-2, CGA and LCC against a search of the whole codebook."""

import itertools

import numpy as np
import pytest

from rsbounds import Code, Decoder, decode, encode, staircase
from rsbounds.decoder.reliability import guess_zeros


def trials(code, decoder, llrs):
    """Each trial's flipped bits and erased symbols, from the decoder's definition."""
    sizes = np.abs(llrs).reshape(code.n, code.m)
    symbols = np.argsort(sizes.min(axis=1), kind="stable").tolist()
    lost = [j for j in symbols if sizes[j].min() == 0]
    rest, tests, erasable = symbols[len(lost) :], [], []
    if decoder.name == "chase":
        tests = np.argsort(sizes.ravel(), kind="stable")[: decoder.test_bits].tolist()
        lost = sorted({i // code.m for i in np.flatnonzero(llrs == 0) if i not in tests})
    elif decoder.name != "bm":
        count = decoder.test_symbols if decoder.name != "gmd" else 0
        tests, erasable = [j * code.m + sizes[j].argmin() for j in rest[:count]], rest[count:]
        erasable = [] if decoder.name == "lcc" else erasable
    for flips in itertools.product((False, True), repeat=len(tests)):
        for erased in range(len(erasable) + 1):
            yield list(itertools.compress(tests, flips)), lost + erasable[:erased]


@pytest.mark.parametrize("name", ["bm", "gmd", "chase", "cga", "lcc"])
@pytest.mark.parametrize(
    "code", [Code(7, 3), Code(8, 3, first_root=2), Code(7, 4), Code(4, 1), Code(3, 3)], ids=str
)
def test_the_list_is_that_of_a_search(noisy, code, name):
    decoder = Decoder(name, test_bits=3, test_symbols=2)
    book = encode(code, list(itertools.product(range(2**code.m), repeat=code.k)))
    _, llrs = noisy(code, 0, 30)
    llrs[::3] = np.round(llrs[::3] * 2)
    for frame, found in zip(llrs, decode(code, llrs, decoder, lists=True).lists, strict=True):
        near = np.zeros(len(book), bool)
        for signed in [frame, *guess_zeros(frame[None], code.m)[1]]:
            for flips, erased in trials(code, decoder, signed):
                bits = signed < 0
                bits[flips] ^= True
                wrong = book != bits.reshape(code.n, code.m) @ (1 << np.arange(code.m)[::-1])
                wrong[:, erased] = False
                near |= 2 * wrong.sum(axis=1) + len(erased) <= code.redundancy
        assert sorted(found.tolist()) == book[near].tolist()


@pytest.mark.parametrize(
    "decoder",
    ["gmd", "chase", "cga", "lcc", "bgmd", Decoder("kv", 4.99), Decoder("gs", 4)],
    ids=str,
)
@pytest.mark.parametrize(("code", "ebn0"), [(Code(15, 11), 3), (Code(7, 3), 2)], ids=str)
def test_stopping_early_changes_no_choice(noisy, code, ebn0, decoder):
    _, llrs = noisy(code, ebn0, 2000)
    llrs[1000:] = np.round(llrs[1000:])
    early, full = decode(code, llrs, decoder), decode(code, llrs, decoder, lists=True)
    assert (early.codewords == full.codewords).all() and (early.status == full.status).all()


@pytest.mark.parametrize("name", ["bm", "gmd", "chase"])
def test_the_region_is_decodable_and_one_more_error_is_not(signs, name):
    code = Code(31, 25)
    word = encode(code, range(25))
    for erasures, errors in enumerate(staircase(code, name).max_errors):
        llrs = np.tile(np.inf * signs(code, word), (2, 1)).reshape(2, code.n, code.m)
        llrs[:, :erasures, 0] = 0
        llrs[0, erasures : erasures + errors, 1] *= -1
        llrs[1, erasures : erasures + errors + 1, 1] *= -1
        inside, outside = decode(code, llrs, name, lists=True).lists
        assert word.tolist() in inside.tolist() and word.tolist() not in outside.tolist()


def test_chase_does_not_stop_early_on_a_word_that_only_bm_finds(signs):
    code = Code(15, 11)
    word = encode(code, range(11))
    llrs = 9 * signs(code, word).reshape(code.n, code.m)
    llrs[:4, 0] = 0  # BM erases these symbols, but Chase tests the bits and keeps them
    llrs[:4, 1] /= -90
    assert (decode(code, llrs, "bm").codewords == word).all()
    early, full = decode(code, llrs, "chase"), decode(code, llrs, "chase", lists=True)
    assert word.tolist() not in full.lists[0].tolist()
    assert (early.codewords == full.codewords).all() and early.status == full.status
