"""The public function `to_dataframe`, which turns results into a pandas DataFrame."""

import dataclasses
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..model.errors import InputError, as_list, suggesting_keywords
from ..results.dataframes import dataframe_of

if TYPE_CHECKING:
    import pandas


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
    return dataframe_of(checked)
