"""What `bound` chooses, says and refuses."""

import math

import pytest
from scipy import stats

from rsbounds.api.rates.bound import bound
from rsbounds.model.code import Code
from rsbounds.model.errors import InputError, LimitError


def test_the_default_is_the_tightest_method_within_the_limits():
    assert bound(Code(31, 25), ebn0=5)[0].method == "tight"
    assert bound(Code(31, 25), "kv", channel="bec", p=0.01)[0].method == "exact"
    assert bound(Code(65535, 65000), "kv", channel="bec", p=1e-4)[0].method == "upper"


@pytest.mark.parametrize(
    ("channel", "decoder"), [("bec", "bgmd"), ("bsc", "optimal"), ("awgn", "ml")]
)
def test_records_hold_plain_floats(channel, decoder):
    (row,) = bound(Code(15, 11), decoder, channel=channel, target_fer=1e-6)
    assert {type(value) for value in (row.x, row.fer, row.log10_fer, row.relative_error)} == {float}


def test_cautions():
    assert bound(Code(255, 239), ebn0=7)[0].note == ""
    assert "loose" in bound(Code(63, 12), ebn0=7, method="joint")[0].note
    assert bound(Code(63, 12), ebn0=3)[0].note == ""
    assert bound(Code(7, 3), "optimal", channel="bsc", p=0.01)[0].kind == "upper bound"


def test_the_extreme_rates_get_answers():
    uncoded = 1 - stats.norm.cdf(math.sqrt(2 * 10**0.6)) ** 60
    bm, gmd, bgmd = bound(Code(15, 15), ["bm", "gmd", "bgmd"], ebn0=6)
    assert (bm.fer, gmd.fer, bgmd.fer) == pytest.approx([uncoded] * 3)
    symbol = 1 - stats.norm.cdf(math.sqrt(2 / 15 * 10**0.6)) ** 4
    gs, bgmd = bound(Code(15, 1), ["gs", "bgmd"], ebn0=6)
    assert gs.list_miss == pytest.approx(symbol**15)
    assert 0 < bgmd.fer < 1
    assert bound(Code(15, 1), "kv", channel="bec", p=0.5)[0].list_miss == 0


@pytest.mark.parametrize(
    ("n", "k", "ebn0"),
    [
        (63, 12, 8),
        (544, 514, 7),
        (255, 175, 6),
        (2550, 2390, 6.5),
    ],
)
def test_large_staircases_lie_between_two_binomial_tails(n, k, ebn0):
    code = Code(n, k)
    errors = stats.binom(code.bits, stats.norm.sf(math.sqrt(2 * code.rate * 10 ** (ebn0 / 10))))
    (row,) = bound(code, ebn0=ebn0, method="joint")
    assert errors.sf(2 * (n - k + 1)) < row.fer < errors.sf((n - k) // 2)
    assert row.relative_error < 1e-7


@pytest.mark.parametrize(
    ("code", "options"),
    [
        (Code(65535, 60000), {"ebn0": 6, "decoder": "gmd"}),
        (Code(2550, 2390), {"ebn0": 40, "method": "joint"}),
        (Code(255, 175), {"ebn0": 6, "digits": 60}),
        (Code(65535, 65000), {"decoder": "kv", "channel": "bec", "p": 1e-4, "method": "exact"}),
    ],
)
def test_sizes_past_the_limits_are_refused(code, options):
    with pytest.raises(LimitError, match="past the limit"):
        bound(code, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ebn0": math.nan}, "ebn0 = nan"),
        ({"ebn0": math.inf}, "ebn0 = inf"),
        ({"ebn0": []}, "empty"),
        ({"p": 0.1}, "takes `ebn0=`"),
        ({"channel": "bsc", "p": 0.7}, r"p = 0\.7"),
        ({"channel": "bec", "p": math.nan}, "p = nan"),
        ({"target_fer": math.nan}, "= nan"),
        ({"target_fer": 0}, "= 0"),
        ({"target_fer": 1e-9, "ebn0": 5}, "keep one of them"),
        ({"ebn0": 5, "multiplicity": 3}, "M = 3"),
        ({"ebn0": 5, "method": "lower"}, "joint, first-order"),
        ({"ebn0": 5, "decoder": "chernoff"}, "no bound on awgn"),
        ({"ebn0": 5, "decoder": "ml", "digits": 5}, "no high-precision form"),
        ({"ebn0": 5, "digits": 0}, "digits = 0"),
        ({"channel": "rayleigh", "decoder": "bm", "target_fer": 1e-300}, "stays above"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        bound(Code(31, 25), **options)
