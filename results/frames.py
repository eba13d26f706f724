"""The results of decoding frames."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Ints, Symbols
from ..model.code import Code
from .record import optional


@dataclass(frozen=True, kw_only=True)
class DecodedFrame:
    """The result of decoding one frame, which is one row of `Decoded`.

    Attributes
    ----------
    n, k, m : int
        The code's length and dimension in symbols, and the bits of a symbol.
    frame : int
        The frame's number, counted from 0.
    status : str
        The status is ok, doubtful, ambiguous or failed, as `Decoded` defines them.
    message : list of int
        The K symbols of the decoded message.
    candidates : list of list of int, or None
        The messages of all the listed codewords, if the lists were requested.
    corrected : int
        The number of symbols that differ from the hard decisions.

    Examples
    --------
    >>> from rsbounds import decode
    >>> (row,) = decode(Code(7, 3), [-1] + [1] * 20)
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
    """The decoded frames, one frame a row. Iteration gives `DecodedFrame` records.

    Attributes
    ----------
    code : Code
        The code that was decoded.
    codewords : ndarray
        The chosen codeword of each frame, or the hard decisions if the frame's list is empty.
        The symbols stand in the order sent, and `messages` holds the K message symbols of each row.
    status : ndarray of str
        Each frame's status is ok, doubtful (noise alone, or a shifted or inverted block, could fit
        as well), ambiguous (several codewords are equally likely) or failed (the list is empty).
    lists : list of ndarray, or None
        The listed codewords of each frame, if the lists were requested.
    corrected : ndarray of int
        The number of symbols in each frame that differ from the hard decisions.
    hard_decisions : ndarray
        Each frame's symbols as received, with the randomiser's sequence removed.
    symbol_order, interleave, keep_doubtful : str, int, bool
        The values that `decode` was given.
    lost_blocks : int
        The number of blocks that are left out although the sync markers around show them.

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
    hard_decisions: Symbols | None = None
    symbol_order: str = "high"
    interleave: int = 1
    lost_blocks: int = 0
    keep_doubtful: bool = False

    @property
    def messages(self) -> Symbols:
        """The decoded messages: the K message symbols of each frame's output, in the order sent."""
        return self._messages_of(self.codewords)

    @property
    def payload(self) -> Symbols:
        """The message symbols in the order sent, with one block of interleaved frames a row.

        A frame that is not ok keeps its hard decisions, so that decoding does no harm. With
        `keep_doubtful`, a doubtful or ambiguous frame has its decoded message.
        """
        hard = self.codewords if self.hard_decisions is None else self.hard_decisions
        is_decoded = (self.status == "ok") | self.keep_doubtful
        kept = np.where(is_decoded[:, None], self.messages, self._messages_of(hard))
        blocks = kept.reshape(-1, self.interleave, self.code.k).swapaxes(1, 2)
        return blocks.reshape(-1, self.interleave * self.code.k)

    def _messages_of(self, words: Symbols) -> Symbols:
        return words[:, -self.code.k :] if self.symbol_order == "low" else words[:, : self.code.k]

    def __iter__(self) -> Iterator[DecodedFrame]:
        n, k, m = self.code.n, self.code.k, self.code.m
        for frame, (status, message) in enumerate(zip(self.status, self.messages, strict=True)):
            listed = None if self.lists is None else self._messages_of(self.lists[frame]).tolist()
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
