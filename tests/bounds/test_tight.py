"""The tight bound against an independent implementation, plain Monte Carlo and the other bounds."""

import functools
import math

import numpy as np
import pytest
from scipy import stats

from rsbounds import Code, InputError, LimitError, bound, staircase
from rsbounds.bounds.tight import bgmd as tight
from rsbounds.bounds.tight.recursion import StateRecursion
from rsbounds.catalogue.link import Point
from rsbounds.catalogue.link_selection import build_links
from rsbounds.channels.pam import Pam
from rsbounds.channels.quantised import Quantised
from rsbounds.model import limits
from rsbounds.model.progress import Interrupted

INF = math.inf
# From an independent implementation, good to 1e-5.
REFERENCE = [
    (15, 11, 2, "awgn", 5, 5.64919e-03),
    (31, 25, 2, "awgn", 5, 1.71027e-02),
    (31, 25, 4, "awgn", 8, 2.66232e-11),
    (255, 239, 2, "awgn", 6, 5.00976e-02),
    (255, 239, 2, "awgn", 8, 1.35130e-14),
    (255, 239, INF, "awgn", 8, 3.07339e-17),
    (544, 514, 2, "awgn", 7.5, 2.42544e-12),
    (255, 223, 2, "awgn", 7, 1.09328e-13),
    (63, 23, 2, "awgn", 7, 5.90665e-09),
    (63, 12, 2, "awgn", 6.5, 9.10223e-03),
    (63, 12, 2, "awgn", 7.5, 1.53905e-05),
    (63, 12, INF, "awgn", 7, 4.77475e-06),
    (31, 25, 2, "rayleigh", 14, 6.54530e-03),
    (255, 175, 2, "rayleigh", 13, 5.71858e-04),
]


@pytest.mark.parametrize(("n", "k", "multiplicity", "channel", "ebn0", "fer"), REFERENCE)
def test_reference_values(n, k, multiplicity, channel, ebn0, fer):
    (row,) = bound(Code(n, k), "bgmd", multiplicity, channel=channel, ebn0=ebn0)
    assert (row.method, row.kind) == ("tight", "upper bound")
    assert row.relative_error < 1e-4
    assert row.list_miss == pytest.approx(fer, rel=min(row.relative_error + 1e-5, 1e-4), abs=0)


@pytest.mark.parametrize(
    ("n", "k", "multiplicity", "target", "ebn0"),
    [
        (255, 239, 2, 1e-14, 8.013),
        (255, 239, 4, 1e-14, 7.938),
        (255, 239, INF, 1e-14, 7.772),
        (63, 12, 2, 1e-4, 7.262),
    ],
)
def test_reference_targets(n, k, multiplicity, target, ebn0):
    (row,) = bound(Code(n, k), "bgmd", multiplicity, target_fer=target)
    assert row.ebn0 == pytest.approx(ebn0, abs=0.001)
    assert row.fer == pytest.approx(target, rel=1e-4, abs=0)


@pytest.mark.parametrize("off", [-0.03, -0.012, -0.005, 0, 0.005, 0.012, 0.03, 2])
def test_a_rough_value_is_on_the_right_side_of_its_target(off):
    code, truth = Code(31, 25), math.log(1.71027e-02)
    law, region = Point(build_links(code, "awgn", {})[0], 5.0).channel, staircase(code, "bgmd", 2)
    log, _ = tight.log_tight(code, 2, law, region, truth + off)
    assert abs(log - truth) < max(abs(off) / 3, 1e-4)


