"""The public function `bound`, which calculates frame and bit error rates."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...catalogue.channels import DEFAULT_CHANNEL
from ...catalogue.link_selection import ChannelSelection
from ...model.axis import Sweep
from ...model.code import Code, as_codes
from ...model.errors import suggesting_keywords
from ...model.llr_channel import LlrChannel
from ...model.progress import Report, ignore_progress
from ...results.rates import Bound
from ..captures.capture import as_capture
from ..request.decoder import DecoderChoices, Multiplicities, select_decoders
from ..request.request import build_request
from .calculated_rates import calculate_rates

if TYPE_CHECKING:
    from ...results.capture import Capture
    from ..captures.capture import Llrs
    from ..captures.signs import Sent


@suggesting_keywords
def bound(
    code: Code | str | Iterable[Code | str],
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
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
    undetected: bool = False,
    method: str | Iterable[str] | None = None,
    digits: int | None = None,
    progress: Report | None = None,
) -> list[Bound]:
    """Calculate how often a frame fails.

    Parameters
    ----------
    code : Code, str, or a list of these
        The Reed-Solomon code, or its name, such as 'kp4' or 'RS(255,239)'; or several codes.
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        The default is the decoders that the paper compares on the channel.
    multiplicity : float or list of float, optional
        M for each decoder that is given by name and has one; `math.inf` means infinite cost.
    channel : str or LlrChannel
        A name from the table of channels in docs/commands.md, or a channel of your own.
    ebn0, p, snr, raw_ber, raw_ser : float or sequence of float, optional
        The points, as one of the channel's parameters; `ebn0` and `snr` are in dB. The default is
        round points across the waterfall, down to a FER of 1e-14.
    group : int
        The number of bits that the channel bec erases together.
    modulation : str, optional
        On awgn: bpsk (the default), qpsk, pam4, pam8, qam16, qam64 or qam256. On burst: bpsk, pam4.
    llr_bits : float or list of float, optional
        The bits of each quantised LLR on awgn, the sign included; `math.inf` means no quantiser.
    llr_step : float or list of float, optional
        The quantiser's step; by default the best step for each decoder and point.
    propagation : float or list of float, optional
        The probability that a wrong channel symbol is followed by another; burst needs a value.
    interleave : int or list of int, optional
        The number of interleaved codewords on burst; 1 by default.
    precoding : bool, optional
        Whether burst uses precoding; False by default.
    capture : array_like, path or Capture, optional
        Received LLRs, whose statistics are then the channel. `measure_capture` has more options.
    sent : {'zeros', 'decoded'}, path or array_like, optional
        The bits that were sent in the capture.
    target_fer, target_ber : float or sequence of float, optional
        Solve for the points that have these error rates, in place of giving the points.
    ber : bool
        Whether to add the bit error rates before and after decoding, as `target_ber` does.
    undetected : bool
        Whether to add the rate at which BM, then the default decoder, outputs a wrong word.
    method : str or list of str, optional
        A method that docs/commands.md lists, whose FER counts list misses only. By default the FER
        is that of the tightest method within its limits, plus the wrong selections.
    digits : int, optional
        Evaluate the FER again in mpmath, to this many digits.
    progress : callable, optional
        A function that is called with a `Progress` as the work goes on.

    Returns
    -------
    list of Bound
        One record for each decoder, code, method, channel setting and point.

    Notes
    -----
    The method `first-order` is [JN, Appendix D]. docs/methods.md and docs/tight.md describe
    the other methods.

    Examples
    --------
    >>> (row,) = bound(Code(255, 239), ebn0=8)
    >>> row.method, row.kind, f"{row.fer:.3e}"
    ('tight', 'upper bound', '1.351e-14')
    >>> (row,) = bound(Code(255, 239), target_fer=1e-14, method="first-order")
    >>> round(row.ebn0, 3), round(row.gain_db, 3)
    (8.239, 0.75)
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
    codes = as_codes(code)
    request = build_request(
        codes,
        select_decoders(decoder, multiplicity),
        ChannelSelection(channel, sweeps, settings, as_capture(codes[0], capture, sent)),
        target_fer=target_fer,
        target_ber=target_ber,
        method=method,
        ber=ber,
        undetected=undetected,
        digits=digits,
    )
    return calculate_rates(request, progress or ignore_progress)
