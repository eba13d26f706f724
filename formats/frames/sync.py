"""Find the blocks in a stream of LLRs by their sync markers, at any bit and in either polarity.

The signs of the stream are compared with the marker and its inverse, and a match is weighed by the
probability that noise matches as well. A block is taken if that probability is below a limit, which
depends on the evidence: a marker at the start or right after a block; a marker anywhere, alone or
with the marker a block later; or a marker together with the probability that noise decodes as well
as its block. The last lets the CCSDS marker have 6 wrong bits anywhere, if BM decodes the block.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Bits, Floats
from ...model.code import Code
from ...model.errors import InputError, warn
from .framing import Framing
from .source import BLOCK_VALUES

# Each limit is the logarithm of the largest probability with which noise may pass at one bit.
_WHERE_EXPECTED = math.log(1e-3)  # a marker right after a block: 6 wrong bits of 32
_ANYWHERE = math.log(1e-6)  # a marker, or two markers a block apart: 2 wrong bits of 32
_WITH_CODEWORD = math.log(1e-9)  # a marker together with the decoding of its block


class MarkerCorrelator:
    """A correlator that compares the signs of LLRs with a sync marker and with its inverse."""

    def __init__(self, marker: Bits):
        self.signs, length = 1.0 - 2 * marker, len(marker)
        within = itertools.accumulate(math.comb(length, wrong) for wrong in range(length + 1))
        self._log_chances = np.minimum([math.log(2 * each / 2**length) for each in within], 0)
        # A marker of a few bits is never rare in noise, but must be found where it is exact.
        self.log_loosest = max(_WHERE_EXPECTED, self._log_chances[0])

    def log_chances(self, llrs: Floats) -> Floats:
        """Return, for each start, the log probability that noise matches the marker as closely."""
        if len(llrs) < len(self.signs):
            return np.empty(0)
        agreement = np.abs(np.correlate(np.sign(llrs), self.signs)).astype(int)
        return np.asarray(self._log_chances[(len(self.signs) - agreement + 1) // 2])


class _Stream:
    """A stream of LLRs that is sliced by bit position, and forgets the bits before `needed`."""

    def __init__(self, pieces: Iterator[Floats]):
        self._pieces, self._llrs = pieces, np.empty(0)
        self.needed = self.length = 0  # `length` counts the bits that have been read
        self.error: InputError | None = None

    def between(self, start: int, stop: int) -> Floats:
        """Return the LLRs from `start` up to `stop`, or fewer where the stream ends."""
        while self.length < stop and (piece := self._next_piece()) is not None:
            forgotten = max(self.needed - (self.length - len(self._llrs)), 0)
            self._llrs = np.concatenate([self._llrs[forgotten:], piece.ravel()])
            self.length += piece.size
        first = self.length - len(self._llrs)
        return self._llrs[start - first : stop - first]

    def _next_piece(self) -> Floats | None:
        try:
            return next(self._pieces, None)
        except InputError as error:  # the blocks before a bad value are still decoded
            self.error = error
            return None


@dataclass
class _Fault:
    """A fault in the spacing of sync markers: the text of its first case, and a count of cases."""

    text: str
    count: int = 0


class Synchroniser:
    """A frame synchroniser, which cuts a stream of LLRs into the blocks that follow markers.

    `log_false_decoding` gives the log probability that noise decodes as well as a block does. The
    synchroniser asks for that evidence only where a marker alone leaves doubt.
    """

    def __init__(
        self,
        code: Code,
        framing: Framing,
        pieces: Iterator[Floats],
        log_false_decoding: Callable[[Floats], float],
    ):
        self._code, self._framing, self._log_false_decoding = code, framing, log_false_decoding
        self._stream, self._correlator = _Stream(pieces), MarkerCorrelator(framing.marker(code.m))
        self._period = framing.marker_length + framing.interleave * code.bits
        # A block that is shifted by more bits than its parity has cannot decode.
        self._parity_bits = framing.interleave * code.redundancy * code.m
        self._faults: dict[str, _Fault] = {}
        self._some_block_decodes = False  # known only of the blocks that no marker follows

    def blocks(self) -> Iterator[Floats]:
        """Yield the blocks many at a time, one block a row, without markers and not inverted."""
        starts, count = self._starts(), 0
        blocks = (block for start in starts if (block := self._block_at(start)) is not None)
        while batch := list(itertools.islice(blocks, max(BLOCK_VALUES // self._period, 1))):
            count += len(batch)
            yield np.array(batch)
        if self._some_block_decodes:  # the depth is right, and the blocks lie far apart
            self._faults.pop("depth", None)
        for fault in self._faults.values():
            warn(fault.text + f" ({fault.count} such places in all)" * (fault.count > 1))
        if self._stream.error:
            raise self._stream.error
        if not count:
            raise InputError(
                f"the {self._stream.length} bits hold no sync marker {self._framing.sync} with a "
                f"whole block of {self._period - self._framing.marker_length} bits after the "
                "marker: check `sync=`, `interleave=`, `input=` and `layout=`"
            )

    def _starts(self) -> Iterator[int]:
        start = 0 if self._is_marker(0) else self._search(0)
        before = -1 if start is None else start - self._period
        if before >= 0 and self._log_chance_of_block(before) < _ANYWHERE:
            self._record(
                "start",
                f"the block at bit {before} decodes but is left out, since its marker is too "
                f"damaged to find: the output starts with the block at bit {start}",
            )
        while start is not None:
            self._stream.needed, end = start, start + self._period
            yield start
            if self._is_marker(end):
                start = end
                continue
            # A block that decodes is nearly whole, so a marker further inside that block is data.
            decodes = self._log_chance_of_block(start) < _ANYWHERE
            inside = end - self._parity_bits if decodes else start + self._framing.marker_length
            following = self._search(inside)
            self._some_block_decodes |= decodes
            self._check_spacing(start, following)
            start = following

    def _search(self, start: int) -> int | None:
        """Return the position of the first marker from `start` on, or None if there is none."""
        while len(chances := self._log_chances(start, self._period)):
            self._stream.needed = start - self._period  # keep the block before the marker
            for offset in np.flatnonzero(chances <= self._correlator.log_loosest).tolist():
                if chances[offset] <= _ANYWHERE:
                    return int(start + offset)
                if self._log_evidence(start + offset) < 0:
                    # Data that repeats in every block can imitate a pair of damaged markers.
                    near = self._log_chances(start + offset, self._period)
                    rivals = start + offset + np.flatnonzero(near <= self._correlator.log_loosest)
                    return int(min(rivals.tolist(), key=self._log_evidence))
            start += self._period
        return None

    def _log_evidence(self, start: int) -> float:
        """Return a score that is negative if a block starts here, and lower for a surer block."""
        own = float(self._log_chances(start, 1)[0])
        following = float(self._log_chances(start + self._period, 1).sum())
        paired = own + following * (following <= self._correlator.log_loosest)
        return min(paired - _ANYWHERE, paired + self._log_chance_of_block(start) - _WITH_CODEWORD)

    def _log_chances(self, start: int, count: int) -> Floats:
        stop = start + count + self._framing.marker_length - 1
        return self._correlator.log_chances(self._stream.between(start, stop))

    def _is_marker(self, start: int) -> bool:
        return bool((self._log_chances(start, 1) <= self._correlator.log_loosest).any())

    def _log_chance_of_block(self, start: int) -> float:
        block = self._block_at(start)
        return 0.0 if block is None else self._log_false_decoding(block)

    def _block_at(self, start: int) -> Floats | None:
        """Return the block after the marker at `start`, or None if the stream ends in the block."""
        llrs = self._stream.between(start, start + self._period)
        length = self._framing.marker_length
        if len(llrs) < self._period:
            return None
        inverted = np.sign(llrs[:length]) @ self._correlator.signs < 0
        return -llrs[length:] if inverted else llrs[length:]

    def _check_spacing(self, start: int, following: int | None) -> None:
        """Record a fault if the distance from one marker to the next shows that bits were lost."""
        code, here = self._code, f"the block at bit {start}"
        late = (self._stream.length if following is None else following) - start - self._period
        shifted = "and a shifted frame can be ok with a wrong message"
        if following is None:
            if late < 0:
                self._record(
                    "cut",
                    f"the stream ends {-late} bits before the end of {here}, so "
                    "that block is left out",
                )
            elif late == code.m:
                self._record(
                    "slip",
                    f"one symbol is left over after {here}: that block may "
                    f"have gained a value, {shifted}",
                )
        elif late > 0 and not late % self._period:
            self._record(
                "lost",
                f"{late // self._period} block(s) after {here} are left out, "
                "since their markers are too damaged to find",
            )
        elif late >= code.bits or not late % code.bits:
            depth = self._framing.interleave + late // code.bits
            self._record(
                "depth",
                f"{here} does not decode, and {depth} codewords fit before the "
                f"next marker: if that is the depth of interleaving, give `interleave={depth}`",
            )
        elif late < 0 or (2 * late <= self._parity_bits and not late % code.m):
            side, change = ("early", "lost") if late < 0 else ("late", "gained")
            self._record(
                "slip",
                f"the marker after {here} is {abs(late)} bit(s) {side}: that "
                f"block may have {change} values, {shifted}",
            )

    def _record(self, kind: str, text: str) -> None:
        self._faults.setdefault(kind, _Fault(text)).count += 1
