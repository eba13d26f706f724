"""Read the sheets of an Excel workbook as lines of cells, which the reader of text then takes."""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import IO, NamedTuple
from xml.etree import ElementTree

from ...model import limits
from ...model.errors import InputError, LimitError, warn

_ZIP, _OLD_EXCEL = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_UNPACKED_BYTES = 4 * limits.CURVE_BYTES


class Sheet(NamedTuple):
    """A sheet of a workbook, with a line for each row and a | between cells."""

    name: str
    lines: list[str]


class Book(NamedTuple):
    """A workbook's file with its hidden sheets emptied, and the names of those sheets."""

    content: bytes
    hidden: list[str]
    awaits_calculation: bool  # the writer left the formulas for a spreadsheet program to calculate


def is_workbook(content: bytes) -> bool:
    """Return whether a file starts as a workbook does, whatever the file's name."""
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(stream: IO[bytes], source: str) -> list[Sheet]:
    """Return the visible sheets of an .xlsx workbook. A formula gives its saved value."""
    if stream.read(len(_OLD_EXCEL)) == _OLD_EXCEL:
        raise InputError(
            f"{source} is an old .xls workbook, or has a password: save the curve as .xlsx without "
            "a password, or as CSV"
        )
    try:
        book = _unpacked(zipfile.ZipFile(stream), source)
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that it drops
            sheets = list(_sheets(book, source))
    except (InputError, ImportError):
        raise
    except Exception:  # openpyxl passes on the errors of zipfile, zlib and the XML parser
        raise InputError(
            f"{source} is not a text file, and not an intact .xlsx workbook: save the curve again, "
            "as .xlsx or as CSV"
        ) from None
    for name in book.hidden:
        warn(f"{source}: the hidden sheet {name!r} is skipped")
    return sheets


def _sheets(book: Book, source: str) -> Iterator[Sheet]:
    import openpyxl  # slow to import, and only a workbook needs it

    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(book.content), read_only=True, data_only=saved)
        for saved in (True, False)
    )
    for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
        for each in (sheet, written):
            each.reset_dimensions()  # some programs state them wrongly
        lines: list[str] = []
        for row, entries in zip(sheet.rows, written.values, strict=True):
            texts = []
            for cell, entry in zip(row, entries, strict=True):
                # XlsxWriter saves a 0 for each formula, and openpyxl saves no value.
                is_blank = cell.value is None or (cell.value == 0 and book.awaits_calculation)
                # A formula that was never calculated stays as text, so that a message can show it.
                value = entry if is_blank and cell.data_type == "n" else cell.value
                # An array formula is an object, which has the formula as its text.
                texts.append(_text(getattr(value, "text", value), cell.number_format or ""))
            lines.append("|".join(texts).rstrip("|"))
            if lines[-1] and len(lines) > 3 * limits.SWEEP_POINTS:
                raise _too_large(source)
        yield Sheet(sheet.title, lines[: 3 * limits.SWEEP_POINTS])


def _unpacked(archive: zipfile.ZipFile, source: str) -> Book:
    """Unpack all but the hidden sheets, since openpyxl may scan a whole sheet just to open it."""
    main = next(path for path in _targets(archive, "", source).values() if "workbook" in path)
    book, paths = _xml(archive, main, source), _targets(archive, main, source)
    hidden = {
        paths[identifier]: sheet.get("name", "")
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, identifier in sheet.items()
        if key.endswith("}id") and sheet.get("state", "visible") != "visible"
    }
    # The calculation chain lists the formulas of all sheets, and nothing reads it.
    names = [name for name in archive.namelist() if name not in hidden and "calcChain" not in name]
    if sum(archive.getinfo(name).file_size for name in names) > _UNPACKED_BYTES:
        raise _too_large(source)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(names):
            copy.writestr(name, archive.read(name))
        for name in hidden:
            copy.writestr(name, "<worksheet/>")
    # openpyxl reports this flag as set in a file that lacks the flag.
    flags = {each.get("fullCalcOnLoad") for each in book.iterfind("{*}calcPr")}
    return Book(stream.getvalue(), list(hidden.values()), bool(flags & {"1", "true"}))


def _targets(archive: zipfile.ZipFile, part: str, source: str) -> dict[str, str]:
    """Return the path of each part that a part of a workbook refers to, by its identifier."""
    folder, name = posixpath.split(part)
    links = _xml(archive, posixpath.join(folder, "_rels", f"{name}.rels"), source)
    return {
        link.attrib["Id"]: posixpath.join(folder, link.attrib["Target"]).lstrip("/")
        for link in links
    }


def _xml(archive: zipfile.ZipFile, part: str, source: str) -> ElementTree.Element:
    if archive.getinfo(part).file_size > _UNPACKED_BYTES:
        raise _too_large(source)
    return ElementTree.fromstring(archive.read(part))


def _too_large(source: str) -> LimitError:
    return LimitError(
        f"{source} is past the limit of {limits.CURVE_BYTES} bytes or {limits.SWEEP_POINTS} points "
        "for a curve: hide the other sheets, or copy the curve into a workbook of its own"
    )


def _text(value: object, number_format: str) -> str:
    """Return a cell as text. A percentage keeps its %, so that a % in the header is not applied."""
    is_percentage = "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
    if is_percentage and type(value) in (int, float):
        return f"{Decimal(str(value)).scaleb(2):f}%"
    text = "" if value is None else " ".join(str(value).replace("\N{MINUS SIGN}", "-").split())
    return '"{}"'.format(text.replace('"', '""')) if re.search(r'["|]| #| //', text) else text
