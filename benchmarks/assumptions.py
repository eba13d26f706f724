"""Measure the cost of two assumptions: interleaved bits, and random order within an LLR level.

The script implements a receiver that makes neither assumption, and BGMD decodes the receiver's
LLRs. Run `python benchmarks/assumptions.py` with the package installed.
"""

import numpy as np
from scipy import stats

from rsbounds import Code, bound, decode, encode

FER, FRAMES, BATCH = 0.02, 100_000, 500
CASES = [
    (Code(15, 9), 2, {"modulation": "pam4"}),
    (Code.named("kp4"), 2, {"modulation": "pam4"}),
    (Code(63, 55), 3, {"modulation": "qam64"}),
    (Code(255, 239), 4, {"modulation": "qam256"}),
    (Code(255, 239), 1, {"modulation": "qpsk", "llr_bits": 2}),
    (Code(255, 239), 1, {"modulation": "qpsk", "llr_bits": 3}),
]


def received(code, bits, words, point, rng):
    """Return LLRs for which consecutive bits share a signal level, and ties are not broken."""
    size, places = 2**bits, np.arange(bits)[::-1]
    levels, labels = np.arange(1 - size, size, 2), np.arange(size) ^ np.arange(size) >> 1
    sent = (words[..., None] >> np.arange(code.m)[::-1] & 1).reshape(-1, bits) @ (1 << places)
    sigma = np.sqrt(np.mean(levels**2) / 10 ** (point.snr / 10))
    squares = (rng.normal(levels[np.argsort(labels)[sent]], sigma) - levels[:, None]) ** 2
    ones = labels >> places[:, None] & 1 == 1
    x = np.array([squares[one].min(0) - squares[~one].min(0) for one in ones]).T / 4
    if point.llr_bits:
        x = np.sign(x) * (np.minimum(abs(x) // point.llr_step, 2 ** (point.llr_bits - 1) - 1) + 0.5)
    return x.reshape(len(words), -1)


def main() -> None:
    print(f"Where the bound is {FER}: the decoder's FER, its 95% interval, and the cost in dB")
    for code, bits, link in CASES:
        (point,), rng, errors = bound(code, target_fer=FER, **link), np.random.default_rng(0), 0
        for _ in range(FRAMES // BATCH):
            words = encode(code, rng.integers(0, 2**code.m, (BATCH, code.k)))
            result = decode(code, received(code, bits, words, point, rng), diagnose=False)
            errors += int((result.codewords != words).any(axis=1).sum())
        low, high = stats.binomtest(errors, FRAMES).proportion_ci()
        cost = point.ebn0 - bound(code, target_fer=errors / FRAMES, **link)[0].ebn0
        print(f"{code!s:13}{errors / FRAMES:.4f} [{low:.4f}, {high:.4f}] {cost:+.3f}  {link}")


if __name__ == "__main__":
    main()
