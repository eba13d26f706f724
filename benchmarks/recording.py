"""Print the tables of docs/recording.md: hard decoding, and the calibration of the LLRs.

Run it as `python benchmarks/recording.py` with the package installed.
"""

import itertools
import time

import numpy as np
from scipy import special

from rsbounds import Code, simulate
from rsbounds.catalogue.link import Point
from rsbounds.catalogue.link_selection import build_links

CODE = Code(255, 239)
POINTS = {"longitudinal": (14.5, 15.5, 16.1), "perpendicular": (16.1, 17.1, 17.7)}
EDGES = (0, 1, 2, 4, 6, 8, 12, 16)


def hard_decoding() -> None:
    print("| Channel | SNR (dB) | Bit error rate | Failures / frames |\n|---|---|---|---|")
    for channel, snr in POINTS.items():
        for row in simulate(CODE, "bm", channel=channel, snr=snr, max_frames=100_000):
            print(f"| {channel} | {row.snr} | {row.raw_ber:.1e} | {row.errors} / {row.frames:,} |")


def calibration(channel: str, snr: float, frames: int = 15_000) -> float:
    """Print one row of the calibration table, and return the seconds that a frame takes."""
    model, rng = Point(build_links(CODE, channel, {})[0], snr).channel, np.random.default_rng(0)
    found, promised, seconds = np.zeros(len(EDGES) - 1), np.zeros(len(EDGES) - 1), 0.0
    for _ in range(frames // 100):
        bits, start = rng.integers(0, 2, (100, CODE.bits), np.uint8), time.perf_counter()
        llrs = model.transmit(bits, rng)
        seconds += time.perf_counter() - start
        found += np.histogram(abs(llrs[(llrs < 0) != bits]), EDGES)[0]
        promised += np.histogram(abs(llrs), EDGES, weights=special.expit(-abs(llrs)))[0]
    cells = [f"{ratio:.2f}" for ratio in found / promised]
    print(f"| {channel}, {snr} dB | {' | '.join(cells)} ({found[-1]:.0f} errors) |")
    return seconds / frames


def main() -> None:
    hard_decoding()
    spans = " | ".join(f"{low} to {high}" for low, high in itertools.pairwise(EDGES))
    print(f"\n| Size of L | {spans} |\n{'|---' * len(EDGES)}|")
    times = [calibration(channel, points[1]) for channel, points in POINTS.items()]
    print(f"\nA frame takes {1e3 * max(times):.1f} ms on one core.")


if __name__ == "__main__":
    main()
