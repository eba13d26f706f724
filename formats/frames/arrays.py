"""Read frames of LLRs, bits or symbols from numpy and MATLAB arrays, one frame after another."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ...model.errors import InputError
from .matlab import load_numeric
from .source import BLOCK_VALUES, FrameSource

Shape = tuple[int, ...]


def npy_values(stream: io.BufferedReader, source: FrameSource) -> Iterator[np.ndarray]:
    """Yield a .npy file's values in frame order, streaming if they are stored in that order."""
    try:
        shape, fortran, dtype = _header(stream)
    except Exception:  # numpy's parser raises errors of many types on a damaged header
        raise InputError(f"{source.path} has a damaged .npy header: save it again") from None
    _check_type(dtype, source)
    axes, stored = _axes(shape, source), list(range(len(shape)))[:: -1 if fortran else 1]
    left = math.prod(shape) * dtype.itemsize
    try:
        if [a for a in axes if shape[a] > 1] == [a for a in stored if shape[a] > 1]:
            while left > 0 and (data := stream.read(min(left, BLOCK_VALUES * dtype.itemsize))):
                left -= len(data)
                yield np.frombuffer(data, dtype, len(data) // dtype.itemsize)
        elif stream.seekable() and str(source.path) != "-":
            yield from _in_order(np.load(source.path, mmap_mode="r").transpose(axes))
            left = 0
        else:
            whole = np.frombuffer(stream.read(), dtype).reshape(
                shape, order="F" if fortran else "C"
            )
            yield from _in_order(whole.transpose(axes))
            left = 0
    except (OSError, ValueError, OverflowError):
        left = 1
    if left:
        raise InputError(
            f"{source.path} cannot be read to its end, so it is truncated or damaged: save it again"
        )


def variable_values(data: bytes, source: FrameSource) -> Iterator[np.ndarray]:
    """Yield the values of one variable of a .mat or .npz file, whose whole content is `data`."""
    variables = _variables(data, source)
    numeric = [
        name
        for name, value in variables.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "biufc"
    ]
    fitting = [name for name in numeric if variables[name].size >= source.length] or numeric
    if source.variable is not None:
        fitting = [source.variable] if source.variable in numeric else []
    if len(fitting) != 1:
        if not numeric:
            raise InputError(
                f"{source.path} has no dense numeric array: save the frames as an ordinary array "
                "of numbers"
            )
        raise InputError(
            f"{source.path} has the arrays {', '.join(numeric)}: choose one with `variable=`"
        )
    array = variables[fitting[0]]
    _check_type(array.dtype, source)
    yield from _in_order(array.transpose(_axes(array.shape, source)))


def _variables(data: bytes, source: FrameSource) -> dict[str, Any]:
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(
            f"{source.path} is an HDF5 file, as MATLAB 7.3 writes: save it again with "
            "save('llr.mat', 'llr', '-v7')"
        )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # scipy only warns of a variable that it cannot read
            return _npz_arrays(data) if data.startswith(b"PK") else load_numeric(data)
    except Exception:  # the .mat and .npz parsers raise errors of many types
        raise InputError(
            f"{source.path} is damaged, or is not a .mat or .npz file: save it again (in MATLAB, "
            "with -v7)"
        ) from None


def _npz_arrays(data: bytes) -> dict[str, np.ndarray]:
    """Return the arrays of a .npz file by name. A pickled member is passed over, never loaded."""
    arrays = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            with archive.open(name) as member:
                if name.endswith(".npy") and not _header(member)[2].hasobject:
                    member.seek(0)
                    arrays[name.removesuffix(".npy")] = npy.read_array(member, allow_pickle=False)
    return arrays


def _header(stream: IO[bytes]) -> tuple[Shape, bool, np.dtype[Any]]:
    """Read the header of a .npy array: the shape, whether the order is Fortran's, and the type."""
    first = npy.read_magic(stream) == (1, 0)
    return (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(stream)


def _check_type(dtype: np.dtype[Any], source: FrameSource) -> None:
    if dtype.kind == "b" and source.input != "bits":
        raise InputError(f"{source.path} holds booleans: give `input='bits'`")
    if dtype.kind not in "biuf":
        raise InputError(f"{source.path} holds values of type {dtype}: save real numbers")
    if dtype.itemsize == 1:
        source.warn_of_bytes()


def _axes(shape: Shape, source: FrameSource) -> list[int]:
    """Return the order of an array's axes that puts its frames one after another."""
    single, axes = ([a for a, n in enumerate(shape) if (n == 1) == one] for one in (True, False))
    sizes, length, m = [shape[a] for a in axes], source.length, source.code.m
    if len(axes) < 2 and source.layout == "columns":
        source.warn("holds a one-dimensional array, so `layout='columns'` has no effect")
    if len(axes) < 2 or source.layout == "flat":
        return single + axes
    bits = source.input != "symbols"
    rows = math.prod(sizes[1:]) % length == 0 or math.prod(sizes) == length
    columns = math.prod(sizes[:-1]) == length
    if source.layout == "columns" and math.prod(sizes[:-1]) % length:
        raise InputError(
            f"{source.path} has shape {shape}, and its columns are not frames, because "
            f"{source.frame_size_text}: leave out `layout=`, or check the code parameters"
        )
    if source.is_stream and source.layout is None and not columns:
        return single + axes
    if rows and not columns and len(axes) == 2:
        source.warn_of_long_rows(sizes[1])
    if source.layout is None and rows and columns and math.prod(sizes[1:]) == length:
        source.warn(
            f"has shape {shape}: each row is read as a frame; if the frames are columns, give "
            "`layout='columns'`"
        )
    elif source.layout == "columns" or (source.layout is None and columns):
        axes = [axes[-1], *axes[:-1]]
        if source.layout is None and bits and sizes == [length, m]:  # a row could be a symbol
            source.warn(
                f"has shape {shape}: each column is read as a frame; if each row is one symbol's "
                "bits, give `layout='flat'`"
            )
    elif bits and len(axes) == 2 and sizes[0] == m != sizes[1] and sizes[1] % length:
        axes.reverse()  # a symbol in each column
        if sizes[1] != source.symbols:
            source.warn(f"has shape {shape}: each column is read as the {m} bits of one symbol")
    elif not (rows or (bits and sizes[-1] == m)) or min(sizes) < 0:
        advice = source.input_advice(sizes[-1]) or source.input_advice(sizes[0])
        fix = advice or "check the code parameters, or give `layout='flat'` or `layout='columns'`"
        raise InputError(f"{source.path} has shape {shape}, but {source.frame_size_text}: {fix}")
    if bits and len(axes) > 2 and [shape[a] for a in axes[-2:]] == [m, source.symbols] != [m, m]:
        axes[-2:] = axes[-1], axes[-2]
    return single + axes


def _in_order(array: np.ndarray) -> Iterator[np.ndarray]:
    for start in range(0, array.size, BLOCK_VALUES):
        yield array.flat[start : start + BLOCK_VALUES]
