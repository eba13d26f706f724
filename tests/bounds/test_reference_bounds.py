"""Values from outside this package."""

import math

import pytest
from scipy import stats

from rsbounds.api.rates.bound import bound
from rsbounds.model.code import Code

# From an independent implementation, good to 1e-5 relative.
FERS = [  # N, K, M, channel, Eb/N0, BM, BGMD first-order, BGMD joint
    (255, 239, 2, "awgn", 6, 1.89113e-01, 8.69901e-02, 5.52277e-02),
    (255, 239, 2, "awgn", 7, 4.48453e-04, 1.32308e-05, 2.31449e-06),
    (255, 239, 2, "awgn", 8, 1.32813e-08, 1.39317e-12, 1.77666e-14),
    (255, 239, 2, "awgn", 8.5, 1.68613e-11, 2.70540e-17, 4.71136e-20),
    (255, 239, math.inf, "awgn", 7, 4.48453e-04, 1.26012e-06, 9.84659e-08),
    (255, 239, math.inf, "awgn", 8, 1.32813e-08, 1.71343e-14, 4.43191e-17),
    (31, 25, 2, "awgn", 5, 1.04407e-01, 3.59652e-02, 2.17890e-02),
    (31, 25, 2, "awgn", 7, 3.78013e-04, 5.75130e-06, 8.14096e-07),
    (31, 25, 2, "awgn", 9, 1.69597e-08, 2.15850e-13, 9.69424e-16),
    (255, 239, 2, "rayleigh", 18, 4.63018e-01, 2.51722e-01, 1.71971e-01),
    (255, 239, 2, "rayleigh", 22, 7.78841e-03, 1.56918e-04, 2.56321e-05),
]

# From AFF3CT's error_rate_references: simulated hard-decision decoding.
AFF3CT = [  # N, K, the point, frames, frame errors
    (255, 239, {"ebn0": 5.0}, 1054, 1014),
    (255, 239, {"ebn0": 6.0}, 5154, 1001),
    (255, 239, {"ebn0": 7.0}, 2102735, 1000),
    (255, 239, {"ebn0": 7.4}, 60575358, 660),
    (31, 25, {"ebn0": 3.0}, 1268, 1004),
    (31, 25, {"ebn0": 5.0}, 9673, 1000),
    (31, 25, {"ebn0": 7.0}, 2662538, 1000),
    (63, 59, {"channel": "bsc", "p": 0.01}, 1396, 1008),
    (63, 59, {"channel": "bsc", "p": 0.005}, 3751, 1003),
    (63, 59, {"channel": "bsc", "p": 0.0025}, 14069, 1001),
    (63, 59, {"channel": "bsc", "p": 0.0001}, 62674912, 506),
]


@pytest.mark.parametrize("row", FERS, ids=lambda row: "-".join(map(str, row[:5])))
def test_fers_of_an_independent_implementation(row):
    n, k, multiplicity, channel, ebn0, *expected = row
    methods = ["first-order", "joint"]
    rows = bound(
        Code(n, k), ["bm", "bgmd"], multiplicity, channel=channel, ebn0=ebn0, method=methods
    )
    assert [each.fer for each in rows] == pytest.approx(expected, rel=1e-5, abs=0)
    assert [each.kind for each in rows] == ["exact", "upper bound", "upper bound"]
    assert max(each.relative_error for each in rows) < 1e-7


@pytest.mark.parametrize(("n", "k", "point", "frames", "errors"), AFF3CT)
def test_bm_is_within_the_sampling_error_of_aff3ct(n, k, point, frames, errors):
    (row,) = bound(Code(n, k), "bm", **point)
    low, high = stats.binom.interval(1 - 0.05 / len(AFF3CT), frames, row.fer)  # 95% over them all
    assert low <= errors <= high


@pytest.mark.parametrize(
    ("decoder", "multiplicity", "method", "ebn0", "gain"),
    [  # from an independent implementation
        ("bgmd", 2, "first-order", 8.239, 0.750),
        ("bgmd", math.inf, "first-order", None, 0.965),
        ("bgmd", 2, "joint", 8.025, 0.964),
        ("bgmd", math.inf, "joint", 7.787, 1.202),
        ("gmd", None, "first-order", 8.547, None),
        ("chase", None, "joint", 8.315, None),
        ("bma", None, "first-order", 8.329, None),
    ],
)
def test_what_rs_255_239_needs_for_1e_14(decoder, multiplicity, method, ebn0, gain):
    (row,) = bound(Code(255, 239), decoder, multiplicity, method=method, target_fer=1e-14)
    assert row.fer == pytest.approx(1e-14, rel=1e-6, abs=0)
    assert ebn0 in (None, round(row.ebn0, 3))
    assert gain in (None, round(row.gain_db, 3))


def test_bec_values_of_an_independent_implementation():
    options = {"channel": "bec", "p": 0.008}
    lower, pmas, upper = bound(Code(255, 239), "kv", method=["lower", "exact", "upper"], **options)
    (proposed,) = bound(Code(255, 239), "bgmd", math.inf, **options)
    found = [f"{row.fer:.4e}" for row in (lower, pmas, proposed, upper)]
    assert found == ["2.5788e-05", "3.4966e-05", "7.8023e-05", "8.0543e-05"]


def test_ml_value_of_an_independent_implementation():
    (row,) = bound(Code(31, 25), "ml", ebn0=7, method="union")
    assert (f"{row.fer:.1e}", row.kind) == ("9.9e-12", "upper bound, ensemble average")


def test_a_fer_below_the_range_of_a_float():
    (row,) = bound(Code(255, 191), "bm", channel="bsc", p=1e-15)
    assert (row.fer, round(row.log10_fer, 2)) == (None, -423.66)
