"""Importance sampling over a grid of values that the engines give by another route."""

import itertools
import math

import pytest

from rsbounds import Code, Decoder, bound, simulate

CASES = [
    (15, 11, "bgmd", "condition", "awgn"),
    (31, 25, "bgmd", "region", "awgn"),
    (31, 25, "gmd", "decoder", "awgn"),
    (63, 23, "bgmd", "condition", "awgn"),
    (63, 55, "chase", "decoder", "awgn"),
    (255, 239, "bgmd", "condition", "awgn"),
    (255, 239, "bm", "decoder", "awgn"),
    (7, 3, "gmd", "decoder", "rayleigh"),
    (15, 11, "bgmd", "region", "rayleigh"),
    (31, 25, Decoder("bgmd", math.inf), "condition", "rayleigh"),
    (63, 55, "bma", "region", "rayleigh"),
    (255, 239, "gmd", "decoder", "rayleigh"),
    (15, 9, "kv", "condition", "bec"),
    (31, 11, "kv", "condition", "bec"),
    (31, 25, "bgmd", "condition", "bec"),
    (255, 239, "bgmd", "region", "bec"),
    (255, 223, "bm", "decoder", "bec"),
    (15, 5, "optimal", "condition", "bsc"),
    (63, 12, "gs", "condition", "bsc"),
    (544, 514, "bm", "decoder", "bsc"),
]
LINKS = [
    (255, 239, "bgmd", "condition", "awgn", {"modulation": "pam4"}),
    (63, 55, "lcc", "decoder", "awgn", {"modulation": "qam256"}),
    (31, 25, "gmd", "decoder", "awgn", {"modulation": "pam8"}),
    (255, 239, "bgmd", "condition", "awgn", {"llr_bits": 3, "llr_step": 0.1}),
    (63, 55, "chase", "decoder", "awgn", {"modulation": "qam16", "llr_bits": 2, "llr_step": 0.2}),
    (544, 514, "bm", "decoder", "burst", {"modulation": "pam4", "propagation": 0.75}),
    (255, 239, "bm", "decoder", "burst", {"propagation": 0.5, "interleave": 4}),
    (15, 11, "bm", "region", "burst", {"propagation": 0.9, "precoding": True}),
]


@pytest.mark.slow
@pytest.mark.parametrize("cases", [[(*case, {}) for case in CASES], LINKS], ids=["bpsk", "links"])
def test_trusted_intervals_hold_the_known_values(cases):
    trusted = covering = runs = 0
    worst = 1.0
    for case, fer in itertools.product(cases, [1e-6, 1e-15, 1e-30]):
        n, k, decoder, judge, channel, settings = case
        code, link = Code(n, k), {"channel": channel, **settings}
        method = None if judge != "region" else "upper" if channel in ("bec", "bsc") else "joint"
        (known,) = bound(code, decoder, target_fer=fer, method=method, **link)
        if method is None:  # the default FER adds wrong selections, and a named method does not
            (known,) = bound(code, decoder, target_fer=fer, method=known.method, **link)
        for seed in range(3):
            (row,) = simulate(
                code, decoder, judge=judge, seed=seed, **link, **{known.axis: known.x}
            )
            runs, ratio = runs + 1, row.list_fer / known.fer
            if row.trusted:
                trusted, covering = trusted + 1, covering + (row.list_low <= fer <= row.list_high)
                worst = max(worst, ratio, 1 / ratio)
    print(f"\n{trusted} of {runs} trusted, {covering} cover, worst factor {worst:.2f}")  # noqa: T201
    assert trusted >= 0.8 * runs and covering >= 0.9 * trusted and worst <= 2
