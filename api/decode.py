"""Decoding users' own LLRs: the function behind `rsbounds decode`."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..analysis.decoding import decode_chunk, real_decoder
from ..analysis.frame_values import Meaning
from ..catalogue.selection import DEFAULT_DECODER
from ..decoder.lists import STATUSES
from ..decoder.real import chunk_frames
from ..model.arrays import Ints, Symbols
from ..model.code import Code, check_code
from ..results.record import optional
from ..runtime.threads import thread_count
from .decoder import DecoderChoice, decoders_from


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


def decode(
    code: Code,
    llrs: ArrayLike,
    decoder: DecoderChoice = DEFAULT_DECODER.name,
    multiplicity: float | None = None,
    *,
    lists: bool = False,
    jobs: int | None = None,
    input: str = "llrs",
    offset: float = 0.0,
    flip_sign: bool = False,
    bit_order: str = "msb",
) -> Decoded:
    """Decode your own LLRs.

    Parameters
    ----------
    code : Code
        The code.
    llrs : array_like
        One frame of N·m values of log P(0)/P(1), or many, in rows or one after another. The
        message comes first, and each symbol's top bit first.
    decoder : str, Decoder or Rule
        The decoder.
    multiplicity : float, optional
        Its M, if it is given by name and takes one.
    lists : bool
        Whether to keep every listed codeword.
    jobs : int, optional
        Threads; by default one for each core.
    input : {'llrs', 'bits', 'symbols'}
        What the values are: the last two are hard decisions, N·m or N a frame.
    offset : float
        The soft value that says nothing of its bit, such as 128; it is subtracted.
    flip_sign : bool
        Whether a positive value means 1, or hard bits are inverted.
    bit_order : {'msb', 'lsb'}
        Which bit of a symbol comes first.

    Returns
    -------
    Decoded
        Arrays with a row for each frame.

    Notes
    -----
    BGMD is [JN, Algorithm 1]; docs/decoder.md defines the others.

    Examples
    --------
    >>> llrs = np.full(21, 4.0)
    >>> llrs[[0, 4, 8]] = -0.5  # three weak errors in three symbols: one too many for BM
    >>> result = decode(Code(7, 3), llrs)
    >>> result.messages.tolist(), result.status.tolist()
    ([[0, 0, 0]], ['ok'])
    """
    check_code(code)
    (chosen,) = decoders_from([decoder], multiplicity)
    real = real_decoder(code, chosen)
    meaning = Meaning(input, offset, flip_sign, bit_order)
    frames, size = meaning.frames(code, llrs), chunk_frames(code)

    def run(start: int) -> tuple[Symbols, Ints, list[Symbols], Ints]:
        return decode_chunk(real, meaning.llrs(code, frames[start : start + size]), lists)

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
