"""Users' frames: from their files, and from what their values mean to LLRs and symbols."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..formats import files
from ..formats.frames.reader import read_blocks
from ..formats.frames.source import Source
from ..model.arrays import Floats, Symbols
from ..model.code import Code, check_code
from ..model.errors import InputError, one_of, real_number
from ..model.frame_options import BIT_ORDERS, INPUTS, LAYOUTS, TYPES


def read_frames(
    code: Code,
    path: files.PathLike,
    *,
    input: str = "llrs",
    messages: bool = False,
    type: str | None = None,
    layout: str | None = None,
    radix: int | None = None,
    variable: str | None = None,
) -> Iterator[Floats]:
    """Read a file as `decode` and `encode` do on the command line, a block at a time.

    Parameters
    ----------
    code : Code
        The code, which gives a frame's length.
    path : path
        Text, a .npy, .npz or .mat file, or a raw stream; `-` is standard input.
    input : {'llrs', 'bits', 'symbols'}
        What the values are.
    messages : bool
        Whether a frame is a message of K symbols, and not a word of N.
    type : str, optional
        That of a raw stream, such as 'float32'; by default the file's ending tells.
    layout : {'rows', 'columns', 'flat'}, optional
        How the frames lie; by default the sizes tell.
    radix : {10, 16}, optional
        That of symbols in a text; by default its letters tell.
    variable : str, optional
        The array to read, in a file that has several.

    Returns
    -------
    iterator of ndarray
        Blocks with one frame a row, as they stand in the file.

    Notes
    -----
    docs/formats.md has the rules. Whatever is assumed or left over gets a warning.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     np.ones(42, "f4").tofile(f"{folder}/capture.f32")
    ...     [block.shape for block in read_frames(Code(7, 3), f"{folder}/capture.f32")]
    [(2, 21)]
    """
    check_code(code)
    input = one_of("input", input, INPUTS)
    if radix not in (None, 10, 16):
        raise InputError(f"radix = {radix!r} is not allowed: use 10 or 16")
    if radix and input != "symbols":
        raise InputError("`radix=` is for symbols: give `input='symbols'` too, or leave it out")
    type = None if type is None else one_of("type", type, TYPES)
    layout = None if layout is None else one_of("layout", layout, LAYOUTS)
    return read_blocks(Source(path, code, input, messages, type, layout, radix, variable))


@dataclass(frozen=True)
class Meaning:
    """What a frame's values are, as `decode` takes it."""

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
        """The values with one frame a row, if their shape and type allow it."""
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
        """In the package's own convention; hard decisions get LLRs of size 1."""
        if self.input == "llrs":
            llrs = np.subtract(frames, self.offset, dtype=float) if self.offset else frames
        else:
            m = code.m if self.input == "symbols" else 1
            llrs = 1.0 - 2 * (whole(frames, m)[..., None] >> np.arange(m)[::-1] & 1)
        if self.bit_order == "lsb":
            llrs = llrs.reshape(-1, code.m)[:, ::-1]
        # Any other layout would be compiled anew.
        plain = np.require(llrs.reshape(-1, code.bits), float, ["C", "W", "A"])
        if np.isnan(plain.min(initial=0)):
            raise InputError("an LLR is NaN: use a number, and 0 where nothing is known of a bit")
        return -plain if self.flip_sign else plain


def whole(values: np.ndarray, m: int) -> Symbols:
    """The values as symbols of m bits, if they all are."""
    valid = (values >= 0) & (values < 2**m) & (values == np.floor(values))
    if not valid.all():
        raise InputError(
            f"{values[~valid][0]:g} is not a {'bit' if m == 1 else 'symbol'}: "
            f"use whole numbers from 0 to {2**m - 1}"
        )
    return values.astype(np.uint16)
