import itertools
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rsbounds.regions.conditions import (
    Pattern,
    least_multiplicity,
    list_size,
    monomial_count,
    score_and_cost,
    score_threshold,
)

seeded = settings(derandomize=True, deadline=None, database=None)
patterns = st.builds(Pattern, st.integers(0, 40), st.integers(0, 12), st.integers(0, 25))


@pytest.mark.parametrize("k", [2, 3, 5, 12])
def test_t_counts_monomials(k):
    for score in range(50):
        pairs = itertools.product(range(score), repeat=2)
        assert monomial_count(score, k) == sum(i + (k - 1) * j < score for i, j in pairs)


@pytest.mark.parametrize("k", [2, 3, 5, 12])
def test_the_threshold_inverts_t(k):
    for cost, score in itertools.product(range(120), range(60)):
        assert (score > score_threshold(cost, k)) == (monomial_count(score, k) > cost)


@pytest.mark.parametrize("k", [2, 3, 12])
def test_list_size_is_the_y_degree_within_the_needed_weighted_degree(k):
    ordered = sorted((i + (k - 1) * j, j) for i in range(100) for j in range(20))
    for cost in range(150):
        assert list_size(cost, k) == max(j for degree, j in ordered if degree <= ordered[cost][0])


def test_score_and_cost_by_hand():
    # M = 4: three 4s and two 2s score; four points cost 10 each and four more cost 3 each.
    assert score_and_cost(Pattern(right=3, wrong=1, halved=2), 3, 4) == (16, 52, 72)
    assert score_and_cost(Pattern(3, 1, 2), 3, math.inf) == (4, Fraction(5, 2), 4)


def test_a_tie_at_infinite_cost_does_not_decode():
    tie = Pattern(right=8, wrong=8)  # RS(16,5): S² = N(K-1)
    assert not any(score_and_cost(tie, 5, m).decodable for m in [*range(1, 300), math.inf])


def test_any_positive_score_decodes_when_k_is_1():
    for multiplicity in (2, math.inf):
        assert score_and_cost(Pattern(0, 14, 1), 1, multiplicity).decodable
        assert not score_and_cost(Pattern(0, 15, 0), 1, multiplicity).decodable


@seeded
@given(patterns, st.integers(1, 30))
def test_theorem_9_for_any_pattern(pattern, k):
    verdicts = [score_and_cost(pattern, k, m).decodable for m in [*range(2, 42, 2), math.inf]]
    assert verdicts == sorted(verdicts)


@seeded
@given(patterns, st.integers(1, 30), st.sampled_from([1, 2]))
def test_least_multiplicity_agrees_with_a_scan(pattern, k, stride):
    pattern = pattern if stride == 2 else pattern._replace(halved=0)
    found = least_multiplicity(pattern, k, stride)
    scan = (
        m
        for m in range(stride, (found or 100) + 1, stride)
        if score_and_cost(pattern, k, m).decodable
    )
    assert next(scan, None) == found
