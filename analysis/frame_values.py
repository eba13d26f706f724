"""What the values of a user's frames mean, and their conversion to LLRs and symbols."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Floats, Symbols
from ..model.code import Code
from ..model.errors import InputError, one_of, real_number
from ..model.frame_options import BIT_ORDERS, INPUTS


@dataclass(frozen=True)
class InputConvention:
    """How to read a received frame: as LLRs, bits or symbols, with offset, sign and bit order."""

    input: str = "llrs"
    offset: float = 0.0
    flip_sign: bool = False
    bit_order: str = "msb"

    def __post_init__(self) -> None:
        vars(self).update(
            input=one_of("input", self.input, INPUTS),
            offset=real_number("offset", self.offset, -1e30, 1e30),
            bit_order=one_of("bit order", self.bit_order, BIT_ORDERS),
        )
        if self.offset and self.input != "llrs":
            raise InputError(
                f"`offset=` is for soft values, and not for {self.input}: leave it out"
            )

    def frames(self, code: Code, values: ArrayLike) -> np.ndarray:
        """Check the shape and type of received LLRs, bits or symbols; return one frame a row."""
        length = code.n if self.input == "symbols" else code.bits
        what = "real LLRs" if self.input == "llrs" else self.input
        fix = f"give {length} {what} a frame, one frame a row"
        try:
            given = np.asarray(values)
        except ValueError:
            raise InputError(f"the frames differ in length: {fix}") from None
        if given.dtype.kind not in ("biuf" if self.input == "bits" else "iuf"):
            raise InputError(f"values of type {given.dtype} are not allowed: {fix}")
        flat = given.ndim == 1 and given.size and not given.size % length
        by_symbol = self.input != "symbols" and given.shape[-2:] == (code.n, code.m)
        if not (flat or by_symbol or given.shape[-1:] == (length,)):
            raise InputError(f"values of shape {given.shape} do not suit {code}: {fix}")
        return given.reshape(-1, length)

    def llrs(self, code: Code, frames: np.ndarray) -> Floats:
        """Return the frames as LLRs log P(0)/P(1), top bit first. Hard decisions become ±1."""
        if self.input == "llrs":
            llrs = np.subtract(frames, self.offset, dtype=float) if self.offset else frames
        else:
            m = code.m if self.input == "symbols" else 1
            llrs = 1.0 - 2 * (as_symbols(frames, m)[..., None] >> np.arange(m)[::-1] & 1)
        if self.bit_order == "lsb":
            llrs = llrs.reshape(-1, code.m)[:, ::-1]
        # numba would compile the kernels again for any other memory layout.
        plain = np.require(llrs.reshape(-1, code.bits), float, ["C", "W", "A"])
        if np.isnan(plain.min(initial=0)):
            raise InputError("an LLR is NaN: use a number, and 0 where nothing is known of a bit")
        return -plain if self.flip_sign else plain


def as_symbols(values: np.ndarray, m: int) -> Symbols:
    """Return the values as symbols of m bits, or raise `InputError` if one is not a symbol."""
    valid = (values >= 0) & (values < 2**m) & (values == np.floor(values))
    if not valid.all():
        raise InputError(
            f"{values[~valid][0]:g} is not a {'bit' if m == 1 else 'symbol'}: "
            f"use whole numbers from 0 to {2**m - 1}"
        )
    return values.astype(np.uint16)
