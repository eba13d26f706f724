"""Junk must not come out `ok`, and right words must."""

import numpy as np
import pytest

from rsbounds import Code, Decoder, decode, encode

DVB = Code.named("dvb")
DECODERS = ["bm", "gmd", "chase", "cga", "bgmd", Decoder("gs", 2), Decoder("kv", 4.99)]


def coarse(llrs):
    """Seven levels, 0 among them."""
    return np.clip(np.round(llrs / np.abs(llrs).mean() * 5), -3, 3)


def junk(code, frames, signs, seed=0):
    """Kinds of input that hold no codeword of this code, or one past any decoder's reach."""
    rng = np.random.default_rng(seed)
    messages = rng.integers(0, 2**code.m, (frames, code.k))
    clean, noise = signs(code, encode(code, messages)), rng.normal(size=(frames, code.bits))
    other = Code(code.n, code.k, code.m, first_root=code.first_root + 1)
    flips = rng.random(clean.shape) < code.redundancy / code.n / 2 + 0.01
    yield from (noise, np.sign(noise), coarse(noise), np.where(flips, -clean, clean))
    foreign = encode(other, messages)  # one in 2^m of them is a word of this code too
    yield (signs(code, foreign) + 0.3 * noise)[(foreign != encode(code, messages)).any(axis=1)]
    if code.first_root == 0:
        yield -clean + 0.3 * noise


@pytest.mark.parametrize("decoder", DECODERS, ids=lambda d: getattr(d, "name", d))
def test_junk_is_never_ok(decoder, signs):
    statuses = {s for llrs in junk(DVB, 15, signs) for s in decode(DVB, llrs, decoder).status}
    assert "ok" not in statuses and ("doubtful" in statuses or decoder not in ("gmd", "bgmd"))


@pytest.mark.parametrize("scale", [1e-200, 1, 1e20])
@pytest.mark.parametrize("form", [np.asarray, np.sign, coarse])
def test_right_words_stay_ok_at_any_scale(noisy, form, scale):
    words, llrs = noisy(DVB, 5.6, 100)
    result = decode(DVB, form(llrs) * scale)
    right = (result.codewords == words).all(axis=1)
    assert 10 < right.sum() < 100 and ((result.status == "ok") == right).all()


def test_whole_wrong_symbols_past_half_the_distance_are_convincing(signs):
    code, rng = Code(63, 12), np.random.default_rng(1)
    word = encode(code, rng.integers(0, 64, 12))
    received = word ^ np.append(np.full(30, 63), np.zeros(33, int))
    (row,) = decode(code, signs(code, received), "gs", 2)
    assert (row.status, row.corrected, row.message) == ("ok", 30, word[:12].tolist())


def test_the_command_reports_doubt(run):
    np.savetxt("noise.txt", np.random.default_rng(2).normal(size=(1, DVB.bits)))
    outcome = run("decode --code dvb --decoder gmd noise.txt --format json")
    assert outcome.status == 1 and "1 of 1 frames are doubtful" in outcome.err
    assert outcome.rows[0]["status"] == "doubtful" and 8 < outcome.rows[0]["corrected"] <= 16


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "ebn0"), [(DVB, 5.5), (Code(255, 239), 5.5), (Code(31, 15), 3.5)], ids=str
)
def test_the_rates_of_both_mistakes(code, ebn0, signs, noisy):
    passed = frames = kept = right = 0
    for seed, decoder in enumerate(["gmd", "chase", "cga", "bgmd"]):
        for llrs in junk(code, 1000, signs, seed):
            passed, frames = (
                passed + (decode(code, llrs, decoder).status == "ok").sum(),
                frames + len(llrs),
            )
        words, llrs = noisy(code, ebn0, 1500, seed)
        for form in (np.asarray, coarse):
            result = decode(code, form(llrs), decoder)
            good = (result.codewords == words).all(axis=1) & (result.status != "ambiguous")
            kept, right = kept + (result.status[good] == "ok").sum(), right + good.sum()
    print(f"\n| {code} | {passed} of {frames} | {ebn0} | {kept} of {right} |")  # noqa: T201
    assert passed <= frames / 5000 and kept >= 0.995 * right
