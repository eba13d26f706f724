"""Decoding radii as records."""

from dataclasses import dataclass
from typing import Any

from ..catalogue.algorithm import Algorithm, HasErasureRadius, HasErrorRadius, RadiusValues
from ..catalogue.channel_type import ChannelType
from ..catalogue.decoders import unsupported
from ..catalogue.link_selection import build_links
from ..catalogue.radius_channels import RadiusChannel
from ..catalogue.selection import DecoderSelection
from ..model.code import Code
from ..results.record import Record, optional
from .rows import decoder_record


@dataclass(frozen=True, kw_only=True)
class Radius(Record):
    """The most erased groups, or wrong bits, that are decodable anywhere. It is a `Record`.

    Attributes
    ----------
    channel : str
        The channel.
    group : int or None
        Bits that the BEC erases together.
    kind : str
        Always exact.
    radius : int
        The count.
    t : float or None
        The optimal assignment's multiplicity at distance 1, over that at distance 0.
    high_rate_approximation : float or None
        The estimate of its radius in [JN, Appendix A].
    design_p : float or None
        The crossover probability to build PMAS for.
    exact, exact_t : sympy number or None
        What the count must stay below, or None if every pattern decodes; and t.

    Examples
    --------
    >>> from rsbounds import radius
    >>> radius(Code(255, 239), "kv", channel="bec")[0].radius
    33
    """

    channel: str
    group: int | None = optional()
    kind: str = "exact"
    radius: int
    t: float | None = optional()
    high_rate_approximation: float | None = optional()
    design_p: float | None = optional()
    exact: Any = optional()
    exact_t: Any = optional()


def radii(
    code: Code, decoders: DecoderSelection, channel: RadiusChannel, group: int, exact: bool
) -> list[Radius]:
    """Return one record for each decoder. `group` is the number of bits erased together."""
    (link,) = build_links(code, channel.model.name, {"group": group})
    erased = link.model.erased_together if link.model.channel_type is ChannelType.ERASURES else None

    def values(decoder: Algorithm) -> RadiusValues:
        if erased and isinstance(decoder, HasErasureRadius):
            return decoder.erasure_radius(code, erased, exact)
        if not erased and isinstance(decoder, HasErrorRadius):
            return decoder.error_radius(code, channel.errors_per_symbol or code.m, exact)
        needed = HasErasureRadius if erased else HasErrorRadius
        raise unsupported(
            decoder, f"radius on {channel.name}", lambda each: issubclass(each, needed)
        )

    return [
        Radius(
            **vars(decoder_record(code, decoder)),
            channel=channel.name,
            group=erased,
            **values(decoder)._asdict(),
        )
        for decoder in decoders.algorithms(channel.default_decoders(decoders.has_multiplicity))
    ]
