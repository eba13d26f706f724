"""A user's own channel, against the package's own where the two are the same."""

import math

import pytest
from scipy import stats

from rsbounds import (
    Code,
    InputError,
    LlrChannel,
    Staircase,
    bound,
    compare,
    log_failure,
    plot,
    simulate,
)
from rsbounds.channels.distribution import DistributionChannel

CODE = Code(15, 11)


def normal(ebn0, rate):
    mean = 4 * rate * 10 ** (ebn0 / 10)
    return stats.norm(mean, (2 * mean) ** 0.5)


def test_a_normal_llr_gives_the_bounds_of_awgn():
    decoders, options = ["bm", "gmd", "chase", "bgmd"], {"target_fer": 1e-12}
    own = bound(CODE, decoders, channel=LlrChannel(normal), **options)
    assert [row.gain_db for row in own] == pytest.approx(
        [row.gain_db for row in bound(CODE, decoders, **options)], abs=1e-4
    )


@pytest.mark.parametrize(
    ("channel", "point"),
    [
        (LlrChannel(normal), {"ebn0": [4, 8]}),
        (LlrChannel(lambda p, rate: stats.uniform(-p, 1), "flat", "p"), {"p": [0.002, 0.05]}),
    ],
    ids=["normal", "flat"],
)
def test_both_samplers_meet_the_bound(channel, point):
    rows = compare(CODE, channel=channel, judge="condition", **point)
    assert {row.sampler for row in rows} == {"plain", "importance"}
    assert all(row.verdict == "consistent" and row.trusted for row in rows)
    assert channel.name in plot(rows).get_title()


@pytest.mark.parametrize(
    ("channel", "options", "words"),
    [
        (LlrChannel(lambda x, rate: stats.norm(-x)), {}, "check its sign"),
        (LlrChannel(lambda x, rate: stats.poisson(x)), {}, "continuous"),
        (LlrChannel(lambda x, rate: stats.uniform(-3, 2)), {}, "at ebn0 = 3: .* check its sign"),
        (LlrChannel(lambda x, rate: stats.norm(1, 0)), {}, "scale above 0"),
        (LlrChannel(lambda x, rate: stats.norm([1, 2])), {}, "one valid number"),
        (LlrChannel(normal, "AWGN"), {}, "another name"),
        (LlrChannel(normal), {"store": "store.csv"}, "a store cannot tell"),
    ],
)
def test_refusals(channel, options, words):
    with pytest.raises(InputError, match=words):
        simulate(CODE, channel=channel, ebn0=3, **options)


@pytest.mark.parametrize("llr", [stats.uniform(1, 2), stats.expon()], ids=["bounded", "unbounded"])
def test_a_channel_that_never_errs_has_error_rates_of_zero(llr):
    options = {"channel": LlrChannel(lambda x, rate: llr), "ebn0": 7}
    rows = bound(CODE, ["bm", "gs", "gmd", "chase", "lcc", "genie", "bgmd", "ml"], **options)
    rows += bound(CODE, method=["first-order", "joint"], **options)
    assert {(row.fer, row.log10_fer) for row in rows} == {(0, -math.inf)}
    assert all("probability of 0" in row.note for row in rows)
    assert [row.ber for row in bound(CODE, ["bm", "bgmd"], ber=True, **options)] == [0, 0]
    assert log_failure(Staircase([2, 1, 1, 0]), 60, DistributionChannel(llr)) == (-math.inf, 0)


@pytest.mark.parametrize("sampler", ["plain", "importance"])
def test_a_simulation_agrees_that_no_frame_fails(sampler):
    channel = LlrChannel(lambda x, rate: stats.uniform(1, 2))
    (row,) = compare(CODE, channel=channel, ebn0=7, sampler=sampler, max_frames=100)
    assert (row.errors, row.fer, row.verdict) == (0, 0, "consistent")


def test_a_target_is_found_beside_points_without_errors():
    channel = LlrChannel(lambda x, rate: stats.uniform(x / 100 - 0.06, 1))  # no errors from 6 dB on
    hard, soft = bound(Code(7, 3), ["bm", "bgmd"], channel=channel, target_fer=1e-6)
    symbol_error_rate = 1 - (1 - (0.06 - hard.ebn0 / 100)) ** 3
    assert stats.binom.sf(2, 7, symbol_error_rate) == pytest.approx(1e-6, rel=1e-3)
    assert soft.ebn0 < hard.ebn0 < 6
