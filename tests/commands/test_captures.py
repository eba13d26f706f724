"""`encode` and `decode`: what a capture's values mean, the usual mistakes, and the output."""

import dataclasses
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from rsbounds import Code, decode, encode

DVB = Code.named("dvb")
WORDS = [[1, 2, 3, 0, 0, 1, 3], [0] * 7]  # the first as reedsolo encodes it


def messages(outcome):
    assert outcome.status == 0, outcome.err
    return [row["message"] for row in outcome.rows]


def reversed_bits(llrs, m=8):
    return llrs.reshape(len(llrs), -1, m)[..., ::-1].reshape(llrs.shape)


@pytest.mark.parametrize(
    ("change", "options"),
    [
        (lambda x: -x, "--flip-sign"),
        (reversed_bits, "--bit-order lsb"),
        (lambda x: np.clip(128 - 4 * x, 0, 255).astype("u1"), "--offset 128 --flip-sign"),
        (lambda x: x < 0, "--input bits"),
        (lambda x: reversed_bits(x > 0), "--input bits --flip-sign --bit-order lsb"),
        (lambda x: np.packbits(x < 0, axis=1), "--input symbols"),
    ],
)
def test_options_say_what_the_values_mean(run, noisy, change, options):
    words, llrs = noisy(DVB, 8, 3)
    np.save("in.npy", change(llrs))
    outcome = run(f"decode --code dvb in.npy --format json {options}")
    assert messages(outcome) == words[:, :188].tolist() and "warning" not in outcome.err


@pytest.mark.parametrize(("values", "advice"), [([0, 7], "--offset 3.5"), ([0, 1], "--input bits")])
def test_values_of_one_sign_get_a_warning(run, values, advice):
    np.save("in.npy", np.resize(values, 21))
    warned = run("decode 7 3 in.npy").err
    assert "no value is negative" in warned and advice in warned


CCSDS = Code.named("ccsds")


def reversed_symbols(llrs):
    return llrs.reshape(len(llrs), -1, 8)[:, ::-1].reshape(llrs.shape)


def interleaved(llrs):
    return llrs.reshape(len(llrs), -1, 8).swapaxes(0, 1).ravel()


@pytest.mark.parametrize(
    ("sent", "change", "asked", "advice"),
    [
        (DVB, np.negative, "--code dvb", "with --flip-sign"),
        (DVB, np.array, "--code dvb --flip-sign", "without --flip-sign"),
        (DVB, reversed_bits, "--code dvb", "with --bit-order lsb"),
        (DVB, np.array, "204 188", "with --first-root 0"),
        (DVB, np.negative, "204 188 --decoder bm", "with --flip-sign and with --first-root 0"),
        (DVB, reversed_symbols, "--code dvb", "--symbol-order low, or else with --first-root 240"),
        (
            Code(204, 188, first_root=77),
            np.array,
            "204 188",
            "with --first-root 77, or else with --symbol-order low and with --first-root 163",
        ),
        (Code(32, 18, 8, polynomial=0x12D), np.array, "32 18 --symbol-bits 8", "0x12D"),
        (DVB, interleaved, "--code dvb", "with --interleave 3"),
        (CCSDS, np.array, "255 223", "with --code ccsds"),
        (Code.named("ccsds", 255, 239), np.array, "255 239", "with --code ccsds"),
        (dataclasses.replace(CCSDS, dual_basis=False), np.array, "--code ccsds", "conventional"),
    ],
)
def test_a_usual_mistake_is_named_and_not_mended(run, noisy, sent, change, asked, advice):
    np.save("in.npy", change(noisy(sent, 7.5, 3)[1]))
    outcome = run(f"decode {asked} in.npy --format json")
    readings = outcome.err.rpartition(" decode ")[2].split(";")[0].strip()
    assert outcome.status == 1 and readings.endswith(advice)
    assert {row["status"] for row in outcome.rows} <= {"failed", "doubtful"}


@pytest.mark.parametrize("size", ["15 11", "31 25", "204 188"])
def test_noise_gets_no_advice(run, size):
    bits = Code(*map(int, size.split())).bits
    for seed in range(4):
        np.save("in.npy", np.random.default_rng(seed).normal(size=(20, bits)))
        outcome = run(f"decode {size} in.npy")
        assert outcome.status == 1 and "warning" not in outcome.err


