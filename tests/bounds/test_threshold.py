"""BGMD's one-threshold bound, and the fallback on that bound."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from rsbounds import Code, Decoder, bound
from rsbounds.bounds.threshold import log_at_threshold
from rsbounds.channels.awgn import Awgn
from rsbounds.model import limits


@pytest.mark.parametrize(
    ("code", "ebn0", "expected"), [(Code(255, 55), 6.75, 0.068), (Code(63, 12), 8.5, 4.6e-8)]
)
def test_values_of_an_independent_implementation(code, ebn0, expected):
    assert bound(code, ebn0=ebn0, method="threshold")[0].fer == pytest.approx(expected, 0.02)


@pytest.mark.parametrize("multiplicity", [2, 4, math.inf])
@pytest.mark.parametrize("k", [1, 2, 4])
def test_one_threshold_equals_a_sum_over_all_counts_of_symbols(k, multiplicity):
    code, x = Code(7, k), 0.3
    sigma = (2 * k / 7 * 10**0.4) ** -0.5
    right, wrong = stats.norm.sf(x, [1, -1], sigma)
    kept, erased = right + wrong, 1 - right - wrong
    chances = [right**3, kept**3 - right**3, 3 * erased * right**2]
    chances.append(3 * erased * (kept**2 - right**2))
    chances.append(1 - sum(chances))
    expected = stats.binom.sf(3 * (7 - k), 21, erased)
    for counts in itertools.product(range(8), repeat=4):
        if sum(counts) <= 7:
            whole, halved = sum(counts[:2]), sum(counts[2:])
            if multiplicity == math.inf:
                fails = (counts[0] + counts[2] / 2) ** 2 <= (k - 1) * (whole + halved / 2)
            else:
                half = multiplicity // 2
                score = 2 * half * counts[0] + half * counts[2]
                cost = whole * math.comb(2 * half + 1, 2) + halved * 2 * math.comb(half + 1, 2)
                monomials = sum(max(score - j * (k - 1), 0) for j in range(200))
                fails = monomials <= cost
            expected += fails * stats.multinomial.pmf([*counts, 7 - sum(counts)], 7, chances)
    found = log_at_threshold(code, multiplicity, Awgn(4, code), x)
    assert math.exp(found.log) == pytest.approx(expected, 1e-6)


@pytest.mark.parametrize(
    "link",
    [
        {"ebn0": [-5, 4, 8, 14, 30]},
        {"ebn0": [12, 60], "channel": "rayleigh"},
        {"ebn0": 5, "llr_bits": 1},
        {"ebn0": 9, "llr_bits": 3, "llr_step": 0.3},
    ],
)
@pytest.mark.parametrize("multiplicity", [2, 40, math.inf])
def test_one_trial_is_never_better_than_all_trials(link, multiplicity):
    decoder = Decoder("bgmd", multiplicity=multiplicity)
    one, every = (
        np.array([row.log10_fer for row in bound("RS(15,5)", decoder, method=method, **link)])
        for method in ("threshold", "tight")
    )
    assert np.all(one >= every - 1e-3) and np.all(one <= every / 3 + 0.3)


@pytest.mark.parametrize(("k", "ebn0", "lesser"), [(12, 8.5, "threshold"), (57, 8, "joint")])
def test_the_fallback_is_the_lesser_bound_and_has_its_name(monkeypatch, k, ebn0, lesser):
    named = bound(Code(63, k), ebn0=ebn0, method=["threshold", "joint"])
    monkeypatch.setattr(limits, "TIGHT_PARITY", 1)
    (row,) = bound(Code(63, k), ebn0=ebn0)
    assert row.method == lesser and f"uses {lesser}" in row.note
    assert row.list_miss == min(each.fer for each in named)


def test_a_default_sweep_gives_up_a_slow_tight_bound_for_the_whole_curve(monkeypatch):
    monkeypatch.setattr(limits, "SWEEP_POINT_WORK", 1000)
    rows = bound(Code(31, 7))
    assert {row.method for row in rows} <= {"threshold", "joint"} and rows[-1].fer < 1e-14
    assert all("give the points" in row.note for row in rows)
    assert bound(Code(31, 7), ebn0=rows[0].x)[0].method == "tight"
