"""The command `rsbounds encode` encodes the messages in a file."""

import dataclasses
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, NamedTuple

from ..model.errors import one_of
from ..model.frame_options import FRAME_SETTINGS, INPUTS
from .frames import SYMBOL_FORMATS, FileTexts, FrameOutput, FramingTexts, frame_source
from .options.code import CodeAndFile
from .options.declaration import choice, parsed
from .progress import announcing_compilation

if TYPE_CHECKING:
    from ..model.arrays import Floats


class Encoded(NamedTuple):
    """This record holds one codeword, or one block with its marker, as a row of the output."""

    n: int
    k: int
    m: int
    frame: int
    codeword: list[int]


def run(
    source: CodeAndFile,
    file: FileTexts,
    framing: FramingTexts,
    output: FrameOutput,
    input: Annotated[
        str, choice("--input", INPUTS[1:], "Say what the file's values are", "Input")
    ] = "symbols",
) -> int:
    """Encode messages of K symbols from a file: decimal or hex text, .npy, .mat or a raw stream.

    Example: rsbounds encode --code dvb messages.txt --format csv
    """
    (code, path), input = source.split(), one_of("input", input, INPUTS[1:])
    from .. import encode
    from ..formats.frames.framing import Framing
    from ..formats.frames.reader import read_blocks

    keywords = parsed(FRAME_SETTINGS, framing)
    given, arrangement = parsed(FRAME_SETTINGS, file) | {"input": input}, Framing(**keywords)
    described = frame_source(path, code, source, given, arrangement)
    messages = read_blocks(dataclasses.replace(described, messages=True))
    blocks = (
        encode(code, rows, input=input, **keywords)
        for rows in _in_multiples(messages, arrangement.codewords)
    )
    with announcing_compilation(), output.redirected(path):
        if output.format in SYMBOL_FORMATS:
            output.show_symbols(blocks, code.m)
        else:
            numbered = enumerate(codeword for block in blocks for codeword in block.tolist())
            rows = (Encoded(code.n, code.k, code.m, *pair) for pair in numbered)
            meaning = "A row is one codeword, or one block with any marker, in the order sent."
            output.show_frames(rows, Encoded._fields, meaning)
    return 0


def _in_multiples(arrays: Iterator["Floats"], count: int) -> Iterator["Floats"]:
    """Yield the rows of arrays a multiple of `count` at a time, and lastly any rows left over."""
    import numpy as np

    held: list[Floats] = []
    for array in arrays:
        rows = np.vstack([*held, array])
        whole = len(rows) - len(rows) % count
        held = [rows[whole:]] if whole < len(rows) else []
        yield rows[:whole]
    yield from held
