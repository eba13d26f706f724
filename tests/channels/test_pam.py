"""PAM and its quantiser, against a receiver that is written out here in full."""

import numpy as np
import pytest
from scipy import integrate

from rsbounds.channels.pam import Pam
from rsbounds.channels.quantised import Quantised

SAMPLES = 300_000
X = np.array([0, 0.1, 0.45, 1.9, 2.5, 7, 13.0])


def received(bits, sigma):
    """Max-log reliabilities, negative where the bit is wrong."""
    rng, size = np.random.default_rng(bits), 2**bits
    levels, gray = np.arange(1 - size, size, 2), np.arange(size) ^ np.arange(size) >> 1
    sent, position = rng.integers(0, size, SAMPLES), rng.integers(0, bits, SAMPLES)
    squares = (rng.normal(levels[sent], sigma)[:, None] - levels) ** 2
    same = (gray ^ gray[sent, None]) >> position[:, None] & 1 == 0
    return (np.where(same, np.inf, squares).min(1) - np.where(same, squares, np.inf).min(1)) / 4


def both_samplers(channel):
    rng = np.random.default_rng(0)
    return channel.noise((SAMPLES,), rng), channel.quantile(rng.random(SAMPLES))


@pytest.mark.parametrize("sigma", [0.5, 3])
@pytest.mark.parametrize("bits", [1, 2, 3, 4])
def test_the_law_and_both_samplers_are_the_receivers(bits, sigma):
    pam = Pam(bits, sigma)
    drawn = [received(bits, sigma), *(llrs * sigma**2 / 2 for llrs in both_samplers(pam))]
    for signed in drawn:
        seen = np.array([(sign * signed[:, None] > X).mean(0) for sign in (-1, 1)])
        assert seen == pytest.approx(np.exp(pam.log_beyond(X)), abs=0.004)


@pytest.mark.parametrize("law", [Pam(2, 0.8), Pam(4, 2), Quantised(Pam(2, 0.8), 3, 0.3)])
def test_the_densities_integrate_to_the_tails(law):
    for side in (0, 1):
        mass, _ = integrate.quad(
            lambda x, side=side: np.exp(law.log_density(np.array([x]))[side][0]),
            *(0.2, 8),
            points=law.breaks[law.breaks < 8],
        )
        tails = np.exp(law.log_beyond(np.array([0.2, 8]))[side])
        assert mass == pytest.approx(tails[0] - tails[1], rel=1e-7)


@pytest.mark.parametrize("sigma", [0.03, 0.3, 0.6])
@pytest.mark.parametrize("bits", [2, 4])
def test_the_far_levels_that_are_left_out_change_nothing(bits, sigma, monkeypatch):
    x = np.append(0, np.geomspace(1e-3, 1e4, 300))
    found = [Pam(bits, sigma).log_density(x), Pam(bits, sigma).log_beyond(x)]
    monkeypatch.setattr("rsbounds.channels.pam._without_negligible", lambda segments, _: segments)
    whole = [Pam(bits, sigma).log_density(x), Pam(bits, sigma).log_beyond(x)]
    assert np.array(found) == pytest.approx(np.array(whole), rel=1e-14, abs=1e-14)


def test_the_quantile_holds_far_into_the_tail():
    pam, chances = Pam(2, 0.1), np.array([1e-30, 1e-100, 1e-250])
    wrong, _ = pam.log_beyond(-pam.quantile(chances) / pam.llr_per_reliability)
    assert np.exp(wrong) == pytest.approx(chances, rel=1e-3, abs=0)


def test_a_quantiser_keeps_each_levels_share_and_sign():
    channel, edges = Quantised(Pam(2, 0.7), 3, 0.25), [-99, *np.arange(-3, 4) / 4, 99]
    expected = np.histogram(received(2, 0.7), edges)[0] / SAMPLES
    for llrs in both_samplers(channel):
        levels, counts = np.unique((llrs * 0.7**2 / 2).round(4), return_counts=True)
        assert levels == pytest.approx(np.arange(-3.5, 4) / 4)
        assert counts / SAMPLES == pytest.approx(expected, abs=0.003)
