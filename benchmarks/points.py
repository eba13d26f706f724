"""Time single points of the tight bound, beside the same points at an older commit.

Run it as `python benchmarks/points.py COMMIT` in a clone, with the package installed.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
POINTS = {
    "RS(63,12)": "Code(63, 12), ebn0=6.5",
    "BPSK": "Code(255, 239), raw_ber=3e-4",
    "8-bit LLRs": "Code(255, 239), raw_ber=3e-4, llr_bits=8, llr_step=0.005",
    "QAM256": "Code(255, 239), raw_ber=3e-4, modulation='qam256'",
}
SCRIPT = """
import timeit
from rsbounds import Code, bound
print(min(timeit.repeat(lambda: bound({}), number=1, repeat=9)))
"""


def seconds(point: str, package: str) -> float:
    words = [sys.executable, "-P", "-c", SCRIPT.format(point)]
    return float(subprocess.check_output(words, env=os.environ | {"PYTHONPATH": package}))


def main() -> None:
    (commit,) = sys.argv[1:]
    with tempfile.TemporaryDirectory() as older:
        archive = ["git", "-C", ROOT, "archive", "--prefix=rsbounds/", commit]
        subprocess.run(["tar", "xC", older], input=subprocess.check_output(archive), check=True)
        for name, point in POINTS.items():
            now, before = (seconds(point, each) for each in (os.getenv("PYTHONPATH", ""), older))
            print(f"{name}: {1e3 * now:.1f} ms, {now / before:.2f} times {commit}'s", flush=True)


if __name__ == "__main__":
    main()
