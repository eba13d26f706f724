"""Joining CSV files of simulation results: the function behind `rsbounds merge`."""

import os
from collections.abc import Iterable

from ...formats import files
from ...formats.store import Store, read_rows
from ...model.errors import suggesting_keywords


@suggesting_keywords
def merge_stores(target: files.PathLike, sources: files.PathLike | Iterable[files.PathLike]) -> int:
    """Copy batches of simulated frames between CSV results files, skipping duplicates.

    Parameters
    ----------
    target : path
        The store to add to. The store is created if it does not exist.
    sources : path or list of paths
        The stores to read, which are left unchanged.

    Returns
    -------
    int
        The number of batches added.

    Notes
    -----
    docs/formats.md defines the store.

    Examples
    --------
    >>> import tempfile
    >>> from rsbounds import Code, simulate
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = simulate(Code(7, 3), ebn0=1, sampler="plain", max_frames=9, store=f"{folder}/a.csv")
    ...     [merge_stores(f"{folder}/all.csv", f"{folder}/a.csv") for _ in range(2)]
    [1, 0]
    """
    paths = [sources] if isinstance(sources, str | os.PathLike) else sources
    rows = [row for source in paths for row in read_rows(source)]
    store = Store(target)
    new = {row.batch_id: row.line for row in rows if row.batch_id not in store.rows}
    store.append(new.values())
    return len(new)
