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
        The values of log P(0)/P(1), N·m for each frame. Several frames may be given as rows or one
        after another. In a frame the message comes first, and in a symbol the most significant bit
        comes first.
    decoder : str, Decoder or Rule
        The decoder to run.
    multiplicity : float, optional
        The multiplicity M, if the decoder is given by name and takes a multiplicity.
    lists : bool
        If true, keep every listed codeword.
    jobs : int, optional
        The number of threads. The default is one thread for each core.
    input : {'llrs', 'bits', 'symbols'}
        The type of the values. Bits and symbols are hard decisions, and a frame has N·m bits or N
        symbols.
    offset : float
        The soft value that favours neither 0 nor 1, such as 128. The offset is subtracted from
        every value.
    flip_sign : bool
        If true, a positive value means 1, and hard bits are inverted.
    bit_order : {'msb', 'lsb'}
        The order of a symbol's bits: most significant or least significant first.

    Returns
    -------
    Decoded
        The result holds arrays with one row for each frame.

    Notes
    -----
    BGMD is [JN, Algorithm 1]; docs/decoder.md defines the other decoders.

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
