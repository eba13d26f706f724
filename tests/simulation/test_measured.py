"""What must hold for any measured curve: its settings, its digits and its decoder."""

import math
import warnings
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rsbounds import Code, Decoder, InputError, bound, compare, plot

CODE = Code(15, 11)


def legend(rows):
    return [text for text in plot(rows).get_legend_handles_labels()[1] if "measured" in text]


def test_a_raw_ber_is_converted_for_each_propagation():
    options = {"channel": "burst", "propagation": [0.1, 0.75]}
    rows = compare(Code(255, 239), measured={"raw BER": [1e-3], "FER": [1e-3]}, **options)
    direct = bound(Code(255, 239), "bm", raw_ber=1e-3, **options)
    assert [row.bound for row in rows] == pytest.approx([row.fer for row in direct], rel=1e-6)
    assert [f"{row.bound:.2e}" for row in rows] == ["1.71e-04", "4.53e-05"]
    assert legend(rows) == ["measured, propagation 0.1", "measured, propagation 0.75"]
    assert legend(compare(CODE, measured=[(1e-3, 1e-3)], **options)) == ["measured"]


@settings(max_examples=25)
@given(
    st.sampled_from(["raw BER", "raw SER", "p"]),
    st.lists(st.sampled_from([1e-4, 3e-3, 0.05, 0.3, 0.45]), min_size=1, max_size=3, unique=True),
    st.lists(st.sampled_from([0, 0.1, 0.5, 0.9]), min_size=2, max_size=3, unique=True),
    st.booleans(),
)
def test_several_settings_give_the_rows_of_each_alone(name, xs, propagations, precoding):
    def rows(propagation):
        options = {"channel": "burst", "propagation": propagation, "precoding": precoding}
        try:
            with warnings.catch_warnings(action="ignore"):
                return compare(CODE, measured={name: xs, "FER": xs}, **options)
        except InputError:  # no point is within the channel's range
            return []

    assert rows(propagations) == [row for each in propagations for row in rows(each)]


def test_a_point_that_one_setting_cannot_have_gets_a_warning():
    options = {"channel": "burst", "propagation": [0.9, 0.1], "precoding": True}
    with pytest.warns(UserWarning, match=r"skipped on .* 0\.9.* raw_ber = 0\.3"):
        rows = compare(CODE, measured={"raw BER": [0.01, 0.3], "FER": [0.1, 0.9]}, **options)
    assert [(row.propagation, row.fer) for row in rows] == [(0.9, 0.1), (0.1, 0.1), (0.1, 0.9)]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """The path of a text file, or of a workbook with these rows."""
    path = tmp_path_factory.mktemp("measured") / "curve"

    def saved(content):
        if isinstance(content, str):
            path.write_text(content, encoding="utf-8")
        else:
            book = openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            book.save(path)
        return path

    return saved


def test_a_rate_is_judged_to_its_digits(saved):
    path = saved("Eb/N0,label,FER\n5,a,0.1044\n5,b,0.1043\n5,c,0.1\n5,d,0.100\n5,e,0.1045")
    rows = compare(Code(31, 25), "bm", measured=path)
    assert [row.verdict.split()[0] for row in rows] == ["on", "below", "on", "below", "above"]


# Each spelling turns a Decimal into a heading and a cell.
TEXTS = [
    lambda d: ("FER", f"{d:f}"),
    lambda d: ("FER", f"{d:e}"),
    lambda d: ("FER", f"{d:E}".replace(".", ",")),
    lambda d: ("FER", f"{d:e}".replace("e", "D")),
    lambda d: ("FER", f"{d:e}".replace("e", " \xd7 10^")),
    lambda d: ("FER", f"{d.scaleb(2):f} %"),
    lambda d: ("FER (%)", f"{d.scaleb(2):f}\uff05"),
    lambda d: ("FER (ppm)", f"{d.scaleb(6):f}"),
    lambda d: ("FER x1e-3", f"{d.scaleb(3):e}"),
]


