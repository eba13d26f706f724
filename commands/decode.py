"""`rsbounds decode`."""

import dataclasses
import itertools
import sys
import warnings
from collections.abc import Iterator
from typing import Annotated, Any

from ..catalogue.algorithm import HasRealDecoder
from ..catalogue.decoder_selection import DEFAULT_DECODER
from ..model.errors import InputError
from ..model.frame_options import INPUTS
from . import parsing
from .frames import BARE_FORMATS, BitOrder, FileOptions, FrameOutput
from .options.code import CodeAndFile
from .options.declaration import choice, flag, option
from .options.decoders import DecoderOptions, offering
from .options.running import Jobs
from .progress import announcing_compilation

_PROBLEMS = {
    "failed": "failed, and show hard decisions",
    "doubtful": "are doubtful, since noise alone would give as good a word",
    "ambiguous": "are ambiguous",
}


def run(
    source: CodeAndFile,
    decoders: Annotated[
        DecoderOptions,
        offering(lambda each: issubclass(each, HasRealDecoder), DEFAULT_DECODER.name, decodes=True),
    ],
    file: FileOptions,
    output: FrameOutput,
    input: Annotated[str, choice("--input", INPUTS, "Say what the values are", "Input")] = "llrs",
    offset: Annotated[
        str,
        option("--offset", "Subtract this from each soft value, such as 128.", "VALUE", "Input"),
    ] = "0",
    flip_sign: Annotated[
        bool, flag("--flip-sign", "Take a positive value for a 1, or invert hard bits.", "Input")
    ] = False,
    bit_order: BitOrder = "msb",
    lists: Annotated[
        bool, flag("--list", "Add every message on the decoder's list.", "Output")
    ] = False,
    jobs: Jobs = None,
) -> int:
    """Decode your own capture: text, .npy, .mat or a raw stream.

    A frame has N*m values of log P(0)/P(1): the message first, each symbol's top bit first.

    Example: rsbounds decode --code dvb capture.f32 --format hex
    """
    code, path = source.split()
    decoder = decoders.selection().single()
    if lists and output.format in BARE_FORMATS:
        raise InputError(f"--format {output.format} has no room for --list: use csv or json")
    from ..analysis.decoding import decode_frames, real_decoder
    from ..analysis.diagnosis import DecodingDiagnosis
    from ..analysis.frame_values import InputConvention
    from ..api.frames import read_frames

    real = real_decoder(code, decoder)  # refuse it before any frame is read
    convention = InputConvention(input, parsing.real("--offset", offset), flip_sign, bit_order)
    diagnosis = DecodingDiagnosis(code, decoder, convention)

    def blocks() -> Iterator[Any]:
        for block in read_frames(code, path, input=input, **vars(file)):
            result = decode_frames(real, convention, block, lists, jobs)
            diagnosis.add(block, result.status)
            yield result

    with announcing_compilation():
        if output.format in BARE_FORMATS:
            output.show_bare((result.messages for result in blocks()), code.m)
        else:
            rows = enumerate(itertools.chain.from_iterable(blocks()))
            names = ["n", "k", "m", "frame", "status", "message", *["candidates"] * lists]
            numbered = (dataclasses.replace(row, frame=frame) for frame, row in rows)
            output.show(numbered, [*names, "corrected"])
        seen = diagnosis.statuses
        for status, problem in _PROBLEMS.items():
            if seen[status]:
                print(f"{seen[status]} of {seen.total()} frames {problem}.", file=sys.stderr)
        for text in diagnosis.warnings():
            warnings.warn(f"{path}: {text}", stacklevel=1)
    return int(seen["ok"] < seen.total())
