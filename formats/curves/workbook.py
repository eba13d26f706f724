"""Read the sheets of an Excel workbook as lines of cells, which the reader of text then takes."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ...model import limits
from ...model.errors import InputError, LimitError, warn

_ZIP, _OLD_EXCEL = b"PK\3\4", b"\xd0\xcf\x11\xe0"


class Sheet(NamedTuple):
    """A sheet of a workbook, with a line for each row and a | between cells."""

    name: str
    lines: list[str]
    hidden: bool


def is_workbook(content: bytes) -> bool:
    """Return whether a file starts as a workbook does, whatever the file's name."""
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(content: bytes, source: str) -> list[Sheet]:
    """Return the visible sheets of an .xlsx workbook. A formula gives its saved value."""
    if content.startswith(_OLD_EXCEL):
        raise InputError(
            f"{source} is an old .xls workbook, or has a password: save the curve as .xlsx without "
            "a password, or as CSV"
        )
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that it drops
            sheets = list(_sheets(content, source))
    except (InputError, ImportError):
        raise
    except Exception:  # openpyxl passes on the errors of zipfile, zlib and the XML parser
        raise InputError(
            f"{source} is not a text file, and not an intact .xlsx workbook: save the curve again, "
            "as .xlsx or as CSV"
        ) from None
    for sheet in sheets:
        if sheet.hidden and any(sheet.lines):
            warn(f"{source}: the hidden sheet {sheet.name!r} is skipped")
    return [sheet for sheet in sheets if not sheet.hidden]


def _sheets(content: bytes, source: str) -> Iterator[Sheet]:
    import openpyxl  # slow to import, and only a workbook needs it

    too_large = LimitError(
        f"{source} is past the limit of {limits.CURVE_BYTES} bytes or {limits.SWEEP_POINTS} points "
        "for a curve: copy the curve into a workbook of its own"
    )
    parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    if sum(part.file_size for part in parts) > 4 * limits.CURVE_BYTES:
        raise too_large
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved)
        for saved in (True, False)
    )
    for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
        for each in (sheet, written):
            each.reset_dimensions()  # some programs state them wrongly
        lines: list[str] = []
        for row, entries in zip(sheet.rows, written.values, strict=True):
            texts = [
                # A formula with no saved value stays as text, so that a message can show it.
                _text(entry if cell.value is None and cell.data_type == "n" else cell.value, form)
                for cell, entry in zip(row, entries, strict=True)
                for form in [cell.number_format or ""]
            ]
            lines.append("|".join(texts).rstrip("|"))
            if lines[-1] and len(lines) > 3 * limits.SWEEP_POINTS:
                raise too_large
        yield Sheet(sheet.title, lines[: 3 * limits.SWEEP_POINTS], sheet.sheet_state != "visible")


def _text(value: object, number_format: str) -> str:
    """Return a cell as text. A percentage keeps its %, so that a % in the header is not applied."""
    is_percentage = "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
    if is_percentage and type(value) in (int, float):
        return f"{Decimal(str(value)).scaleb(2):f}%"
    text = "" if value is None else " ".join(str(value).replace("\N{MINUS SIGN}", "-").split())
    return '"{}"'.format(text.replace('"', '""')) if re.search(r'["|]| #| //', text) else text
