import itertools
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from rsbounds.api.rates.bound import bound
from rsbounds.bounds.order_statistics.engine import log_failure
from rsbounds.model.code import Code
from rsbounds.model.errors import InputError
from rsbounds.model.staircase import Staircase

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=25)
codes = st.integers(2, 63).flatmap(
    lambda n: st.builds(Code, st.just(n), st.integers(max(1, n - 14), n))
)
channels = st.sampled_from(["awgn", "rayleigh"])
SLACK = 1e-8  # in log10: the engine's own tolerance


def sigma_of(code, ebn0):
    return math.sqrt(code.n / (2 * code.k * 10 ** (ebn0 / 10)))


@dataclass
class Race:
    """Wrong with probability p, and then exponential with that rate; else exponential with 1."""

    p: float
    rate: int

    def log_beyond(self, x):
        return math.log(self.p) - self.rate * x, math.log1p(-self.p) - x

    def log_density(self, x):
        wrong, right = self.log_beyond(x)
        return wrong + math.log(self.rate), right

    def orders(self, n):
        """Each order of wrong and right by rising reliability, with its exact probability."""
        p = Fraction(self.p)
        for wrong in itertools.product((0, 1), repeat=n):
            chance = math.comb(n, sum(wrong)) * p ** sum(wrong) * (1 - p) ** (n - sum(wrong))
            for i in range(n):  # exponentials have no memory, so each place is a fresh race
                rates = n - i - sum(wrong[i:]), self.rate * sum(wrong[i:])
                chance *= Fraction(rates[wrong[i]], sum(rates))
            yield wrong, chance


@pytest.mark.parametrize(
    "steps", [[1, 0], [2, 2, 2], [3, 3, 1, 1, 0], [4, 0, 0], [2, 1, 1, 0, 0, 0]]
)
@pytest.mark.parametrize("law", [Race(0.2, 3), Race(0.7, 1), Race(1e-150, 5)], ids=str)
def test_both_methods_agree_with_exact_enumeration(steps, law):
    n, joint, by_trial = 8, 0, np.zeros((9, len(steps)), object)
    for wrong, chance in law.orders(n):
        fails = [sum(wrong[f:]) > allowed for f, allowed in enumerate(steps)]
        joint += chance * all(fails)
        by_trial[sum(wrong)] += [chance * each for each in fails]
    for method, exact in (("joint", joint), ("first-order", by_trial.min(axis=1).sum())):
        found = log_failure(Staircase(steps), n, law, method)
        error = abs(found.log - math.log(exact.numerator) + math.log(exact.denominator))
        assert error <= found.error + 1e-11 < 1e-7


@pytest.mark.parametrize("steps", [[1, 0], [2, 1, 1, 0, 0, 0]])
def test_a_piecewise_constant_law_agrees_with_enumeration(steps, levels):
    law, n, exact = levels([0.13, 0.3, 0.57], [0.4, 0.1, 0.01]), 7, 0
    flags = np.array(list(itertools.product((0, 1), repeat=n)))
    flags = flags[(flags[:, ::-1].cumsum(1)[:, ::-1][:, : len(steps)] > steps).all(1)]
    for drawn in itertools.combinations_with_replacement(range(3), n):  # the levels, in order
        wrong = law.wrong[list(drawn)]
        chance = stats.multinomial.pmf(np.bincount(drawn, minlength=3), n, law.shares)
        exact += chance * np.where(flags, wrong, 1 - wrong).prod(1).sum()
    assert log_failure(Staircase(steps), n, law).log == pytest.approx(math.log(exact), abs=1e-8)


@pytest.mark.parametrize(("channel", "ebn0"), [("awgn", 3), ("rayleigh", 7)])
@pytest.mark.parametrize(
    ("decoder", "size", "steps"),
    [("bgmd", 1, [2, 2, 1, 1, 1, 0, 0, 0]), ("gmd", 4, [2, 1, 1, 0, 0]), ("chase", 1, [2] * 5)],
)
def test_joint_agrees_with_plain_monte_carlo(channel, ebn0, decoder, size, steps):
    code, frames, rng = Code(15, 11), 40_000, np.random.default_rng(4)
    gain = rng.rayleigh(0.5**0.5, (frames, 60)) if channel == "rayleigh" else 1
    received = gain * (gain + rng.normal(0, sigma_of(code, ebn0), (frames, 60)))
    received = received.reshape(frames, -1, size)
    order = np.abs(received).min(axis=2).argsort(axis=1)
    wrong = np.take_along_axis((received < 0).any(axis=2), order, axis=1)
    beyond = wrong[:, ::-1].cumsum(axis=1)[:, ::-1]
    failures = int((beyond[:, : len(steps)] > steps).all(axis=1).sum())
    (row,) = bound(code, decoder, channel=channel, ebn0=ebn0, method="joint")
    assert failures > 2000
    assert stats.binomtest(failures, frames, row.fer).pvalue > 0.001


