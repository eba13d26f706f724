"""The records of decoded frames."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Ints, Symbols
from ..model.code import Code
from .record import optional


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
