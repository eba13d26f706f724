"""The command `rsbounds radius` shows the decoding radius of each decoder."""

from collections.abc import Sequence
from typing import Annotated

from .. import radius
from ..catalogue.algorithm import HasErasureRadius, HasErrorRadius
from ..catalogue.radius_channels import (
    DEFAULT_RADIUS_CHANNEL,
    RADIUS_CHANNELS,
)
from ..formats.tables import Table
from ..model.channel_settings import CHANNEL_SETTINGS
from ..results.regions import Radius
from .options.code import CodeSizeOptions
from .options.declaration import choice, flag, integer
from .options.decoders import DecoderOptions, offering
from .output import PlotOutput
from .table_parts import Columns, rounded, symbolic, table_title, tabulate


def run(
    code: CodeSizeOptions,
    decoders: Annotated[
        DecoderOptions,
        offering(
            lambda each: issubclass(each, HasErrorRadius | HasErasureRadius),
            "the decoders that the paper compares",
        ),
    ],
    output: PlotOutput,
    channel: Annotated[
        str, choice("--channel", RADIUS_CHANNELS, "Choose the channel", "Channel")
    ] = DEFAULT_RADIUS_CHANNEL,
    group: Annotated[
        int, integer("--group", f"{CHANNEL_SETTINGS['group'].help}.", "Channel", "U")
    ] = 1,
    exact: Annotated[bool, flag("--exact", "Show each radius as a formula.")] = False,
) -> int:
    """Show the largest number of bit errors, or of erasures, that is always decodable.

    Example: rsbounds radius 255 55 --channel bsc --exact
    """
    built, selected = code.build_for_analysis(), decoders.selection()
    rows = radius(built, selected, channel=channel, group=group, exact=exact)
    output.show(rows, _tables)
    output.draw(rows)
    return 0


def _tables(rows: Sequence[Radius]) -> list[Table]:
    first = rows[0]
    what = RADIUS_CHANNELS[first.channel].counted
    if (first.group or 1) > 1:
        what = f"erased groups of {first.group} bits"
    cells: Columns[Radius] = {
        "decoder": lambda row: row.label,
        "radius": lambda row: row.radius,
        "best design p": lambda row: row.design_p,
        "best t": lambda row: rounded(row.t, 4),
        "high-rate approximation": lambda row: rounded(row.high_rate_approximation, 2),
    }
    definitions = [
        f"The radius is exact: it is the largest number of {what} for which the sent codeword is "
        "always on the decoder's list."
    ]
    if any(row.design_p is not None for row in rows):
        definitions.append("KV reaches its radius if designed for the crossover probability p.")
    if any(row.t is not None for row in rows):
        definitions.append(
            "t is the multiplicity of a symbol that differs from the received symbol in one bit, "
            "divided by the multiplicity of the received symbol."
        )
    if any(row.high_rate_approximation is not None for row in rows):
        definitions.append(
            "The high-rate approximation is from Appendix A of the paper. The approximation is "
            "not a guaranteed radius, and is inaccurate at low code rates."
        )
    title = f"{table_title(rows)}, {first.channel.upper()}: exact radius"
    tables = [Table(title, tabulate(rows, cells), (), definitions)]
    forms: Columns[Radius] = {
        "decoder": lambda row: row.label,
        "the count must be below": lambda row: symbolic(row.exact),
        "best t": lambda row: symbolic(row.exact_t),
    }
    closed = tabulate(rows, forms)
    return [*tables, Table("Closed forms", closed)] if len(closed) > 1 else tables