def bma_by_double_integral(ebn0):
    """BMA(1,22) on RS(255,239), from the joint density of the 106th and 128th reliabilities.

    It fails with 2 or more errors past the 128th, and 3 or more past the 106th.
    """
    noise = stats.norm(scale=sigma_of(Code(255, 239), ebn0))
    nodes, weights = special.roots_legendre(150)
    x, gap = np.meshgrid(0.3 + 0.2 * (nodes + 1), 0.06 * (nodes + 1), indexing="ij")
    y = x + gap

    def beyond(at):
        return noise.sf(at + 1) + noise.sf(at - 1)

    def density(at):
        return noise.pdf(at + 1) + noise.pdf(at - 1)

    between = beyond(x) - beyond(y)
    ways = math.lgamma(2041) - math.lgamma(106) - math.lgamma(22) - math.lgamma(1913)
    pair = ways + 105 * np.log1p(-beyond(x)) + 21 * np.log(between) + 1912 * np.log(beyond(y))
    clean_band = 21 * np.log1p((noise.sf(y + 1) - noise.sf(x + 1)) / between)
    dirty_band = -np.expm1(clean_band + np.log1p(-noise.pdf(y + 1) / density(y)))
    past = stats.binom(1912, noise.sf(y + 1) / beyond(y))
    values = np.exp(pair) * density(x) * density(y) * (past.sf(2) + past.pmf(2) * dirty_band)
    return weights @ values @ weights * 0.2 * 0.06


def test_joint_bma_reaches_1e_14_at_8_295_db():
    (row,) = bound(Code(255, 239), "bma", target_fer=1e-14)
    assert (round(row.ebn0, 3), row.kind) == (8.295, "approximation")
    assert bma_by_double_integral(row.ebn0) == pytest.approx(1e-14, rel=1e-6, abs=0)


@seeded
@given(codes, channels, st.floats(-5, 16), st.sampled_from(["bgmd", "gmd", "chase"]))
def test_joint_is_at_most_first_order_and_both_fall_with_ebn0(code, channel, ebn0, decoder):
    methods, sweep = ["joint", "first-order"], [ebn0, ebn0 + 0.25]
    rows = bound(code, decoder, channel=channel, ebn0=sweep, method=methods)
    logs = np.reshape([row.log10_fer for row in rows], (2, 2))
    assert np.all(logs[0] <= logs[1] + SLACK)
    assert np.all(logs[:, 1] <= logs[:, 0] + SLACK)
    assert np.all(logs <= 0)


@seeded
@given(codes, channels, st.floats(0, 12), st.sampled_from(["joint", "first-order"]))
def test_bounds_fall_as_m_rises(code, channel, ebn0, method):
    rows = bound(code, "bgmd", [2, 4, 8, math.inf], channel=channel, ebn0=ebn0, method=method)
    for smaller, larger in itertools.pairwise(rows):
        assert larger.log10_fer <= smaller.log10_fer + SLACK


@seeded
@given(codes, st.floats(-5, 10), st.integers(0, 6), st.sampled_from(["joint", "first-order"]))
def test_one_trial_without_erasures_is_the_binomial_tail(code, ebn0, errors, method):
    p = stats.norm.sf(1 / sigma_of(code, ebn0))
    for unit, n, hit in (("bit", code.bits, p), ("symbol", code.n, 1 - (1 - p) ** code.m)):
        (row,) = bound(code, Staircase([errors], unit), ebn0=ebn0, method=method)
        assert row.fer == pytest.approx(stats.binom.sf(errors, n, hit), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("code", "decoder", "point"),
    [
        (Code(7, 5), "bgmd", {"ebn0": 6}),
        (Code(7, 5), "gmd", {"ebn0": 6}),
        (Code(7, 5), "bgmd", {"channel": "rayleigh", "ebn0": 20}),
        (Code(255, 239), "bm", {"ebn0": 20}),
        (Code(255, 239), "gs", {"channel": "bsc", "p": 1e-40}),
        (Code(255, 239), "bm", {"channel": "bec", "p": 0.01, "group": 2}),
        pytest.param(Code(255, 239), "bgmd", {"ebn0": 8}, marks=pytest.mark.slow),
        pytest.param(Code(255, 239), "bgmd", {"ebn0": 17}, marks=pytest.mark.slow),
        pytest.param(Code(255, 239), "gmd", {"ebn0": 8.5}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_floats_agree_with_mpmath(code, decoder, point):
    for row in bound(code, decoder, method=["joint", "first-order"], digits=9, **point):
        mantissa, exponent = row.fer_digits.split("e")
        assert len(mantissa) == 10
        assert math.log10(float(mantissa)) + int(exponent) == pytest.approx(row.log10_fer, abs=1e-8)


def test_far_below_1e_300_agrees_with_mpmath():
    (row,) = bound(Code(7, 5), ebn0=27, digits=6)
    mantissa, exponent = row.fer_digits.split("e")
    assert row.fer is None and int(exponent) < -320
    assert math.log10(float(mantissa)) + int(exponent) == pytest.approx(row.log10_fer, abs=3e-6)


@pytest.mark.parametrize("method", ["joint", "first-order"])
def test_a_fer_near_1_never_exceeds_it(method):
    fers = [row.fer for row in bound(Code(255, 239), ebn0=[-30, 0, 2, 3, 4], method=method)]
    assert all(0.999 < fer <= 1 for fer in fers)
    assert fers[-1] < 1


def test_a_law_without_unit_mass_is_refused():
    class Half(Race):
        def log_beyond(self, x):
            return tuple(log - math.log(2) for log in super().log_beyond(x))

    with pytest.raises(InputError, match=r"mass 0\.5"):
        log_failure(Staircase([1, 0]), 8, Half(0.1, 2))
