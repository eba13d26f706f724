"""The decoding radius of each decoder: the function behind `rsbounds radius`."""

from ...catalogue.algorithm import Algorithm, HasErasureRadius, HasErrorRadius, RadiusValues
from ...catalogue.channel_type import ChannelType
from ...catalogue.decoders import unsupported
from ...catalogue.link_selection import build_links
from ...catalogue.radius_channels import DEFAULT_RADIUS_CHANNEL, radius_channel_named
from ...model.code import Code, as_code
from ...results.regions import Radius
from ..request.decoder import DecoderChoices, Multiplicities, select_decoders
from ..request.docstrings import public
from ..request.rows import decoder_record


@public
def radius(
    code: Code | str,
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
    channel: str = DEFAULT_RADIUS_CHANNEL,
    group: int = 1,
    exact: bool = False,
) -> list[Radius]:
    """Return the most bit errors, or erasures, that are always decodable.

    Parameters
    ----------
    {code}
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        The decoder or decoders. The default is the decoders that the paper compares on the channel.
    {multiplicity}
    channel : {'bsc', 'bec', 'bsc-1bit'}
        The channel's name. On 'bsc-1bit', each symbol has at most one wrong bit.
    group : int
        The number of bits that the BEC erases together.
    exact : bool
        If true, add the real-valued limits, as sympy numbers.

    Returns
    -------
    list of Radius
        The list has one record for each decoder.

    Notes
    -----
    See [JN, Theorems 2 to 4 and Appendix A].

    Examples
    --------
    >>> {row.decoder: row.radius for row in radius(Code(255, 55), channel="bsc")}
    {'bm': 100, 'gs': 137, 'kv': 149, 'optimal': 150}
    """
    code = as_code(code)
    decoders, patterns = select_decoders(decoder, multiplicity), radius_channel_named(channel)
    (link,) = build_links(code, patterns.model.name, {"group": group})
    erased = link.model.erased_together if link.model.channel_type is ChannelType.ERASURES else None

    def values(decoder: Algorithm) -> RadiusValues:
        if erased and isinstance(decoder, HasErasureRadius):
            return decoder.erasure_radius(code, erased, exact)
        if not erased and isinstance(decoder, HasErrorRadius):
            return decoder.error_radius(code, patterns.errors_per_symbol or code.m, exact)
        needed = HasErasureRadius if erased else HasErrorRadius
        raise unsupported(
            decoder, f"radius on {patterns.name}", lambda each: issubclass(each, needed)
        )

    return [
        Radius(
            **vars(decoder_record(code, decoder)),
            channel=patterns.name,
            group=erased,
            **values(decoder)._asdict(),
        )
        for decoder in decoders.algorithms(patterns.default_decoders(decoders.has_multiplicity))
    ]
