"""Decoding a user's received frames with a decoder of finite cost."""

import dataclasses
import functools
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ...catalogue.algorithm import Algorithm, HasRealDecoder
from ...catalogue.decoder_selection import BASELINE
from ...catalogue.decoders import unsupported
from ...decoder.false_decoding import (
    check_false_decoding,
    log_chance_by_distance,
    log_false_decoding,
)
from ...decoder.field import tables_of
from ...decoder.lists import AMBIGUOUS, DOUBTFUL, FAILED, OK, STATUSES, select_most_likely
from ...decoder.real import RealDecoder, chunk_frames
from ...decoder.reliability import hard_decisions
from ...formats.frames.framing import Framing
from ...formats.frames.placement import LOG_CONVINCING, Trials
from ...formats.frames.sync import Blocks, Synchroniser
from ...model.arrays import Flags, Floats, Ints, Symbols
from ...model.code import Code
from ...model.errors import InputError, keyword, warn_of_unused
from ...model.setting import BEST
from ...results.frames import Decoded
from ...runtime.threads import thread_count
from .alignment import AlignmentCheck, has_corrected_end
from .frame_values import InputConvention

_LONGEST_IDLE = 16  # the symbols in one period of a preamble or of idle fill


def real_decoder(code: Code, decoder: Algorithm) -> RealDecoder:
    """Return a runnable decoder for a code; raise if none exists or a frame would take minutes."""
    if not isinstance(decoder, HasRealDecoder):
        raise unsupported(decoder, "real decoder", lambda each: issubclass(each, HasRealDecoder))
    if decoder.infinite_cost:
        raise InputError(
            f"{decoder.label} has infinite cost, so no real decoder can run: give a finite M "
            "with `multiplicity=`"
        )
    for name in (name for name, value in decoder.settings.items() if value == BEST):
        raise InputError(
            f"{keyword(name, BEST)} needs a channel, and decoding has none: give a number, such "
            "as the best one that bound finds"
        )
    return decoder.real_decoder(code)


