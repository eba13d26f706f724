"""Write result records as CSV or JSON, for other programs to read."""

import csv
import itertools
import json
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

# Text that a spreadsheet would run as a formula. A negative gain such as -0.1 ± 0.02 dB is safe.
_SPREADSHEET_FORMULA = re.compile(r"[=+@\t\r]|-(?![\d. ±]+(dB)?$)")


def write_records(stream: TextIO, form: str, records: Iterable[Any], names: Sequence[str]) -> None:
    """Write the fields `names` of each result as it arrives, as CSV or JSON according to `form`.

    If `records` raises an error partway, the output written so far is still well formed.
    """
    rest = iter(records)
    rows = itertools.chain([next(rest)], rest)  # an immediate error leaves no output
    if form == "csv":
        write_rows(stream, names, ([csv_cell(row, name) for name in names] for row in rows))
        return
    try:
        for index, row in enumerate(rows):
            entry = json.dumps({name: _json_value(getattr(row, name)) for name in names})
            stream.write((",\n" if index else "[\n") + entry)
    finally:
        stream.write("\n]\n")


def write_rows(stream: TextIO, names: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """Write a CSV table with the header `names`."""
    table = csv.writer(stream, lineterminator="\n")
    table.writerow(names)
    table.writerows(rows)


def from_log10(log10: float, digits: int) -> str:
    """Format 10^`log10` with `digits` significant digits, even if it would underflow a float.

    >>> from_log10(-423.661, 3)
    '2.18e-424'
    """
    whole = math.floor(log10)
    mantissa, carry = f"{10 ** (log10 - whole):.{digits - 1}e}".split("e")
    return f"{mantissa}e{whole + int(carry):+03}"


def _json_value(value: Any) -> Any:
    if isinstance(value, float) and math.isinf(value):
        return str(value)
    return value if value is None or isinstance(value, int | float | str | list) else str(value)


def csv_cell(record: Any, name: str) -> Any:
    value, log10 = getattr(record, name), getattr(record, f"log10_{name}", None)
    if value is None and log10 is not None:
        return from_log10(log10, 7)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return join_symbols(value)
    return f"'{value}" if isinstance(value, str) and _SPREADSHEET_FORMULA.match(value) else value


def join_symbols(symbols: list[Any]) -> str:
    """Return code symbols as text, with spaces between symbols and semicolons between codewords."""
    if symbols and isinstance(symbols[0], list):
        return "; ".join(map(join_symbols, symbols))
    return " ".join(map(str, symbols))
