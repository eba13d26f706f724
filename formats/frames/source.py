"""Describe a file of frames, and group its LLRs, bits or symbols into checked frames."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...model import limits
from ...model.arrays import Floats
from ...model.code import Code
from ...model.errors import InputError, warn
from ...model.frame_options import ERASED, MARKERS, check_frame_settings
from ..files import PathLike
from .framing import Framing

BLOCK_VALUES = 2**19


@dataclass(frozen=True)
class FrameSource:
    """A file of frames, with the options of `read_frames` that say how to read the file.

    `input` is llrs, bits or symbols. With `messages`, a frame has K symbols instead of N.
    `symbol_bits_stated` says that the user chose m, so that m need not be questioned. With
    `unframed`, the values are wanted as one stream, whatever the frames.
    """

    path: PathLike
    code: Code
    input: str = "llrs"
    messages: bool = False
    type: str | None = None
    layout: str | None = None
    radix: int | None = None
    variable: str | None = None
    framing: Framing = Framing()
    symbol_bits_stated: bool = False
    unframed: bool = False

    def __post_init__(self) -> None:
        check_frame_settings(self)
        if self.radix and self.input != "symbols":
            raise InputError("`radix=` is for symbols: give `input='symbols'` too, or leave it out")

    @property
    def is_stream(self) -> bool:
        """Return whether the file's shape does not say where the frames start."""
        return self.unframed or (self.framing.sync is not None and not self.messages)

    @property
    def takes_marks(self) -> bool:
        """Return whether the file has received hard decisions, among which erasures are marked."""
        return self.input != "llrs" and not self.messages

    @property
    def symbols(self) -> int:
        """Return the number of symbols in a frame, or in a block of interleaved frames."""
        return self.framing.interleave * (self.code.k if self.messages else self.code.n)

    @property
    def _value_bits(self) -> int:
        return self.code.m if self.input == "symbols" else 1

    @property
    def length(self) -> int:
        """Return the number of LLRs, bits or symbols in a frame, or in a block and its marker."""
        has_marker = self.framing.sync and not self.messages
        bits = self.framing.period(self.code) if has_marker else self.symbols * self.code.m
        return bits // self._value_bits

    @property
    def _unit(self) -> str:
        return "block" if self.framing.interleave > 1 or self.is_stream else "frame"

    @property
    def frame_size_text(self) -> str:
        """Return the frame size as a phrase for messages, such as "a frame has 21 LLRs"."""
        what = "LLRs" if self.input == "llrs" else "message " * self.messages + self.input
        return f"a {self._unit} has {self.length} {what}"

    @property
    def empty_cell_text(self) -> str:
        """Return the fault and the fix of an empty cell, as a phrase for messages."""
        unknown = ", or 0 if the LLR is unknown" if self.input == "llrs" else ""
        return f"the cell is empty; write its value{unknown}"

    def input_advice(self, count: int) -> str:
        """Suggest another reading of the file, by which `count` values make a frame."""
        if count == self.symbols != self.length:
            return "for symbols give `input='symbols'`"
        if count == self.symbols * self.code.m != self.length:
            return "for bits give `input='bits'`"
        if count == self.length + 1:
            return "if each frame starts with its number, remove that column, or encode as hex"
        for name, digits in MARKERS.items():
            depth, rest = divmod(count * self._value_bits - 4 * len(digits), self.code.bits)
            if depth > 0 == rest and not self.messages:
                more = f" and `interleave={depth}`" * (depth != self.framing.interleave)
                return f"if a sync marker comes first, give `sync='{name}'`{more}"
        return ""

    def warn(self, text: str) -> None:
        """Warn of an assumption made in reading a file of frames, with the path before `text`."""
        warn(f"{self.path}{'' if text[0] in ',:' else ' '}{text}")

    def warn_of_bytes(self, wider: bool = True) -> None:
        """Warn if a file of bytes is read as symbols of fewer bits, or with `wider`, of more."""
        m = self.code.m
        if self.input != "symbols" or self.symbol_bits_stated:
            return
        if m < 8:
            self.warn(
                f"holds bytes, and each byte is read as one symbol of {m} bits; for a code of "
                "bytes, give `m=8`"
            )
        elif m > 8 and wider:
            self.warn(
                f"holds bytes, and each byte is read as one symbol of {m} bits; for two bytes a "
                "symbol, give a raw stream and `type='uint16'`"
            )

    def warn_of_long_rows(self, width: int) -> None:
        """Warn if each of a file's rows, of `width` values, is cut into several frames."""
        count, rest = divmod(width, self.length)
        if count > 1 and count != self.framing.codewords and not rest and not self.layout:
            other = self.input_advice(width) or (
                f"for interleaved frames give `interleave={count * self.framing.interleave}`"
            )
            self.warn(
                f": each row of {width} values is cut into {count} parts, since "
                f"{self.frame_size_text}; {other}, or confirm the cut with `layout='rows'`"
            )

    def frame_blocks(self, pieces: Iterable[np.ndarray]) -> Iterator[Floats]:
        """Group a stream of values into blocks of whole frames, with one frame per row.

        A stream with sync markers is yielded in flat pieces instead. The frames that precede an
        error are yielded before the error is raised.
        """
        length = 1 if self.is_stream else self.length
        size = max(BLOCK_VALUES // length, 1) * length
        block, filled, frames = np.empty(size), 0, 0
        try:
            for piece in pieces:
                while len(piece):
                    taken = min(len(piece), size - filled)
                    with np.errstate(all="ignore"):  # NaN is reported later, with its frame
                        block[filled : filled + taken] = piece[:taken]
                    piece, filled = piece[taken:], filled + taken
                    if filled == size:
                        full, block, filled = block, np.empty(size), 0
                        yield from self._checked(full.reshape(-1, length), frames)
                        frames += size // length
        except InputError:
            yield from self._checked(block[: filled - filled % length].reshape(-1, length), frames)
            raise
        left = filled % length
        yield from self._checked(block[: filled - left].reshape(-1, length), frames)
        self._report_leftover(left, frames + filled // length)

    def _checked(self, frames: Floats, before: int) -> Iterator[Floats]:
        if self.input == "llrs":
            valid, fix = ~np.isnan(frames), "is not a number; replace it with one"
        else:
            least, most = ERASED if self.takes_marks else 0, 2**self._value_bits - 1
            with np.errstate(all="ignore"):
                valid = (frames >= least) & (frames <= most) & (frames == np.floor(frames))
            fix = f"is not a {self.input[:-1]}: use whole numbers from 0 to {most}"
        good = len(frames) if valid.all() else int(valid.all(axis=1).argmin())
        if good:
            yield frames[:good].ravel() if self.is_stream else frames[:good]
        if good < len(frames):
            column = int(valid[good].argmin())
            value = f"{frames[good, column]:g}".replace("nan", "NaN")
            largest = np.nanmax(frames[good], initial=0)
            if self.input == "symbols" and 2**self.code.m <= largest < 2**limits.SYMBOL_BITS:
                fix += f", or for wider symbols give `m={max(int(largest).bit_length(), 8)}`"
            if self.input == "bits" and largest > 1:
                fix += ", or for bits packed into symbols give `input='symbols'`"
            place = f"{self._unit} {before + good}, value {column + 1}"
            place = f"value {before + good + 1}" if self.is_stream else place
            check = ", or check `type=`" if self.type else ""
            raise InputError(f"{self.path}, {place}: {value} {fix}{check}")

    def _report_leftover(self, left: int, frames: int) -> None:
        if not frames and not left:
            raise InputError(f"{self.path} holds no frames: {self.frame_size_text}")
        if not frames:
            fix = self.input_advice(left) or "check the code parameters" + " and `type=`" * bool(
                self.type
            )
            raise InputError(f"{self.path} has {left} values, but {self.frame_size_text}: {fix}")
        rest = (
            f"{left} value(s) are left over after {frames} {self._unit}(s), since "
            f"{self.frame_size_text}"
        )
        if left and self.messages:  # a capture may end anywhere, but no message may be lost
            raise InputError(f"{self.path}: {rest}; pad the last message")
        if left:
            self.warn(
                f": {rest}; if the file lost or gained a value, the frames after that value are "
                "shifted, and can be ok with a wrong message"
            )
