"""Convert results to a pandas DataFrame, and a DataFrame's rows back to results."""

import dataclasses
import math
import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ..model.errors import InputError
from .rates import Bound, Choice, Comparison, Estimate
from .record import Record, columns
from .regions import PatternCheck, Radius, RegionStep

if TYPE_CHECKING:
    import pandas
    from _typeshed import DataclassInstance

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


def dataframe_of(records: Sequence["DataclassInstance"]) -> "pandas.DataFrame":
    """Return results as a DataFrame, with the columns that their CSV file would have."""
    try:
        import pandas
    except ImportError:
        raise InputError("to_dataframe needs pandas: install it with pip install pandas") from None
    names = columns(records)
    return pandas.DataFrame(
        {name: [getattr(record, name, None) for record in records] for name in names}
    )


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
