"""Time one point with PAM4, with a quantiser and with the BER, relative to one point with BPSK.

Run it as `python benchmarks/links.py` with the package installed.
"""

import functools
import timeit

from rsbounds import Code, bound, simulate
from rsbounds.api.rates.best_setting import _remembered

CASES = {
    "BPSK": {},
    "PAM4": {"modulation": "pam4"},
    "QAM256": {"modulation": "qam256"},
    "3-bit LLRs": {"llr_bits": 3, "llr_step": 0.07},
    "8-bit LLRs": {"llr_bits": 8, "llr_step": 0.005},
    "3 bits, best step": {"llr_bits": 3},
    "--ber": {"ber": True},
}


def seconds(call) -> float:
    return min(timeit.repeat(call, setup=_remembered.cache_clear, number=1, repeat=7))


def main() -> None:
    print(f"{'BGMD M=2':32}bound ms   / BPSK   us a frame   / BPSK")
    for code, raw_ber in [(Code(255, 239), 3e-4), (Code.named("kp4"), 6e-4)]:
        first = None
        for name, options in CASES.items():
            point = functools.partial(bound, code, raw_ber=raw_ber, **options)
            link = {key: value for key, value in options.items() if key != "ber"}
            run = {"sampler": "plain", "max_frames": 2000, "jobs": 1, "raw_ber": raw_ber}
            times = seconds(point), seconds(functools.partial(simulate, code, **link, **run))
            first = first or times
            print(
                f"{code!s:13}{name:19}{times[0] * 1e3:8.1f}{times[0] / first[0]:9.1f}"
                f"{times[1] / 2000 * 1e6:13.0f}{times[1] / first[1]:9.1f}"
            )


if __name__ == "__main__":
    main()
