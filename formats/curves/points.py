"""Hold a measured point, alone or with the table row that the point came from."""

import functools
import re
from typing import NamedTuple

from ...model.channel_settings import CHANNEL_SETTINGS

_OWN_COLUMNS = {"n", "k", "m", "decoder", "label", "channel", "kind"}


class Measurement(NamedTuple):
    """A measured FER, BER or both at one noise level, with the frame counts if they are known.

    `x` is the noise level in the parameter in use, and `given` is the source's own parameter and
    value, from which each channel setting has its own `x`. `span` has the least and the greatest
    value that rounds to the source's FER, or else to its BER.
    """

    x: float
    given: tuple[str, float]
    span: tuple[float, float]
    fer: float | None
    frames: int | None = None
    errors: int | None = None
    ber: float | None = None
    curve: str = ""


class Block(NamedTuple):
    """A run of table rows with no other line between, and the text above the rows."""

    number: int
    title: str


class ParsedPoint(NamedTuple):
    """A measured point with its table row, from which the point's curve is told.

    `cells` has the row's cells by column name, but for the cells that the point was read from.
    `column` numbers the curves that stand side by side.
    """

    point: Measurement
    location: str
    cells: dict[str, str]
    column: int
    block: Block

    @property
    def is_own(self) -> bool:
        """Whether the row is a result that rsbounds wrote."""
        return self.cells.keys() >= _OWN_COLUMNS

    def setting(self, name: str) -> str:
        """Return the row's cell for the setting with this keyword, or "" if the row has none.

        A result of rsbounds leaves out a channel setting that has its default. A setting that was
        optimised for each point counts as not given.
        """
        if name == self.cells.get("optimised_setting"):
            return ""
        if name == "method" and self.is_own and "verdict" in self.cells:
            return ""  # a comparison's method is that of the bound beside the point
        cell = next((cell for key, cell in self.cells.items() if as_keyword(key) == name), "")
        if not cell and self.is_own and name in CHANNEL_SETTINGS:
            default = CHANNEL_SETTINGS[name].default
            return "" if default is None else str(default).lower()
        return cell.lower() if cell in ("True", "False") else cell


@functools.lru_cache(maxsize=4096)
def as_keyword(name: str) -> str:
    """Return a column's name as a keyword, such as llr_bits for "LLR bits"."""
    return re.sub(r"[ -]", "_", name.lower())
