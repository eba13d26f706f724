"""`rsbounds merge`."""

from dataclasses import dataclass
from typing import Annotated

from ..formats.tables import Table
from .options.declaration import Argument
from .output import Output


@dataclass(frozen=True)
class Merged:
    """The one row of the output."""

    store: str
    added: int


def run(
    target: Annotated[str, Argument("STORE", "STORE is the store to add to, or to make.")],
    sources: Annotated[list[str], Argument("OTHER...", "Each OTHER store is left unchanged.")],
    output: Output,
) -> int:
    """Add to a store the batches of others that it lacks.

    Example: rsbounds merge all.csv laptop.csv server.csv
    """
    from ..api.merge import merge_stores

    added = merge_stores(target, sources)
    table = Table("Merged", {"store": [target], "batches added": [added]})
    output.show([Merged(target, added)], lambda _: [table])
    return 0
