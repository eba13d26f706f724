"""Streams with sync markers, a randomiser and interleaving, and frames that are shifted."""

import dataclasses
import itertools
import re
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pytest
import reedsolo
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat
from scipy.signal import max_len_seq

from rsbounds import Code, InputError, decode, encode, read_frames
from rsbounds.api.receiver.frame_values import InputConvention
from rsbounds.api.receiver.receiver import Receiver
from rsbounds.decoder.real import BoundedDistanceDecoder
from rsbounds.formats.frames.framing import Framing

CCSDS = Code.named("ccsds")
CONVENTIONAL = dataclasses.replace(CCSDS, dual_basis=False)
MARKER = bytes.fromhex("1ACFFC1D")
STRICT = pytest.mark.filterwarnings("error")


def bits_of(symbols, m=8):
    return (np.asarray(symbols)[..., None].astype(int) >> np.arange(m)[::-1] & 1).ravel()


def payload(blocks, depth=1, code=CCSDS, seed=0):
    return np.random.default_rng(seed).integers(0, 2**code.m, (blocks, depth * code.k))


def test_a_block_is_the_marker_and_the_randomised_codewords_of_another_encoder():
    (zeros,) = encode(CCSDS, [[0] * 446], interleave=2, sync="ccsds", randomiser="ccsds")
    assert bytes(zeros[:9].tolist()) == MARKER + bytes.fromhex("FF 48 0E C0 9A")
    assert zeros[4:259].tolist() == zeros[259:].tolist()  # the period is 255 bits
    sent, other = payload(1, 3, Code.named("dvb"))[0].tolist(), reedsolo.RSCodec(16)
    block = encode("dvb", sent, interleave=3).tolist()
    assert [block[i::3] for i in range(3)] == [list(other.encode(sent[i::3])) for i in range(3)]
    low = encode("dvb", sent[:188], symbol_order="low").tolist()
    assert low[::-1] == list(other.encode(sent[187::-1])) and low[16:] == sent[:188]


def test_the_long_randomiser_is_the_maximal_length_sequence_of_scipy():
    preset = [int(bit) for bit in reversed("11000111000111000")]
    period, _ = max_len_seq(17, preset, taps=[14])
    (zeros,) = encode(CCSDS, [[0] * 223 * 70], interleave=70, randomiser="ccsds-long")
    assert bytes(zeros[:5].tolist()) == bytes.fromhex("1C 71 B9 1B A9")
    assert (bits_of(zeros) == np.resize(period, 70 * 2040)).all()


@pytest.mark.parametrize(
    ("sent", "given", "hint"),
    [
        ("ccsds-long", "ccsds", "would decode with --randomiser ccsds-long"),
        ("ccsds", "ccsds-long", "with --randomiser ccsds,"),
        ("none", "ccsds-long", "without --randomiser ccsds-long"),
    ],
)
def test_the_other_randomiser_is_suggested(run, sent, given, hint):
    np.save("in.npy", encode(CCSDS, payload(3, 2), interleave=2, sync="ccsds", randomiser=sent))
    options = f"--input symbols --sync ccsds --interleave 2 --randomiser {given}"
    outcome = run(f"decode ccsds in.npy {options}")
    assert outcome.status == 1 and hint in outcome.err


