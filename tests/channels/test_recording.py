import itertools
import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy import signal, special, stats

from rsbounds import simulate
from rsbounds.catalogue.channels import CHANNELS
from rsbounds.catalogue.link import Point
from rsbounds.catalogue.link_selection import build_links
from rsbounds.channels.recording import (
    BRANCHES,
    EQUALISER_TAPS,
    MEMORY,
    PAST_SAMPLES,
    TARGET_TAPS,
    Trellis,
    design,
    detect,
)
from rsbounds.model.code import Code
from rsbounds.model.errors import LimitError

CODE = Code(255, 239)
both = pytest.mark.parametrize("name", ["longitudinal", "perpendicular"])


def random_bits(*shape):
    return np.random.default_rng(0).integers(0, 2, shape, dtype=np.uint8)


def read(channel, bits):
    """Samples of one long track, and the bits written at the same times."""
    samples = channel.read(bits[None], np.random.default_rng(1))[0]
    margin = (len(bits) - len(samples)) // 2
    return samples, bits[margin:-margin]


@pytest.mark.parametrize("steps", [1, 4, 7])
def test_bcjr_agrees_with_a_sum_over_all_words(steps):
    rng = np.random.default_rng(steps)
    taps = rng.normal(0, 0.3, (PAST_SAMPLES + 1, BRANCHES))
    taps[0] = 1
    trellis = Trellis(taps, rng.normal(0, 1, BRANCHES), rng.uniform(0.3, 1, BRANCHES))
    rows = rng.normal(0, 1, (2, steps + PAST_SAMPLES))
    words = np.array(list(itertools.product((0, 1), repeat=steps + MEMORY)))
    for y, llrs in zip(rows, detect(trellis, rows), strict=True):
        logs = np.zeros(len(words))
        for t in range(steps):
            branch = words[:, t : t + MEMORY + 1] @ 2 ** np.arange(MEMORY, -1, -1)
            filtered = y[t : t + PAST_SAMPLES + 1][::-1] @ taps[:, branch]
            deviation = np.sqrt(trellis.variances[branch])
            logs += stats.norm.logpdf(filtered, trellis.means[branch], deviation)
        expected = [
            special.logsumexp(logs[bit == 0]) - special.logsumexp(logs[bit == 1])
            for bit in words.T[MEMORY:]
        ]
        assert llrs == pytest.approx(expected, abs=1e-4)


def test_bcjr_stays_finite_on_samples_that_no_path_explains():
    trellis = design(Point(build_links(CODE, "perpendicular", {})[0], 40).channel).trellis
    assert np.isfinite(detect(trellis, np.random.default_rng(0).normal(0, 10, (2, 5000)))).all()


def test_pw50_is_two_user_bits():
    ends = np.array([-1.0, 0.0, 1.0]) * 255 / 239
    assert Point(build_links(CODE, "longitudinal", {})[0], 10).channel.transition(
        ends
    ) == pytest.approx([0.5, 1, 0.5])
    slope = Point(build_links(CODE, "perpendicular", {})[0], 10).channel.slope(ends)
    assert slope / slope[1] == pytest.approx([0.5, 1, 0.5])


@both
def test_slope_is_the_derivative_of_the_transition(name):
    channel, time = Point(build_links(CODE, name, {})[0], 10).channel, np.linspace(-4, 4, 17)
    difference = (channel.transition(time + 1e-5) - channel.transition(time - 1e-5)) / 2e-5
    assert channel.slope(time) == pytest.approx(difference, abs=1e-8)


@both
def test_noise_has_the_stated_power_and_nine_tenths_of_it_is_jitter(name):
    channel, bits = Point(build_links(CODE, name, {})[0], 20).channel, random_bits(80_000)
    samples, written = read(channel, bits)
    # The clean signal, built from transitions rather than from the channel's pulse.
    signs, margin = 1.0 - 2 * bits, (len(bits) - len(written)) // 2
    time = np.arange(1.0 - len(bits), len(bits))
    start = channel.transition(np.array([1e9])) * (signs[0] + signs[-1]) / 2
    steps = np.diff(signs, prepend=signs[0]) / 2
    clean = start + signal.fftconvolve(steps, channel.transition(time), "same")
    assert np.mean((samples - clean[margin:-margin]) ** 2) == pytest.approx(0.01, rel=0.02)
    without_transitions, _ = read(channel, np.zeros_like(bits))
    assert without_transitions.var() == pytest.approx(0.001, rel=0.02)


