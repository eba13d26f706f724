import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize

from rsbounds.api.regions.radius import radius
from rsbounds.model.code import Code
from rsbounds.model.errors import InputError
from rsbounds.regions.radii import optimal_profile

# m(K-1) = N occurs in (4, 2), (6, 3), (8, 4) and (12, 4); the flat profile ties in (4, 2), (8, 3).
SIZES = [(3, 2), (4, 2), (6, 3), (7, 3), (8, 3), (8, 4), (12, 4)]


def words(n, most):
    """Every received word, as the number of symbols with 0, 1, ..., `most` bits hit."""
    choices = itertools.combinations_with_replacement(range(most + 1), n)
    counts = np.array([np.bincount(choice, minlength=most + 1) for choice in choices])
    return counts, counts @ np.arange(most + 1)


def radius_of(hits, decodes):
    return int(hits[~decodes].min(initial=hits.max() + 1)) - 1


def one(code, *arguments, **options):
    (row,) = radius(code, *arguments, **options)
    return row


def best_ratio(counts, m):
    """max S²/(2C) over all profiles, against the worst of these words.

    By duality it is the least squared norm in their convex hull, a least-squares problem.
    """
    points = counts / np.sqrt([math.comb(m, i) for i in range(counts.shape[1])])
    system = np.vstack([points.T, np.ones(len(points))])
    weights, _ = optimize.nnls(system, np.eye(len(system))[-1])
    return np.sum((weights @ points / weights.sum()) ** 2) / counts[0].sum()