def test_a_wrong_length_names_the_line_and_both_counts_and_keeps_the_frames_before(run):
    Path("in").write_text("# title\n" + ("2 " * 21 + "\n") * 2 + "1 2 3\n")
    outcome = run("decode 7 3 in --format json")
    assert "line 4: 3 values, but a frame has 21" in outcome.error and len(outcome.rows) == 2


def test_a_failed_frame_exits_1(run, signs):
    np.savetxt("in", signs(Code(7, 3), WORDS) * [[2.5], [0]])
    outcome = run("decode 7 3 in --list")
    assert outcome.status == 1 and "1 of 2 frames failed" in outcome.err
    assert "failed" in outcome.out and "tabular" in run("decode 7 3 in --format latex").out


def test_each_candidate_has_its_own_line(run):
    Path("in").write_text("1 2 * * * * 3\n1 2 3 4 0 0 0\n")
    command = "decode 7 3 in --input symbols --decoder gs -M 4 --list"
    counts = [len(row["candidates"]) for row in run(f"{command} --format json").rows]
    assert max(counts) > 1
    assert len(run(command).out.splitlines()) == 2 + sum(1 + count for count in counts)


def test_frame_numbers_before_the_frames_are_named(run):
    Path("in").write_text("1 2 3\n")
    Path("table").write_text(run("encode 7 3 in").out)
    assert "starts with its number" in run("decode 7 3 table --input symbols").error


def test_encode(run):
    for content, options in [("1,2,3\n0 0 0\n", ""), ("001010011\n000000000", "--input bits")]:
        Path("in").write_text(content)
        rows = run(f"encode 7 3 in --format json {options}").rows
        assert [row["codeword"] for row in rows] == WORDS
    for content, words in [("1 2 8", "8 is not a symbol"), ("1\n2\n3\n4", "pad the last message")]:
        Path("in").write_text(content)
        assert words in run("encode 7 3 in").error


@pytest.mark.parametrize(("name", "dtype"), [("dvb", "uint8"), ("kp4", "uint16")])
def test_hex_and_raw_output_feed_the_next_command(run, name, dtype):
    code = Code.named(name)
    sent = np.random.default_rng(0).integers(0, 2**code.m, (2, code.k))
    np.save("in.npy", sent)
    Path("hex").write_text(run(f"encode --code {name} in.npy --format hex").out)
    first = Path("hex").read_text().splitlines()[0]
    assert [int(cell, 16) for cell in first.split()] == encode(code, sent[0]).tolist()
    command = f"-m rsbounds decode --code {name} hex --input symbols --decoder bm --format raw"
    done = subprocess.run([sys.executable, *command.split()], capture_output=True)
    assert done.stdout == sent.astype(dtype).tobytes()


@pytest.mark.parametrize("decoder", ["bm", "gs -M 2", "gmd", "chase", "lcc", "kv -M 4.99", "bgmd"])
def test_erasures_by_position_or_by_mark_reach_the_full_radius(run, decoder):
    word = encode(Code(16, 10, 8), range(1, 11))
    word[7] ^= 0x55
    erased, cells = [0, 3, 4, 15], [str(symbol) for symbol in word]
    Path("zeroed").write_text(" ".join("0" if i in erased else c for i, c in enumerate(cells)))
    marks = dict(zip(erased, ["*", "?", "-1", "??"], strict=True))
    Path("marked").write_text(" ".join(marks.get(i, cell) for i, cell in enumerate(cells)))
    Path("run").write_text("".join("??" if i in erased else f"{s:02x}" for i, s in enumerate(word)))
    command = f"decode 16 10 --symbol-bits 8 --input symbols --decoder {decoder} --format json"
    for given in ("zeroed --erasures 0,3:4,15", "marked", "run"):
        outcome = run(f"{command} {given}")
        assert messages(outcome) == [list(range(1, 11))] and "too little parity" in outcome.err
    assert "from 0 to 15" in run(f"{command} zeroed --erasures 16").error


