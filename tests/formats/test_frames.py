"""Frames as people and their tools save them: all forms read alike, and no damage is hidden."""

import contextlib
import io
import subprocess
import sys
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from rsbounds import Code, InputError, read_frames

CODE = Code(7, 3)


def text(values, separator=" ", end="\n", form=str):
    return "".join(separator.join(map(form, row)) + end for row in np.asarray(values).tolist())


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


def saved(save, *arguments, **options):
    save(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


def npy(array):
    return saved(np.save, array)


def wrapped(values, width):
    flat = values.ravel()
    return "".join(text([flat[i : i + width]]) for i in range(0, len(flat), width))


def xxd(data):
    rows = [(i, data[i : i + 16]) for i in range(0, len(data), 16)]
    return "".join(f"{i:08x}: {row.hex(' ', -2):39}  {'.' * len(row)}\n" for i, row in rows)


def hexdump(data):
    rows = [(i, data[i : i + 16]) for i in range(0, len(data), 16)]
    lines = (f"{i:08x}  {row[:8].hex(' '):23}  {row[8:].hex(' '):23}  |....|\n" for i, row in rows)
    return "".join(lines) + f"{len(data):08x}\n"


# By the file's name, since its ending may matter. The values are whole, so every type holds them.
SOFT = {
    "spaces": text,
    "commas": lambda x: text(x, ","),
    "a list": lambda x: "\n".join(map(str, x.tolist())),
    "numpy's print": lambda x: np.array2string(x, threshold=10**6, max_line_width=10**6),
    "decimal commas": lambda x: text(x, ";", ";\r\n").replace(".", ","),
    "tabs and decimal commas": lambda x: text(x, "\t", "\r").replace(".", ","),
    "quotes": lambda x: text(x, ",", form='"{}"'.format),
    "headers": lambda x: "Run 5\n% MATLAB\nL0, L1, L2\n" + text(x, ", "),
    "pandas": lambda x: (
        text([["", *range(x.shape[1])]], ",") + text(np.c_[: len(x), x], ",", form="{:g}".format)
        if len(x) > 1
        else text([range(x.shape[1])], ",") + text(x, ",")
    ),
    "comments": lambda x: "# 1 2 3\n\n" + text(x, end=" # frame\n\n"),
    "mark": lambda x: text(x).replace("-", "\N{MINUS SIGN}").encode("utf-8-sig"),
    "utf-16": lambda x: text(x, "\t", "\r\n").encode("utf-16"),
    "one value a line": lambda x: text(x.reshape(-1, 1)),
    "one line": lambda x: text(x.reshape(1, -1)),
    "wrapped": lambda x: wrapped(x, 4 if len(x) == 5 else 5),  # or it is frames in columns too
    "in columns": lambda x: text(x.T, ","),
    "npy": npy,
    "flat npy": lambda x: npy(x.ravel()),
    "npy in Fortran order": lambda x: npy(np.asfortranarray(x.astype(">f4"))),
    "npy in columns": lambda x: npy(np.ascontiguousarray(x.T)),
    "npz": lambda x: saved(np.savez_compressed, llr=x, snr=5.0),
    "rows.mat": lambda x: saved(savemat, {"llr": x, "snr": 5.0}, do_compression=True),
    "columns.mat": lambda x: saved(savemat, {"llr": x.T.astype("f4")}),
    "version4.mat": lambda x: saved(savemat, {"llr": x.reshape(-1, 1)}, format="4"),
    "raw.f32": lambda x: x.astype("<f4").tobytes(),
    "raw.f64": lambda x: x.astype("<f8").tobytes(),
    "raw.s16": lambda x: x.astype("<i2").tobytes(),
    "raw.soft": lambda x: x.astype("i1").tobytes(),
}
BYTES = {
    "decimal": text,
    "0x": lambda x: text(x, ", ", form="0x{:02X}".format),
    "a C array": lambda x: "uint8_t frames[] = {\n" + text(x, ", ", ",\n", hex) + "};\n",
    "hex": lambda x: text(x, form="{:02x}".format),
    "hex without spaces": lambda x: text(x, "", form="{:02X}".format),
    "xxd": lambda x: xxd(x.astype("u1").tobytes()),
    "hexdump": lambda x: hexdump(x.astype("u1").tobytes()),
    "bytes.u8": lambda x: x.astype("u1").tobytes(),
    "bytes.mat": lambda x: saved(savemat, {"rx": x.T.astype("u1")}),
}
BITS = {
    "spaced": text,
    "packed": lambda x: text(x, ""),
    "truth values": lambda x: npy(x.astype(bool)),
    "unpacked.u8": lambda x: x.astype("u1").tobytes(),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The frames of a file with that content, and the warnings."""
    folder = tmp_path_factory.mktemp("frames")

    def read(content, name="frames", code=CODE, **options):
        (folder / name).write_bytes(as_bytes(content))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            frames = np.concatenate(list(read_frames(code, folder / name, **options)))
        return frames.tolist(), " ".join(str(each.message) for each in caught)

    return read


SEEDS, COUNTS = st.integers(0, 2**32), st.integers(1, 6)


def soft_values(seed, count, code=CODE):
    return np.random.default_rng(seed).integers(-100, 100, (count, code.bits)).astype(float)


@given(SEEDS, COUNTS, st.sampled_from([CODE, Code(15, 11), Code(20, 10, 8)]))
def test_soft_values_read_alike_in_every_form(read, seed, count, code):
    values = soft_values(seed, count, code)
    for name, form in SOFT.items():
        assert read(form(values), name, code)[0] == values.tolist(), name


@given(SEEDS, COUNTS)
def test_hard_decisions_read_alike_in_every_form(read, seed, count):
    code = Code(20, 10, 8)
    symbols = np.random.default_rng(seed).integers(0, 256, (count, code.n))
    bits = np.unpackbits(symbols.astype("u1"), axis=1)
    for input, values, forms in [("symbols", symbols, BYTES), ("bits", bits, BITS)]:
        for name, form in forms.items():
            assert read(form(values), name, code, input=input)[0] == values.tolist(), name


@given(SEEDS, st.integers(2, 6), st.floats(0, 1))
def test_a_cut_file_gives_its_first_frames_or_an_error(read, seed, count, share):
    values = soft_values(seed, count)
    for name in sorted(SOFT.keys() - {"in columns"}):  # whose start is a sound wrapped file
        content = SOFT[name](values)
        with contextlib.suppress(InputError):
            frames, warned = read(content[: int(len(content) * share)], name)
            # The cut may have shortened the last number, which nothing can tell.
            found = np.ravel(frames)[:-1]
            assert (found == values.ravel()[: len(found)]).all() or warned, name


@given(SEEDS, st.integers(2, 6), st.integers(0, 10**6), st.sampled_from(["", "x", "1 2", "nan"]))
def test_a_lost_or_damaged_value_is_never_passed_over(read, seed, count, place, patch):
    values = soft_values(seed, count)
    for layout in (values, values.T, values.reshape(-1, 1), values.reshape(1, -1)):
        cells = layout.astype(str).astype(object)
        cells.flat[place % cells.size] = patch
        with contextlib.suppress(InputError):
            assert read(text(cells))[1]


def test_a_symbol_a_row_and_infinite_values(read):
    values = soft_values(0, 2)
    values[0, :2] = np.inf, -np.inf
    for content in (npy(values.reshape(2, 7, 3)), text(values).replace("inf", "∞")):
        assert read(content) == (values.tolist(), "")


@pytest.mark.parametrize(
    ("content", "options", "frames", "words"),
    [
        (np.ones(50, "f4").tobytes(), {"type": "float32"}, 2, "8 value(s) are left over"),
        (np.ones(21, "f4").tobytes() + b"\0", {"type": "float32"}, 1, "1 byte(s) are left over"),
        ("1\n" * 22, {}, 1, "1 value(s) are left over"),
        ("Run five\n" + "1 " * 21, {}, 1, "header, starting at line 1"),
        (npy(np.ones((21, 21))), {}, 21, "layout='columns'"),
        (text(np.full((21, 5), 2)), {}, 5, "layout='flat'"),
    ],
    ids=range(6),
)
def test_what_is_assumed_or_left_over_is_said(read, content, options, frames, words):
    found, warned = read(content, **options)
    assert len(found) == frames and words in warned


def test_a_first_line_of_hex_is_not_lost_as_a_header(read):
    options = {"code": Code(7, 3, 8), "input": "symbols", "messages": True}
    frames, warned = read("aa bb cc\n10 11 12\n", **options)
    assert frames == [[0xAA, 0xBB, 0xCC], [16, 17, 18]] and "radix=10" in warned
    assert read("10 11 12\n", **options, radix=16) == ([[16, 17, 18]], "")


def test_options_settle_what_the_sizes_cannot(read):
    square = soft_values(1, 21)
    assert read(npy(square), layout="columns") == (square.T.tolist(), "")
    two = saved(savemat, {"a": square[:1], "b": square[1:2]})
    assert read(two, variable="b")[0] == square[1:2].tolist()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("1 " * 20 + "x", "line 1, value 21: 'x'"),
        ("1 " * 20 + "nan", "'nan'"),
        ("1 " * 20 + "(0.5)", "'(0.5)'"),
        ("1," * 10 + "," + "1," * 10, "value 11: the cell is empty"),
        ("#DIV/0!" + ",1" * 20, "'#DIV/0!'"),
        ("about 1" + ",1" * 20 + "\n" + "1," * 21, "line 1"),
        ("1 2 3 4 5 6 7", "--input symbols"),
        (np.ones(21, "f4").tobytes(), "--type"),
        ("# nothing\n", "no frame"),
        (npy(np.ones((2, 20))), "shape (2, 20)"),
        (npy(np.ones((2, 21)))[:-8], "cannot be read"),
        (npy(np.full(21, np.nan)), "frame 0, value 1: NaN"),
        (npy(np.ones(21, object)), "real numbers"),
        (npy(np.ones(21, complex)), "real numbers"),
        (b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF", "'-v7'"),
        (saved(savemat, {"a": np.ones(21), "b": np.ones(21)}), "a, b: choose one with --variable"),
    ],
    ids=range(16),
)
def test_a_bad_file_is_named(run, content, words):
    Path("frames").write_bytes(as_bytes(content))
    assert words in run("decode 7 3 frames").error


@pytest.mark.parametrize(
    ("form", "options"), [("npy in Fortran order", {}), ("raw.s16", {"type": "int16"})]
)
def test_a_pipe(form, options):
    values = soft_values(2, 3)
    script = "from rsbounds import Code, read_frames as read\n"
    script += f"print(next(read(Code(7, 3), '-', **{options})).tolist())"
    sent = SOFT[form](values)
    done = subprocess.run([sys.executable, "-c", script], input=sent, capture_output=True)
    assert done.stdout.decode().strip() == str(values.tolist())


@pytest.mark.parametrize("name", ["npy", "raw.soft"])
def test_a_large_file_streams(tmp_path, name):
    values = np.ones((20_000, 2040), "i1")
    (tmp_path / name).write_bytes(SOFT[name](values))
    tracemalloc.start()
    frames = sum(map(len, read_frames(Code(255, 239), tmp_path / name)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert frames == 20_000 and peak < values.size / 2


@pytest.mark.parametrize("compressed", [False, True])
def test_no_damaged_byte_of_a_mat_file_crashes_scipy(read, compressed):
    variables = {"note": "run 2", "setup": {"snr": [5]}, "llr": soft_values(0, 1)}
    content = saved(savemat, variables, do_compression=compressed)
    assert read(content)[0] == variables["llr"].tolist()
    for place in range(116, len(content)):
        for byte in (0, 8, 14, 255):
            with contextlib.suppress(InputError):
                read(content[:place] + bytes([byte]) + content[place + 1 :])


def test_columns_that_are_no_frames_are_refused_and_not_regrouped(tmp_path):
    np.save(tmp_path / "rows.npy", np.ones((2, 21)))
    with pytest.raises(InputError, match="its columns are not frames"):
        list(read_frames(Code(7, 3), tmp_path / "rows.npy", layout="columns"))


@pytest.mark.parametrize("content", ["cf 15 2d 3c 2e cd de", "cf\n15\n2d\n3c\n2e\ncd\nde"])
def test_a_hex_value_that_stands_alone_is_one_symbol(read, content):
    with pytest.raises(InputError, match=r"207 is not a symbol.*`m=8`"):
        read(content, input="symbols")
    found = read(content, code=Code(7, 3, 8), input="symbols")
    assert found == ([list(bytes.fromhex(content))], "")


def test_words_of_four_hex_digits_are_not_split_into_bytes(read):
    with pytest.raises(InputError, match="`m=10`"):
        read("01a2 0304 0005\n" * 2, code=Code(7, 3, 8), input="symbols", messages=True)


def test_a_run_of_hex_digits_is_split_in_silence_only_into_one_frame_or_into_bytes(read):
    options = {"code": Code(7, 3, 4), "input": "symbols"}
    assert read("12345ab", **options) == ([[1, 2, 3, 4, 5, 10, 11]], "")
    frames, warned = read("cf152d3c2ecdde", **options)
    assert len(frames) == 2 and "`m=8`" in warned
    frames, warned = read("0102030a 05060708 09", code=Code(9, 3, 8), input="symbols")
    assert frames == [[1, 2, 3, 10, 5, 6, 7, 8, 9]] and "split from the left" in warned


@pytest.mark.parametrize("name", ["bytes.u8", "bytes.mat", "xxd", "hexdump", "hex"])
def test_bytes_that_are_taken_as_narrower_symbols_get_a_warning(run, name):
    Path(name).write_bytes(as_bytes(BYTES[name](np.array([list(b"sensor 7: 21.5 C" * 5)]))))
    assert "--symbol-bits 8" in run(f"encode 90 80 {name}").err
    for stated in (7, 8):
        assert "warning" not in run(f"encode 90 80 {name} --symbol-bits {stated}").err


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("llr\n" + "1\n" * 8 + '""\n' * 3 + "1\n" * 34, "line 10, value 1"),
        ("1\n" * 8 + "\n" * 3 + "1\n" * 34, "line 9, value 1"),
        ("1\n" * 21 + "\n" * 3 + "1\n" * 39, "line 22, value 1"),
        ('""\n' + "1\n" * 42, "line 1, value 1"),
        ("1,1,1\n" * 2 + ",,\n" + "1,1,1\n" * 12, "line 3, value 1"),
        ("1;1;1\n" * 2 + "1;;\n" + "1;1;1\n" * 12, "line 3, value 2"),
        ("1\t" * 5 + "\t" + "1\t" * 36, "line 1, value 6"),
        ("".join(f"{i},{'' if i == 30 else 1}\n" for i in range(43)), "line 31, value 1"),
    ],
    ids=range(8),
)
def test_an_empty_cell_is_an_error_with_its_place(read, content, place):
    with pytest.raises(InputError, match=f"{place}: the cell is empty"):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        ("2\n" * 21 + "\n") * 2,
        "\n" + "2\r\r\n" * 42,
        "2\n" * 42 + '""\n\n',
        "2,2,2,\n" * 14,
        ("2\t\t" * 21 + "\n") * 2,
    ],
    ids=range(5),
)
def test_blank_lines_and_separators_that_hide_no_value_are_passed_over(read, content):
    assert read(content) == ([[2] * 21] * 2, "")


@pytest.mark.parametrize(
    ("form", "input"),
    [(str, "llrs"), ("{:.1f} # a".format, "llrs"), ("{},0".format, "llrs"), (hex, "symbols")],
)
def test_a_long_column_reads_as_a_short_one_does_and_keeps_its_line_numbers(read, form, input):
    values = np.random.default_rng(0).integers(-7 * (input == "llrs"), 8, (1500, 21))
    lines = text(values.reshape(-1, 1), form=form).splitlines()
    assert np.array_equal(np.ravel(read("\n".join(lines), input=input)[0]), values.ravel())
    for damage, words in [("", "empty"), ("nan", "not a number")]:
        with pytest.raises(InputError, match=f"line 30002.*{words}"):
            read("\n".join([*lines[:30001], damage, *lines[30002:]]), input=input)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


def test_an_array_is_read_beside_pickled_or_structured_data(read):
    llrs, table = (
        soft_values(0, 2),
        np.zeros(50, [("snr", "f4"), ("errors", "i4")]),
    )
    npz = saved(np.savez, settings={"trap": Trap()}, llr=llrs, table=table, name="run 1")
    mat = saved(savemat, {"a": {"llr": np.ones(50)}, "llr": llrs, "b": np.array([1, "x"], object)})
    assert read(npz)[0] == read(mat)[0] == llrs.tolist()
    for content in (npy(np.array([Trap()] * 21)), saved(np.savez, llr=[Trap()] * 21)):
        with pytest.raises(InputError, match="numbers"):
            read(content)
