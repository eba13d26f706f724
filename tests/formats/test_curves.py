"""Curves as people and their tools save them: all forms read alike, and no damage is hidden."""

import contextlib
import math
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsbounds import Code, InputError
from rsbounds.analysis.measured import measurements
from rsbounds.catalogue.link_selection import build_links


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The points of a file with that content, or of an object, and the warnings."""
    path = tmp_path_factory.mktemp("curves") / "file"

    def read(content, columns=None, channel="awgn", sweeps=(), **settings):
        if isinstance(content, str | bytes):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            content = path
        (link,) = build_links(Code(31, 25), channel, settings, list(dict(sweeps)))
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
    for name, form in FORMS.items():
        points, _ = read(form(curve(seed)))
        assert as_pairs(points) == curve(seed) and len({p.curve for p in points}) == 1, name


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
