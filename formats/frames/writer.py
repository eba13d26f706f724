"""Format frames of symbols as hex or as raw bytes, for the next tool in a chain."""

from ...model.arrays import Symbols


def as_hex(frames: Symbols, m: int) -> str:
    """Return the frames as hex, one line per frame, with each symbol padded to ⌈m/4⌉ digits.

    >>> import numpy as np
    >>> as_hex(np.array([[1, 543]]), 10)
    '001 21f\\n'
    """
    form = f"{{:0{-(-m // 4)}x}}".format
    return "".join(" ".join(map(form, frame)) + "\n" for frame in frames.tolist())


def as_bytes(frames: Symbols, m: int) -> bytes:
    """Return the frames with one byte per symbol, or two little-endian bytes if m exceeds 8."""
    return frames.astype("u1" if m <= 8 else "<u2").tobytes()
