"""Warn where the distance between a stream's blocks shows that bits or whole blocks are lost."""

from dataclasses import dataclass

from ...model.code import Code
from ...model.errors import warn
from .framing import Framing

_SHIFTED = "and a shifted frame may be called ok although its message is wrong"
_SLIP_SYMBOLS = 2  # a receiver's clock may slip by this much while a marker is lost


@dataclass
class _Fault:
    """A fault in the spacing of sync markers: the text of its first case, and a count of cases."""

    text: str
    count: int = 0


class SpacingCheck:
    """The faults in the spacing of a stream's blocks. A block's position is that of its marker."""

    def __init__(self, code: Code, framing: Framing):
        self._code, self._framing, self._period = code, framing, framing.period(code)
        self._faults: dict[str, _Fault] = {}
        self._previous: int | None = None
        self._is_steady = False  # the previous block came straight after another block
        self._some_block_decodes = False
        self.lost_blocks = 0

    def add(self, start: int, decodes: bool, repeats: int) -> None:
        """Add the next markers, a period apart. `decodes` says that BM decodes their blocks."""
        self._some_block_decodes |= decodes
        late = None if self._previous is None else start - self._previous - self._period
        if late:
            self._check_gap(f"the block at bit {self._previous}", late)
        self._is_steady = late == 0 or repeats > 1
        self._previous = start + (repeats - 1) * self._period

    def _check_gap(self, here: str, late: int) -> None:
        code, depth = self._code, self._framing.interleave
        slots = round(late / self._period)
        if slots > 0 and abs(late - slots * self._period) <= (
            _SLIP_SYMBOLS * code.m * self._is_steady
        ):
            lost = slots * self._framing.codewords
            self.lost_blocks += lost
            self._record(
                "lost",
                f"after {here}, {lost} block(s) are lost: no marker is found, and no frame decodes",
            )
        elif late >= code.bits or not late % code.bits:
            depth += late // code.bits // self._framing.codewords
            self._record(
                "depth",
                f"{here} does not decode, and {depth} codewords fit before the "
                f"next marker: if that is the depth of interleaving, give `interleave={depth}`",
            )
        elif late < 0 or (2 * late <= depth * code.redundancy * code.m and not late % code.m):
            header = "; if a header follows each marker, add an x to `sync=` for each four bits"
            side, change = ("early", "lost") if late < 0 else ("late", "gained")
            self._record(
                "slip",
                f"the marker after {here} is {abs(late)} bit(s) {side}: that "
                f"block may have {change} values, {_SHIFTED}{header * (late > 0)}",
            )

    def add_unmarked(self, start: int) -> None:
        """Record a block that decodes and starts at this bit, but has no marker of its own."""
        self.lost_blocks += 1
        self._record(
            "unmarked",
            f"a block at about bit {start} decodes, but has no marker and is left out: if several "
            "blocks follow each marker, give their number with `codewords=`",
        )

    def add_beyond_reach(self, start: int) -> None:
        """Record that the blocks before this bit may decode, but are no longer buffered."""
        self.lost_blocks += 1
        self._record(
            "reach",
            f"blocks before bit {start} may have been missed, since too many markers in a row are "
            "damaged: check `sync=`",
        )

    def add_truncated(self, start: int, bits: int, length: int) -> None:
        """Record a block of `bits` bits from `start` on, which ends after the stream's `length`."""
        self._record(
            "cut",
            f"the stream ends {start + bits - length} bits before the end of the block that "
            f"starts at bit {start}, so that block is left out",
        )

    def warn(self, length: int) -> None:
        """Warn once of each kind of fault, in a stream that has ended after `length` bits."""
        if self._previous is not None and length - self._previous - self._period == self._code.m:
            self._record(
                "slip",
                f"one symbol is left over after the block at bit {self._previous}: that block may "
                f"have gained a value, {_SHIFTED}",
            )
        if self._some_block_decodes:  # the depth is right, and the blocks lie far apart
            self._faults.pop("depth", None)
        for fault in self._faults.values():
            warn(fault.text + f" ({fault.count} occurrences in all)" * (fault.count > 1))

    def _record(self, kind: str, text: str) -> None:
        self._faults.setdefault(kind, _Fault(text)).count += 1
