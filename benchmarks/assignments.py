"""Print the table of docs/decoder.md: the time per frame of each infinite-cost assignment.

Run it as `python benchmarks/assignments.py` with the package installed.
"""

import functools
import timeit

from rsbounds import Code, simulate

FRAMES = 10_000


def seconds(decoder: str, ebn0: float) -> float:
    options = {"sampler": "plain", "max_errors": 0, "max_frames": FRAMES, "jobs": 1}
    run = functools.partial(simulate, Code(31, 25), decoder, ebn0=ebn0, **options)
    return min(timeit.repeat(run, number=1, repeat=3)) / FRAMES


def main() -> None:
    print("| Eb/N0 | Koetter-Vardy, µs | Gaussian, times that | Chernoff, times that |")
    print("|---|---|---|---|")
    for ebn0 in (4, 5, 6, 7):
        kv, gauss, chernoff = (seconds(name, ebn0) for name in ("kv", "gauss", "chernoff"))
        print(f"| {ebn0} dB | {kv * 1e6:.1f} | {gauss / kv:.1f} | {chernoff / kv:.1f} |")


if __name__ == "__main__":
    main()
