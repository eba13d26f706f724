"""The manual's table of decoders. `python docs/decoders.py` prints it."""

import sys

from rsbounds.catalogue.algorithm import Algorithm, HasRegion
from rsbounds.catalogue.channels import CHANNELS
from rsbounds.catalogue.decoders import DECODERS
from rsbounds.model.setting import settings_of


def decoder_table() -> str:
    """Return the manual's table of decoders, in Markdown."""
    header = ["Name", "Decoder", "Settings, with defaults", "`region`", "`bound` on", "Judges"]
    rows = [header, ["---"] * len(header), *map(_row, DECODERS.values())]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _row(algorithm: type[Algorithm]) -> list[str]:
    settings = [
        f"`{'-M' if name == 'multiplicity' else '--' + name.replace('_', '-')} "
        f"{setting.metavar if setting.default is None else setting.default}`"
        for name, setting in settings_of(algorithm).items()
    ]
    channels = [
        name for name, kind in CHANNELS.items() if kind.channel_type in algorithm.bound_channels
    ]
    region = "yes" if issubclass(algorithm, HasRegion) else ""
    cells = [f"`{algorithm.name}`", algorithm.summary, " ".join(settings), region]
    return [*cells, ", ".join(channels), ", ".join(algorithm.judges())]


if __name__ == "__main__":
    sys.stdout.write(decoder_table())
