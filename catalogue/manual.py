"""The manual's table of decoders. `python -m rsbounds.catalogue.manual` writes it."""

import sys

from .channels import CHANNELS
from .decoders import FAMILIES
from .family import Family


def decoder_table() -> str:
    """In Markdown.

    >>> decoder_table().splitlines()[2][:6]
    '| `bm`'
    """
    header = ["Name", "Decoder", "Settings, with defaults", "`region`", "`bound` on", "Judges"]
    rows = [header, ["---"] * len(header), *map(_row, FAMILIES.values())]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _row(family: Family) -> list[str]:
    settings = [f"`{each.flag} {each.default}`" for each in family.settings]
    if family.multiplicity and family.multiplicity.takes:
        settings.append(f"`-M {family.multiplicity.default}`, {family.multiplicity.takes} or inf")
    channels = [name for name, kind in CHANNELS.items() if kind.sort in family.bounds]
    cells = [f"`{family.name}`", family.summary, " ".join(settings), "yes" if family.region else ""]
    return [*cells, ", ".join(channels), ", ".join(family.judges())]


if __name__ == "__main__":
    sys.stdout.write(decoder_table())
