"""Curves as people and their tools save them: all forms read alike, and no damage is hidden."""

import contextlib
import io
import math
import re
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.worksheet.formula import ArrayFormula

from rsbounds import Code, InputError
from rsbounds.api.checks.measured import measurements
from rsbounds.catalogue.link_selection import build_links


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The points of a file with that content, or of an object, and the warnings."""
    path = tmp_path_factory.mktemp("curves") / "file"

    def read(content, columns=None, channel="awgn", sweeps=(), **options):
        if isinstance(content, str | bytes):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            content = path
        (link,) = build_links(Code(31, 25), channel, options, list(dict(sweeps)))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            points = measurements(link, content, columns)
        return points, " ".join(str(each.message) for each in caught)

    return read


def rows(header, row, end=""):
    """A form whose rows have the point, the FER, its counts, and bit errors."""

    def write(curve):
        lines = (
            row.format(x=x, fer=fer, fe=round(fer * 1e9), be=7 * i + 3, ber=fer / 31, i=i,
                       percent=fer * 100, ppm=fer * 1e6, log=math.log10(fer))
            for i, (x, fer) in enumerate(curve)
        )  # fmt: skip
        return "\n".join([header, *lines, end])

    return write


def frame(curve):
    return pd.DataFrame(curve, columns=["Eb/N0 (dB)", "FER"])


FORMS = {
    "plain": rows("ebn0,fer", "{x},{fer}"),
    "spreadsheet": lambda c: (
        rows("Run 12, RS(31,25)\r\n\r\nEb/N0 (dB);BER;FER\r", "{x};{ber};{fer}\r\n;;\r")(c)
    ).replace(".", ","),
    "utf-16": lambda c: rows("FER\tEbN0_dB\tnote", "{fer}\t{x}\tfirst run")(c).encode("utf-16"),
    "units in cells": rows('\ufeff"EbNo","Frame error rate"', '"{x} dB","{percent}%"'),
    "percent": rows("ebn0 (dB) FER (in percent)", "{x} {percent}"),
    "ppm": rows("EbN0,FER [ppm]", "{x},{ppm}"),
    "a factor": rows("EbN0,FER \xd710⁻⁶", "{x},{ppm}"),
    "its inverse": rows("EbN0,FER*1e6", "{x},{ppm}"),
    "logarithms": rows("$E_b/N_0$,log10(FER)", "{x},{log}"),
    "a line of units": rows("EbN0,FER\ndB,ppm", "{x},{ppm}"),
    "a comment": rows("# ebn0 fer\n# FER at Eb/N0 of run 2", "  {x}   {fer} # first"),
    "counts": rows(",ebn0,frames,errors", '{i},{x},"1,000,000,000",{fe}'),
    "spaced names": rows("# Eb/N0 [dB]   bit errs   FER   BER", "{x} {be} {fer} {ber}"),
    "single spaces": rows("Eb/N0 dB bit errors frame errors BLER", "{x} {be} {fe} {fer}"),
    "a status": rows("EbNo  BER  PER  status", "{x}  {ber}  {fer}  enough errors"),
    "bars": rows(
        "EbNo [dB] | BER | BLER | bit errors | block errors | num blocks | status\n-------",
        "{x} | {ber} | {fer} | {be} | {fe} | 1000000000 |frame limit",
        "\nIt ended at 9.0 dB.",
    ),
    "markdown": rows("| Eb/N0 | FER |\n|---|---:|", "| {x} | {fer} |"),
    "a suffix": rows("EbN0_dB,BLER_uncoded,BLER_RS", "{x},0.5,{fer}"),
    "intervals": rows("ebn0,fer_low,fer,fer_high", "{x},0,{fer},1"),
    "a log": rows("starting", "Eb/N0 = {x} dB, BER = {ber}, FER = {fer}"),
    "DataFrame": frame,
    "indexed": lambda c: frame(c).set_index("Eb/N0 (dB)"),
    "pandas' CSV": lambda c: frame(c).to_csv(sep="\t"),
    "columns": lambda c: frame(c).to_dict("list"),
    "records": lambda c: frame(c).to_dict("records"),
    "structured": lambda c: frame(c).to_records(index=False),
    "pairs": iter,
    "array": np.array,
    "mapping": dict,
}


def curve(seed):
    rng = np.random.default_rng(seed)
    xs = np.sort(rng.choice(np.arange(-8, 40) / 4, rng.integers(3, 8), replace=False))
    return [(float(x), round(10 ** rng.uniform(-7, -0.1), 9)) for x in xs]


def as_pairs(points):
    return [(point.x, float(f"{point.fer:.9g}")) for point in points]


@given(st.integers(0, 2**32))
def test_all_forms_read_alike(read, seed):
    written = curve(seed)
    for name, form in FORMS.items():
        points, _ = read(form(written))
        assert as_pairs(points) == written and len({p.curve for p in points}) == 1, name


@given(st.integers(0, 2**32), st.integers(0, 2), st.sampled_from(["", "n/a", "-1", "nan", "?"]))
def test_a_bad_cell_costs_its_point_and_a_warning(read, seed, place, patch):
    sound = curve(seed)
    cell = str(sound[place][1])
    for name in ("plain", "a comment", "spaced names", "a status", "markdown", "a suffix"):
        points, warned = read(FORMS[name](sound).replace(cell, patch))
        assert as_pairs(points) == [pair for pair in sound if str(pair[1]) != cell], name
        assert "line" in warned


@given(st.integers(0, 2**32), st.integers(0, 400))
def test_a_cut_file_gives_its_first_points_or_an_error(read, seed, length):
    for name, form in FORMS.items():
        if isinstance(content := form(curve(seed)), str):
            with contextlib.suppress(InputError):
                # The cut may have shortened the last number, which nothing can tell.
                whole = as_pairs(read(content[:length])[0][:-1])
                assert whole == curve(seed)[: len(whole)], name


@pytest.mark.parametrize(
    ("content", "columns", "names"),
    [
        ("EbN0,FER (BM),FER (BGMD M=2)\n5,.1,.3\n6,.2,.4", None, ["BM", "BGMD M=2"]),
        ("EbN0_a,FER_a,EbN0_b,FER_b\n5,.1,5,.3\n6,.2,6,.4", None, ["a", "b"]),
        ("EbN0,FER,FER\n5,.1,.3\n6,.2,.4", None, ["curve 1", "curve 2"]),
        ("decoder,EbN0,FER\nBM,5,.1\nKV,5,.3\nBM,6,.2\nKV,6,.4", None, ["BM", "KV"]),
        ("EbN0 FER\n# hard\n5 .1\n6 .2\n\n# soft\n5 .3\n6 .4", None, ["hard", "soft"]),
        ("EbN0,FER\n5,.1\n6,.2\nEbN0,FER\n5,.3\n6,.4", None, ["curve 1", "curve 2"]),
        ("seed,EbN0,FER\n0,5,.1\n0,6,.2\n1,5,.3\n1,6,.4", None, ["seed 0", "seed 1"]),
        ("x,hard,soft\n5,.1,.3\n6,.2,.4", "x,hard,soft", ["hard", "soft"]),
        ("5 .1 .3\n6 .2 .4", [1, 2, 3], ["column 2", "column 3"]),
    ],
)
def test_several_curves_keep_apart(read, content, columns, names):
    points, warned = read(content, columns)
    assert as_pairs(points) == [(5, 0.1), (6, 0.2), (5, 0.3), (6, 0.4)] and not warned
    assert [point.curve for point in points] == np.repeat(names, 2).tolist()


RATE_DB = 10 * math.log10(25 / 31)


@pytest.mark.parametrize(
    ("content", "columns", "options", "x"),
    [
        ("5, 0.1", "1,2", {}, 5),
        ("a,y (%),b\n1,10,5", "b,2", {}, 5),
        ("EbN0,FER (BM),FER (KV)\n5,0.3,0.1", "ebn0,FER (KV)", {}, 5),
        ("SNR_dB,FER\n5,0.1", "ebn0=SNR_dB,FER", {}, 5),
        ("Es/N0,FER\n5,0.1", None, {}, 5 - RATE_DB),
        ("Es/N0,FER\n5,0.1", None, {"modulation": "qam16"}, 5 - RATE_DB - 6.0206),
        ("SNR,FER\n5,0.1", "snr=1,2", {}, 5 - RATE_DB - 3.0103),
        ("SNR,FER\n5,0.1", None, {"sweeps": {"snr": 0}}, 5),
        ("EbN0,FER\n5,0.1", None, {"sweeps": {"snr": 0}}, 5 + RATE_DB + 3.0103),
        ("pre-FEC BER,FER\n0.0786496,0.1", None, {}, -RATE_DB),  # Q(sqrt(2))
        ("p (%),FER\n5,0.1", None, {"channel": "bsc"}, 0.05),
    ],
)
def test_points_are_brought_to_the_channels_axis(read, content, columns, options, x):
    (point,), warned = read(content, columns, **options)
    assert (point.x, point.fer, warned) == (pytest.approx(x, abs=1e-4), pytest.approx(0.1), "")


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("EbN0,BER\n5,0.01", None),
        ("EbN0,post-FEC BER\n5,0.01", "1,2"),
        ("EbN0,bit errors,frames,BER\n5,125,100,0.01", None),
        ("EbN0,errors,trials,BER\n5,10,1000,0.01", None),
        ("5,0.01", "1,ber=2"),
    ],
)
def test_a_ber_is_never_a_fer(read, content, columns):
    (point,), _ = read(content, columns)
    assert (point.fer, point.errors, point.ber) == (None, None, 0.01)


@pytest.mark.parametrize(
    ("above", "words"),
    [
        ("RS(255, 239)", "another code, RS(255,239)"),
        ("# ** Symbols Source size = 11\n# ** Symbols Codeword size = 15", "RS(15,11)"),
        ("# N = 63, K = 55", "RS(63,55)"),
        ("# Type = RAYLEIGH", "another channel, rayleigh"),
        ("# 16-QAM", "another modulation, qam16"),
        ("# FER in ppm", "a scale counts only"),
    ],
)
def test_a_file_about_something_else_gets_a_warning(read, above, words):
    assert words in read(f"{above}\nebn0,fer\n5,0.1")[1]
    assert not read("# RS(31,25), BPSK on AWGN\nebn0,fer\n5,0.1")[1]


def test_a_point_outside_the_channels_range_is_left_out(read):
    points, warned = read("p,fer\n0.1,0.2\n1,1", channel="bec")
    assert as_pairs(points) == [(0.1, 0.2)] and "line 3" in warned


@pytest.mark.parametrize(
    ("content", "columns", "words"),
    [
        ("6,0.1\n", None, "columns='1,2'"),
        ("p,fer\n0.1,0.1\n", None, "channel bec or bsc"),
        ("SNR_dB,FER\n5,0.1", None, "kinds of SNR.*ebn0=SNR_dB,FER"),
        ("ebn0,fer\n6,0,1\n", None, "line 2.*semicolons"),
        ("ebn0,fer\n6,1.5\n", None, "line 2: fer = '1.5'"),
        ("ebn0,fer\n6,2e-424\n", None, "line 2: fer"),
        ("ebn0,frames,errors\n6,10,11\n", None, "exceed"),
        ("ebn0,frames (a),errors\n6,10,1\n", None, "no frames"),
        ("Eb/N0 (linear),fer\n6,0.1\n", None, "in dB"),
        *(
            (f"ebn0,FER ({unit})\n6,0.1", None, "scale")
            for unit in ("log", "dB", "ppt", "x5", "10⁻")
        ),
        ("Eb/N0 wall time FER\n6 1 0.1", None, "cannot be matched to its columns.*columns="),
        ("Eb/N0 wall time FER (%)\n6 1 0.1", "1,3", "has a scale"),
        ("ebn0,fer\n6,0.1", "1,3", "'3' does not match exactly one column"),
        ("ebn0,fer\n6,0.1", "fer", "give both"),
        (b"PK\3\4\0\0\1", None, "not a text file"),
        ({"ebn0": [5, 6], "fer": [0.1]}, None, "differ in length"),
        (5, None, "is not a curve"),
    ],
)
def test_a_bad_curve_is_named(read, content, columns, words):
    with pytest.raises(InputError, match=words):
        read(content, columns)


def by_curve(points):
    curves = {}
    for point in points:
        curves.setdefault(point.curve, []).append((point.x, float(f"{point.fer:.9g}")))
    return curves


ONE, OTHER = [(5, 0.1), (6, 0.01)], [(5, 0.3), (6, 0.03)]


def interleaved(header, row, one, other):
    lines = [
        row.format(name=name, x=x, fer=fer, i=2 * i + j)
        for i in range(2)
        for j, (name, (x, fer)) in enumerate([(one, ONE[i]), (other, OTHER[i])])
    ]
    return "\n".join([header, *lines])


@pytest.mark.parametrize(
    ("one", "other", "encoding"),
    [
        ("Größe", "Œuvre à 5 €", "cp1252"),
        ("жёсткое решение декодера", "мягкое решение", "utf-8"),
        ("硬判定", "軟判定", "utf-16-le"),
        ("rig #1", "rig #2", "utf-8"),
        ("rig # 1", "rig # 2", "utf-8"),
        ("rig # left", "rig # right", "utf-8"),
        ("low BER mode", "2 bits per symbol", "utf-8"),
        ("#1", "#2", "utf-8"),
    ],
)
@pytest.mark.parametrize("separator", [",", ";", "\t", " | "])
def test_a_label_is_any_text(read, one, other, encoding, separator):
    for header, row in [
        ("label,EbN0,FER", "{name},{x},{fer}"),
        ("EbN0,label,FER", "{x},{name},{fer} # a remark"),
        ("EbN0,FER,label", "{x},{fer},{name}"),
        ("EbN0,FER,label", '{x},{fer},"{name}"'),
    ]:
        text = interleaved(header, row, one, other).replace(",", separator)
        points, warned = read(text.encode(encoding))
        assert (by_curve(points), warned) == ({one: ONE, other: OTHER}, ""), text


def test_another_code_page_gets_a_warning(read):
    points, warned = read("label,EbN0,FER\n{},5,0.1".format("мягкий").encode("cp1251"))
    assert as_pairs(points) == [(5, 0.1)] and "save the file as UTF-8" in warned


@pytest.mark.parametrize(
    "content",
    [
        "\x1b[1;32m# Eb/N0 | FER\x1b[0m\n5 | 0.2\r\x1b[K5 | \x1b[31m0.1\x1b(B\x1b[m\n6 | 0.01\n",
        "Eb/N0,FER\uff08\uff05\uff09\n5,10\n6,1",
        "label,EbN0,FER\n#old,5,0.5\n,5,0.1\n,6,0.01",
        "EbN0,FER,note\n5,0.1,ok # first, slow\n6,0.01 # second",
        '"Eb/N0\n(dB)",FER,note\n5,0.1,"first\nrun"\n6,0.01',
        "EbN0,FER (%)\n\uff15,10\uff05\n\uff16,\uff11\uff0e0",
        "Eb/N0 5 dB 6 dB\nFER 10 % 1 %",
        "Eb/N0 (dB),5,6\nFER,0.1,0.01",
        "Run 3, day 2\n\nEb/N0;5,0;6,0\nFER (%);10;1\n",
        "Eb/N0 dB  5  6\nframes  100  1000\nframe errors  10  10",
        "\tFER\t0.1\t0.01\n\tEbN0\t5\t6",
        "EbN0 = [5 6];\nFER = [1e-1, 1e-2];",
        '[\n{"ebn0": 5, "fer": 0.1},\n{"ebn0": 6, "fer": 0.01}\n]',
        '{"ebn0": 5, "fer": 0.1}\n{"ebn0": 6, "fer": 0.01}',
        '{"ebn0": [5, 6], "fer": [0.1, 0.01], "rig": 4}',
    ],
)
def test_terminals_rows_and_json_give_the_curve(read, content):
    points, warned = read(content)
    assert (by_curve(points), warned) == ({"": ONE}, "")


def test_several_curves_lie_in_rows(read):
    for content, columns in [
        ("EbN0,5,6\nFER a,0.1,0.01\nFER b,0.3,0.03", None),
        ("x,5,6\na,0.1,0.01\nb,0.3,0.03", "x,a,b"),
        ("a\nEbN0,5,6\nFER,0.1,0.01\n\nb\nEbN0,5,6\nFER,0.3,0.03", None),
        ("label,a,b,a,b\nEbN0,5,5,6,6\nFER,0.1,0.3,0.01,0.03", None),
    ]:
        assert by_curve(read(content, columns)[0]) == {"a": ONE, "b": OTHER}, content
    points, warned = read("5 6 7\n0.1 0.01 0.001", "1,2")
    assert as_pairs(points) == [*ONE, (7, 0.001)] and "a point in each column" in warned


@pytest.mark.parametrize(
    ("header", "row", "name"),
    [
        ("temperature,EbN0,FER", "{name},{x},{fer}", "temperature {}"),
        ("run,time,EbN0,FER,ADC bits", "{i},{i},{x},{fer},{name}", "ADC bits {}"),
        ("label,EbN0,FER,decoder", "rig,{x},{fer},v{name}", "rig, decoder v{}"),
        ("EbN0,FER,bits", "{x},{fer},{name}", "bits {}"),
        ("EbN0  FER  label", "{x}  {fer}  rig #{name}", "rig #{}"),
        ("EbN0,FER,note", "{x},{fer},fan {name}", "note fan {}"),
        ("", "T = {name}, Eb/N0 = {x}, FER = {fer}", "T {}"),
        ("", "rig #{name}: Eb/N0 = {x}, FER = {fer}", "rig #{}"),
    ],
)
def test_rows_are_told_apart_by_the_column_that_differs(read, header, row, name):
    points, warned = read(interleaved(header, row, 25, 85))
    assert (by_curve(points), warned) == ({name.format(25): ONE, name.format(85): OTHER}, "")


def test_two_columns_tell_four_curves_apart(read):
    rows = [f"{t},{v},{x},{fer}" for x, fer in ONE for t in (25, 85) for v in (3, 5)]
    points, _ = read("\n".join(["T,V,EbN0,FER", *rows]))
    assert by_curve(points) == {f"T {t}, V {v}": ONE for t in (25, 85) for v in (3, 5)}


def test_curves_at_different_points_do_not_merge(read):
    table = "{},EbN0,FER\n1,5,0.1\n1,6,0.01\n2,6.5,0.003\n2,7,0.001"
    assert list(by_curve(read(table.format("rig"))[0])) == ["rig 1", "rig 2"]
    for name in ("elapsed time", "max frames", "status"):
        assert list(by_curve(read(table.format(name))[0])) == [""]


def test_rows_that_nothing_tells_apart_get_a_warning(read):
    points, warned = read(interleaved("EbN0,FER", "{x},{fer}", "", ""))
    assert list(by_curve(points)) == [""] and len(points) == 4 and "as one curve" in warned
    points, warned = read("EbN0,FER\n5,.1\n6,.01\n5,.3\n6,.03")
    assert by_curve(points) == {"curve 1": ONE, "curve 2": OTHER} and "2 sweeps" in warned


def test_a_label_may_stand_only_in_its_first_row(read):
    points, warned = read("label,EbN0,FER\na,5,.1\n,6,.01\nb,5,.3\n,6,.03")
    assert by_curve(points) == {"a": ONE, "b": OTHER} and "the cell above" in warned


@pytest.mark.parametrize(
    "total",
    ["Total,11,1100,20", "Mean:,5.5,550,10", "Итого,,1100,20", ",11,1100,20", "x,5.5,1100,20"],
)
def test_a_total_is_no_point(read, total):
    points, warned = read(f"run,EbN0,frames,errors\n1,5,100,10\n2,6,1000,10\n{total}")
    assert as_pairs(points) == ONE and "line 4: the row is a total" in warned


def test_points_that_look_like_totals_are_kept(read):
    points, warned = read(interleaved("label,EbN0,FER", "{name},{x},{fer}", "sum-product", "mean"))
    assert (by_curve(points), warned) == ({"sum-product": ONE, "mean": OTHER}, "")
    assert len(read("EbN0,FER,mode\n5,0.1,all\n5,0.2,some")[0]) == 2
    points, warned = read("EbN0,frames,errors\n1,100,50\n2,200,50\n3,300,50")
    assert (len(points), warned) == (3, "")


@pytest.mark.parametrize(
    ("content", "channel", "words"),
    [
        ("ebn0,fer\n3,0.3\n4,0.7\n5,0.9", "awgn", "rises with Eb/N0, from 0.3 at 3 to 0.9 at 5"),
        ("ebn0,fer\n7,0.9999\n6,0.999\n5,0.99", "awgn", "rises with Eb/N0"),
        ("ebn0,ber\n3,0.1\n4,0.001\n5,0.02", "awgn", "the BER rises"),
        ("ebn0,frames,errors\n3,100000,1000\n4,100000,1500", "awgn", "the FER rises"),
        ("p,fer\n0.01,0.9\n0.02,0.2", "bsc", "falls as p rises"),
        ("p,fer\n0.01,0.2\n0.02,0.9", "bsc", ""),
        ("ebn0,fer\n0,0.98\n1,0.99\n2,1", "awgn", ""),
        ("ebn0,fer\n7,1e-4\n8,1e-6\n9,0\n10,2e-6", "awgn", ""),
        ("ebn0,frames,errors\n8,1000,0\n9,1000,1\n10,1000,6", "awgn", ""),
    ],
)
def test_a_rate_that_rises_by_more_than_chance_gets_a_warning(read, content, channel, words):
    warned = read(content, channel=channel)[1]
    assert words in warned if words else not warned


@pytest.mark.parametrize(
    ("cells", "fer", "errors", "words"),
    [
        ("488,100,0", 100 / 488, 100, "line 2: FER = '0' contradicts 100 errors in 488 frames"),
        ("488,100,0.22", 100 / 488, 100, "taken from the counts"),
        ("488,100,1e-9", 1e-9, None, "counts are ignored"),
        ("488,0,0.2", 0.2, None, "counts are ignored"),
        ("488,900,0.2", 0.2, None, "counts are ignored"),
        ("488,0,0", 0, 0, ""),
        ("1.00e8,1000,9.96e-6", 9.96e-6, 1000, ""),
        ("488,100,1e-9,importance", 1e-9, None, ""),
        ("488,900,0.2,,0.01475", 0.2, None, ""),  # 900 wrong bits
    ],
)
def test_counts_that_contradict_a_rate_get_a_warning(read, cells, fer, errors, words):
    (point,), warned = read(f"EbN0,frames,errors,FER,sampler,BER\n5,{cells}")
    assert (point.fer, point.errors) == (fer, errors)
    assert words in warned if words else not warned


@given(st.integers(1, 1000), st.integers(0, 10**7), st.integers(0, 6), st.sampled_from([1, 0.3, 0]))
def test_counts_get_a_warning_only_if_the_rate_is_not_theirs(read, errors, sound, digits, factor):
    frames = errors + sound
    rate = f"{factor * errors / frames:.{digits}e}"
    (point,), warned = read(f"EbN0,frames,errors,FER\n5,{frames},{errors},{rate}")
    assert ("contradicts" in warned) == (factor != 1)
    assert point.fer == (float(rate) or errors / frames)
    assert point.errors == (None if factor == 0.3 else errors)


def workbook(sheets, percent=(), hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in table:
            sheet.append(row)
        for place in percent:
            sheet[place].number_format = "0.0%"
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def test_a_workbook_gives_a_curve_for_each_sheet(read):
    sheets = {
        "notes": [["Measured on the bench"]],
        "a": [["Rig 2, hard"], [], [None, "Eb/N0 (dB)", "FER"], *([None, *row] for row in ONE)],
        "b": [["Eb/N0", 5, 6], ["FER", 0.3, 0.03]],
        "stock": [["part", "price"], [1, 2]],
        "old": [["EbN0", "FER"], *ONE],
    }
    points, warned = read(workbook(sheets, hidden=["old"]))
    assert by_curve(points) == {"a": ONE, "b": OTHER}
    assert "hidden sheet 'old'" in warned and "sheet 'stock' has no curve" in warned


UNSAVED = rb"</f><v ?/>|</f><v></v>"


def edited(content, old, new, part=""):
    """A workbook with a pattern replaced in each part whose name ends in `part`."""
    with zipfile.ZipFile(io.BytesIO(content)) as book, zipfile.ZipFile(io.BytesIO(), "w") as copy:
        saved = copy.fp
        for name in book.namelist():
            text = book.read(name)
            copy.writestr(name, re.sub(old, new, text) if name.endswith(part) else text)
    return saved.getvalue()


# The longer sheet is past the limits on bytes too.
@pytest.mark.parametrize(("rows", "state"), [(31_000, b"hidden"), (2**20, b"veryHidden")])
def test_a_hidden_sheet_is_skipped_however_long(read, rows, state):
    content = workbook({"raw": [[1]], "a": [["EbN0", "FER"], *ONE]}, hidden=["raw"])
    content = edited(content, b'"hidden"', b'"%s"' % state)
    cells = b"<row>" + b"<c><v>0.123456789</v></c>" * 3 + b"</row>"
    content = edited(content, b"<row.*</row>", lambda _: cells * rows, "sheet1.xml")
    points, warned = read(content)
    assert by_curve(points) == {"": ONE} and "hidden sheet 'raw' is skipped" in warned
    if rows == 2**20:
        with pytest.raises(InputError, match="hide the other sheets"):
            read(edited(content, state, b"visible", "workbook.xml"))


def test_a_workbooks_percentages_and_formulas(read):
    table = [["EbN0", "FER (%)", "label"], [5, 0.1, "a | #1"], [6, 1, "a | #1"], [7, "=B3/10"]]
    content = workbook({"a": table}, percent=["B2"])
    points, warned = read(content)
    assert by_curve(points) == {"a | #1": ONE}
    assert "sheet 'a', row 4: FER (%) = '=B3/10' is a formula with no saved value" in warned
    assert as_pairs(read(edited(content, UNSAVED, b"</f><v>0.1</v>"))[0]) == [*ONE, (7, 0.001)]
    for bad, words in [(content[:-99], "intact"), (b"\xd0\xcf\x11\xe0" + bytes(99), "old .xls")]:
        with pytest.raises(InputError, match=words):
            read(bad)


@pytest.mark.parametrize("saved", [b"</f><v/>", b"</f><v>0</v>"])
def test_a_formula_that_was_never_calculated_is_no_zero(read, saved):
    def book(*table):
        return edited(workbook({"a": table}), UNSAVED, saved)

    names = ["EbN0", "frames", "errors", "FER"]
    points, warned = read(book(names, [5, 100, 10, "=C2/B2"], [6, 100, 0, "=IF(B3, C3/B3, 0)"]))
    assert [(point.fer, point.errors) for point in points] == [(0.1, 10), (0, 0)]
    assert "'=C2/B2' is a formula with no saved value" in warned and "from the counts" in warned
    points, warned = read(book(names, [5, 100, 10], ["=A2+1", 100, 1], [7, 100, "=C3/2"]))
    assert as_pairs(points) == [(5, 0.1)] and warned.count("no saved value") == 2
    for row in ([5, "=1/10"], ["=raw!A1", "=raw!B1"], [5, ArrayFormula("B2", "=SUM(D:D*E:E)")]):
        with pytest.raises(InputError, match=r"row 2.* = '=.* no saved value"):
            read(book(["EbN0", "FER"], row))


def test_a_calculated_zero_is_a_zero(read):
    content = edited(workbook({"a": [["EbN0", "FER"], [9, "=0/9"]]}), UNSAVED, b"</f><v>0</v>")
    points, warned = read(edited(content, b'fullCalcOnLoad="1"', b""))
    assert (as_pairs(points), warned) == ([(9, 0)], "")


TWO_ROWS = [
    "Eb/N0,{a},,{b},\n,FER,BER,FER,BER",
    "Eb/N0,{a},,{b},\n(dB),FER,BER,FER,BER",
    "Bench 2,,,,\n,{a},,{b},\nEb/N0,FER,BER,FER,BER",
    "Eb/N0,{a},{a},{b},{b}\nEb/N0,FER,BER,FER,BER\ndB,-,-,-,-",
    "decoder,{a},{a},{b},{b}\nrate,FER,BER,FER,BER\nEb/N0,,,,",  # as pandas writes
    "Eb/N0,FER,BER,FER,BER\n,{a},{a},{b},{b}",
]
NAMES = ["BM", "BGMD M=2", "LCC(6)", "3 bits", "Rig 2", "Chase-2(4 bits)", "Größe"]


@settings(max_examples=40)
@given(st.sampled_from(TWO_ROWS), st.permutations(NAMES), st.sampled_from([*",;\t|", "xlsx"]))
def test_two_header_rows_read_as_one(read, header, names, form):
    a, b = names[:2]
    body = "\n5,0.1,0.01,0.3,0.02\n6,0.01,0.001,0.03,0.002"
    text = header.format(a=a, b=b) + body
    table = [[cell or None for cell in line.split(",")] for line in text.splitlines()]
    points, warned = read(workbook({"a": table}) if form == "xlsx" else text.replace(",", form))
    assert (by_curve(points), warned) == ({a: ONE, b: OTHER}, "")
    assert [point.ber for point in points] == [0.01, 0.001, 0.02, 0.002]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("Eb/N0,FER (%),\n,a,b\n5,10,30\n6,1,3", None),
        (",FER,\nEb/N0,a,b\n5,.1,.3\n6,.01,.03", None),
        ('"Eb/N0\n(dB)",a,b\n,FER,FER\n5,.1,.3\n6,.01,.03', None),
        ("|Eb/N0|a|b|\n|-|--|---|\n| |FER|FER|\n|5|.1|.3|\n|6|.01|.03|", None),
        (",FER,\nEb/N0,a,b\n5,.1,.3\n6,.01,.03", "Eb/N0,a,b"),
        (",a,b\nx,FER,FER\n5,.1,.3\n6,.01,.03", "1,2,3"),
        ("EbN0,a,b,\n,errors,errors,frames\n5,10,30,100\n6,1,3,100", None),
        ("a,,b,\nEbN0,FER,EbN0,FER\n5,.1,5,.3\n6,.01,6,.03", None),
        ("EbN0,a,,b,\n,frames,errors,frames,errors\n5,10,1,10,3\n6,100,1,100,3", None),
        (
            pd.DataFrame(
                {("EbN0", ""): [5, 6], ("a", "FER"): [0.1, 0.01], ("b", "FER"): [0.3, 0.03]}
            ),
            None,
        ),
    ],
)
def test_other_headers_of_two_rows(read, content, columns):
    points, warned = read(content, columns)
    assert (by_curve(points), warned) == ({"a": ONE, "b": OTHER}, "")


@pytest.mark.parametrize(
    "content",
    [
        "Eb/N0,Counts,,Rates,\n,frames,errors,FER,BER\n5,100,10,0.1,0.01",
        "Eb/N0,FER,,,,,\n,low,value,high,frames,errors,BER\n5,0.05,0.1,0.2,100,10,0.01",
        "label,Eb/N0,frames,errors,BER\nnot a heading\n,5,100,10,0.01",
        ",sent,wrong,,\nEb/N0,frames,errors,FER,BER\n5,100,10,0.1,0.01",
        ",pre-FEC,post-FEC,,\nEb/N0,BER,BER,frames,errors\n5,0.02,0.01,100,10",
        "Eb/N0,,Frame,Bit,\n(dB),frames,errors,errors,BER\n5,100,10,125,0.01",
    ],
)
def test_two_header_rows_may_hold_one_curve(read, content):
    (point,), warned = read(content)
    assert (point.fer, point.errors, point.ber, point.curve, warned) == (0.1, 10, 0.01, "", "")


def test_groups_that_start_at_no_first_column_are_refused(read):
    with pytest.raises(InputError, match="name the columns"):
        read("Eb/N0,,a,,b\n,FER,BER,FER,BER\n5,0.1,0.01,0.2,0.02")


def test_a_title_is_no_header_row_and_a_curves_name_is_no_scale(read):
    table = "\nEbN0,FER,FER\n5,.1,.3\n6,.01,.03"
    for title in ("BM, BGMD, KV", "Operator,Ann,Monday", ",Results,", ",7% parity,20% parity"):
        points, warned = read(title + table)
        assert by_curve(points) == {"curve 1": ONE, "curve 2": OTHER}
        assert ("'7% parity' of a column FER is ignored" in warned) == ("%" in title)


def test_a_row_with_a_numbered_label_and_no_numbers_gets_a_warning(read):
    points, warned = read("label,EbN0,FER\nrig #7,5,0.1\nrig #7,6,0.01\nrig #7,n/a,n/a")
    assert by_curve(points) == {"rig #7": ONE} and "line 4" in warned
