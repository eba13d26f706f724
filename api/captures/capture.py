"""The public function `measure_capture`, which finds the channel that received LLRs show."""

import os
from collections.abc import Iterator

from numpy.typing import ArrayLike

from ...formats.files import PathLike
from ...model.code import Code, as_code
from ...model.errors import InputError
from ...results.capture import Capture, Sent
from ..request.docstrings import public

Llrs = PathLike | ArrayLike | Iterator[ArrayLike]


@public
def measure_capture(
    code: Code | str,
    llrs: Llrs,
    sent: Sent = None,
    *,
    input: str = "llrs",
    offset: float = 0.0,
    flip_sign: bool = False,
    bit_order: str = "msb",
    symbol_order: str = "high",
    interleave: int = 1,
    sync: str | None = None,
    randomiser: str | None = None,
    codewords: int = 1,
) -> Capture:
    """Count the wrong and the right bits of received LLRs, and test that they are independent.

    Parameters
    ----------
    code : Code or str
        The code of the captured frames. Unless frames are decoded, only N and m matter.
    llrs : array_like, path, or the iterator of `read_frames`
        The received values, as `decode` takes them.
    sent : {'zeros', 'decoded'}, path or array_like, optional
        The sent bits: all zeros, those that decoding the frames gives, or the codewords' bits or
        symbols. By default they are taken as zeros, with a warning.
    {values}
    {framing}

    Returns
    -------
    Capture
        The statistics, which `bound` and `choose` take as `capture=`, and which `plot` draws.

    Examples
    --------
    >>> import numpy as np
    >>> llrs = np.random.default_rng(0).normal(-1, 0.5, 200_000)
    >>> capture = measure_capture("RS(31,25)", llrs, "zeros", flip_sign=True)
    >>> round(capture.true_llr_factor)  # the true LLR is 2r/σ²
    8
    """
    from ...formats.frames.framing import Framing
    from ...formats.frames.reader import read_blocks
    from ...formats.frames.source import FrameSource
    from ..receiver.frame_values import InputConvention
    from .signs import has_frames, measure

    code, convention = as_code(code), InputConvention(input, offset, flip_sign)
    framing = Framing(symbol_order, interleave, sync, randomiser, bit_order, codewords)
    unframed = not has_frames(framing, sent)
    if isinstance(llrs, str | os.PathLike):
        llrs = read_blocks(FrameSource(llrs, code, input, framing=framing, unframed=unframed))
    arrays = llrs if isinstance(llrs, Iterator) else [llrs]
    pieces = convention.pieces(code, framing, arrays, unframed)
    return measure(code, pieces, sent, convention, framing)


def as_capture(code: Code, capture: Capture | Llrs | None, sent: Sent) -> Capture | None:
    """Return the statistics that the arguments `capture` and `sent` stand for, if any."""
    if capture is None:
        if sent is not None:
            raise InputError("`sent=` is for a capture: give `capture=` too")
        return None
    if not isinstance(capture, Capture):
        return measure_capture(code, capture, sent)
    if sent is not None:
        raise InputError("this capture has been measured already: leave out `sent=`")
    return capture