@pytest.mark.filterwarnings("error", "ignore:.*erasures leave too little parity")
@given(
    code=st.sampled_from([CCSDS, CONVENTIONAL, Code.named("ccsds", 64), Code(15, 7)]),
    interleave=st.sampled_from([1, 2, 3, 5]),
    sync=st.sampled_from([None, "ccsds", "034776C7272895B0", "EB90"]),
    randomiser=st.sampled_from(["none", "ccsds", "ccsds-long"]),
    symbol_order=st.sampled_from(["high", "low"]),
    input=st.sampled_from(["llrs", "bits", "symbols"]),
    decoder=st.sampled_from(["bm", "bgmd"]),
    seed=st.integers(0, 2**32),
)
def test_decode_undoes_encode(
    code, interleave, sync, randomiser, symbol_order, input, decoder, seed
):
    framing = {"interleave": interleave, "sync": sync}
    framing |= {"randomiser": randomiser, "symbol_order": symbol_order}
    rng, depth = np.random.default_rng(seed), framing["interleave"]
    sent = payload(3, depth, code, seed)
    blocks = encode(code, sent, **framing)
    erasures = rng.choice(code.n, rng.integers(code.redundancy + 1), replace=False)
    others = rng.permutation(np.setdiff1d(np.arange(code.n), erasures))
    damaged = [*erasures, *others[: (code.redundancy - len(erasures)) // 4]]
    symbols = blocks[:, -depth * code.n :].reshape(3, code.n, depth).copy()
    symbols[:, damaged] = rng.integers(0, 2**code.m, (3, len(damaged), depth))
    blocks[:, -depth * code.n :] = symbols.reshape(3, -1)
    bits, inverted = bits_of(blocks, code.m).reshape(3, -1), bool(rng.integers(2))
    if framing["sync"]:
        marker_length = bits.shape[1] - depth * code.bits
        bits[:, rng.choice(marker_length, marker_length // 16, replace=False)] ^= 1
        before = rng.integers(0, 2, rng.integers(40))
        bits = np.concatenate([before, (bits ^ rng.integers(0, 2, (3, 1))).ravel()])
        bits = np.pad(bits, (0, -len(bits) % code.m))
    bits = bits.ravel() ^ inverted
    packed = bits.reshape(-1, code.m) @ (1 << np.arange(code.m)[::-1])
    values = {"llrs": 1.0 - 2 * bits, "bits": bits, "symbols": packed}[input]
    flip_sign = inverted and not framing["sync"]
    result = decode(
        code, values, decoder, input=input, erasures=erasures, flip_sign=flip_sign, **framing
    )
    assert result.payload.tolist() == sent.tolist() and set(result.status) == {"ok"}


@STRICT
def test_blocks_are_found_in_long_noise_with_four_wrong_bits_and_a_marker_in_the_data():
    rng, sent = np.random.default_rng(1), payload(3, 4)
    sent[:, 100:104] = list(MARKER)
    llrs = 1.0 - 2 * bits_of(encode(CCSDS, sent, interleave=4, sync="ccsds")).reshape(3, -1)
    llrs[:, [1, 9, 17, 30]] *= -1
    pieces = [rng.normal(size=50_001), llrs[0], rng.normal(size=333), -llrs[1], llrs[2]]
    stream = np.concatenate([*pieces, rng.normal(size=20_000)])
    for values in (stream, iter(np.array_split(stream, 97))):
        found = decode(CCSDS, values, "bm", interleave=4, sync="ccsds", randomiser="none")
        assert found.payload.tolist() == sent.tolist()


@pytest.mark.parametrize(
    ("change", "depth", "words"),
    [
        (lambda x: np.delete(x, 520), 2, "8 bit.s. early"),
        (lambda x: np.insert(x, 520, 7), 2, "8 bit.s. late"),
        (lambda x: x[:-5], 2, "ends 40 bits before"),
        (lambda x: np.concatenate([x[:514], [0] * 99, x[613:]]), 2, "1 block.s. are lost"),
        (np.array, 1, "`interleave=2`"),
        (np.array, 3, "`interleave=2`"),
    ],
)
def test_markers_at_the_wrong_distance_get_a_warning(change, depth, words):
    stream = change(encode(CCSDS, payload(4, 2), interleave=2, sync="ccsds").ravel())
    with pytest.warns(UserWarning) as caught:
        decode(CCSDS, stream, "bm", input="symbols", interleave=depth, sync="ccsds")
    assert any(re.search(words, str(each.message)) for each in caught)


@STRICT
@pytest.mark.parametrize(("bit_order", "interleave"), [("msb", 1), ("lsb", 2)])
def test_a_header_is_skipped_and_several_blocks_follow_a_marker(bit_order, interleave):
    code, rng = Code(58, 48, 8, first_root=0), np.random.default_rng(0)
    sent, framing = payload(12, interleave, code), {"interleave": interleave, "codewords": 3}
    framing["randomiser"] = "ccsds"
    rows = encode(code, sent, sync="1ACFFC1D000000", **framing)
    alone = encode(code, sent, interleave=interleave, randomiser="ccsds")
    assert rows[:, 7:].tolist() == alone.reshape(4, -1).tolist()
    assert (encode(code, sent.reshape(4, -1), sync="1ACFFC1D000000", **framing) == rows).all()
    rows[:, 4:7] = rng.integers(0, 256, (4, 3))
    bits = bits_of(rows).reshape(-1, 8)[:, :: 1 if bit_order == "msb" else -1].ravel()
    options = {"input": "bits", "sync": "0x1acffc1dXXxxxx", "bit_order": bit_order, **framing}
    assert decode(code, np.append([1] * 5, bits), **options).payload.tolist() == sent.tolist()
    with pytest.warns(UserWarning, match="ends 9 bits before"):
        assert decode(code, bits[:-9], **options).payload.tolist() == sent[:-1].tolist()


def test_the_commands_take_several_blocks_after_a_marker(run):
    sent = payload(6, code=Code.named("dvb"))
    np.savetxt("one.txt", sent, "%d")
    np.savetxt("three.txt", sent.reshape(2, -1), "%d")
    for name in ("one.txt", "three.txt"):
        outcome = run(f"encode dvb {name} --sync ccsds --codewords 3 --format hex")
        assert len(outcome.out.splitlines()) == 2 and not outcome.err
    Path("sent").write_text(outcome.out)
    command = "decode dvb sent --input symbols --sync ccsds --format json"
    assert [row["message"] for row in run(f"{command} --codewords 3").rows] == sent.tolist()
    assert run(command).status == 1 and "with --codewords (2 occurrences" in run(command).err
    assert "2 of its 4 blocks" in run("encode dvb one.txt --sync ccsds --codewords 4").error
    assert "give --sync too" in run("encode dvb one.txt --codewords 3").error
    assert "in place of each x" in run("encode dvb one.txt --sync 1ACFxx").error


def test_a_stream_without_the_marker_and_a_bad_marker_are_refused():
    with pytest.raises(InputError, match="no sync marker 1ACFFC1D"):
        decode(CCSDS, encode(CCSDS, payload(2)), input="symbols", sync="ccsds")
    with pytest.raises(InputError, match="not a sync marker"):
        encode(CCSDS, payload(1), sync="1ACG")
    with pytest.raises(InputError, match="not whole symbols"):
        encode("kp4", [0] * 514, sync="ccsds")


def test_a_marker_that_is_left_in_is_named(run):
    blocks = encode(CCSDS, payload(2), sync="ccsds")
    blocks[0].astype("u1").tofile("one.u8")
    np.savetxt("lines.txt", blocks, "%d")
    np.append([1.0] * 77, 2.0 * bits_of(blocks) - 1).astype("f4").tofile("soft.f32")
    for file in ("one.u8 --input symbols", "lines.txt --input symbols", "soft.f32"):
        assert "--sync ccsds" in run(f"decode ccsds {file} --decoder bm").err
        outcome = run(f"decode ccsds {file} --sync ccsds --format hex")
        assert (
            list(bytes.fromhex(outcome.out)[:223]) == payload(1)[0].tolist() and not outcome.status
        )


@STRICT
@given(
    code=st.sampled_from([Code(15, 11), Code(63, 55), CCSDS]),
    share=st.sampled_from([0.05, 0.3, 1]),
    seed=st.integers(0, 2**32),
)
def test_a_marker_that_is_not_there_is_not_named(code, share, seed):
    rng = np.random.default_rng(seed)
    words = (rng.random((1, code.n)) < share) * (2**code.m - 1)
    decode(code, words, "bm", input="symbols", diagnose=False)


@STRICT
def test_a_near_miss_of_the_marker_and_the_marker_as_a_message_get_no_warning():
    decode(Code(15, 11), [15, 0, 0, 0, 0, 0, 15, *[0] * 8], input="symbols")
    decode(CCSDS, encode(CCSDS, [*MARKER, *payload(1)[0, 4:]]), input="symbols")


def test_the_commands_feed_each_other_and_the_help_warns_of_the_randomiser(run):
    sent, framing = payload(2, 4), "--sync ccsds --randomizer ccsds --interleave 4 --format hex"
    sent.astype("u1").tofile("in.u8")
    Path("sent").write_text(run(f"encode ccsds in.u8 {framing}").out)
    outcome = run(f"decode ccsds sent --input symbols {framing}")
    assert [list(bytes.fromhex(line)) for line in outcome.out.splitlines()] == sent.tolist()
    assert "warning" not in outcome.err and "itself" in run("decode --help").out


@pytest.mark.parametrize("shift", [-3, -1, 1, 2])
def test_frames_of_a_cyclic_code_that_are_shifted_get_a_warning(shift):
    stream = np.roll(encode(CCSDS, payload(8)).ravel(), shift)
    with pytest.warns(UserWarning, match="from about frame 0 on, frames seem shifted"):
        assert set(decode(CCSDS, stream, "bm", input="symbols").status) == {"ok"}


@STRICT
def test_errors_at_the_start_of_each_frame_are_no_shift_and_a_mask_erases():
    sent = payload(50)
    sent[:, 0] = 0x47
    received = encode(CCSDS, sent)
    received[::5, :8] ^= 0xFF
    assert (decode(CCSDS, received, "bm", input="symbols").messages == sent).all()
    masked = np.ma.masked_array(
        received * (np.arange(255) >= 32), np.indices(received.shape)[1] < 32
    )
    with pytest.warns(UserWarning, match="too little parity"):
        assert (decode(CCSDS, masked, "bm", input="symbols").messages == sent).all()


def test_memory_does_not_grow_with_the_stream():
    code = Code.named("ccsds", 64)
    piece = encode(code, payload(200, 2, code), interleave=2, sync="ccsds").ravel()
    decoder, framing = BoundedDistanceDecoder(code, "BM"), Framing(interleave=2, sync="ccsds")
    receiver = Receiver(decoder, InputConvention("symbols"), framing, np.zeros(64, bool), jobs=1)
    peaks = []
    for pieces in (1, 8, 32):
        tracemalloc.start()
        results = receiver.receive(itertools.repeat(piece, pieces))
        assert sum(len(result.status) for _, result in results) == 400 * pieces
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


def flat(rows):
    return [cell for row in rows for cell in row]


def lines(cells, width, separator=" "):
    rows = (cells[i : i + width] for i in range(0, len(cells), width))
    return "".join(separator.join(row) + "\n" for row in rows)


def as_floats(cells):
    return np.array([cell or "nan" for cell in cells], float)


def xxd(cells):
    rows = range(0, len(cells), 16)
    return "".join(f"{i:08x}: {' '.join(cells[i : i + 16])}  ....\n" for i in rows)


# Each takes the rows of cells, and returns a file's text or saves the file.
FORMS = {
    "rows.txt": lambda rows: "".join(" ".join(row) + "\n" for row in rows),
    "rows.csv": lambda rows: "".join(",".join(row) + "\n" for row in rows),
    "rows.tsv": lambda rows: "".join("\t".join(row) + "\n" for row in rows),
    "columns.csv": lambda rows: "".join(
        ",".join(row) + "\n" for row in itertools.zip_longest(*rows, fillvalue="")
    ),
    "column.txt": lambda rows: lines(flat(rows), 1),
    "line.txt": lambda rows: lines(flat(rows), 10**6),
    "wrapped.txt": lambda rows: lines(flat(rows), 7),
    "runs.hex": lambda rows: lines([c and f"{int(c):02x}" for c in flat(rows)], 30, ""),
    "dump.txt": lambda rows: xxd([c and f"{int(c):02x}" for c in flat(rows)]),
    "flat.npy": lambda rows: np.save("flat.npy", as_floats(flat(rows))),
    "flat.npz": lambda rows: np.savez("flat.npz", x=as_floats(flat(rows))),
    "flat.mat": lambda rows: savemat("flat.mat", {"x": as_floats(flat(rows))}),
    "raw.f32": lambda rows: as_floats(flat(rows)).astype("f4").tofile("raw.f32"),
}
CAUSES = "left over|empty|NaN|values, but|seem shifted|early|late|ends .* before|a value|no sync"


@pytest.mark.parametrize("sync", [None, "ccsds"])
@pytest.mark.parametrize("name", FORMS)
def test_a_dropped_blanked_or_repeated_value_never_gives_a_wrong_ok_in_silence(
    name, sync, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    code, rng = Code(255, 239), np.random.default_rng(len(name))
    sent = payload(3, code=code)
    good = encode(code, sent, sync=sync).astype(str).tolist()
    for row, place, times in itertools.product(range(3), (0, 5, None), (0, None, 2)):
        rows, at = [list(each) for each in good], rng.integers(255) if place is None else place
        rows[row][at : at + 1] = [""] if times is None else [rows[row][at]] * times
        if content := FORMS[name](rows):
            Path(name).write_text(content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                frames = read_frames(code, name, input="symbols", sync=sync)
                result = decode(code, frames, "bm", input="symbols", sync=sync)
            except InputError as error:
                assert re.search(CAUSES, str(error))
                continue
        wrong = [
            m for m in result.messages[result.status == "ok"].tolist() if m not in sent.tolist()
        ]
        assert not wrong or re.search(CAUSES, " ".join(str(each.message) for each in caught))
