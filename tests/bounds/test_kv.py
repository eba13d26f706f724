"""The calculated FER of Koetter-Vardy decoding, and its scaled LLRs."""

import itertools
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

from rsbounds import (
    Code,
    Decoder,
    InputError,
    LimitError,
    LlrChannel,
    bound,
    compare,
    decode,
    simulate,
)
from rsbounds.regions.conditions import monomial_count

INF = math.inf


def kv(multiplicity, scale=1):
    return Decoder("kv", multiplicity, llr_scale=scale)


# From an independent implementation, good to 2%.
@pytest.mark.parametrize(
    ("n", "k", "multiplicity", "channel", "ebn0", "scale", "fer"),
    [
        (255, 239, INF, "awgn", 6.5, 1, 3.33e-04),
        (255, 239, INF, "awgn", 8, 1, 1.71e-12),
        (255, 239, INF, "awgn", 8, 0.5, 1.09e-15),
        (255, 239, 4.99, "awgn", 6.3, 1, 1.25e-02),
        (255, 239, 4.99, "awgn", 8, 1, 2.41e-10),
        (255, 239, 4.99, "awgn", 8, 0.3, 6.60e-14),
        (31, 25, INF, "awgn", 6, 1, 4.79e-04),
        (31, 25, 4.99, "awgn", 6.5, 0.4, 7.33e-05),
        (63, 12, INF, "awgn", 6.5, 0.5, 1.13e-07),
        (255, 175, INF, "rayleigh", 12, 1, 2.52e-05),
        (255, 175, 4.99, "rayleigh", 13, 1, 1.14e-04),
    ],
)
def test_reference_values(n, k, multiplicity, channel, ebn0, scale, fer):
    (row,) = bound(Code(n, k), kv(multiplicity, scale), channel=channel, ebn0=ebn0)
    assert row.list_miss == pytest.approx(fer, rel=0.02, abs=0) and row.relative_error < 0.06
    assert (row.kind, row.llr_scale) == ("upper bound", scale)


