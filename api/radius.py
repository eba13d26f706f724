"""Decoding radii as records: the function behind `rsbounds radius`."""

from ..analysis.radii import radii
from ..catalogue.radius_channels import DEFAULT_RADIUS_CHANNEL, radius_channel_named
from ..model.code import Code, as_code
from ..model.errors import suggesting_keywords
from ..results.regions import Radius
from .decoder import DecoderChoices, Multiplicities, select_decoders


@suggesting_keywords
def radius(
    code: Code | str,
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
    code : Code or str
        The Reed-Solomon code, or its name, such as 'kp4' or 'RS(255,239)'.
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
    code = as_code(code)
    decoders = select_decoders(decoder, multiplicity)
    return radii(code, decoders, radius_channel_named(channel), group, exact)
