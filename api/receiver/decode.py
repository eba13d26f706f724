"""Decoding users' own LLRs: the function behind `rsbounds decode`."""

import dataclasses
from collections.abc import Iterable, Iterator

from numpy.typing import ArrayLike

from ...formats.frames.framing import Framing
from ...model.code import Code, as_code
from ...model.errors import suggesting_keywords
from ...results.frames import Decoded
from ..request.decoder import DecoderChoice, select_decoders
from .decoding import Receiver, real_decoder
from .frame_values import InputConvention, erased_positions


@suggesting_keywords
def decode(
    code: Code | str,
    llrs: ArrayLike | Iterator[ArrayLike],
    decoder: DecoderChoice | None = None,
    multiplicity: float | None = None,
    *,
    lists: bool = False,
    jobs: int | None = None,
    input: str = "llrs",
    offset: float = 0.0,
    flip_sign: bool = False,
    bit_order: str = "msb",
    erasures: Iterable[int] | None = None,
    symbol_order: str = "high",
    interleave: int = 1,
    sync: str | None = None,
    randomiser: str | None = None,
    codewords: int = 1,
    keep_doubtful: bool = False,
) -> Decoded:
    """Decode your own LLRs.

    Parameters
    ----------
    code : Code or str
        The Reed-Solomon code, or its name, such as 'kp4' or 'RS(255,239)'.
    llrs : array_like
        The values of log P(0)/P(1), N·m for each frame. Several frames may be given as rows or one
        after another. In a frame the message comes first, and in a symbol the most significant bit
        comes first. The iterator that `read_frames` returns is taken too. The masked values of a
        numpy masked array are erased.
    decoder : str, Decoder or Rule, optional
        The decoder to run. The default is BGMD, but on hard symbols a codeword within BM's radius
        wins, and BGMD takes the other frames.
    multiplicity : float, optional
        The multiplicity M, if the decoder is given by name and takes a multiplicity.
    lists : bool
        If true, keep every listed codeword.
    jobs : int, optional
        The number of threads. The default is one thread for each core.
    input : {'llrs', 'bits', 'symbols'}
        The type of the values. Bits and symbols are hard decisions, and a frame has N·m bits or N
        symbols. Among hard decisions, -1 marks an erasure.
    offset : float
        The soft value that favours neither 0 nor 1, such as 128. The offset is subtracted from
        every value.
    flip_sign : bool
        If true, a positive value means 1, and hard bits are inverted.
    bit_order : {'msb', 'lsb'}
        The order of a symbol's bits: most significant or least significant first.
    erasures : sequence of int, optional
        The positions of the symbols that are erased in every frame, counted from 0 in the order
        sent.
    symbol_order : {'high', 'low'}
        The power whose coefficient comes first in a codeword and in its message. With 'low', the
        parity comes before the message.
    interleave : int
        The number of codewords in a block. The symbols of a block go to its codewords in turn.
    sync : str, optional
        The marker before each block: 'ccsds', or hex digits, with x for four bits of any value,
        such as a header's. The values are then one stream, in which a block may start at any bit,
        and may be inverted.
    randomiser : {'ccsds', 'ccsds-long', 'none'}, optional
        The pseudo-random sequence that is added to each block, after the block's marker. Frames
        can be ok and wrong if 'ccsds' is wrongly given, or wrongly omitted.
    codewords : int
        The number of blocks that follow each sync marker, one after another.
    keep_doubtful : bool
        If true, the result's `payload` has the decoded message of a doubtful or ambiguous frame,
        and not that frame's hard decisions. Check such a message with your own CRC.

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
    chosen = select_decoders(None if decoder is None else [decoder], multiplicity).single()
    convention = InputConvention(input, offset, flip_sign)
    framing = Framing(symbol_order, interleave, sync, randomiser, bit_order, codewords)
    erased = erased_positions(code, erasures)
    real = real_decoder(code, chosen)
    receiver = Receiver(real, convention, framing, erased, lists, jobs, decoder is None)
    result = receiver.decode_arrays(llrs if isinstance(llrs, Iterator) else [llrs])
    return dataclasses.replace(result, keep_doubtful=keep_doubtful)
