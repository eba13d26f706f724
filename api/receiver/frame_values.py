"""What the values of a user's frames mean, and their conversion to LLRs and symbols."""

import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...formats.frames.framing import Framing
from ...model.arrays import Flags, Floats, Symbols
from ...model.code import Code
from ...model.errors import InputError, as_list, whole_number
from ...model.frame_options import ERASED, check_frame_settings

# The |LLR| of a hard decision. KV takes an LLR as a probability, and this one rounds to certainty.
HARD_LLR = 64.0
_PIECE_VALUES = 2**20  # a long array is converted to LLRs in pieces of about this size


@dataclass(frozen=True)
class InputConvention:
    """How to read received values: as LLRs, bits or symbols, with an offset and a sign."""

    input: str = "llrs"
    offset: float = 0.0
    flip_sign: bool = False

    def __post_init__(self) -> None:
        check_frame_settings(self)
        if self.offset and self.input != "llrs":
            raise InputError(
                f"`offset=` is for soft values, and not for {self.input}: leave it out"
            )

    def pieces(
        self, code: Code, framing: Framing, arrays: Iterable[ArrayLike], unframed: bool = False
    ) -> Iterator[np.ndarray]:
        """Yield the values of arrays in pieces of whole blocks, or of any size if `unframed`."""
        for values in arrays:
            rows = self._rows(code, framing, values, unframed or bool(framing.sync))
            yield from np.array_split(rows, max(min(rows.size // _PIECE_VALUES, len(rows)), 1))

    def _rows(self, code: Code, framing: Framing, values: ArrayLike, stream: bool) -> np.ndarray:
        """Check the shape and type of received values, and return one block of frames a row.

        A `stream` has no rows of its own, and is returned as one value a row.
        """
        symbols = code.n * framing.interleave
        length = 1 if stream else symbols * (1 if self.input == "symbols" else code.m)
        what = "real LLRs" if self.input == "llrs" else self.input
        row = "frame" if framing.interleave == 1 else "block"
        fix = f"give {what}" if stream else f"give {length} {what} a {row}, one {row} a row"
        try:
            given = np.asarray(values)
        except ValueError:
            raise InputError(f"the frames differ in length: {fix}") from None
        if given.dtype.kind in "SU":
            fix = "give numbers, from read_frames for a file or from numpy.frombuffer for bytes"
        if given.dtype.kind not in ("biuf" if self.input == "bits" else "iuf"):
            raise InputError(f"values of type {given.dtype} are not allowed: {fix}")
        if np.ma.is_masked(values):  # np.asarray has dropped the mask
            unknown = float(self.offset if self.input == "llrs" else ERASED)
            given = np.where(
                np.ma.getmaskarray(np.ma.asarray(values)), unknown, given.astype(float)
            )
        flat = stream or (given.ndim == 1 and given.size and not given.size % length)
        by_symbol = self.input != "symbols" and given.shape[-2:] == (symbols, code.m)
        if not (flat or by_symbol or given.shape[-1:] == (length,)):
            raise InputError(f"values of shape {given.shape} do not suit {code}: {fix}")
        return given.reshape(-1, length)

    def llrs(self, code: Code, values: np.ndarray) -> Floats:
        """Return values as a flat stream of LLRs, log P(0)/P(1). An erased bit gets the LLR 0."""
        if self.input == "llrs":
            llrs = np.subtract(values, self.offset, dtype=float) if self.offset else values
            llrs = np.asarray(llrs, float)
            if np.isnan(llrs.min(initial=0)):
                raise InputError("an LLR is NaN: use a number, and 0 for a bit that is unknown")
        else:
            m, erased = code.m if self.input == "symbols" else 1, values == ERASED
            llrs = _hard_llrs(m).take(as_symbols(np.where(erased, 0, values), m), axis=0)
            llrs[erased] = 0
        return (-llrs if self.flip_sign else llrs).ravel()


@functools.cache
def _hard_llrs(m: int) -> Floats:
    """Return the LLRs of each symbol of m bits, top bit first."""
    return HARD_LLR * (1.0 - 2 * (np.arange(2**m)[:, None] >> np.arange(m)[::-1] & 1))


def erased_positions(code: Code, erasures: Iterable[int] | None) -> Flags:
    """Return whether each symbol of a frame is among a user's erasures, after checking them."""
    erased = np.zeros(code.n, bool)
    for position in as_list(erasures):
        if isinstance(position, bool | np.bool_ | np.ndarray):
            raise InputError(
                "`erasures=` takes positions that all frames share: for each frame's own "
                "erasures, give the frames as a numpy masked array"
            )
        erased[whole_number("erasure position", position, 0, code.n - 1)] = True
    return erased


def as_symbols(values: np.ndarray, m: int) -> Symbols:
    """Return the values as symbols of m bits, or raise `InputError` if one is not a symbol."""
    valid = (values >= 0) & (values < 2**m) & (values == np.floor(values))
    if not valid.all():
        raise InputError(
            f"{values[~valid][0]:g} is not a {'bit' if m == 1 else 'symbol'}: "
            f"use whole numbers from 0 to {2**m - 1}"
        )
    return values.astype(np.uint16)
