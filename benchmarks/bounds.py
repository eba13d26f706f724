"""Time the order-statistics engines against nested quadrature, and on large codes.

Run it as `python benchmarks/bounds.py` with the package installed.
"""

import math
import resource
import subprocess
import sys
import time

import numpy as np
from scipy import integrate, special

from rsbounds.api.rates.bound import bound
from rsbounds.api.regions.region import staircase
from rsbounds.model.code import Code

LARGE = [(255, 239, 8.0), (255, 175, 6.5), (63, 12, 9.0), (544, 514, 7.5), (2550, 2390, 7.0)]
TIGHT = [
    (255, 239, "awgn", 8.0),
    (544, 514, "awgn", 7.5),
    (63, 12, "awgn", 6.5),
    (63, 12, "awgn", 7.5),
    (255, 175, "rayleigh", 13.0),
]


def appendix_d(code: Code, ebn0: float) -> float:
    """Return the paper's bound for M = 2 by its double integrals, with the missing C(n, i) added.

    For a fair timing, only the region's corners are tried, and the integrands use plain floats.
    """
    n, corners = code.bits, staircase(code, "bgmd", 2).corners
    n0 = 1 / (code.rate * 10 ** (ebn0 / 10))
    root, peak = math.sqrt(n0), 1 / math.sqrt(math.pi * n0)
    p = math.erfc(1 / root) / 2

    def ordered(rank: int, count: int, shift: int, mass: float):
        """Return the density of the reliability of this rank, from the top, among `count` bits."""
        ways = float(rank * math.comb(count, rank))

        def density(x: float) -> float:
            above = math.erfc((x + shift) / root) / 2 / mass
            here = peak * math.exp(-((x + shift) ** 2) / n0) / mass
            return ways * above ** (rank - 1) * here * (1 - above) ** (count - rank)

        return density

    def quad(function, low: float, high: float) -> float:
        return integrate.quad(function, low, high, epsabs=0, epsrel=1e-6)[0]

    def fails(i: int, e: int, f: int) -> float:
        beta, gamma = ordered(e + 1, i, 1, p), ordered(n - e - f, n - i, -1, 1 - p)
        # Half of the correct bits lie above x = 1, so gamma is negligible there.
        return quad(lambda x: gamma(x) * quad(beta, x, math.inf), 0, 1)

    most_errors, most_erasures = corners[0][0], corners[-1][1]
    total = float(special.bdtrc(most_erasures, n, p))
    for i in range(most_errors + 1, most_erasures + 1):
        best = min(fails(i, e, f) for e, f in corners if e + f >= i)
        total += math.comb(n, i) * p**i * (1 - p) ** (n - i) * best
    return total


def timed(call):
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def against_quadrature() -> None:
    code = Code(255, 239)
    ours = bound(code, ebn0=8, method="first-order")[0].fer
    theirs, point = timed(lambda: appendix_d(code, 8))
    if not math.isclose(ours, theirs, rel_tol=1e-5):
        sys.exit(f"the first-order values differ: {ours} here, {theirs} by nested quadrature")
    _, curve = timed(lambda: bound(code, ebn0=np.linspace(5, 9, 50), method="joint"))
    print(f"{code}, M = 2, first-order at 8 dB: {ours:.6e}; by nested quadrature {theirs:.6e}")
    print(f"one point by nested quadrature  {point:6.3f} s")
    print(f"50 joint points, 5 to 9 dB      {curve:6.3f} s")
    print(f"curve / point                   {curve / point:6.3f}")


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def one_joint(index: int) -> None:
    n, k, ebn0 = LARGE[index]
    (row,), seconds = timed(lambda: bound(Code(n, k), ebn0=ebn0, method="joint"))
    print(
        f"{Code(n, k)!s:14}{ebn0:6.1f}{row.log10_fer:11.3f}{row.relative_error:11.0e}"
        f"{seconds:9.3f}{peak_megabytes():9.0f}"
    )


def one_tight(index: int) -> None:
    n, k, channel, ebn0 = TIGHT[index]
    bound(Code(7, 3), ebn0=3, method="tight")  # loads the compiled kernel

    def best(method):
        point = {"channel": channel, "ebn0": ebn0, "method": method}
        return min(
            (timed(lambda: bound(Code(n, k), **point)) for _ in range(3)), key=lambda r: r[1]
        )

    (_, joint), ((row,), seconds) = best("joint"), best("tight")
    print(
        f"{Code(n, k)!s:14}{ebn0:6.1f}{row.log10_fer:11.3f}{row.relative_error:11.0e}"
        f"{seconds:9.3f}{peak_megabytes():9.0f}{seconds / joint:9.1f}  {channel}"
    )


def main() -> None:
    if len(sys.argv) > 1:
        {"joint": one_joint, "tight": one_tight}[sys.argv[1]](int(sys.argv[2]))
        return
    against_quadrature()
    for method, cases, more in [("joint", LARGE, ""), ("tight", TIGHT, "  / joint")]:
        print(f"\n{method:15}Eb/N0  log10 FER  rel.error  seconds  peak MB{more}", flush=True)
        for index in range(len(cases)):  # a process each, since peak memory never falls
            subprocess.run([sys.executable, __file__, method, str(index)], check=True)


if __name__ == "__main__":
    main()
