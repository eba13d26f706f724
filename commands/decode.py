"""The command `rsbounds decode` decodes the received frames in a file."""

import dataclasses
import itertools
import sys
from collections.abc import Iterator
from typing import Annotated

from ..catalogue.algorithm import HasRealDecoder
from ..catalogue.decoder_selection import DEFAULT_DECODER
from ..model.errors import InputError, warn
from ..model.frame_options import INPUTS
from . import parsing
from .frames import SYMBOL_FORMATS, BitOrder, FileOptions, FrameOutput
from .options.code import CodeAndFile
from .options.declaration import choice, flag, option
from .options.decoders import DecoderOptions, offering
from .options.running import Jobs
from .progress import announcing_compilation

_PROBLEMS = {
    "failed": "failed to decode, so the output has their hard decisions",
    "doubtful": "are doubtful: noise alone would give a codeword that fits as well",
    "ambiguous": "are ambiguous: several codewords are equally likely",
}


def run(
    source: CodeAndFile,
    decoders: Annotated[
        DecoderOptions,
        offering(lambda each: issubclass(each, HasRealDecoder), DEFAULT_DECODER.name, decodes=True),
    ],
    file: FileOptions,
    output: FrameOutput,
    input: Annotated[
        str,
        choice(
            "--input", INPUTS, ("Say whether the file holds soft values or hard decisions"), "Input"
        ),
    ] = "llrs",
    offset: Annotated[
        str,
        option(
            "--offset", "Subtract this number, such as 128, from each soft value.", "VALUE", "Input"
        ),
    ] = "0",
    flip_sign: Annotated[
        bool,
        flag(
            "--flip-sign", "Read a positive soft value as the bit 1, or invert hard bits.", "Input"
        ),
    ] = False,
    bit_order: BitOrder = "msb",
    lists: Annotated[
        bool, flag("--list", "Also show every message on the decoder's list.", "Output")
    ] = False,
    jobs: Jobs = None,
) -> int:
    """Decode received frames from a file: text, .npy, .mat or a raw stream.

    By default a frame is N*m LLRs, log P(0)/P(1). The message symbols come first, and each symbol
    starts with its most significant bit.

    Example: rsbounds decode --code dvb capture.f32 --format hex
    """
    code, path = source.split()
    decoder = decoders.selection().single()
    if lists and output.format in SYMBOL_FORMATS:
        raise InputError(f"--format {output.format} cannot show --list: use --format csv or json")
    from ..analysis.decoding import decode_frames, real_decoder
    from ..analysis.diagnosis import DecodingDiagnosis
    from ..analysis.frame_values import InputConvention
    from ..formats.frames.reader import read_blocks
    from ..results.frames import Decoded

    real = real_decoder(code, decoder)  # refuse an unusable decoder before reading any frame
    convention = InputConvention(input, parsing.real("--offset", offset), flip_sign, bit_order)
    diagnosis = DecodingDiagnosis(code, decoder, convention)

    def blocks() -> Iterator[Decoded]:
        for block in read_blocks(file.source(source, input, False)):
            result = decode_frames(real, convention, block, lists, jobs)
            diagnosis.add(block, result.status)
            yield result

    with announcing_compilation():
        if output.format in SYMBOL_FORMATS:
            output.show_symbols((result.messages for result in blocks()), code.m)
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
            warn(f"{path}: {text}")
    return int(seen["ok"] < seen.total())