@pytest.mark.parametrize("scale", [1, 0.4])
@pytest.mark.parametrize("multiplicity", [2, 4.99, 12, INF])
@pytest.mark.parametrize(("k", "ebn0"), [(1, 2), (2, 2), (2, 9), (3, 4)])
def test_a_search_of_all_patterns_of_quantised_llrs(k, ebn0, multiplicity, scale):
    code, step = Code(4, k), 0.7
    sigma = (2 * code.rate * 10 ** (ebn0 / 10)) ** -0.5
    chances = np.diff(stats.norm.cdf([-INF, -step, 0, step, INF], 1, sigma))
    patterns = np.array(list(itertools.product(range(4), repeat=8)))
    zero = special.expit(scale * 2 / sigma**2 * step * (patterns - 1.5)).reshape(-1, 4, 2, 1)
    bits = np.concatenate([zero, 1 - zero], axis=3)
    posteriors = (bits[:, :, 0, :, None] * bits[:, :, 1, None, :]).reshape(-1, 4, 4)
    if multiplicity == INF:
        fails = posteriors[..., 0].sum(1) ** 2 <= (k - 1) * (posteriors**2).sum((1, 2))
    else:
        whole = np.floor(multiplicity * posteriors).astype(int)
        scores, costs = whole[..., 0].sum(1), (whole * (whole + 1) // 2).sum((1, 2))
        counts = np.array([monomial_count(s, k) if k > 1 else s * 10**6 for s in range(49)])
        fails = counts[scores] <= costs
    link = {"ebn0": ebn0, "llr_bits": 2, "llr_step": step, "method": "tight"}
    (row,) = bound(code, kv(multiplicity, scale), **link)
    expected = chances[patterns].prod(axis=1) @ fails
    assert row.fer == pytest.approx(expected, rel=row.relative_error + 1e-9, abs=0)
    assert row.relative_error < (0.2 if multiplicity == INF else 2e-3)


def laplace(ebn0, rate):
    return stats.laplace(4, 4 * (4 * rate * 10 ** (ebn0 / 10)) ** -0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("decoder", "link"),
    [
        (kv(4), {"channel": "rayleigh", "ebn0": 12}),
        (kv(INF, 0.5), {"modulation": "qam16", "ebn0": 8}),
        (kv(40, 0.5), {"ebn0": 4}),
        (kv(6.5), {"llr_bits": 6, "llr_step": 0.05, "ebn0": 4.5}),
        (kv(INF), {"channel": LlrChannel(laplace), "ebn0": 6}),
    ],
    ids=range(5),
)
def test_plain_monte_carlo_of_the_condition_gives_the_fer_and_the_ber(decoder, link):
    options = {"judge": "condition", "sampler": "plain", "max_errors": 2000, "ber": True}
    (row,) = compare(Code(31, 25), decoder, **link, **options)
    assert row.verdict == "consistent" and row.bound == pytest.approx(row.fer, 0.07)
    assert row.bound_ber == pytest.approx(row.ber, 0.12)


def test_the_best_scale_is_printed_and_beats_its_neighbours():
    code, link = Code(31, 25), {"ebn0": 6.5}
    (best,) = bound(code, kv(4.99, "best"), **link)
    scales = [best.llr_scale * factor for factor in (0.8, 1, 1.25)]
    lower, same, higher = bound(code, [kv(4.99, scale) for scale in scales], **link)
    assert best.label == "KV M=4.99 scale=best" and best.fer == same.fer < min(
        lower.fer, higher.fer
    )
    quick = {"sampler": "plain", "max_frames": 20_000, **link}
    tuned, plain = simulate(code, [kv(4.99, "best"), kv(4.99)], **quick)
    assert tuned.llr_scale == best.llr_scale and 2 * tuned.errors < plain.errors


def test_only_the_multiplicities_use_the_scaled_llrs(noisy):
    _, llrs = noisy(Code(15, 9), 3, 100)
    scaled = decode(Code(15, 9), llrs, kv(4.99, 0.25), lists=True)
    by_hand = decode(Code(15, 9), llrs / 4, kv(4.99), lists=True)
    assert [each.tolist() for each in scaled.lists] == [each.tolist() for each in by_hand.lists]
    with pytest.raises(InputError, match="give a number"):
        decode(Code(15, 9), llrs, kv(4.99, "best"))


def test_past_the_limits_the_bound_is_refused_but_a_simulation_runs():
    with pytest.raises(LimitError, match="at most 100"):
        bound(Code(255, 239), kv(101), ebn0=7)
    (row,) = compare(Code(7, 3), kv(101), ebn0=1, judge="condition", max_frames=50)
    assert row.verdict == "no bound"


@pytest.mark.slow
@pytest.mark.parametrize("size", [(31, 6), (63, 23), (15, 9), (31, 25), (255, 223), (255, 243)])
def test_the_real_decoder_is_never_above_the_curve(size):
    code, ratios = Code(*size), []
    cases = itertools.product(["awgn", "rayleigh"], [2.99, 4.99], [1, 0.5])
    for channel, multiplicity, scale in cases:
        decoder, link = kv(multiplicity, scale), {"channel": channel}
        (point,) = bound(code, decoder, **link, target_fer=0.02, method="tight")
        (real,) = simulate(code, decoder, **link, ebn0=point.ebn0, max_errors=400, sampler="plain")
        ratios.append(round(real.list_fer / point.fer, 2))
        assert stats.binom.sf(real.list_misses - 1, real.frames, point.fer) > 1e-4
    sys.stdout.write(f"{code} {ratios}\n")


@pytest.mark.slow
@pytest.mark.parametrize(("scale", "ebn0"), [(1, 8.5), (0.3, 8)])
@pytest.mark.parametrize("judge", ["decoder", "condition"])
def test_importance_sampling_below_1e_12(scale, ebn0, judge):
    """The curve is exact for the condition, so that verdict is two-sided."""
    (row,) = compare(Code(255, 239), kv(4.99, scale), ebn0=ebn0, judge=judge)
    sys.stdout.write(f"{row.fer:.2e} [{row.low:.2e}, {row.high:.2e}] against {row.bound:.2e}\n")
    assert row.trusted and row.verdict == "consistent" and 0 < row.fer < 1e-12


@pytest.mark.slow
def test_the_manuals_table_of_gains_is_its_scripts():
    docs = Path(__file__).parents[2] / "docs"
    table = subprocess.run([sys.executable, docs / "gains.py"], capture_output=True, text=True)
    assert table.stdout and table.stdout in (docs / "gains.md").read_text()
