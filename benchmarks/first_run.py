"""Time a first `compare`, with nothing compiled, against a second run and an older commit.

Run it as `python benchmarks/first_run.py [COMMIT]` in a clone, with the package installed.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
COMMANDS = ("compare 255 239 --ebn0 6",)


def first_and_second(command: str, package: str) -> list[float]:
    times = []
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": package}
        for _ in range(2):
            start, words = time.perf_counter(), [sys.executable, "-m", "rsbounds", *command.split()]
            subprocess.run(words, env=environment, cwd=cache, capture_output=True, check=True)
            times.append(time.perf_counter() - start)
    return times


def main() -> None:
    with tempfile.TemporaryDirectory() as older:
        if commit := "".join(sys.argv[1:2]):
            archive = ["git", "-C", ROOT, "archive", "--prefix=rsbounds/", commit]
            subprocess.run(["tar", "xC", older], input=subprocess.check_output(archive), check=True)
        for command in COMMANDS:
            first, second = first_and_second(command, "")
            print(f"{command}: first {first:.1f} s, second {second:.1f} s")
            if commit:
                before, again = first_and_second(command, older)
                print(
                    f"  at {commit}: {before:.1f} s, {again:.1f} s; first runs {first / before:.2f}"
                )


if __name__ == "__main__":
    main()