@dataclass(frozen=True)
class Receiver:
    """Everything that turns received values into decoded frames.

    `erased` says, for each symbol of a frame in the order sent, whether every frame has that symbol
    erased. With `lists`, each frame's whole list is kept. `jobs` is the number of threads.

    `defers_to_bm` is for a user who names no decoder. On hard symbols, a codeword within BM's
    radius then wins: a wrong symbol may have any number of wrong bits, so the codeword that changes
    the fewest bits need not be the likeliest. On other input, BM's codeword replaces a doubtful or
    ambiguous choice, if noise is unlikely to have given BM's codeword.
    """

    decoder: RealDecoder
    convention: InputConvention
    framing: Framing
    erased: Flags
    lists: bool = False
    jobs: int | None = None
    defers_to_bm: bool = False

    @functools.cached_property
    def _bm(self) -> RealDecoder:
        return BASELINE.real_decoder(self.decoder.code)

    def blocks(self, pieces: Iterable[np.ndarray]) -> Iterator[Blocks]:
        """Yield a stream's blocks, many at a time.

        Without sync markers, each piece must have whole blocks.
        """
        code, framing = self.decoder.code, self.framing
        llrs = (self.convention.llrs(code, piece) for piece in pieces)
        if not framing.sync:
            rows = (each.reshape(-1, framing.interleave * code.bits) for each in llrs)
            return (Blocks(each, np.zeros(len(each), bool)) for each in rows)
        why = "with `sync=`, since each marker shows the polarity of its block"
        warn_of_unused({"flip_sign": self.convention.flip_sign}, why)
        return Synchroniser(code, framing, llrs, self).blocks()

    def receive(self, pieces: Iterable[np.ndarray]) -> Iterator[tuple[Floats, Decoded]]:
        """Decode a stream piece by piece, and yield blocks' LLRs with their decoded frames."""
        alignment = AlignmentCheck(self.decoder.code, self.framing)
        try:
            for blocks in self.blocks(pieces):
                result = self._decode(blocks.llrs)
                is_doubtful = np.repeat(blocks.is_doubtful, self.framing.interleave)
                result.status[is_doubtful & (result.status == "ok")] = "doubtful"
                if not self.framing.sync:
                    alignment.add(blocks.llrs, result)
                yield blocks.llrs, dataclasses.replace(result, lost_blocks=blocks.lost)
        finally:  # a marker also explains an error about the length of the frames
            alignment.warn()

    def joined(self, results: Iterable[Decoded]) -> Decoded:
        """Return the frames of a stream's pieces as one result."""
        parts = [self._decode(np.empty((0, self.decoder.code.bits))), *results]
        words = np.concatenate([part.codewords for part in parts])
        hard = np.concatenate([np.asarray(part.hard_decisions) for part in parts])
        return dataclasses.replace(
            parts[0],
            codewords=words,
            status=np.concatenate([part.status for part in parts]),
            lists=[each for part in parts for each in part.lists or []] if self.lists else None,
            corrected=np.count_nonzero(words != hard, axis=1),
            hard_decisions=hard,
            lost_blocks=sum(part.lost_blocks for part in parts),
        )

    def erase(self, frames: Floats, framing: Framing) -> Floats:
        """Return the LLRs of frames, as `framing` has arranged them, with 0 at the erasures."""
        if not self.erased.any():
            return frames
        erased = self.erased[:: -1 if framing.symbol_order == "low" else 1]
        return np.where(np.repeat(erased, self.decoder.code.m), 0.0, frames)

    def try_bm(self, blocks: Floats) -> Trials:
        """Return what BM finds in each block, for the synchroniser.

        A preamble or idle fill can be a codeword wherever it is cut, so a codeword that was sent as
        a repeating pattern counts as no evidence.
        """
        code, framing = self.decoder.code, self.framing
        llrs = self.erase(framing.frames_of(code, blocks), framing)
        words, status = self._bm.decide(llrs)
        found = (status != FAILED).reshape(len(blocks), -1)
        if not found.any():
            return Trials(np.zeros(len(blocks)), found[:, 0], found[:, 0])
        sent = framing.blocks_of(code, words).reshape(len(blocks), code.n, -1)
        periods = [each for each in range(1, min(code.n, _LONGEST_IDLE + 1)) if not code.n % each]
        repeats = [(sent[:, each:] == sent[:, :-each]).all(axis=1) for each in periods]
        is_idle = found & np.any(repeats, axis=0)
        logs = np.minimum(log_chance_by_distance(code, words, llrs), 0).reshape(found.shape)
        ends = has_corrected_end(hard_decisions(llrs, code.m)[0], words).reshape(found.shape)
        total = (logs * (found & ~is_idle)).sum(axis=1)
        return Trials(total, is_idle.any(axis=1), (ends | ~found).any(axis=1))

    def decodes(self, blocks: Floats) -> Flags:
        """Return whether each block has a frame that decodes as ok."""
        is_ok = self._decode(blocks).status == "ok"
        return np.asarray(is_ok.reshape(len(blocks), -1).any(axis=1))

    def _decode_chunk(self, llrs: Floats) -> tuple[Symbols, Ints, list[Symbols]]:
        code, listed = self.decoder.code, []
        words, status = np.empty((len(llrs), code.n), np.uint16), np.full(len(llrs), FAILED)
        bm = self._bm
        if bm_first := self.defers_to_bm and self.convention.input == "symbols":
            words, status = bm.decide(llrs)
        rest = status == FAILED
        if self.lists:
            found = self.decoder.lists(llrs)
            if bm_first:
                found = found.union(bm.lists(llrs), np.arange(len(llrs)))
            likeliest, of_likeliest = select_most_likely(tables_of(code), found, llrs)
            words[rest], status[rest] = likeliest[rest], of_likeliest[rest]
            listed = np.split(found.words, found.starts[1:])[:-1]
        else:
            words[rest], status[rest] = self.decoder.decide(llrs if rest.all() else llrs[rest])
        _, convincing = check_false_decoding(code, words, llrs)
        status[(status == OK) & ~convincing] = DOUBTFUL
        unsure = np.flatnonzero((status == DOUBTFUL) | (status == AMBIGUOUS))
        if self.defers_to_bm and len(unsure):
            by_bm, of_bm = bm.decide(llrs[unsure])
            chances = log_chance_by_distance(code, by_bm, llrs[unsure])
            wins = (of_bm == OK) & (chances <= LOG_CONVINCING)
            words[unsure[wins]], status[unsure[wins]] = by_bm[wins], OK
        return words, status, listed

    def _decode(self, blocks: Floats) -> Decoded:
        code, framing = self.decoder.code, self.framing
        frames, size = framing.frames_of(code, blocks), chunk_frames(code)

        def run(start: int) -> tuple[Symbols, Ints, list[Symbols], Symbols]:
            received = frames[start : start + size]
            hard = hard_decisions(received, code.m)[0]
            llrs = self.erase(received, framing)
            return *self._decode_chunk(llrs), hard

        starts = range(0, len(frames) or 1, size)
        threads = min(thread_count(self.jobs), len(starts))
        if threads == 1:
            parts = list(map(run, starts))
        else:
            with ThreadPoolExecutor(threads) as pool:
                parts = list(pool.map(run, starts))
        chosen, statuses, found, decisions = zip(*parts, strict=True)
        status, as_sent = np.concatenate(statuses), framing.highest_first
        hard = as_sent(np.concatenate(decisions))
        words = np.where((status == FAILED)[:, None], hard, as_sent(np.concatenate(chosen)))
        return Decoded(
            code,
            words,
            np.array(STATUSES)[status],
            [as_sent(each) for part in found for each in part] if self.lists else None,
            np.count_nonzero(words != hard, axis=1),
            hard,
            framing.symbol_order,
            framing.interleave,
        )


def log_chance_of_noise(decoder: RealDecoder, llrs: Floats) -> tuple[Symbols, Floats]:
    """Return decoded words, and bounds on the log probability that noise decodes equally well."""
    words, status = decoder.decide(llrs)
    logs, listed = np.zeros(len(llrs)), status != FAILED
    if listed.any():
        # The added 2 is a penalty for counting only the frames that decode well.
        logs[listed] = log_false_decoding(decoder.code, words[listed], llrs[listed]) + 2
    return words, np.minimum(logs, 0.0)
