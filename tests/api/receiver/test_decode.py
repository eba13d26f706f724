"""Cases that users of other decoders have tripped on, and the batch interface."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsbounds import Code, Decoder, InputError, LimitError, Rule, decode, encode

DECODERS = ["bm", "gmd", "chase", "cga", "bgmd", Decoder("gs", 2), Decoder("kv", 4.99)]


@pytest.mark.parametrize("decoder", ["bm", "bgmd"])
@pytest.mark.parametrize(("erased", "status"), [(4, "ok"), (5, "failed")])
def test_rs_15_11_fills_in_four_erased_symbols_but_not_five(signs, decoder, erased, status):
    code = Code(15, 11)
    llrs = signs(code, encode(code, range(11)))
    llrs[: 4 * erased] = 0
    result = decode(code, llrs, decoder)
    assert result.status == [status]
    assert (result.messages.tolist() == [list(range(11))]) == (status == "ok")


@pytest.mark.parametrize("decoder", DECODERS, ids=str)
@pytest.mark.parametrize("position", [0, 15])
def test_an_extended_code_corrects_its_first_and_last_symbol(signs, decoder, position):
    code = Code(16, 5)
    word = encode(code, [9, 8, 7, 6, 5])
    word[position] ^= 11
    assert decode(code, 9 * signs(code, word), decoder).messages.tolist() == [[9, 8, 7, 6, 5]]


@pytest.mark.parametrize("decoder", DECODERS, ids=str)
@pytest.mark.parametrize("size", [9, 1e308, np.inf])
@pytest.mark.parametrize(
    "code", [Code(15, 1), Code(3, 2), Code(15, 15), Code(1, 1), Code.named("ccsds")], ids=str
)
def test_noiseless_llrs_give_the_message(signs, code, size, decoder):
    message = np.arange(1, code.k + 1) % 2**code.m
    result = decode(code, size * signs(code, encode(code, message)), decoder, lists=True)
    assert result.status == ["ok"] and (result.messages == message).all()


@given(
    code=st.sampled_from([Code(255, 251), Code.named("dvb"), Code(15, 11), Code(16, 9)]),
    lists=st.booleans(),
    seed=st.integers(0, 2**32),
)
def test_the_default_decodes_all_hard_symbols_within_the_radius_of_bm(code, lists, seed):
    rng = np.random.default_rng(seed)
    sent = encode(code, rng.integers(0, 2**code.m, (4, code.k)))
    received = sent.astype(int)
    for word in received:
        erasures, places = rng.integers(code.redundancy + 1), rng.permutation(code.n)
        wrong = places[erasures:][: (code.redundancy - erasures) // 2]
        word[wrong] ^= rng.integers(1, 2**code.m, len(wrong))
        word[places[:erasures]] = -1
    result = decode(code, received, input="symbols", lists=lists)
    assert (result.codewords == sent).all() and set(result.status) == {"ok"}


def test_the_default_leaves_other_hard_symbols_to_bgmd_and_a_named_bgmd_takes_all(run):
    code, rng = Code(255, 251), np.random.default_rng(0)
    received = np.zeros((40, 255), int)
    received[:20, [3, 77]] = rng.integers(1, 256, (20, 2))
    received[20:, :3] = 128
    received ^= (sent := encode(code, rng.integers(0, 256, (40, 251))))
    bm, bgmd, both = (decode(code, received, d, input="symbols") for d in ("bm", "bgmd", None))
    by_bm = (bm.status == "ok")[:, None]
    assert (both.codewords == np.where(by_bm, bm.codewords, bgmd.codewords)).all()
    assert (bgmd.codewords != sent)[:20].any()
    np.save("in.npy", received)
    for more, result in (("", both), ("--decoder bgmd", bgmd)):
        rows = run(f"decode 255 251 in.npy --input symbols --format json {more}").rows
        assert [row["message"] for row in rows] == result.messages.tolist()


def test_random_words_are_never_corrected_in_the_shortened_positions():
    code = Code(20, 16, 8)  # so short that most corrections of RS(255,251) would fall there
    for each, frames in ((code, 5000), (Code.named("dvb"), 200)):
        result = decode(each, np.random.default_rng(1).normal(size=(frames, each.bits)), "bm")
        accepted = result.codewords[result.status == "ok"]
        assert (encode(each, accepted[:, : each.k]) == accepted).all()
        assert (5 <= len(accepted) <= 30) if each is code else not len(accepted)  # 190/256² of all


def test_an_error_in_the_shortened_part_is_a_failure(signs):
    word = encode(Code.named("g709"), [1] + [0] * 238)[51:]
    code = Code.named("dvb")
    assert decode(code, signs(code, word), "bm").status == ["failed"]


def test_any_layout_and_any_number_of_jobs_give_the_same(noisy):
    code = Code(31, 25)
    _, llrs = noisy(code, 4, 3000)
    llrs = np.round(4 * llrs)
    frozen = llrs.copy()
    frozen.flags.writeable = False
    expected = decode(code, llrs, "gmd", jobs=1).codewords
    for layout in (np.asfortranarray(llrs), llrs.astype("i2"), llrs.reshape(-1, 31, 5), frozen):
        assert (decode(code, layout, "gmd", jobs=3).codewords == expected).all()
    assert decode(code, llrs[:0], lists=True).lists == []


@pytest.mark.parametrize(
    ("llrs", "decoder", "words"),
    [
        (np.ones(20), "bgmd", "21 real LLRs"),
        (np.full(21, np.nan), "bgmd", "NaN"),
        (np.ones(21, complex), "bgmd", "complex"),
        (np.ones(21), "kv", "finite M"),
        (np.ones(21), "genie", "no real decoder"),
        (np.ones(21), Rule(lambda llrs: llrs), r"shape \(7, 8\)"),
        (np.ones(21), Rule(lambda _: np.full((7, 8), 0.5)), "0.5"),
    ],
)
def test_bad_input_is_named(llrs, decoder, words):
    with pytest.raises(InputError, match=words):
        decode(Code(7, 3), llrs, decoder)


@pytest.mark.parametrize(
    "decoder",
    [Decoder("bgmd", 100000), Decoder("chase", test_bits=17), Rule(lambda _: np.full((7, 8), 999))],
)
def test_a_decoder_past_the_limit_is_refused(decoder):
    with pytest.raises(LimitError):
        decode(Code(7, 3), np.ones(21), decoder)


def test_the_function_gives_the_warnings_of_the_command(noisy):
    code = Code.named("dvb")
    llrs = noisy(code, 8, 3)[1]
    for values, words in [
        (np.clip(128 + 4 * llrs, 0, 255).astype("u1"), "offset="),
        (-llrs, "flip_sign=True"),
    ]:
        with pytest.warns(UserWarning, match=words):
            decode(code, values)
    with warnings.catch_warnings(action="error"):
        decode(code, -llrs, diagnose=False)
