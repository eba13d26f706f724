"""Print the table of docs/gains.md. Run it as `python docs/gains.py`; it takes a few minutes."""

import math
import sys

from rsbounds import Code, Decoder, bound

CODES = {"RS(255,239)": Code(255, 239), "KP4": Code.named("kp4"), "RS(63,12)": Code(63, 12)}
TARGETS = {"1e-6": 1e-6, "1e-14": 1e-14}
DECODERS = [
    *map(Decoder, ("gmd", "chase", "lcc", "bgmd")),
    Decoder("bgmd", math.inf),
    *(Decoder("kv", m, llr_scale=scale) for m in (4.99, math.inf) for scale in (1, "best")),
    *map(Decoder, ("ml", "limit")),
]


def row(decoder: Decoder) -> list[str]:
    """Return a decoder's line of the table: its label, its kinds, and its gains in dB."""
    rows = [r for code in CODES.values() for r in bound(code, decoder, target_fer=TARGETS.values())]
    scales = [f" ({r.llr_scale:.2f})" if decoder.llr_scale == "best" else "" for r in rows]
    gains = [f"{r.gain_db:.2f}{scale}" for r, scale in zip(rows, scales, strict=True)]
    return [decoder.label, " or ".join(dict.fromkeys(r.kind for r in rows)), *gains]


if __name__ == "__main__":
    header = ["Decoder", "Kind of FER", *(f"{code}, {fer}" for code in CODES for fer in TARGETS)]
    for cells in (header, ["---"] * len(header), *map(row, DECODERS)):
        sys.stdout.write(f"| {' | '.join(cells)} |\n")
