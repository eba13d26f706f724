"""Time the reading and the decoding of a raw stream, for streams of several lengths.

Run it as `python benchmarks/captures.py` with the package installed.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from rsbounds import Code, decode, encode, read_frames

CODE, FRAMES, SIGMA = Code.named("dvb"), 10_000, 0.35  # 6.5 dB, where nearly all frames decode


def write_capture(path: Path, frames: int) -> None:
    rng = np.random.default_rng(0)
    with open(path, "wb") as stream:
        for _ in range(frames // 1000):
            words = encode(CODE, rng.integers(0, 256, (1000, CODE.k)))
            bits = np.unpackbits(words.astype(np.uint8), axis=1)
            rng.normal(1.0 - 2 * bits, SIGMA).astype("f4").tofile(stream)


def shares(path: Path) -> None:
    for decoder in ("bgmd", "bm"):
        decode(CODE, np.ones(CODE.bits), decoder, diagnose=False)  # loads the compiled kernels
        decoding, start = 0.0, time.perf_counter()
        for block in read_frames(CODE, path):
            before = time.perf_counter()
            decode(CODE, block, decoder, jobs=1, diagnose=False)
            decoding += time.perf_counter() - before
        reading = time.perf_counter() - start - decoding
        times = f"reading {reading:.3f} s, decoding {decoding:.2f} s"
        print(f"{decoder:5} {times}: {reading / decoding:.3f}")


def text_layouts(folder: str) -> None:
    llrs = np.random.default_rng(0).normal(8, 4, (1000, CODE.bits))
    seconds = []
    for rows in (llrs, llrs.reshape(-1, 1)):
        np.savetxt(path := Path(folder, "llrs.txt"), rows, "%.2f")
        start = time.perf_counter()
        assert sum(map(len, read_frames(CODE, path))) == len(llrs)
        seconds.append(time.perf_counter() - start)
    print(f"text: one value a line takes {seconds[1] / seconds[0]:.2f} times a frame a line")


def as_channel(folder: str) -> None:
    rng, path = np.random.default_rng(0), Path(folder, "zeros.f32")
    with open(path, "wb") as stream:
        for _ in range(100):
            rng.normal(1, 0.29, 10**6).astype("f4").tofile(stream)
    seconds, megabytes = timed(["bound", "255", "239", "--capture", str(path), "--sent", "zeros"])
    print(f"bound on a capture of 1e8 LLRs: {seconds:.1f} s, {megabytes:.0f} MB")


def whole_command(path: Path) -> tuple[float, float]:
    """Return the seconds and the peak memory in MB of `rsbounds decode` on a file."""
    return timed(["decode", "--code", "dvb", str(path), "--format", "raw", "--jobs", "1"])


def timed(arguments: list[str]) -> tuple[float, float]:
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen([sys.executable, "-m", "rsbounds", *arguments], **quiet)
    peak = os.wait4(child.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - start, peak / 1e6


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = {n: Path(folder, f"{n}.f32") for n in (1000, FRAMES, 10 * FRAMES)}
        for frames, path in paths.items():
            write_capture(path, frames)
        runs = {frames: whole_command(path) for frames, path in paths.items()}
        for frames, (seconds, megabytes) in runs.items():
            print(f"{frames:7} frames {seconds:7.2f} s {megabytes:5.0f} MB")
        shares(paths[FRAMES])
        text_layouts(folder)
        as_channel(folder)


if __name__ == "__main__":
    main()
