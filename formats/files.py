"""Open users' files: detect the encoding of text, and write output atomically."""

import codecs
import contextlib
import io
import os
import re
import shutil
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ..model import limits
from ..model.errors import InputError, LimitError

PathLike = str | os.PathLike[str]
_BLOCK_CHARACTERS = 2**16
_NUMBERS = re.compile(r"(?m)^([-\N{MINUS SIGN}+]?[0-9.]+[,;\s]+){2}")


@contextlib.contextmanager
def reading(path: PathLike) -> Iterator[io.BufferedReader]:
    """Open a file for reading bytes. The path `-` means standard input."""
    try:
        source = sys.stdin.fileno() if str(path) == "-" else path
        stream = open(source, "rb", closefd=source is path)  # noqa: SIM115
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {reason(error)}; check the path") from None
    with stream:
        yield stream


def encoding_of(start: bytes) -> str:
    """Return the Unicode encoding of a text file whose first bytes are `start`."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if 0 in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def is_text(start: bytes) -> bool:
    """Return whether a file whose first bytes are `start` is text, in any encoding.

    >>> is_text("-1.5 2".encode("utf-16")), is_text(bytes([0, 0, 128, 63]))
    (True, False)
    """
    text = start.decode(encoding_of(start), "replace")
    if re.search(r"[\x00-\x08\x0e-\x19\x1b-\x1f]", text):
        return False
    # Comments and headers may be in any language, but the file must be mostly ASCII or have a line
    # of numbers.
    return sum(map(str.isascii, text)) >= 0.9 * len(text) or bool(_NUMBERS.search(text))


def lines(stream: io.BufferedReader, name: PathLike) -> Iterator[tuple[int, str]]:
    """Yield (line number, line), whatever the byte-order mark, encoding or line endings.

    Undecodable letters of a legacy code page are replaced, since only digits carry meaning in these
    files. `name` is the file's name for messages.
    """
    for first, block in line_blocks(stream, name):
        yield from enumerate(block, first)


def line_blocks(stream: io.BufferedReader, name: PathLike) -> Iterator[tuple[int, list[str]]]:
    """Yield the lines of `lines` many at a time, with the number of each block's first line."""
    number = 1
    with io.TextIOWrapper(stream, encoding_of(stream.peek(4)[:4]), errors="replace") as text:
        while block := text.read(_BLOCK_CHARACTERS):
            block += text.readline(limits.LINE_CHARACTERS)
            found = block.replace("\N{MINUS SIGN}", "-").removesuffix("\n").split("\n")
            too_long = len(found[-1]) >= limits.LINE_CHARACTERS
            # Concatenated files have byte-order marks inside, and DOS ends a file with \x1a.
            yield number, [line.strip("\ufeff\x1a ") for line in found[: len(found) - too_long]]
            number += len(found)
            if too_long:
                raise LimitError(
                    f"{name}, line {number - 1}: the line is past the limit of "
                    f"{limits.LINE_CHARACTERS} characters; split it into shorter lines, such as "
                    "one frame per line"
                )


@contextlib.contextmanager
def writing(path: PathLike) -> Iterator[BinaryIO]:
    """Open a stream whose contents replace the file at `path` only once they are complete."""
    try:
        target = Path(path)
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            with open(target, "wb") as stream:
                yield stream
            return
        target = target.resolve()
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            with open(draft, "wb") as stream:
                yield stream
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {reason(error)}; choose another path") from None


def reason(error: Exception) -> str:
    """Return the operating system's description of an error, without the error number."""
    return str(getattr(error, "strerror", None) or error).lower()
