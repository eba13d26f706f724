"""Decoding users' own LLRs: the function behind `rsbounds decode`."""

from numpy.typing import ArrayLike

from ..analysis.decoding import decode_frames, real_decoder
from ..analysis.frame_values import InputConvention
from ..catalogue.decoder_selection import DEFAULT_DECODER
from ..model.code import Code, as_code
from ..model.errors import suggesting_keywords
from ..results.frames import Decoded
from .decoder import DecoderChoice, select_decoders


@suggesting_keywords
def decode(
    code: Code | str,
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
    code : Code or str
        The Reed-Solomon code, or its name, such as 'kp4' or 'RS(255,239)'.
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
    >>> import numpy as np
    >>> llrs = np.full(21, 4.0)
    >>> llrs[[0, 4, 8]] = -0.5  # three weak errors in three symbols: one too many for BM
    >>> result = decode(Code(7, 3), llrs)
    >>> result.messages.tolist(), result.status.tolist()
    ([[0, 0, 0]], ['ok'])
    """
    code = as_code(code)
    chosen = select_decoders([decoder], multiplicity).single()
    convention = InputConvention(input, offset, flip_sign, bit_order)
    return decode_frames(real_decoder(code, chosen), convention, llrs, lists, jobs)
