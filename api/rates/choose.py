"""The public function `choose`, which finds how much parity a link needs."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...catalogue.channels import DEFAULT_CHANNEL
from ...catalogue.link_selection import ChannelSelection
from ...model.axis import Sweep
from ...model.code import Code, as_code
from ...model.errors import InputError, suggesting_keywords
from ...model.llr_channel import LlrChannel
from ...model.progress import Report, ignore_progress
from ...results.rates import Choice
from ..captures.capture import as_capture
from ..request.decoder import DecoderChoices, Multiplicities, select_decoders
from ..request.request import build_request
from .choosing import choose_dimensions

if TYPE_CHECKING:
    from ...results.capture import Capture
    from ..captures.capture import Llrs
    from ..captures.signs import Sent


@suggesting_keywords
def choose(
    n: int | Code | str,
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
    m: int | None = None,
    channel: str | LlrChannel = DEFAULT_CHANNEL,
    ebn0: Sweep = None,
    p: Sweep = None,
    snr: Sweep = None,
    raw_ber: Sweep = None,
    raw_ser: Sweep = None,
    group: int = 1,
    modulation: str | None = None,
    llr_bits: float | Iterable[float] | None = None,
    llr_step: float | Iterable[float] | None = None,
    propagation: float | Iterable[float] | None = None,
    interleave: int | Iterable[int] | None = None,
    precoding: bool | None = None,
    capture: "Capture | Llrs | None" = None,
    sent: "Sent" = None,
    target_fer: Sweep = None,
    target_ber: Sweep = None,
    ber: bool = False,
    method: str | Iterable[str] | None = None,
    progress: Report | None = None,
) -> list[Choice]:
    """Find the largest K that meets a target at a point, or the K that needs the least Eb/N0.

    Parameters
    ----------
    n : int, Code or str
        The length N; or a code whose length, field and generator are to be kept. That code's own K
        serves only to decode a capture.
    decoder : str, Decoder, or a list of these, optional
        The default is BM, LCC and BGMD, or on a hard channel the decoders that `bound` takes.
    multiplicity : float or list of float, optional
        M for each decoder that is given by name and has one; `math.inf` means infinite cost.
    m : int, optional
        The number of bits in a symbol, if N is a number. The default is the least m with 2^m >= N.
    channel, group, modulation, llr_bits, llr_step, propagation, interleave, precoding
        The channel and its settings, as for `bound`.
    ebn0, p, snr, raw_ber, raw_ser : float or sequence of float, optional
        The points. Without a point or a capture, the result is the K that needs the least Eb/N0.
    capture : array_like, path or Capture, optional
        Received LLRs, whose statistics are then the channel. `measure_capture` has more options.
    sent : {'zeros', 'decoded'}, path or array_like, optional
        The bits that were sent in the capture.
    target_fer, target_ber : float or sequence of float
        The error rate after decoding that must not be exceeded. Give one of the two.
    ber : bool
        Whether to add the bit error rates, as `target_ber` does.
    method : str or list of str, optional
        A method of `bound`, by which only list misses are counted.
    progress : callable, optional
        A function that is called with a `Progress` as the work goes on.

    Returns
    -------
    list of Choice
        One record for each decoder, channel setting, target and point.

    Examples
    --------
    >>> [row.parity for row in choose(255, raw_ber=1e-3, target_fer=1e-12)]
    [36, 28, 25]
    """
    sweeps = {"ebn0": ebn0, "p": p, "snr": snr, "raw_ber": raw_ber, "raw_ser": raw_ser}
    settings = {
        "group": group,
        "modulation": modulation,
        "llr_bits": llr_bits,
        "llr_step": llr_step,
        "propagation": propagation,
        "interleave": interleave,
        "precoding": precoding,
    }
    if isinstance(n, Code | str) and m is not None:
        raise InputError("a code has its own symbol size: leave out `m=`, or give N as a number")
    code = as_code(n) if isinstance(n, Code | str) else Code(n, n, m)
    request = build_request(
        [code],
        select_decoders(decoder, multiplicity),
        ChannelSelection(channel, sweeps, settings, as_capture(code, capture, sent)),
        target_fer=target_fer,
        target_ber=target_ber,
        method=method,
        ber=ber,
        choosing=True,
    )
    return choose_dimensions(request, progress or ignore_progress)
