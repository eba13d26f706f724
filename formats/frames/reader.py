"""Detect the format of a file of frames, and read the frames."""

import dataclasses
import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.frame_options import ENDINGS, TYPES
from .. import files
from . import arrays
from .lines import text_values
from .source import BLOCK_VALUES, FrameSource

_COMPLEX = (".cf32", ".fc32", ".cfile", ".cs16", ".cs8", ".cu8", ".iq")


def read_blocks(source: FrameSource) -> Iterator[Floats]:
    """Yield the frames of a file in blocks, with one frame per row."""
    with files.reading(source.path) as stream:
        start, ending = stream.peek(4096)[:4096], Path(source.path).suffix.lower()
        if start.startswith(npy.MAGIC_PREFIX):
            _refuse_options(source, "a .npy array", "type", "radix", "variable")
            pieces = arrays.npy_values(stream, source)
        elif start.startswith((b"MATLAB ", b"PK\3\4", b"\x89HDF")) or (
            ending == ".mat" and not files.is_text(start)  # version 4 has no magic bytes
        ):
            _refuse_options(source, "a .mat or .npz file", "type", "radix")
            pieces = arrays.variable_values(stream.read(), source)
        elif (
            source.type
            or not files.is_text(start)
            or (ending in ENDINGS and _has_few_digits(start))
        ):
            source = dataclasses.replace(source, type=source.type or _type_of(source, ending))
            _refuse_options(source, "a raw stream", "radix", "variable")
            pieces = _raw_values(stream, source)
        else:
            _refuse_options(source, "text", "variable")
            pieces = text_values(files.line_blocks(stream, source.path), source)
        yield from source.frame_blocks(pieces)


def _has_few_digits(start: bytes) -> bool:
    """Return whether the bytes have too few digits, spaces and line ends to be numbers in text.

    A raw stream of small integers can consist of printable characters, and so look like text.
    """
    return 3 * sum(map(start.count, b"0123456789.- \n")) < 2 * len(start) - 2 * start.count(0)


def _refuse_options(source: FrameSource, kind: str, *options: str) -> None:
    for name in options:
        if getattr(source, name) is not None:
            raise InputError(f"{source.path} is {kind}, so `{name}=` does not apply: leave it out")


def _type_of(source: FrameSource, ending: str) -> str:
    if ending in _COMPLEX:
        raise InputError(f"{source.path} holds complex samples: demodulate them to soft bits first")
    if ending not in ENDINGS:
        raise InputError(
            f"{source.path} is binary, but not a .npy or .mat file: if it is a raw stream, give "
            f"`type=` with one of {', '.join(TYPES)}"
        )
    return ENDINGS[ending]


def _raw_values(stream: io.BufferedReader, source: FrameSource) -> Iterator[np.ndarray]:
    if source.layout == "columns":
        raise InputError(
            f"{source.path} is a raw stream, which has no columns: leave out `layout=`"
        )
    dtype = np.dtype(source.type).newbyteorder("<")
    if dtype.itemsize == 1:
        source.warn_of_bytes()
    start = stream.peek(4096)[:4096]
    if dtype.itemsize == 1 and len(start) > 64 and any(start[::2]) and not any(start[1::2]):
        source.warn("has a 0 in every second byte; for values of two bytes give `type='uint16'`")
    for data in iter(lambda: stream.read(BLOCK_VALUES), b""):
        yield np.frombuffer(data, dtype, len(data) // dtype.itemsize)
        if len(data) % dtype.itemsize:
            source.warn(
                f"ends in the middle of a value: {len(data) % dtype.itemsize} byte(s) are left over"
            )
