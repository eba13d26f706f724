"""The tilted draws and their weights, against the true law."""

import numpy as np
import pytest
from scipy import stats

from rsbounds.simulation.importance.tilts import ACCEPT_ALL, Acceptance, NoiseBins

BINS = NoiseBins(np.array([0, 0.02, 0.1, 0.4, 1]), np.array([-3.0, -1, 1, 5]), units=3)


def test_the_true_rates_give_independent_uniform_noise():
    noise, _ = BINS.draw(BINS.rates[None], 40_000, 2, np.random.default_rng(1))
    assert stats.kstest(noise.ravel(), "uniform").pvalue > 1e-3
    cells = BINS.find(noise[:, :3]) @ [16, 4, 1]  # the three units of one symbol together
    expected = 40_000 * np.einsum("i,j,k", *[BINS.widths] * 3).ravel()
    assert stats.chisquare(np.bincount(cells, minlength=64), expected).pvalue > 1e-4


def test_weights_undo_a_mixture_of_tilts():
    tilts = BINS.rates * np.array([[9, 1, 3, 2, 1, 1], [2, 6, 1, 3, 1.5, 1]])
    noise, steps = BINS.draw(tilts, 200_000, 3, np.random.default_rng(2))
    weights = np.exp(-BINS.log_ratios(tilts, steps))
    assert weights.mean() == pytest.approx(1, abs=0.02)
    three_bad = (noise < 0.1).sum(axis=1) >= 3
    assert weights @ three_bad / len(noise) == pytest.approx(stats.binom.sf(2, 9, 0.1), rel=0.02)
    assert np.array_equal(BINS.steps_of(noise), steps)


def test_a_fit_finds_the_tilt_that_frames_were_drawn_with():
    tilt = BINS.rates * [9, 4, 3, 2, 1.5, 1.2]
    _, steps = BINS.draw(tilt[None], 20_000, 10, np.random.default_rng(3))
    assert BINS.fit(steps, np.full(20_000, 1 / 20_000)) == pytest.approx(tilt, rel=0.05)


@pytest.mark.parametrize("probabilities", [(0.1, 0.1, 1.0, 0.4), (0.2, 1.0), (0.5,)])
def test_weights_undo_the_acceptance_too(probabilities):
    tilts, acceptance = (
        BINS.rates * np.array([[4, 1, 2, 2, 1, 1], [2, 3, 1, 2, 1.5, 1]]),
        Acceptance(probabilities),
    )
    noise, steps = BINS.draw(tilts, 200_000, 4, np.random.default_rng(4), acceptance)
    wrong = (noise.reshape(-1, 4, 3) < 0.1).any(axis=2).sum(axis=1)
    assert np.array_equal(BINS.wrong_symbols(steps), wrong)
    by_acceptance = acceptance.log_ratios(wrong, BINS.symbol_rates(tilts), 4)
    weights = np.exp(-BINS.log_ratios(tilts, steps) - by_acceptance)
    true = stats.binom.pmf(range(5), 4, 1 - 0.9**3)
    assert np.bincount(wrong, weights) / len(noise) == pytest.approx(true, rel=0.05)


def test_the_acceptance_favours_the_counts_that_fail_and_rules_none_out():
    fitted = Acceptance.fit(np.array([9, 10, 11]), np.array([0.5, 0.35, 0.15]), 255).probabilities
    assert max(fitted[:9]) == fitted[-1] == min(fitted) == 0.1 and min(fitted[9:11]) > 0.6
    as_wide_as_the_binomial = np.array([4, 10, 16]), np.array([0.25, 0.5, 0.25])
    assert Acceptance.fit(*as_wide_as_the_binomial, 255) == ACCEPT_ALL