@settings(max_examples=25)
@given(st.floats(1e-5, 0.03), st.integers(1, 7), st.sampled_from([-1, 0, 1]))
def test_a_rounded_rate_is_on_bound_unless_its_last_digit_is_off(saved, p, digits, units):
    exact = stats.binom.sf(2, 15, -math.expm1(4 * math.log1p(-p)))
    rounded = Decimal(f"{exact:.{digits - 1}e}")
    rate = rounded + Decimal(units).scaleb(rounded.as_tuple().exponent)
    expected = ["below bound", "on bound", "above bound"][units + 1]

    def check(measured):
        (row,) = compare(CODE, "bm", channel="bsc", measured=measured)
        # Where a last digit of 0 is lost, the rate has fewer digits, and may be on the bound.
        is_vague = units and rate.as_tuple().digits[-1] == 0
        assert row.verdict == expected or (is_vague and row.verdict in ("on bound", "inconclusive"))

    for spelling in TEXTS:
        check(saved("p;{1}\n{0};{2}".format(p, *spelling(rate))))
    check(saved(f'[{{"p": {p}, "fer": {rate:e}}}]'))
    check(saved(f"p,FER\n{p},{float(rate):.18e}"))  # as numpy.savetxt writes
    check(saved([["p", "FER"], [p, float(rate)]]))
    check([(p, float(rate.scaleb(2)) / 100)])
    check({"p": [p], "FER (ppm)": [float(rate.scaleb(6))]})
    log = round(Decimal(math.log10(exact)), digits - 1) + Decimal(units).scaleb(1 - digits)
    if log <= 0:
        path = saved(f"p,-log10 FER\n{p},{-log:f}")
        assert compare(CODE, "bm", channel="bsc", measured=path)[0].verdict == expected


def test_a_ber_is_judged_to_its_digits():
    (known,) = bound(CODE, "bm", ebn0=6, ber=True)
    bers = [float(f"{known.ber * factor:.2e}") for factor in (0.9, 1, 1.1)]
    rows = compare(CODE, "bm", measured={"ebn0": [6] * 3, "label": list("abc"), "ber": bers})
    assert [row.verdict for row in rows] == ["below bound", "on bound", "above bound"]


DECODERS = {
    "BM": ["BM", "bm, rig 2", "Berlekamp-Massey"],
    "BM T=1": ["BM T=1"],
    "GMD": ["GMD", "gmd_soft"],
    "LCC(2)": ["LCC(2)", "lcc2"],
    "LCC(3)": ["LCC(3)", "Low-complexity Chase, 3"],
    "BGMD M=2": ["BGMD M=2", "BGMD (M = 2)"],
    "BGMD M=20": ["bgmd_m20"],
}


@settings(max_examples=15)
@given(st.lists(st.sampled_from(list(DECODERS)), min_size=1, unique=True), st.data())
def test_each_curve_is_held_against_the_decoder_that_it_names(labels, data):
    asked = [
        "bm",
        Decoder("bm", max_corrections=1),
        "gmd",
        *(Decoder("lcc", test_symbols=size) for size in (2, 3)),
        *(Decoder("bgmd", multiplicity=size) for size in (2, 20)),
    ]
    names = {data.draw(st.sampled_from(DECODERS[label])): [label] for label in labels}
    names |= {"LCC": ["LCC(2)", "LCC(3)"], "BMA": list(DECODERS), "my rig": list(DECODERS)}
    table = {"ebn0": [6]} | {f"FER ({name})": [0] for name in names}
    rows = compare(CODE, asked, measured=table, method="first-order")
    assert {name: [row.label for row in rows if row.curve == name] for name in names} == names


def test_named_curves_in_the_command_and_the_plot(run, tmp_path):
    (tmp_path / "a.csv").write_text("Eb/N0,BM,GMD\n,FER,FER\n5,0.05,0.03\n6,0.01,0.005")
    outcome = run("compare 15 11 --decoder bm,gmd,lcc --measured a.csv --format json --plot a.svg")
    assert [(row["label"], row["curve"]) for row in outcome.rows[::2]] == [
        ("BM", "BM"),
        ("GMD", "GMD"),
    ]
    assert len(outcome.rows) == 4 and "no measured curve is held against LCC(6)" in outcome.err
    assert (tmp_path / "a.svg").read_text().count("measured, GMD") == 1
