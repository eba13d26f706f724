"""Codewords for users' own messages: the function behind `rsbounds encode`."""

import numpy as np
from numpy.typing import ArrayLike

from ...decoder import encoder
from ...decoder.field import tables_of
from ...formats.frames.framing import Framing
from ...model.arrays import Symbols
from ...model.code import Code, as_code
from ...model.errors import InputError, one_of
from ...model.frame_options import FRAMING_SETTINGS, INPUTS
from ..request.docstrings import public
from .frame_values import as_symbols


@public
def encode(
    code: Code | str,
    messages: ArrayLike,
    *,
    input: str = "symbols",
    bit_order: str = "msb",
    symbol_order: str = "high",
    interleave: int = 1,
    sync: str | None = None,
    randomiser: str | None = None,
    codewords: int = 1,
) -> Symbols:
    """Encode messages systematically: each codeword is the message followed by the parity.

    Parameters
    ----------
    {code}
    messages : array_like
        The messages, each of K whole numbers below 2^m, along the last axis. With `interleave`,
        the last axis has the K·`interleave` message symbols of one block.
    input : {'symbols', 'bits'}
        The type of the values. With 'bits', a message has K·m values.
    {framing}

    Returns
    -------
    ndarray
        The codewords, in an array shaped like `messages` but with N symbols along the last axis,
        or with a whole block and its marker along that axis. With `codewords`, each row has a
        marker and all its blocks.

    Notes
    -----
    docs/codes.md gives the generator.

    Examples
    --------
    >>> encode(Code(7, 3), [1, 2, 3]).tolist()
    [1, 2, 3, 0, 0, 1, 3]
    """
    code = as_code(code)
    input = one_of("input", input, INPUTS[1:])
    lsb = FRAMING_SETTINGS["bit_order"].check(bit_order) == "lsb"
    if lsb and input != "bits":
        raise InputError("`bit_order=` is for bits: give `input='bits'` too, or leave it out")
    framing = Framing(symbol_order, interleave, sync, randomiser, codewords=codewords)
    length = framing.interleave * code.k * (code.m if input == "bits" else 1)
    unit = "message" if framing.interleave == 1 else "block"
    fix = f"give {length} {input} for each {unit}, with one {unit} in each row"
    try:
        given = np.asarray(messages)
    except ValueError:
        raise InputError(f"the messages differ in length: {fix}") from None
    if given.shape[-1:] not in ((length,), (length * framing.codewords,)):
        raise InputError(f"messages of shape {given.shape} do not suit {code}: {fix}")
    if given.dtype.kind not in ("biuf" if input == "bits" else "iuf"):
        raise InputError(f"messages of type {given.dtype} are not {input}: give whole numbers")
    values = as_symbols(given, 1 if input == "bits" else code.m)
    if input == "bits":
        values = values.reshape(-1, code.m) @ (1 << np.arange(code.m))[:: 1 if lsb else -1]
    dealt = np.array(framing.messages_of(values, code.k), np.uint16, order="C")
    blocks = framing.blocks_of(code, encoder.codewords(tables_of(code), dealt))
    blocks = framing.with_markers(code, blocks)
    if given.shape[-1] < length * framing.codewords:  # several rows share a marker
        return blocks
    return blocks.reshape(*given.shape[:-1], blocks.shape[1])
