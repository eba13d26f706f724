"""Load the numeric variables of a .mat file through scipy.

scipy trusts the tags of a version 5 file, so a damaged tag can crash the interpreter. The tags of
the numeric arrays are therefore checked first, and no other variable is loaded.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import Any

# From MathWorks' "MAT-File Format".
_HEADER, _MATRIX, _COMPRESSED, _COMPLEX = 128, 14, 15, 0x800
_NUMBER_TYPES, _NUMBER_CLASSES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}, range(6, 16)


def load_numeric(data: bytes) -> dict[str, Any]:
    """Return a .mat file's numeric variables by name. A damaged file may raise any exception."""
    from scipy.io import loadmat  # slow to import

    load: Any = loadmat
    is_version_4 = 0 in data[:4]
    return dict(
        load(io.BytesIO(data), variable_names=None if is_version_4 else [*_validated_names(data)])
    )


def _validated_names(data: bytes) -> Iterator[str]:
    """Yield the name of each numeric array in a .mat file, after checking its data elements."""
    order = "<" if data[_HEADER - 2 : _HEADER] == b"IM" else ">"
    for kind, body in _elements(memoryview(data)[_HEADER:], order):
        if kind == _COMPRESSED:
            ((kind, body),) = _elements(memoryview(zlib.decompress(body)), order)
        parts = _elements(body, order)
        (flags,) = struct.unpack_from(f"{order}I", next(parts)[1])
        if kind == _MATRIX and flags & 0xFF in _NUMBER_CLASSES:
            _, (_, name), *values = parts
            if len(values) != 1 + bool(flags & _COMPLEX) or {t for t, _ in values} - _NUMBER_TYPES:
                raise ValueError
            yield bytes(name).decode("latin-1")


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Yield the type and bytes of each .mat data element. A small one fits in its 8-byte tag."""
    while data:
        kind, size = struct.unpack_from(f"{order}II", data)
        kind, size, start = (kind & 0xFFFF, kind >> 16, 4) if kind >> 16 else (kind, size, 8)
        end = start + size
        if end > len(data):
            raise ValueError
        yield kind, data[start:end]
        data = data[end if kind == _COMPRESSED else end + -end % 8 :]
