"""Decoding the frames of a user with a real decoder."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..catalogue.algorithm import Algorithm, HasRealDecoder
from ..catalogue.decoders import unsupported
from ..decoder.false_decoding import check_words
from ..decoder.field import tables_of
from ..decoder.lists import DOUBTFUL, OK, STATUSES, likeliest
from ..decoder.real import RealDecoder, chunk_frames
from ..model.arrays import Floats, Ints, Symbols
from ..model.code import Code
from ..model.errors import InputError
from ..results.record import optional
from ..runtime.threads import thread_count
from .frame_values import Meaning


@dataclass(frozen=True, kw_only=True)
class DecodedFrame:
    """One row of `Decoded`.

    Attributes
    ----------
    n, k, m : int
        The code's length, dimension and symbol bits.
    frame : int
        Its number, from 0.
    status : str
        As in `Decoded`.
    message : list of int
        The K symbols.
    candidates : list of list of int, or None
        The messages of the whole list, if that was asked for.
    corrected : int
        The symbols that differ from the hard decisions.

    Examples
    --------
    >>> from rsbounds import decode
    >>> (row,) = decode(Code(7, 3), [1] * 21)
    >>> row.frame, row.status, row.message
    (0, 'ok', [0, 0, 0])
    """

    n: int
    k: int
    m: int
    frame: int
    status: str
    message: list[int]
    candidates: list[list[int]] | None = optional()
    corrected: int | None = None


@dataclass(frozen=True)
class Decoded:
    """The outcome for a batch, one frame a row. Iterating over it gives `DecodedFrame` records.

    Attributes
    ----------
    code : Code
        The code.
    codewords : ndarray
        The chosen words; the hard decisions where the list is empty. `messages` is their start.
    status : ndarray of str
        ok, doubtful (noise alone would give as good a word), ambiguous (several words are equally
        likely) or failed (the list is empty).
    lists : list of ndarray, or None
        Each frame's codewords, if they were asked for.
    corrected : ndarray of int
        The symbols that differ from the hard decisions.

    Examples
    --------
    >>> from rsbounds import decode
    >>> result = decode(Code(7, 3), [[-1] + [1] * 20])
    >>> result.messages.shape, result.corrected.tolist()
    ((1, 3), [1])
    """

    code: Code
    codewords: Symbols
    status: NDArray[np.str_]
    lists: list[Symbols] | None = None
    corrected: Ints | None = None

    @property
    def messages(self) -> Symbols:
        """The first K symbols of each row."""
        return self.codewords[:, : self.code.k]

    def __iter__(self) -> Iterator[DecodedFrame]:
        n, k, m = self.code.n, self.code.k, self.code.m
        for frame, (status, message) in enumerate(zip(self.status, self.messages, strict=True)):
            listed = None if self.lists is None else self.lists[frame][:, :k].tolist()
            yield DecodedFrame(
                n=n,
                k=k,
                m=m,
                frame=frame,
                status=str(status),
                message=message.tolist(),
                candidates=listed,
                corrected=None if self.corrected is None else int(self.corrected[frame]),
            )


def real_decoder(code: Code, decoder: Algorithm) -> RealDecoder:
    """It, or a refusal if it cannot run or would take minutes a frame."""
    if not isinstance(decoder, HasRealDecoder):
        raise unsupported(decoder, "real decoder", lambda each: issubclass(each, HasRealDecoder))
    if decoder.infinite_cost:
        raise InputError(f"{decoder.label} has infinite cost, so no real decoder: give a finite M")
    return decoder.real_decoder(code)


def decode_frames(
    real: RealDecoder, meaning: Meaning, llrs: ArrayLike, lists: bool, jobs: int | None
) -> Decoded:
    """Decode frames on `jobs` threads. `lists` keeps every listed codeword."""
    code = real.code
    frames, size = meaning.frames(code, llrs), chunk_frames(code)

    def run(start: int) -> tuple[Symbols, Ints, list[Symbols], Ints]:
        return _decode_chunk(real, meaning.llrs(code, frames[start : start + size]), lists)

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
        words, status = likeliest(tables_of(decoder.code), found, llrs)
        listed = np.split(found.words, found.starts[1:])[:-1]
    else:
        (words, status), listed = decoder.decide(llrs), []
    corrected, convincing = check_words(decoder.code, words, llrs)
    status[(status == OK) & ~convincing] = DOUBTFUL
    return words, status, listed, corrected