@both
def test_equaliser_and_target_agree_with_a_least_squares_fit(name):
    channel = Point(build_links(CODE, name, {})[0], 15).channel
    samples, bits = read(channel, random_bits(100_000))
    times, signs = np.arange(50, len(bits) - 50), 1.0 - 2 * bits
    columns = [samples[times + EQUALISER_TAPS // 2 - i] for i in range(EQUALISER_TAPS)]
    columns += [-signs[times - i] for i in range(1, TARGET_TAPS)]
    fit = np.linalg.lstsq(np.transpose(columns), signs[times])[0]
    receiver = design(channel)
    assert [*receiver.equaliser, *receiver.target] == pytest.approx(
        np.insert(fit, EQUALISER_TAPS, 1), abs=0.04
    )


@both
def test_each_branch_predicts_its_samples_as_well_as_it_claims(name):
    channel = Point(build_links(CODE, name, {})[0], 15).channel
    samples, bits = read(channel, random_bits(200_000))
    receiver, times = design(channel), np.arange(50, len(bits) - 50)
    y, (taps, means, variances) = np.convolve(samples, receiver.equaliser, "same"), receiver.trellis
    branch = sum(bits[times + channel.lookahead - i] << i for i in range(MEMORY + 1))
    errors = sum(taps[i, branch] * y[times - i] for i in range(PAST_SAMPLES + 1)) - means[branch]
    errors /= np.sqrt(variances[branch])
    counts = np.bincount(branch)
    assert np.bincount(branch, errors) / counts == pytest.approx(0, abs=0.06)
    assert np.bincount(branch, errors**2) / counts == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize(("name", "snr"), [("longitudinal", 14), ("perpendicular", 16)])
def test_llrs_predict_how_often_bits_are_wrong(name, snr):
    bits = random_bits(200, CODE.bits)
    llrs = Point(build_links(CODE, name, {})[0], snr).channel.transmit(
        bits, np.random.default_rng(2)
    )
    sizes, edges = np.abs(llrs), [0, 1, 2, 4, np.inf]
    wrong = np.histogram(sizes[(llrs < 0) != bits], edges)[0]
    promised = np.histogram(sizes, edges, weights=special.expit(-sizes))[0]
    assert wrong / promised == pytest.approx(1, abs=0.3)
    assert wrong.sum() / promised.sum() == pytest.approx(1, abs=0.12)


@both
def test_the_ends_of_a_frame_are_like_its_middle(name):
    code = Code(7, 5)
    bits = random_bits(3000, code.bits)
    llrs = Point(build_links(code, name, {})[0], 14).channel.transmit(
        bits, np.random.default_rng(3)
    )
    means = (llrs * (1 - 2.0 * bits)).mean(axis=0)
    assert means == pytest.approx(means.mean(), rel=0.08)


@both
@pytest.mark.parametrize("code", [CODE, Code(63, 12), Code(32, 1), Code(7, 7)], ids=str)
def test_llrs_are_finite_and_never_confidently_wrong_over_the_whole_range(name, code):
    bits = random_bits(4000 // code.bits, code.bits)
    for snr in np.linspace(CHANNELS[name].axes[0].least, CHANNELS[name].axes[0].most, 3):
        llrs = Point(build_links(code, name, {})[0], snr).channel.transmit(
            bits, np.random.default_rng(4)
        )
        assert llrs.shape == bits.shape
        assert np.isfinite(llrs).all()
        assert (llrs * (1 - 2.0 * bits)).min() > -20


@both
def test_a_channel_is_a_value_and_its_noise_comes_from_the_generator(name):
    channel, bits = Point(build_links(CODE, name, {})[0], 12).channel, random_bits(2, CODE.bits)
    copy = pickle.loads(pickle.dumps(channel))
    assert copy == channel
    first, second = (c.transmit(bits, np.random.default_rng(5)) for c in (channel, copy))
    assert (first == second).all()


def test_a_very_low_rate_is_refused():
    with pytest.raises(LimitError, match="K/N"):
        simulate(Code(255, 7), channel="longitudinal", snr=10)


def test_the_table_of_channels_loads_no_numpy():
    script = "import sys, rsbounds.catalogue.channels; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-I", "-c", script]).returncode == 0
