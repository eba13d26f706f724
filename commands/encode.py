"""`rsbounds encode`."""

from typing import Annotated, NamedTuple

from ..model.errors import one_of
from ..model.frame_options import INPUTS
from .frames import BARE_FORMATS, BitOrder, FileOptions, FrameOutput
from .options.code import CodeAndFile
from .options.declaration import choice
from .progress import announcing_compilation


class Encoded(NamedTuple):
    """One row of the output."""

    n: int
    k: int
    m: int
    frame: int
    codeword: list[int]


def run(
    source: CodeAndFile,
    file: FileOptions,
    output: FrameOutput,
    input: Annotated[
        str, choice("--input", INPUTS[1:], "Say what the values are", "Input")
    ] = "symbols",
    bit_order: BitOrder = "msb",
) -> int:
    """Encode messages of K symbols: text in decimal or hex, .npy, .mat or a raw stream.

    Example: rsbounds encode --code dvb messages.txt --format csv
    """
    (code, path), input = source.split(), one_of("input", input, INPUTS[1:])
    from ..api.encode import encode
    from ..api.frames import read_frames

    messages = read_frames(code, path, input=input, messages=True, **vars(file))
    blocks = (encode(code, block, input=input, bit_order=bit_order) for block in messages)
    with announcing_compilation():
        if output.format in BARE_FORMATS:
            output.show_bare(blocks, code.m)
        else:
            words = enumerate(word for block in blocks for word in block.tolist())
            output.show((Encoded(code.n, code.k, code.m, *pair) for pair in words), Encoded._fields)
    return 0
