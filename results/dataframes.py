"""Convert results to a pandas DataFrame, and a DataFrame's rows back to results."""

import dataclasses
import math
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ..model.errors import InputError, as_list, suggesting_keywords
from .rates import Bound, Choice, Comparison, Estimate
from .record import Record, columns
from .regions import PatternCheck, Radius, RegionStep

if TYPE_CHECKING:
    import pandas

# For each type of record, a column that the type always fills and the later types never do.
_TYPES: dict[str, type[Record]] = {
    "verdict": Comparison,
    "judge": Estimate,
    "target_fer": Choice,
    "target_ber": Choice,
    "log10_fer": Bound,
    "radius": Radius,
    "decodable": PatternCheck,
    "max_errors": RegionStep,
}


def is_dataframe(value: object) -> bool:
    """Return whether a value is a pandas DataFrame, without importing pandas."""
    module = sys.modules.get("pandas")
    return module is not None and isinstance(value, module.DataFrame)


def records_of(frame: "pandas.DataFrame") -> list[Record]:
    """Convert a DataFrame of this package's results, or of its CSV output, to result objects."""
    cells = frame.astype(object).where(frame.notna(), None)
    return [_record(row) for row in cells.to_dict("records")]


def _record(row: Mapping[str, object]) -> Record:
    record_type = next((each for name, each in _TYPES.items() if row.get(name) is not None), None)
    if record_type is None:
        raise InputError(
            "the DataFrame lacks the columns that say what its rows are: give a DataFrame from "
            "to_dataframe, with all its columns"
        )
    values = {}
    for field in dataclasses.fields(record_type):
        required = field.default is dataclasses.MISSING
        if required and field.name not in row:
            raise InputError(
                f"the DataFrame lacks the column {field.name}: keep all of to_dataframe's columns"
            )
        value = _cell(row, field.name)
        values[field.name] = value if required or value is not None else field.default
    return record_type(**values)  # type: ignore[arg-type]


def _cell(row: Mapping[str, object], name: str) -> object:
    """Return a DataFrame cell with whole floats as ints, and underflowed error rates as None."""
    value, log10 = row.get(name), row.get(f"log10_{name}")
    if isinstance(log10, float) and -math.inf < log10 < math.log10(sys.float_info.min):
        return None
    return int(value) if isinstance(value, float) and value.is_integer() else value


@suggesting_keywords
def to_dataframe(records: Iterable[object]) -> "pandas.DataFrame":
    """Turn records into a pandas DataFrame with the columns of the commands' CSV output.

    Parameters
    ----------
    records : iterable
        The result of any public function that returns records.

    Returns
    -------
    pandas.DataFrame
        One row for each record. An optional field is a column only if some record has a value.

    Notes
    -----
    pandas must be installed. `plot` takes the DataFrame, or any selection of its rows. A rate too
    small for a float is missing from its column, and stands in `log10_fer` or `log10_ber`.

    Examples
    --------
    >>> from rsbounds import Code, bound
    >>> list(to_dataframe(bound(Code(7, 3), ebn0=[4, 5])).columns[6:12])
    ['channel', 'ebn0', 'method', 'kind', 'fer', 'log10_fer']
    """
    checked = []
    for record in as_list(records):
        if not dataclasses.is_dataclass(record) or isinstance(record, type):
            raise InputError(
                f"{record!r} is not a record: give the result of a function such as bound"
            )
        checked.append(record)
    try:
        import pandas
    except ImportError:
        raise InputError("to_dataframe needs pandas: install it with pip install pandas") from None
    names = columns(checked)
    return pandas.DataFrame({name: [getattr(row, name, None) for row in checked] for name in names})
