"""How codewords are arranged in a stream: their order, interleaving, randomiser and sync marker.

A block is `interleave` codewords whose symbols are sent in turn. The randomiser's sequence is added
to each block, and the sync marker stands before the block, as in CCSDS 131.0-B. With `codewords`,
that many blocks follow each marker.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Bits, Flags, Floats, Symbols
from ...model.code import Code
from ...model.errors import InputError
from ...model.frame_options import check_frame_settings

# Each randomiser's first bits, and the delays of the earlier bits whose sum is the next bit.
_SHIFT_REGISTERS = {
    "ccsds": ("11111111", (1, 3, 5, 8)),  # x^8 + x^7 + x^5 + x^3 + 1
    "ccsds-long": ("00011100011100011", (3, 17)),  # x^17 + x^14 + 1
}


@dataclass(frozen=True)
class Framing:
    """The arrangement of codewords in a stream. The fields are the keywords of `decode`."""

    symbol_order: str = "high"
    interleave: int = 1
    sync: str | None = None  # the marker's hex digits, with x for four bits of any value
    randomiser: str | None = None
    bit_order: str = "msb"
    codewords: int = 1

    def __post_init__(self) -> None:
        check_frame_settings(self)
        if self.codewords > 1 and not self.sync:
            raise InputError(
                f"`codewords={self.codewords}` counts the blocks after each sync marker: give "
                "`sync=` too, or leave out `codewords=`"
            )

    @property
    def marker_length(self) -> int:
        """The number of bits in the sync marker, or 0 without a marker."""
        return 4 * len(self.sync or "")

    @property
    def sequence(self) -> str | None:
        """The name of the randomiser's sequence, or None if no sequence is added."""
        return None if self.randomiser == "none" else self.randomiser

    def period(self, code: Code) -> int:
        """Return the number of bits from one sync marker to the next, in a steady stream."""
        return self.marker_length + self.codewords * self.interleave * code.bits

    def marker_signs(self, m: int) -> Floats:
        """Return the signs of the marker's LLRs in the order sent, among symbols of m bits.

        A bit that may have any value has the sign 0.
        """
        digits = ("xxxx" if each == "x" else f"{int(each, 16):04b}" for each in self.sync or "")
        signs = np.array([{"0": 1.0, "1": -1.0, "x": 0.0}[bit] for bit in "".join(digits)])
        return signs if self.bit_order == "msb" else self._by_symbol(signs, m)[:, ::-1].ravel()

    def _by_symbol(self, marker: Floats, m: int) -> Floats:
        if len(marker) % m:
            raise InputError(
                f"the sync marker {self.sync} has {len(marker)} bits, which are not whole symbols "
                f"of {m} bits: give a marker of whole symbols"
            )
        return marker.reshape(-1, m)

    def highest_first(self, words: Symbols) -> Symbols:
        """Convert words between the order sent and the order with the highest power first."""
        return words[:, ::-1] if self.symbol_order == "low" else words

    def messages_of(self, symbols: Symbols, k: int) -> Symbols:
        """Deal rows of K·`interleave` symbols to messages, each with its highest power first."""
        dealt = symbols.reshape(-1, k, self.interleave).swapaxes(1, 2).reshape(-1, k)
        return self.highest_first(dealt)

    def blocks_of(self, code: Code, words: Symbols) -> Symbols:
        """Return the blocks that carry these codewords, one block a row, without markers."""
        in_turn = self.highest_first(words).reshape(-1, self.interleave, code.n).swapaxes(1, 2)
        blocks: Symbols = in_turn.reshape(-1, self.interleave * code.n)
        if self.sequence:
            sequence = _sequence(self.sequence, self.interleave * code.bits)
            blocks = blocks ^ _packed(sequence.reshape(-1, code.m))
        return blocks

    def with_markers(self, code: Code, blocks: Symbols) -> Symbols:
        """Return a row for each sync marker: the marker's symbols, and the blocks that follow."""
        if "x" in (self.sync or ""):
            raise InputError(
                f"the sync marker {self.sync} has x for unknown bits, which cannot be sent: give "
                "the header's hex digits in place of each x"
            )
        if left := len(blocks) % self.codewords:
            raise InputError(
                f"the last sync marker would have {left} of its {self.codewords} blocks: add "
                "messages to fill the other blocks"
            )
        marker = _packed(self._by_symbol(self.marker_signs(code.m), code.m) < 0)
        rows = blocks.reshape(-1, self.codewords * blocks.shape[1])
        return np.hstack([np.tile(marker, (len(rows), 1)), rows])

    def frames_of(self, code: Code, blocks: Floats) -> Floats:
        """Return the frames in the LLRs of blocks without markers, one frame a row.

        A frame has its highest power first, and each symbol has its top bit first.
        """
        llrs = blocks.reshape(-1, code.n, self.interleave, code.m)
        if self.bit_order == "lsb":
            llrs = llrs[..., ::-1]
        if self.sequence:
            sequence = _sequence(self.sequence, self.interleave * code.bits)
            llrs = llrs * (1.0 - 2 * sequence.reshape(llrs.shape[1:]))
        if self.symbol_order == "low":
            llrs = llrs[:, ::-1]
        # numba would compile the kernels again for any other memory layout.
        return np.require(llrs.swapaxes(1, 2).reshape(-1, code.bits), float, ["C", "W", "A"])


def _packed(bits: Bits | Flags) -> Symbols:
    """Return the symbols whose bits, top bit first, are the rows of `bits`."""
    return (bits @ (1 << np.arange(bits.shape[1])[::-1])).astype(np.uint16)


@functools.lru_cache(maxsize=8)
def _sequence(randomiser: str, length: int) -> Bits:
    """Return the first bits of a randomiser's sequence.

    >>> [np.packbits(_sequence(name, 40)).tobytes().hex(" ") for name in _SHIFT_REGISTERS]
    ['ff 48 0e c0 9a', '1c 71 b9 1b a9']
    """
    start, delays = _SHIFT_REGISTERS[randomiser]
    bits = [int(bit) for bit in start]
    while len(bits) < min(length, 2 ** len(start) - 1):
        bits.append(sum(bits[-delay] for delay in delays) % 2)
    return np.resize(np.array(bits, np.uint8), length)