def failures(code, multiplicity, reliability, wrong, last=None):
    """Frames on which no trial of Algorithm 1 meets Lemma 1, or at M = inf Lemma 2."""

    @functools.cache
    def meets(whole, halved, score):  # the score is in units of M/2
        if multiplicity == INF:
            return score**2 > (code.k - 1) * (4 * whole + 2 * halved)
        half = multiplicity // 2
        cost = whole * math.comb(multiplicity + 1, 2) + 2 * halved * math.comb(half + 1, 2)
        if code.k == 1:
            return score > 0
        return sum(range(score * half, 0, 1 - code.k)) > cost  # monomials of a lower degree

    frames, order = np.arange(len(wrong)), reliability.argsort(axis=1)
    erased = np.zeros((len(wrong), code.n), np.int8)
    errors = wrong.reshape(len(wrong), code.n, code.m).sum(axis=2, dtype=np.int8)
    failed = np.ones(len(wrong), bool)
    for step in range((code.redundancy * code.m if last is None else last) + 1):
        if step:
            bit = order[:, step - 1]
            erased[frames, bit // code.m] += 1
            errors[frames, bit // code.m] -= wrong[frames, bit]
        score = (np.maximum(2 - erased, 0) * (errors == 0)).sum(axis=1)
        keys = ((erased == 0).sum(axis=1) * 1024 + (erased == 1).sum(axis=1)) * 1024 + score
        kinds, which = np.unique(keys, return_inverse=True)
        met = [meets(key >> 20, key >> 10 & 1023, key & 1023) for key in kinds.tolist()]
        failed &= ~np.array(met)[which]
    return int(failed.sum())


def assert_plausible(count, frames, fer, error):
    """The count fits some rate between the bound, less its stated error, and the bound."""
    assert count > 300
    assert stats.binom.sf(count - 1, frames, fer) > 1e-4
    assert stats.binom.cdf(count, frames, fer * (1 - error)) > 1e-4


@pytest.mark.parametrize(
    ("code", "multiplicity", "channel", "ebn0", "frames"),
    [
        (Code(3, 1), 2, "awgn", -2, 200_000),
        (Code(3, 2), 2, "awgn", 1, 200_000),
        (Code(4, 2, 2), INF, "rayleigh", 3, 200_000),
        (Code(7, 1), 2, "awgn", -3, 100_000),
        (Code(7, 6), 2, "awgn", 3, 200_000),
        (Code(7, 3), 4, "rayleigh", 4, 100_000),
        (Code(5, 3, 6), 6, "awgn", 2, 100_000),
        (Code(15, 5), INF, "awgn", 3, 30_000),
        (Code(31, 11), 2, "rayleigh", 8, 8_000),
        (Code(63, 55), 2, "awgn", 4.5, 8_000),
    ],
    ids=str,
)
@pytest.mark.slow
def test_plain_monte_carlo_of_the_condition(code, multiplicity, channel, ebn0, frames):
    rng, shape = np.random.default_rng(7), (frames, code.bits)
    gain = rng.rayleigh(0.5**0.5, shape) if channel == "rayleigh" else 1
    llrs = gain * rng.normal(gain, (2 * code.rate * 10 ** (ebn0 / 10)) ** -0.5, shape)
    (row,) = bound(code, "bgmd", multiplicity, channel=channel, ebn0=ebn0, method="tight")
    count = failures(code, multiplicity, np.abs(llrs), llrs < 0)
    assert_plausible(count, frames, row.fer, row.relative_error)


def test_what_the_stop_at_n_minus_k_erasures_costs_is_added():
    """The same frames with and without the stop show a difference too small for two runs."""
    code, frames = Code(3, 2, 3), 400_000
    law = Point(build_links(code, "awgn", {})[0], 1.0).channel
    llrs = np.random.default_rng(8).normal(1, (2 * code.rate * 10**0.1) ** -0.5, (frames, 9))
    stopped, endless = (failures(code, 2, np.abs(llrs), llrs < 0, last) for last in (3, 9))
    (row,) = bound(code, ebn0=1, method="tight")
    added = row.fer - math.exp(StateRecursion(code, 2, law).run(12, -40.0).log_upper)
    assert 200 < stopped - endless < 1.2 * added * frames < 2 * (stopped - endless)
    assert added / row.fer <= row.relative_error


def test_a_piecewise_constant_law(levels):
    code, law, frames = Code(15, 9), levels([0.13, 0.3, 0.57], [0.4, 0.05, 0.004]), 50_000
    rng = np.random.default_rng(9)
    x = rng.random((frames, code.bits))
    wrong = rng.random(x.shape) < law.wrong[np.searchsorted(law.breaks, x)]
    log, error = tight.log_tight(code, 2, law, staircase(code, "bgmd", 2))
    assert error < 1e-4
    assert_plausible(failures(code, 2, x, wrong), frames, math.exp(log), error)


@pytest.mark.parametrize("seed", range(24))
def test_tight_then_joint_then_first_order(seed):
    rng = np.random.default_rng(seed)
    m = int(rng.integers(2, 9))
    n = int(rng.integers(3, 2**m + 1))
    code = Code(n, int(rng.integers(max(n - 20, 1), n)), m)
    channel = ("awgn", "rayleigh")[seed % 2]
    rows = bound(
        code,
        "bgmd",
        [2, 4, 10, INF][seed // 2 % 4],
        channel=channel,
        ebn0=rng.uniform(0, 12 if channel == "awgn" else 30),
        method=["tight", "joint", "first-order"],
    )
    tightest, joint, first_order = (row.log10_fer * math.log(10) for row in rows)
    assert tightest <= joint + rows[0].relative_error + 1e-7 <= first_order + 1e-2
    assert joint <= first_order + 1e-7


def test_far_below_the_range_of_a_float():
    """Deep down the worst case is the likeliest, so the two bounds are within a small factor."""
    tightest, joint = bound(Code(15, 11), ebn0=28, method=["tight", "joint"])
    assert tightest.fer is None and tightest.relative_error < 1e-4
    assert joint.log10_fer - 1 < tightest.log10_fer < joint.log10_fer < -1000


@pytest.mark.parametrize(("bits", "step"), [(8, 0.005), (6, 0.02)])
def test_a_fine_quantiser_needs_no_second_run(bits, step):
    code = Code(31, 25)
    law = Quantised(Pam(1, 0.4), bits, step)
    log, error = tight.log_tight(code, 2, law, staircase(code, "bgmd", 2))
    much_finer = StateRecursion(code, 2, law).run(0.3, log - 30)
    assert 0 <= log - much_finer.log_upper <= error < 1e-4


def test_what_is_given_up_keeps_it_an_upper_bound():
    code = Code(31, 25)
    recursion = StateRecursion(code, 2, Point(build_links(code, "awgn", {})[0], 5.0).channel)
    for floor in (1e-3, 1e-5, 1e-7):
        result = recursion.run(20, math.log(floor))
        assert result.log_lower < math.log(1.71027e-02) < result.log_upper


@pytest.mark.parametrize(
    "limit", ["TIGHT_PARITY", "TIGHT_LAYER", "TIGHT_EDGE_STATES", "TIGHT_WORK"]
)
def test_past_a_limit_the_default_falls_back_and_says_so(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 5)
    for options in ({"ebn0": 5}, {"target_fer": 1e-3}):
        (row,) = bound(Code(31, 25), **options)
        assert row.list_miss == bound(Code(31, 25), method="joint", ebn0=row.ebn0)[0].fer
        assert row.method == "joint" and "tight is past its limits" in row.note
        with pytest.raises(LimitError, match="give `method='joint'`"):
            bound(Code(31, 25), method="tight", **options)


def test_digits_come_from_the_joint_method():
    (row,) = bound(Code(7, 5), ebn0=5, digits=5)
    assert row.method == "joint" and "tight has no high-precision form" in row.note
    with pytest.raises(InputError, match="no high-precision form"):
        bound(Code(7, 5), ebn0=5, digits=5, method="tight")


def test_a_sweep_reports_progress_and_keeps_its_rows_when_interrupted():
    shares = []

    def progress(step):
        shares.append(step.done)
        if len(shares) == 3:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        bound(Code(15, 11), ebn0=[3, 4, 5, 6], progress=progress)
    assert shares == [0, 0.25, 0.5] and [row.ebn0 for row in stop.value.records] == [3, 4]


@pytest.mark.slow
@pytest.mark.parametrize("multiplicity", [2, INF])
@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
@pytest.mark.parametrize("size", [(255, 175), (63, 12), (63, 23), (544, 514), (255, 223)], ids=str)
def test_the_papers_codes_and_the_standards_need_no_fallback(size, channel, multiplicity):
    rows = bound(Code(*size), "bgmd", multiplicity, channel=channel, target_fer=[0.5, 1e-14])
    assert [row.method for row in rows] == ["tight"] * 2
