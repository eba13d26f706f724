"""`choose`, against a search over every K and against an independent implementation."""

import numpy as np
import pytest
from scipy import stats

from rsbounds import Code, Decoder, InputError, LlrChannel, bound, choose, plot, to_dataframe
from rsbounds.api.rates import dimension_search
from rsbounds.model import limits

LAPLACE = LlrChannel(lambda ebn0, rate: stats.laplace(1, (4 * rate * 10 ** (ebn0 / 10)) ** -0.5))
SOFT = ["bm", "gmd", "chase", "lcc", "bgmd", "gs", "ml"]
# Each channel, its decoders, and the range of its point.
CASES = [
    ({}, "ebn0", (4, 9), SOFT),
    ({"channel": "rayleigh"}, "ebn0", (11, 20), SOFT[:4]),
    ({"modulation": "pam4"}, "snr", (12, 16), SOFT[:4]),
    ({"channel": LAPLACE}, "ebn0", (8, 12), ["bm", "gs"]),
    ({}, "raw_ser", (0.005, 0.1), SOFT),
    ({"channel": "bsc"}, "p", (1e-3, 0.05), ["bm", "gs", "optimal", "limit"]),
    ({"channel": "bec"}, "p", (0.01, 0.2), ["bm", "kv", "bgmd"]),
    ({"channel": "burst", "propagation": 0.5}, "p", (1e-4, 0.02), ["bm", "gs"]),
]


@pytest.fixture(autouse=True)
def no_exhaustive_search(monkeypatch):
    """These codes are so quick that the search would look at every K, and prove nothing."""
    monkeypatch.setattr(dimension_search, "_EXHAUSTIVE_WORK", 0)


def check_against_every_k(seed, n):
    rng = np.random.default_rng(seed)
    link, axis, span, decoders = CASES[seed % len(CASES)]
    decoder, target = str(rng.choice(decoders)), 10.0 ** -rng.integers(3, 9)
    link = {**link, axis: rng.uniform(*span)}
    fers = {k: bound(Code(n, k), decoder, **link)[0].fer for k in range(1, n + 1)}
    (row,) = choose(n, decoder, target_fer=target, **link)
    assert row.k == max((k for k, fer in fers.items() if fer <= target), default=None)
    assert row.fer == (fers[row.k] if row.k else pytest.approx(min(fers.values()), 0.5))


@pytest.mark.parametrize("seed", range(8))
def test_the_largest_k_is_that_of_a_search_over_every_k(seed):
    check_against_every_k(seed, 7)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8, 32))
def test_the_same_on_longer_codes(seed):
    check_against_every_k(seed, 31 if seed % 3 else 15)


@pytest.mark.parametrize(("n", "decoder"), [(127, "bm"), (60, "gs")])
def test_the_k_of_least_ebn0_and_the_largest_k_just_above_that_ebn0(n, decoder):
    options = {"target_fer": 1e-9, "method": "exact"}
    needed = {k: bound(Code(n, k), decoder, **options)[0].ebn0 for k in range(n // 4, n + 1)}
    (row,) = choose(n, decoder, **options)
    assert row.k == min(needed, key=needed.get) and row.ebn0 == pytest.approx(needed[row.k])
    for above in (0.004, 0.05, -0.3):
        (near,) = choose(n, decoder, ebn0=row.ebn0 + above, **options)
        assert near.k == max((k for k in needed if needed[k] <= row.ebn0 + above), default=None)
    assert near.fer > 1e-9 and f"raise Eb/N0 to {row.ebn0:.3f} dB" in near.note and near.nearest_k


def test_values_of_an_independent_implementation():
    point = {"raw_ber": 1e-3}
    assert [row.parity for row in choose(255, target_fer=1e-12, **point)] == [36, 28, 25]
    assert choose(255, "bm", target_ber=1e-12, **point)[0].k == 223
    (row,) = choose(255, "bm", target_fer=1e-12)
    assert (row.k, round(row.ebn0, 3), row.overhead) == (167, 6.692, 88 / 167)


def test_a_standard_gives_its_length_and_generator_and_a_limit_on_corrections_its_parity():
    (row,) = choose("kp4", "bm", channel="bsc", p=2e-4, target_fer=1e-13)
    assert (row.n, row.m, row.k, row.generator) == (544, 10, 514, "first root 0")
    (row,) = choose(31, Decoder("bm", max_corrections=4), channel="bsc", p=1e-6, target_fer=0.1)
    assert row.parity == 8


def test_the_command_its_plot_and_its_refusals(run):
    outcome = run("choose 63 --decoder bm,lcc --raw-ber 1e-3,0.4 --target-fer 1e-6 --plot k.png")
    assert outcome.status == 0 and "saved" in outcome.out and "none" in outcome.out
    rows = choose(63, "bm", raw_ber=[1e-3, 1e-2], target_fer=1e-6)
    (line,) = plot(to_dataframe(rows)).lines
    assert list(line.get_ydata()) == [100 * row.overhead for row in rows]
    assert "--target-fer" in run("choose 63 --ebn0 5").error
    with pytest.raises(InputError, match="give the point"):
        choose(63, channel="bsc", target_fer=1e-6)


def test_a_search_that_would_take_over_ten_minutes_is_refused_after_one_rate(run, monkeypatch):
    error = run("choose 65535 --raw-ber 0.001:0.000001:0.002 --target-fer 1e-12").error
    assert "ten minutes" in error and "fewer points, or leave out BGMD" in error
    monkeypatch.setattr(limits, "REQUEST_WORK", 10**9)  # and the same for a quicker code
    assert (
        "give a point such as --raw-ber"
        in run("choose 1023 --decoder bgmd --target-fer 1e-12").error
    )
    assert choose(255, "bgmd", raw_ber=1e-4, target_fer=1e-6)[0].k