@pytest.mark.parametrize(("n", "m"), SIZES)
def test_erasure_radii_agree_with_brute_force(n, m):
    for group in (u for u in range(1, m + 1) if m % u == 0):
        counts, hits = words(n, m // group)
        kept = 0.5 ** (group * np.arange(counts.shape[1]))  # powers of two: exact in floats
        scores = {"bm": counts[:, 0], "gs": counts[:, 0], "kv": counts @ kept}
        scores["bgmd"] = counts @ np.where(kept >= 0.5, kept, 0)
        for k, (name, score) in itertools.product(range(1, n + 1), scores.items()):
            row = one(Code(n, k, m), name, math.inf, channel="bec", group=group, exact=True)
            assert row.radius == radius_of(hits, score > k - 1), (k, name, group)
            assert row.radius == hits.max() or row.radius < row.exact <= row.radius + 1


@pytest.mark.parametrize(("n", "m"), SIZES)
@pytest.mark.parametrize("channel", ["bsc", "bsc-1bit"])
def test_the_optimal_radius_is_attained_and_no_profile_beats_it(n, m, channel):
    reach = m if channel == "bsc" else 1
    counts, hits = words(n, reach)
    for k in range(1, n + 1):
        row = one(Code(n, k, m), "optimal", channel=channel)
        slope, *_ = optimal_profile(Code(n, k, m), reach)
        profile = np.array(
            [max(0, 1 - i * slope) * slope.denominator // 1 for i in range(reach + 1)]
        )
        profile = profile.astype(object)
        cost = n * sum(math.comb(m, i) * value**2 for i, value in enumerate(profile))
        assert radius_of(hits, (counts @ profile) ** 2 > (k - 1) * cost) == row.radius, k
        if row.radius < n * reach:
            assert best_ratio(counts[hits <= row.radius + 1], m) <= k - 1 + 1e-9


@pytest.mark.parametrize(("n", "m"), SIZES)
@pytest.mark.parametrize("channel", ["bsc", "bsc-1bit"])
def test_hard_and_pmas_radii_agree_with_brute_force(n, m, channel):
    counts, hits = words(n, m if channel == "bsc" else 1)
    distances = np.arange(counts.shape[1])
    ratios = np.linspace(0, 1, 257)
    scores = counts @ ratios ** distances[:, None]
    for k in range(1, n + 1):
        rows = {row.decoder: row for row in radius(Code(n, k, m), channel=channel)}
        assert rows["bm"].radius == radius_of(hits, 2 * (n - counts[:, 0]) <= n - k)
        assert rows["gs"].radius == radius_of(hits, counts[:, 0] ** 2 > n * (k - 1))
        decodes = scores**2 > (k - 1) * n * (1 + ratios**2) ** m
        assert rows["kv"].radius == max(radius_of(hits, column) for column in decodes.T), k
        ratio = rows["kv"].design_p / (1 - rows["kv"].design_p)
        decodes = (counts @ ratio**distances) ** 2 > (k - 1) * n * (1 + ratio**2) ** m
        assert rows["kv"].radius == radius_of(hits, decodes)


def lowest_word(profile, n, errors):
    """The word of that many errors with the least score, by dynamic programming."""
    best, choices = np.where(np.arange(errors + 1), np.inf, 0.0), []
    for _ in range(n):
        options = np.full((len(profile), errors + 1), np.inf)
        for i, value in enumerate(profile[: errors + 1]):
            options[i, i:] = best[: errors + 1 - i] + value
        best = options.min(axis=0)
        choices.append(options.argmin(axis=0))
    counts = np.zeros(len(profile))
    for choice in reversed(choices):
        counts[choice[errors]] += 1
        errors -= choice[errors]
    return counts


def some_profile_decodes(code, errors):
    """A general convex solve over all m + 1 multiplicities, adding the worst word each round."""
    weights = np.array([math.comb(code.m, i) for i in range(code.m + 1)])
    known = [lowest_word(0.5 ** np.arange(code.m + 1), code.n, errors)]
    while True:
        cheapest = optimize.minimize(
            lambda x: weights @ x**2,
            np.ones(code.m + 1),
            jac=lambda x: 2 * weights * x,
            bounds=optimize.Bounds(0),
            constraints=optimize.LinearConstraint(np.array(known) / code.n, 1),
            tol=1e-12,
        )
        known.append(lowest_word(cheapest.x, code.n, errors))
        if known[-1] @ cheapest.x > code.n * (1 - 1e-7):
            return code.n > (code.k - 1) * cheapest.fun * (1 + 1e-6)  # a tie does not decode


@pytest.mark.parametrize(("n", "k"), [(255, 30), (255, 12), (255, 4), (255, 55), (63, 12), (63, 5)])
def test_the_optimal_radius_agrees_with_a_general_convex_solve(n, k):
    found = one(Code(n, k), "optimal").radius
    assert some_profile_decodes(Code(n, k), found)
    assert not some_profile_decodes(Code(n, k), found + 1)


@pytest.mark.slow
@pytest.mark.parametrize("n", [*range(2, 33), 63, 127, 255])
def test_no_profile_does_better_wherever_t_exceeds_a_half(n):
    for m in range(Code(n, 1).m, 9):
        for code in (Code(n, k, m) for k in range(2, n + 1)):
            row = one(code, "optimal")
            if row.t <= 0.5:
                break
            assert not some_profile_decodes(code, row.radius + 1), code


@pytest.mark.parametrize(("n", "m"), [(15, 4), (31, 5), (16, 4)])
def test_theorems_2_and_3_as_printed(n, m):
    for k, i in itertools.product(range(2, n + 1), range(1, m + 1)):
        if n / 2**i + 1 - 2 ** -(i + 1) <= k < n / 2 ** (i - 1) + 1 - 2**-i:
            assert one(Code(n, k), "kv", channel="bec").radius == (i + 1) * n - 2**i * (k - 1) - 1
        if m % i == 0 and k >= n / 2**i + 1 + 4**-i - 2**-i:
            limit = (n - k + 1) / (1 - Fraction(1, 2**i))
            assert one(Code(n, k), "kv", channel="bec", group=i).radius == math.ceil(limit) - 1


def test_radii_that_were_computed_independently():
    erasures = [one(Code(255, 239), "kv", channel="bec", group=u).radius for u in (1, 2, 4, 8)]
    assert erasures == [33, 22, 18, 17]
    low = [one(Code(255, 30), "optimal", channel=name) for name in ("bsc-1bit", "bsc")]
    assert [row.radius for row in low] == [214, 212]
    assert low[0].t == pytest.approx(0.66, abs=0.005)
    assert [row.radius for row in radius(Code(255, 55))] == [100, 137, 149, 150]
    assert one(Code(255, 55), "optimal").t == pytest.approx(0.180, abs=5e-4)
    assert [row.radius for row in radius(Code(7, 3))] == [2, 3, 3, 4]


def test_the_design_p_of_pmas_maximises_its_margin():
    def margin(p):  # 149 symbols with one error and 106 with none
        return (106 * (1 - p) ** 8 + 149 * p * (1 - p) ** 7) ** 2 / (p**2 + (1 - p) ** 2) ** 8

    best = optimize.minimize_scalar(lambda p: -margin(p), bounds=(0, 0.5))
    assert one(Code(255, 55), "kv").design_p == round(best.x, 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"channel": "awgn"}, "bsc-1bit"),
        ({"channel": "bec", "group": 3}, "does not divide"),
        ({"channel": "bsc", "group": 2}, "use the channel bec"),
        ({"channel": "bec", "decoder": "optimal"}, "no radius on bec"),
        ({"decoder": "kv", "multiplicity": 4.99}, "M = inf"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        radius(Code(255, 239), **options)
