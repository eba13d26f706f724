"""Find the tables of measured error rates in a workbook, JSON, text or a Python object."""

import dataclasses
import io
import json
import numbers
import re
from collections.abc import Collection, Iterable, Mapping
from typing import IO, Any

from ...model import limits
from ...model.errors import InputError, LimitError, warn
from ...results.record import columns
from .. import files
from .headings import Scale, heading
from .rows import Row, Table
from .text import find_tables
from .workbook import is_workbook, read_sheets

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

_OBJECT_FIX = (
    "give a path, a DataFrame, a dict of columns, records, or pairs such as zip(ebn0, fer)"
)


def read_tables(path: files.PathLike, wanted: Collection[str]) -> tuple[list[Table], str]:
    """Return the tables in a file, and all the text around the tables.

    `wanted` has the column names that the user asked for, which help to recognise a header.
    """
    too_large = LimitError(
        f"{path} is past the limit of {limits.CURVE_BYTES} bytes or {limits.SWEEP_POINTS} points "
        "for a curve: keep only one row per point"
    )
    with files.reading(path) as stream:
        content = stream.read(limits.CURVE_BYTES + 1)
        if is_workbook(content) and stream.seekable():  # hidden sheets may make the file larger
            stream.seek(0)
            return _workbook_tables(stream, str(path), wanted)
    if len(content) > limits.CURVE_BYTES:
        raise too_large
    if is_workbook(content):
        return _workbook_tables(io.BytesIO(content), str(path), wanted)
    lines = _text_lines(content, str(path))
    if table := _json_table("\n".join(lines).strip()):
        return [table], ""
    if len(lines) > 3 * limits.SWEEP_POINTS:
        raise too_large
    lines = _with_quoted_cells_joined(lines)
    # A double bar is one rule if the rows of numbers have it, and otherwise holds an empty heading.
    is_rule = any("||" in line and re.match(r"[\s|]*[-+.\d]", line) for line in lines)
    bars = r"\|\||[│┃║]" if is_rule else "[│┃║]"
    return find_tables([re.sub(bars, "|", line) for line in lines], str(path), wanted)


def _with_quoted_cells_joined(lines: list[str]) -> list[str]:
    """Join the lines of a quoted cell that has line breaks. Empty lines keep the line numbers."""
    lines = list(lines)
    for index, line in enumerate(lines):
        end = index
        while line.count('"') % 2 and end < min(index + 9, len(lines) - 1):
            if not re.search(r'(^|[,;\t])"([^"]|"")*$', line[-1000:]):
                break
            end += 1
            line = f"{line} {lines[end]}"
        if end > index and line.count('"') % 2 == 0 and re.search(r'"([,;\t]|$)', lines[end]):
            lines[index : end + 1] = [line, *[""] * (end - index)]
    return lines


def _workbook_tables(
    stream: IO[bytes], source: str, wanted: Collection[str]
) -> tuple[list[Table], str]:
    tables, words = [], []
    for sheet in read_sheets(stream, source):
        found, around = find_tables(sheet.lines, f"{source}, sheet {sheet.name!r}", wanted)
        words += [sheet.name, around] * bool(found)
        for table in found:
            rows = [row._replace(sheet=sheet.name) for row in table.rows]
            tables.append(table._replace(rows=rows, sheet=sheet.name))
    return tables, "\n".join(words)


def _json_table(text: str) -> Table | None:
    """Return the table in JSON records or columns, or None if the text is anything else."""
    if not text.startswith(("[", "{")):
        return None
    try:
        # Files joined by `cat`, and a record on each line, become one array.
        joined = re.sub(r"(?<=[\]}])\s*\n(?=[\[{])", ",", text)
        parts = json.loads(f"[{joined}]", parse_float=str)  # 0.100 keeps its digits
    except (ValueError, RecursionError):
        return None
    records = [each for part in parts for each in (part if isinstance(part, list) else [part])]
    if not records or not all(isinstance(each, dict) for each in records):
        return None
    lists = {name: cells for name, cells in records[0].items() if isinstance(cells, list)}
    if len(records) == 1 and len(lists) > 1:
        size = max(map(len, lists.values()))
        return as_table({name: [cell] * size for name, cell in records[0].items()} | lists, "")
    is_nested = any(isinstance(cell, list | dict) for cell in records[0].values())
    return None if is_nested and len(records) == 1 else as_table(records, "")


def _text_lines(content: bytes, source: str) -> list[str]:
    """Return the lines of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, as a terminal would.

    >>> _text_lines(b"\\x1b[1mM\\xf6bius\\x1b[0m\\r\\n5", "file")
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


def as_table(curve: Any, axis: str) -> Table:
    """Convert measured error rates in a DataFrame, dict, records or (x, FER) pairs to a table."""
    # A pandas object whose index is the x-axis.
    if hasattr(curve, "reset_index") and any(curve.index.names):
        curve = curve.reset_index()
    names = getattr(curve, "columns", None)
    if names is None:
        names = getattr(getattr(curve, "dtype", None), "names", None)
    if names is not None:
        curve = {name: curve[name] for name in names}
    if isinstance(curve, Mapping) and any(map(_is_sequence, curve.values())):
        return _from_columns(curve, axis)
    if not _is_sequence(curve):
        raise InputError(f"measured = {curve!r:.40} is not a curve: {_OBJECT_FIX}")
    rows = list(curve.items() if hasattr(curve, "items") else curve)
    if rows and all(map(dataclasses.is_dataclass, rows)):
        rows = [{name: getattr(row, name, None) for name in columns(rows)} for row in rows]
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = dict.fromkeys(name for row in rows for name in row)
        return _from_columns({name: [row.get(name) for row in rows] for name in names}, axis)
    rows = [list(row) if _is_sequence(row) else [row] for row in rows]
    return _table([axis, "fer"] if all(len(row) == 2 for row in rows) else [], rows)


def _is_sequence(value: Any) -> bool:
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes)
        and getattr(value, "ndim", 1) > 0
    )


def _from_columns(curve: Mapping[Any, Any], axis: str) -> Table:
    lists = [list(cells) for cells in curve.values() if _is_sequence(cells)]
    if len(set(map(len, lists))) > 1 or len(lists) < len(curve):
        raise InputError(
            f"the columns {', '.join(map(str, curve))} differ in length: give each column one "
            "value per point"
        )
    names = [axis, "fer"] if list(curve) == [0, 1] else list(map(_name, curve))
    return _table(names, zip(*lists, strict=True))


def _name(key: object) -> str:
    """Return a column's name. A DataFrame with two header rows names its columns by tuples."""
    return " ".join(map(str, key)).strip() if isinstance(key, tuple) else str(key)


def _table(names: list[str], rows: Iterable[Iterable[Any]]) -> Table:
    scaled = {position for position, name in enumerate(names) if heading(name).scale != Scale()}

    def text(position: int, cell: Any) -> str:
        if cell is None or (isinstance(cell, numbers.Real) and cell != cell):
            return ""
        # A float of 10 percent prints as 10.0, but its last 0 is not a measured digit.
        is_scaled_float = position in scaled and isinstance(cell, numbers.Real)
        return str(cell).removesuffix(".0") if is_scaled_float else str(cell)

    texts = ([text(*each) for each in enumerate(row)] for row in rows)
    return Table(names, [Row("row", i, row) for i, row in enumerate(texts, 1)])
