"""Each channel's three faces, its noise, its quantiles and its law, must describe one channel."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from rsbounds.catalogue.link import Point
from rsbounds.catalogue.link_selection import build_links
from rsbounds.model.code import Code

CODE = Code(31, 25)
VARIANCE = 31 / (2 * 25 * 10**0.3)  # at 3 dB
BIT_ERROR = {
    "awgn": stats.norm.sf(VARIANCE**-0.5),
    "rayleigh": (1 - (1 + 2 * VARIANCE) ** -0.5) / 2,  # the textbook value for BPSK
}
LLR_PER_RELIABILITY = {"awgn": 2 / VARIANCE, "rayleigh": 1}


@pytest.mark.parametrize("name", BIT_ERROR)
def test_the_law_has_the_textbook_bit_error_rate(name):
    wrong, right = np.exp(Point(build_links(CODE, name, {})[0], 3).channel.log_beyond(np.zeros(1)))[
        :, 0
    ]
    assert (wrong, right) == pytest.approx((BIT_ERROR[name], 1 - BIT_ERROR[name]), rel=1e-12)


@pytest.mark.parametrize("name", BIT_ERROR)
@pytest.mark.parametrize("side", [0, 1])
def test_the_tails_are_the_integrals_of_the_densities(name, side):
    law = Point(build_links(CODE, name, {})[0], 3).channel
    mass, _ = integrate.quad(lambda x: np.exp(law.log_density(x)[side]), 0.7, np.inf)
    assert np.exp(law.log_beyond(0.7)[side]) == pytest.approx(mass, rel=1e-7)


@pytest.mark.parametrize("name", BIT_ERROR)
def test_noise_and_quantiles_follow_the_law(name):
    channel = Point(build_links(CODE, name, {})[0], 3).channel

    def cdf(llrs):
        wrong, right = np.exp(channel.log_beyond(np.abs(llrs) / LLR_PER_RELIABILITY[name]))
        return np.where(llrs < 0, wrong, 1 - right)

    assert stats.kstest(channel.noise((50_000,), np.random.default_rng(1)), cdf).pvalue > 0.01
    uniform = np.array([1e-12, 1e-3, 0.2, 0.9])
    assert cdf(channel.quantile(uniform)) == pytest.approx(uniform, rel=1e-9, abs=0)
    assert np.all(np.diff([0, *channel.bin_edges(), 1]) > 0)


@pytest.mark.parametrize("name", BIT_ERROR)
def test_llrs_are_true_log_likelihood_ratios(name):
    wrong, right = Point(build_links(CODE, name, {})[0], 3).channel.log_density(
        np.array([0.1, 2.0])
    )
    assert right - wrong == pytest.approx(np.array([0.1, 2.0]) * LLR_PER_RELIABILITY[name])


def test_the_bec_erases_whole_groups_and_never_lies():
    rng = np.random.default_rng(2)
    bits = rng.integers(0, 2, (400, 60), dtype=np.uint8)
    llrs = Point(build_links(Code(15, 9), "bec", {"group": 2})[0], 0.2).channel.transmit(bits, rng)
    erased = llrs == 0
    assert np.array_equal(erased[:, ::2], erased[:, 1::2])
    assert np.array_equal(llrs[~erased], np.where(bits, -np.inf, np.inf)[~erased])
    assert stats.binomtest(int(erased.sum()) // 2, 12_000, 0.2).pvalue > 0.01


def test_the_bsc_flips_with_probability_p():
    rng = np.random.default_rng(3)
    bits = rng.integers(0, 2, (100, 155), dtype=np.uint8)
    llrs = Point(build_links(CODE, "bsc", {})[0], 0.1).channel.transmit(bits, rng)
    assert np.abs(llrs) == pytest.approx(math.log(9))
    assert stats.binomtest(int(((llrs < 0) != bits).sum()), bits.size, 0.1).pvalue > 0.01
