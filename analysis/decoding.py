"""Decoding a user's received frames with a decoder of finite cost."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from ..catalogue.algorithm import Algorithm, HasRealDecoder
from ..catalogue.decoders import unsupported
from ..decoder.false_decoding import check_false_decoding
from ..decoder.field import tables_of
from ..decoder.lists import DOUBTFUL, OK, STATUSES, select_most_likely
from ..decoder.real import RealDecoder, chunk_frames
from ..model.arrays import Floats, Ints, Symbols
from ..model.code import Code
from ..model.errors import InputError
from ..results.frames import Decoded
from ..runtime.threads import thread_count
from .frame_values import InputConvention


def real_decoder(code: Code, decoder: Algorithm) -> RealDecoder:
    """Return a runnable decoder for a code; raise if none exists or a frame would take minutes."""
    if not isinstance(decoder, HasRealDecoder):
        raise unsupported(decoder, "real decoder", lambda each: issubclass(each, HasRealDecoder))
    if decoder.infinite_cost:
        raise InputError(
            f"{decoder.label} has infinite cost, so no real decoder can run: give a finite M "
            "with `multiplicity=`"
        )
    return decoder.real_decoder(code)


def decode_frames(
    real: RealDecoder, convention: InputConvention, llrs: ArrayLike, lists: bool, jobs: int | None
) -> Decoded:
    """Decode frames on `jobs` threads. If `lists` is true, also keep each frame's whole list."""
    code = real.code
    frames, size = convention.frames(code, llrs), chunk_frames(code)

    def run(start: int) -> tuple[Symbols, Ints, list[Symbols], Ints]:
        return _decode_chunk(real, convention.llrs(code, frames[start : start + size]), lists)

    starts = range(0, len(frames) or 1, size)
    threads = min(thread_count(jobs), len(starts))
    if threads == 1:
        parts = list(map(run, starts))
    else:
        with ThreadPoolExecutor(threads) as pool:
            parts = list(pool.map(run, starts))
    words, status, found, corrected = zip(*parts, strict=True)
    return Decoded(
        code,
        np.concatenate(words),
        np.array(STATUSES)[np.concatenate(status)],
        [each for part in found for each in part] if lists else None,
        np.concatenate(corrected),
    )


def _decode_chunk(
    decoder: RealDecoder, llrs: Floats, lists: bool
) -> tuple[Symbols, Ints, list[Symbols], Ints]:
    if lists:
        found = decoder.lists(llrs)
        words, status = select_most_likely(tables_of(decoder.code), found, llrs)
        listed = np.split(found.words, found.starts[1:])[:-1]
    else:
        (words, status), listed = decoder.decide(llrs), []
    corrected, convincing = check_false_decoding(decoder.code, words, llrs)
    status[(status == OK) & ~convincing] = DOUBTFUL
    return words, status, listed, corrected
