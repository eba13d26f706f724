"""Staircases, decoders and records."""

import math

import pytest

from rsbounds import Decoder
from rsbounds.model.errors import InputError, LimitError
from rsbounds.model.staircase import Staircase
from rsbounds.results.record import PointRecord, columns


def test_a_staircase_holds_what_its_corners_dominate():
    stairs = Staircase([3, 3, 1, 1, 0])
    assert stairs.corners == [(3, 1), (1, 3), (0, 4)]
    for e in range(6):
        for f in range(7):
            assert stairs.contains(e, f) == any(e <= a and f <= b for a, b in stairs.corners)
    assert stairs.up_to(2).max_errors == (3, 3, 1)


@pytest.mark.parametrize("steps", [[], [1, 2], [1, -1], [1.5], [math.nan]])
def test_a_bad_staircase_is_refused(steps):
    with pytest.raises(InputError):
        Staircase(steps)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("bgmd", 3),
        ("bgmd", 0),
        ("bgmd", math.nan),
        ("gs", 1.5),
        ("kv", math.nan),
        ("gs", -math.inf),
    ],
)
def test_a_bad_multiplicity_is_refused_with_its_value(name, value):
    with pytest.raises(InputError, match=f"= {value}"):
        Decoder(name, value)


def test_a_huge_multiplicity_is_refused():
    with pytest.raises(LimitError, match="inf"):
        Decoder("bgmd", 10**9)


def test_an_optional_column_appears_only_with_a_value():
    record = PointRecord(
        n=7, k=3, m=3, decoder="bm", multiplicity=None, label="BM", channel="awgn", ebn0=0.0
    )
    assert record.x == 0
    assert columns([record]) == [
        *("n", "k", "m", "decoder", "multiplicity", "label", "channel", "ebn0")
    ]
