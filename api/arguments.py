"""The checks of the arguments that `bound`, `simulate` and `compare` share."""

from collections.abc import Mapping

from ..catalogue.link import Link, Point
from ..catalogue.link_selection import build_links
from ..model.axis import Sweep, as_values
from ..model.channel_settings import CHANNEL_SETTINGS
from ..model.code import Code, check_code
from ..model.errors import one_of
from ..model.llr_channel import LlrChannel

Sweeps = Mapping[str, Sweep]  # by the name of their axis


def open_links(
    code: Code, channel: str | LlrChannel, sweeps: Sweeps, settings: Mapping[str, object]
) -> tuple[Link, ...]:
    """Return the links that a call asks for."""
    check_code(code)
    named = {one_of("keyword", name, CHANNEL_SETTINGS): value for name, value in settings.items()}
    return build_links(code, channel, named, [name for name, v in sweeps.items() if v is not None])


def points_of(link: Link, sweeps: Sweeps) -> list[Point]:
    """Return the points of the sweep along the link's axis."""
    axis = link.axis
    values = as_values(axis.name, sweeps[axis.name], axis.least, axis.most)
    return [Point(link, value + 0.0) for value in dict.fromkeys(values)]
