"""What must hold for any measured curve: its settings, its digits and its decoder."""

import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rsbounds import Code, InputError, bound, compare, plot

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
