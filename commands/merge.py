"""The command `rsbounds merge` joins stores of simulated batches."""

from dataclasses import dataclass
from typing import Annotated

from ..formats.tables import Table
from .options.declaration import Argument
from .output import Output


@dataclass(frozen=True)
class Merged:
    """This record gives the target store and the number of batches that were added."""

    store: str
    added: int


def run(
    target: Annotated[
        str, Argument("STORE", "STORE receives the batches, and is created if missing.")
    ],
    sources: Annotated[list[str], Argument("OTHER...", "Each OTHER store is left unchanged.")],
    output: Output,
) -> int:
    """Copy simulated batches from other stores into one store, skipping duplicates.

    Example: rsbounds merge all.csv laptop.csv server.csv
    """
    from .. import merge_stores

    added = merge_stores(target, sources)
    table = Table("Merged", {"store": [target], "batches added": [added]})
    output.show([Merged(target, added)], lambda _: [table])
    return 0
