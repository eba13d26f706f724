"""Time whole commands on Unix: start-up, ten times the usual size, and refusals past a limit."""

import os
import subprocess
import sys
import tempfile
import time

import numpy as np

PLAIN = "--sampler plain --max-errors 0 --max-frames"
PAIRS = [  # the usual size, and ten times that
    ("region 255 239 -M 2", "region 2550 2390 -M 20"),
    ("radius 255 55", "radius 2550 550"),
    ("bound 255 239 --ebn0 7", "bound 2550 2390 --ebn0 7"),
    ("bound 255 239 --ebn0 4:0.1:8.9", "bound 255 239 --ebn0 4:0.01:8.99"),
    (f"simulate 255 239 --ebn0 7 {PLAIN} 1e5", f"simulate 255 239 --ebn0 7 {PLAIN} 1e6"),
    (f"simulate 255 239 --ebn0 6 {PLAIN} 100", f"simulate 2550 2390 --ebn0 6 {PLAIN} 100"),
    (f"simulate 31 25 --ebn0 4 {PLAIN} 20", f"simulate 31 25 --ebn0 4 -M 20 {PLAIN} 20"),
    ("decode 255 239 2000.txt --format csv", "decode 255 239 20000.txt --format csv"),
]
REFUSED = [
    "region 1000000000000 5",
    "bound 255 239 --ebn0 0:1e-12:10",
    "bound 65535 30000 --ebn0 5",
    "simulate 255 239 --ebn0 6 -M 100000",
]


def measure(arguments, status=0, repeats=1):
    """Return the least seconds, and the peak megabytes, of a Python process."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen([sys.executable, *arguments], **quiet)
        _, ending, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(ending)
        times.append(time.perf_counter() - start)
        assert process.returncode == status, arguments
    return min(times), usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def command(line, **options):
    return measure(["-m", "rsbounds", *line.split()], **options)


def main():
    typer, _ = measure(["-c", "import typer"], repeats=10)
    query, _ = command("region 255 239 -M 2 --errors 5 --erasures 10", repeats=10)
    print(f"a region query: {query:.3f} s, {query / typer:.2f} times `import typer`")
    line = " ".join(f"{v:.3f}" for v in np.random.default_rng(1).normal(20, 6.5, 2040)) + "\n"
    for frames in (2000, 20000):
        with open(f"{frames}.txt", "w") as file:
            file.writelines(line for _ in range(frames))
    for usual, larger in PAIRS:
        (seconds, size), (more_seconds, more_size) = command(usual, repeats=2), command(larger)
        print(f"{seconds:6.2f} s {size:5.0f} MB   {usual}")
        print(f"{more_seconds:6.2f} s {more_size:5.0f} MB   {larger}", end="   ")
        print(f"(x{more_seconds / seconds:.1f} time, x{more_size / size:.2f} memory)", flush=True)
    for line in REFUSED:
        print(f"{command(line, status=2, repeats=3)[0]:6.2f} s to refuse  {line}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
