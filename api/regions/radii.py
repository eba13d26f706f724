"""The decoding radius of each decoder: the most bit errors or erasures always corrected."""

from ...catalogue.algorithm import Algorithm, HasErasureRadius, HasErrorRadius, RadiusValues
from ...catalogue.channel_type import ChannelType
from ...catalogue.decoder_selection import DecoderSelection
from ...catalogue.decoders import unsupported
from ...catalogue.link_selection import build_links
from ...catalogue.radius_channels import RadiusChannel
from ...model.code import Code
from ...results.regions import Radius
from ..request.rows import decoder_record


def radii(
    code: Code, decoders: DecoderSelection, channel: RadiusChannel, group: int, exact: bool
) -> list[Radius]:
    """Return each decoder's decoding radius. `group` is the number of bits erased together."""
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
