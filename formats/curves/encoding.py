"""Decode a file of measured error rates into lines of text, as a terminal would show the lines."""

import re

from ...model.errors import InputError, warn
from .. import files

# A terminal's colour codes, cursor movements, window titles and choices of character set.
_ESCAPES = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\a\x1b\n]*(\a|\x1b\\)|[()][0-B]|[=>78])")
# A simulator's progress line, which the next line for the same point overwrites.
_OVERWRITTEN = re.compile(r"(?<![^\r\n]) *([-\d.]+) *\|[^\r\n]*\r+(?= *\1 *\|)")
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
# Western text has accented letters within words, and lone signs. Other code pages give other runs.
_NOT_WESTERN = re.compile(r"[^\0-\x7f\xa0]{4}|(?<![!-~])[^\0-\x7f]{2,}(?![A-Za-z\d])|\([¡-ÿ]{2}\)")
_PLAIN = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\xa0": " ", "\u200b": "", "\u200e": "", "\u200f": ""}
)


def text_lines(content: bytes, source: str) -> list[str]:
    """Return the lines of a text file in UTF-8, UTF-16, UTF-32 or Windows-1252.

    >>> text_lines(b"\\x1b[1mM\\xf6bius\\x1b[0m\\r\\n5", "file")
    ['Möbius', '5']
    """
    encoding = files.encoding_of(content)
    if encoding == "utf-8-sig" and b"\n\0" in content:  # UTF-16 that starts with no Latin letter
        encoding = "utf-16-be" if content.index(b"\n\0") % 2 else "utf-16-le"
    text = content.decode(encoding, "surrogateescape" if encoding == "utf-8-sig" else "replace")
    text = _ESCAPES.sub("", text)
    if re.search(r"[\x00-\x06\x0e-\x19\x1c-\x1f]", text[:4096]):
        raise InputError(f"{source} is not a text file or a workbook: save the curve as CSV")
    if "\n" in text:
        text = _OVERWRITTEN.sub("", text)
    lines, garbled = [], ""
    for line in re.split(r"\r\n|\r|\n", text):
        if re.search("[\udc80-\udcff]", line):
            raw = line.encode(errors="surrogateescape")
            line = raw.decode("ascii", "surrogateescape").translate(_WINDOWS_1252)
            garbled = garbled or (line if _NOT_WESTERN.search(line) else "")
        # Concatenated files have byte-order marks inside, and DOS ends a file with \x1a.
        lines.append(line.translate(_PLAIN).strip("\ufeff\x1a "))
    if garbled:
        warn(
            f"{source} is not UTF-8, and is read as Windows-1252, which gives {garbled[:40]!r}: "
            "if the letters are wrong, save the file as UTF-8"
        )
    return lines
