"""Arbitrary arguments and damaged files get an answer or one clear line: no traceback, no NaN."""

import io
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from rsbounds.catalogue.decoders import DECODERS
from rsbounds.commands import progress

ODD = ["0", "-1", "nan", "inf", "-inf", "1e400", "1e-400", "1e30", "", " ", "x", "½", "1:2:", "0x"]
CODES = ["7 3", "15 11", "8 8", "4 1", "1 1", "3 2", "16 5", "6 2"]
CHOICES = {
    "--decoder": list(DECODERS),
    "-M": ["1", "2", "4", "2.5", "inf", "1e6"],
    "--format": ["table", "csv", "json", "latex"],
    "--symbol-bits": ["4", "6"],
    "--first-root": ["0", "3"],
    "--step": ["1", "2"],
    "--polynomial": ["0x13", "0x1f", "11"],
    "--test-bits": ["0", "5", "99"],
    "--test-symbols": ["0", "5"],
    "--control-band": ["0", "2"],
}
DECIBELS, SHARES = ["-30", "0", "3:2:7", "9", "40"], ["1e-300", "1e-9", "0.05", "0.5", "0.99"]
POINTS = [
    *(f"--channel {name} --ebn0 {x}" for name in ("awgn", "rayleigh") for x in DECIBELS),
    *(f"--channel {name} --p {x}" for name in ("bec", "bsc") for x in SHARES),
    *(f"--channel burst --propagation 0.5 --p {x}" for x in SHARES),
    *(f"--raw-ber {x} --ber" for x in SHARES),
]
METHODS = {
    "--method": ["tight", "joint", "first-order", "exact", "upper", "lower"],
    "--group": ["1", "2"],
    "--modulation": ["qpsk", "pam4"],
    "--llr-bits": ["1", "2,inf"],
    "--llr-step": ["0.3"],
}
SAMPLING = {"--judge": ["decoder", "condition", "region"], "--precision": ["0.5"], "--seed": ["7"]}
COMMANDS = {
    "region": (["", "--exact"], {"--errors": ["2"], "--erasures": ["5"], "--theorem": [*"678"]}),
    "radius": (["", "--exact"], {"--channel": ["bec", "bsc", "bsc-1bit"], "--group": ["2", "3"]}),
    "bound": (
        POINTS
        + [f"--channel {c} --target-fer {t}" for c in ("awgn", "bec", "bsc") for t in SHARES],
        METHODS,
    ),
    "simulate --max-frames 50": (
        [*POINTS, "--channel perpendicular --snr 15"],
        SAMPLING | {"--sampler": ["plain", "importance"]},
    ),
    "compare --max-frames 50 --sampler plain": (POINTS, SAMPLING | METHODS),
}


@st.composite
def command_lines(draw):
    command = draw(st.sampled_from(list(COMMANDS)))
    starts, own = COMMANDS[command]
    words = f"{command} {draw(st.sampled_from(CODES))} {draw(st.sampled_from(starts))}".split()
    options = CHOICES | own
    flags = draw(st.lists(st.sampled_from([*options, *["--decoder"] * 6]), max_size=3))
    for flag in flags:
        words += [flag, draw(st.sampled_from(options[flag]))]
    if draw(st.integers(0, 3)) == 3:
        place = draw(st.integers(1, len(words) - 1))
        words[place] = draw(st.sampled_from(ODD) | st.text(max_size=4))
    return words


NOTE = re.compile(
    r"Compiling the code |The frames are taken |Chose points across |\d+ of \d+ frames "
)


@pytest.fixture(autouse=True)
def no_progress_lines(monkeypatch):
    monkeypatch.setattr(progress, "LOG_INTERVAL_SECONDS", float("inf"))


def check(outcome):
    lines = outcome.err.splitlines()
    if outcome.status == 2:
        assert lines and lines.pop().startswith("error: "), outcome
    else:
        assert outcome.out and outcome.status in (0, 1), outcome
    assert all(line.startswith("warning: ") or NOTE.match(line) for line in lines), outcome
    assert len(set(lines)) == len(lines) and "Traceback" not in outcome.err, outcome
    assert not re.search(r"\bnan\b", outcome.out, re.IGNORECASE)


def examples(count):
    return settings(max_examples=count, suppress_health_check=[HealthCheck.function_scoped_fixture])


@examples(200)
@given(command_lines())
def test_arbitrary_arguments(run, words):
    check(run(words))


@pytest.mark.slow
@examples(4000)
@given(command_lines())
def test_many_arbitrary_arguments(run, words):
    check(run(words))


def saved(save, content, **options):
    save(stream := io.BytesIO(), content, **options)
    return stream.getvalue()


FILES = [
    ("decode 7 3 file", ("a,b\n" + "1.5," * 20 + "-2\n").encode()),
    ("decode 7 3 file", ("1,5;" * 20 + "-2\r\n").encode("utf-16")),
    ("decode 7 3 file", saved(np.save, np.ones((2, 21)))),
    ("decode 7 3 file", saved(savemat, {"llr": np.ones((21, 2))})),
    ("decode 7 3 file", saved(savemat, {"llr": np.ones(21)}, do_compression=True)),
    ("decode 7 3 file", saved(np.savez, np.ones(21))),
    ("decode 7 3 file --type float32", np.linspace(-1, 5, 42, dtype="f4").tobytes()),
    ("decode 7 3 file --input bits", b"001010011000000001011\n"),
    ("encode 7 3 file", b"1 2 3\n4 5 6\n"),
    ("encode 7 3 file --symbol-bits 8", b"00000000: 0102 0aff 1011  ......\n"),
    ("compare 7 3 --decoder bm --measured file", b"# Eb/N0 [dB]  bit errs  FER (%)\n5 40 2\n6 4 1"),
    ("compare 7 3 --decoder bm --measured file", b"label|EbNo|BER\n--|--\nA|5|.1\nB|5|.01\nend"),
    ("compare 7 3 --decoder bm --measured file --columns 1,2", b"5, 0.1\n6, 0.01\n"),
    ("compare 7 3 --decoder bm --measured file", b"ebn0;frames;errors;fer\n5;1000;20;0,02\n"),
    (
        "merge merged file",
        Path(__file__).parents[1].joinpath("simulation/store_format_1.csv").read_bytes(),
    ),
]
DAMAGE = st.tuples(
    st.integers(0, 3000),
    st.integers(0, 4),
    st.binary(max_size=3) | st.sampled_from([b'"', b"9", b"-", b"e9", b"\n"]),
)


@examples(600)
@given(st.sampled_from(FILES), st.lists(DAMAGE, min_size=1, max_size=3), st.booleans())
def test_damaged_files(run, sample, damages, cut):
    command, content = sample
    for place, length, patch in damages:
        start = place % (len(content) + 1)
        content = content[:start] + patch + (b"" if cut else content[start + length :])
    Path("file").write_bytes(content)
    check(run(command))
