"""Decoding radii as records: the function behind `rsbounds radius`."""

from dataclasses import dataclass
from typing import Any

from ..analysis.rows import decoder_record
from ..catalogue.algorithm import HasErasureRadius, HasErrorRadius
from ..catalogue.channel_type import ChannelType
from ..catalogue.decoders import unsupported
from ..catalogue.link_selection import build_links
from ..catalogue.radius_channels import DEFAULT_RADIUS_CHANNEL, RADIUS_CHANNELS
from ..model.code import Code, check_code
from ..model.errors import one_of
from ..results.record import Record, optional
from .decoder import DecoderChoices, Multiplicities, decoders_from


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


def radius(
    code: Code,
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
    channel: str = DEFAULT_RADIUS_CHANNEL,
    group: int = 1,
    exact: bool = False,
) -> list[Radius]:
    """The most bit errors, or erasures, that are always decodable.

    Parameters
    ----------
    code : Code
        The code.
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        By default, those that the paper compares on the channel.
    multiplicity : float or list of float, optional
        M, for each decoder that is given by name and takes one; `math.inf` is infinite cost.
    channel : {'bsc', 'bec', 'bsc-1bit'}
        On the last, a symbol has one wrong bit at most.
    group : int
        Bits that the BEC erases together.
    exact : bool
        Whether to add the real-valued limits, as sympy numbers.

    Returns
    -------
    list of Radius
        One for each decoder.

    Notes
    -----
    See [JN, Theorems 2 to 4 and Appendix A].

    Examples
    --------
    >>> {row.decoder: row.radius for row in radius(Code(255, 55), channel="bsc")}
    {'bm': 100, 'gs': 137, 'kv': 149, 'optimal': 150}
    """
    channel = one_of("channel for a radius", channel, RADIUS_CHANNELS)
    patterns = RADIUS_CHANNELS[channel]
    check_code(code)
    (link,) = build_links(code, patterns.model.name, {"group": group})
    erasures = link.model.channel_type is ChannelType.ERASURES
    records, size = [], link.model.erased_together if erasures else None
    for chosen in decoders_from(
        decoder, multiplicity, patterns.default_decoders(multiplicity is not None)
    ):
        if erasures and isinstance(chosen, HasErasureRadius):
            values = chosen.erasure_radius(code, link.model.erased_together, exact)
        elif not erasures and isinstance(chosen, HasErrorRadius):
            values = chosen.error_radius(code, patterns.errors_per_symbol or code.m, exact)
        else:
            bases = HasErasureRadius if erasures else HasErrorRadius
            raise unsupported(chosen, f"radius on {channel}", lambda d: issubclass(d, bases))  # noqa: B023
        fields = vars(decoder_record(code, chosen)) | values._asdict()
        records.append(Radius(channel=channel, group=size, **fields))
    return records
