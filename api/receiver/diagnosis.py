"""Diagnose why frames do not decode, from statistics of the stream and its first bad blocks."""

import collections
import math
from collections.abc import Iterable, Iterator

import numpy as np

from ...catalogue.algorithm import Algorithm
from ...catalogue.decoder_selection import DecoderSelection
from ...decoder.false_decoding import log_chance_by_distance
from ...formats.frames.framing import Framing
from ...model.arrays import Floats
from ...model.code import STANDARDS, Code
from ...model.frame_options import ERASED
from ...results.frames import Decoded
from .fitting_options import CCSDS_DEPTHS, fitting_options
from .frame_values import InputConvention, erased_positions
from .receiver import Receiver, real_decoder

BARELY_CHECKED = math.log(0.01)  # noise fits the parity that the erasures leave at least so often


class DecodingDiagnosis:
    """Statistics of the frames given to `decode`, and warnings of a likely wrong input format."""

    def __init__(self, receiver: Receiver, decoder: Algorithm):
        self.receiver, self.decoder = receiver, decoder
        self.statuses: collections.Counter[str] = collections.Counter()
        self.lost_blocks = 0
        self.barely_checked = 0  # the ok frames whose erasures leave almost no parity as a check
        self._least, self._most = math.inf, -math.inf
        self._first: list[Floats] = []  # the LLRs of the first few blocks
        self._bad: list[Floats] = []  # and of the first few blocks with a failed or doubtful frame

    @staticmethod
    def of(
        code: Code,
        decoders: DecoderSelection,
        convention: InputConvention,
        framing: Framing,
        erasures: Iterable[int] | None = None,
        lists: bool = False,
        jobs: int | None = None,
    ) -> "DecodingDiagnosis":
        """Return a receiver with its diagnosis. An unusable decoder is refused here."""
        decoder, erased = decoders.single(), erased_positions(code, erasures)
        real, is_default = real_decoder(code, decoder), not decoders.requested
        receiver = Receiver(real, convention, framing, erased, lists, jobs, is_default)
        return DecodingDiagnosis(receiver, decoder)

    def receive(self, pieces: Iterable[np.ndarray]) -> Iterator[tuple[Floats, Decoded]]:
        """Decode a stream with the receiver, and collect the statistics on the way."""
        code, depth = self.receiver.decoder.code, self.receiver.framing.interleave
        # With few parity bits, one decoded frame is weak evidence, so keep more frames.
        wanted = math.ceil((3 if code.redundancy * code.m >= 64 else 12) / depth)
        for blocks, result in self.receiver.receive(map(self._note_range, pieces)):
            self.statuses.update(result.status.tolist())
            self.lost_blocks += result.lost_blocks
            bad = np.isin(result.status, ("failed", "doubtful")).reshape(-1, depth).any(axis=1)
            self._bad += list(blocks[np.flatnonzero(bad)[: wanted - len(self._bad)]])
            self._first += list(blocks[: max(CCSDS_DEPTHS) - len(self._first)].copy())
            self.barely_checked += self._count_barely_checked(blocks, result)
            yield blocks, result

    def _note_range(self, values: np.ndarray) -> np.ndarray:
        if values.size:
            least, most = float(values.min()), float(values.max())
            self._least, self._most = min(self._least, least), max(self._most, most)
        return values

    def _count_barely_checked(self, blocks: Floats, result: Decoded) -> int:
        receiver, framing, code = self.receiver, self.receiver.framing, result.code
        hard_with_marks = receiver.convention.input != "llrs" and self._least == ERASED
        if not (receiver.erased.any() or hard_with_marks):
            return 0
        llrs = receiver.erase(framing.frames_of(code, blocks), framing)
        chances = log_chance_by_distance(code, framing.highest_first(result.codewords), llrs)
        return int(np.sum((chances > BARELY_CHECKED) & (result.status == "ok") & ~llrs.all(axis=1)))

    def warnings(self) -> Iterator[str]:
        """Yield the reasons to doubt the frames so far, and the options that might decode them."""
        code, framing, ccsds = self.receiver.decoder.code, self.receiver.framing, STANDARDS["ccsds"]
        if self.barely_checked:
            yield (
                f"{self.barely_checked} of {self.statuses.total()} frames are ok, but their "
                "erasures leave too little parity, or none, to check the message"
            )
        is_ccsds = framing.sync and (code.n, code.step) == (ccsds.n, ccsds.step)
        if is_ccsds and framing.randomiser is None and self.statuses["ok"]:
            yield (
                "the frames are taken as not randomised, which decoding cannot check: give "
                "`randomiser='ccsds'` or `randomiser='none'`"
            )
        yield from self.hints()

    def hints(self) -> Iterator[str]:
        """Yield suggestions of input options under which the frames might decode."""
        least, most, convention = self._least, self._most, self.receiver.convention
        offset, mostly_ok = convention.offset, 2 * self.statuses["ok"] > self.statuses.total()
        if least > most:  # no value has been read
            return
        is_finite = math.isfinite(most - least)  # no unsigned value is infinite
        if convention.input == "llrs" and is_finite and not least < offset < most:
            fix = (
                f"for soft values give their midpoint, such as `offset={(least + most) / 2:g}`, "
                "and `flip_sign=True` if a large value means 1"
            )
            if (least, most) == (0, 1):
                fix = f"for hard bits give `input='bits'`; {fix}"
            elif least >= 0 and most.is_integer() and most < 2**self.receiver.decoder.code.m:
                fix = f"for hard symbols give `input='symbols'`; {fix}"
            side = "negative" if least >= offset else "positive"
            after = " after the offset" if offset else ""
            yield f"no value is {side}{after}, so the signs cannot tell 0 from 1; {fix}"
        elif self._bad and convention.input == "symbols" and most == 1:
            yield "no symbol is above 1; for bits give `input='bits'`"
        elif self._bad and (
            readings := fitting_options(
                self.receiver, self.decoder, np.array(self._bad), np.array(self._first), mostly_ok
            )
        ):
            choice = "; each reading gives other messages" * (len(readings) > 1)
            yield f"the frames that are not ok would decode {', or else '.join(readings)}{choice}"
        elif convention.input == "bits" and least == ERASED and not self.statuses["ok"]:
            yield "among bits, -1 marks an erasure; for values of +1 and -1 give `input='llrs'`"