def test_a_frame_that_is_not_ok_keeps_its_hard_decisions_in_hex(run):
    rng = np.random.default_rng(0)
    words = encode(DVB, rng.integers(0, 256, (2, 188)))
    received = words ^ (np.arange(204) < [[12], [3]]) * rng.integers(1, 256, words.shape)
    np.save("in.npy", received)
    for more in ("", "--erasures 0", "--decoder bm --erasures 0"):
        outcome = run(f"decode dvb in.npy --input symbols --format hex {more}")
        found = [list(bytes.fromhex(line)) for line in outcome.out.splitlines()]
        assert found == [received[0, :188].tolist(), words[1, :188].tolist()]
        assert outcome.status == 1 and "hard decisions" in outcome.err


def test_a_row_of_several_frames_is_not_cut_in_silence(run):
    np.save("in.npy", np.ones((2, 42)))
    np.savetxt("in.txt", np.ones((2, 42)))
    for name in ("in.npy", "in.txt"):
        assert "--interleave 2" in run(f"decode 7 3 {name}").err
        assert "--interleave" not in run(f"decode 7 3 {name} --layout rows").err


def test_hints_are_shown_before_an_error(run, noisy):
    np.savetxt("in", -noisy(DVB, 8, 2)[1])
    Path("in").write_text(Path("in").read_text() + "1 2 3\n")
    *_, hint, error = run("decode dvb in").err.splitlines()
    assert hint.endswith("with --flip-sign") and error.startswith("error: in, line 3")


def test_padding_is_no_evidence_for_a_hint(run):
    words = encode(Code(255, 239), np.random.default_rng(0).integers(0, 256, (4, 239)))
    words.astype("<u2").tofile("wide.u8")
    assert "--type uint16" in run("decode 255 239 wide.u8 --input symbols").err
    np.savetxt("bits", np.unpackbits(encode(Code(31, 25), [range(25)] * 8).astype("u1")), "%d")
    assert "would decode" not in run("decode 31 25 bits --input symbols").err


def test_a_ccsds_stream_is_not_taken_as_unrandomised_in_silence(run):
    encode(CCSDS, [1] * 223, sync="ccsds").astype("u1").tofile("in.u8")
    command = "decode ccsds in.u8 --input symbols --sync ccsds"
    assert "--randomiser" in run(command).err and not run(f"{command} --randomiser none").err


@pytest.mark.parametrize("form", ["raw", "hex", "csv", "table"])
def test_out_writes_what_standard_output_would_get(run, form):
    Path("in").write_text("1 2 3\n0 0 0\n")
    outcome = run(f"encode 7 3 in --format {form} --out sent")
    assert (outcome.status, outcome.out) == (0, "")
    printed = run(f"encode 7 3 in --format {form}").out
    assert Path("sent").read_bytes() == printed.encode() and len(printed) >= 14


def test_out_keeps_the_frames_before_an_error_and_spares_other_files(run):
    Path("in").write_text("1 2 3 0 0 1 3\n" * 2 + "1 2 3 0 0 1 9\n")
    command = "decode 7 3 in --input symbols --format hex --out"
    assert "9 is not a symbol" in run(f"{command} out").error
    assert Path("out").read_text() == "1 2 3\n" * 2
    assert "cannot read" in run("decode 7 3 missing --out out").error
    assert Path("out").read_text() == "1 2 3\n" * 2
    assert "is the input file" in run(f"{command} ./in").error
    assert "cannot write" in run(f"{command} no/out").error
    assert sorted(path.name for path in Path().iterdir()) == ["in", "out"]


def test_keep_doubtful_writes_the_decoded_messages_of_frames_that_are_not_ok(run, noisy):
    code = Code(15, 11)
    np.save("in.npy", llrs := np.round(noisy(code, 1, 200)[1]))
    rows = run("decode 15 11 in.npy --format json").rows
    assert {"doubtful", "ambiguous"} <= {row["status"] for row in rows}
    plain, kept = (run(f"decode 15 11 in.npy --format hex {f}") for f in ("", "--keep-doubtful"))
    written = [[int(cell, 16) for cell in line.split()] for line in kept.out.splitlines()]
    assert written == [row["message"] for row in rows] and plain.out != kept.out
    assert kept.status == 1 and "likely, so the output" not in kept.err
    assert decode(code, llrs, keep_doubtful=True).payload.tolist() == written
    assert "no effect" in run("decode 15 11 in.npy --keep-doubtful").err
