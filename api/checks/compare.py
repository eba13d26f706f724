"""The public function `compare`, which checks simulated or measured error rates against bounds."""

from collections.abc import Iterable

from ...catalogue.channels import DEFAULT_CHANNEL
from ...catalogue.link_selection import ChannelSelection
from ...formats.curves.columns import Columns
from ...formats.files import PathLike
from ...model.axis import Sweep
from ...model.code import Code, as_codes
from ...model.errors import suggesting_keywords
from ...model.llr_channel import LlrChannel
from ...model.progress import Report, ignore_progress
from ...results.rates import Comparison
from ..request.arguments import build_request, build_sampling
from ..request.decoder import DecoderChoices, Multiplicities, select_decoders
from ..request.request import Execution
from .compared_rates import compare_rates


@suggesting_keywords
def compare(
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
    judge: str | None = None,
    sampler: str = "auto",
    max_errors: int | None = None,
    max_frames: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    store: PathLike | None = None,
    scheduler: str | None = None,
    method: str | None = None,
    ber: bool = False,
    measured: object = None,
    columns: Columns = None,
    progress: Report | None = None,
) -> list[Comparison]:
    """Compare a simulated or a measured frame error rate with its bound.

    Parameters
    ----------
    code : Code, str, or a list of these
        The Reed-Solomon code, or its name, such as 'kp4' or 'RS(255,239)'; or several codes.
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        The default is BGMD, or BM on the channel burst.
    multiplicity : float or list of float, optional
        M for each decoder that is given by name and has one; `math.inf` means infinite cost.
    channel : str or LlrChannel
        A name from the table of channels in docs/commands.md, or a channel of your own.
    ebn0, p, snr, raw_ber, raw_ser : float or sequence of float, optional
        The points, as one of the channel's parameters; `ebn0` and `snr` are in dB. The default is
        chosen as in `simulate`, but down to a FER of 1e-14.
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
    judge : {'decoder', 'condition', 'region'}, optional
        What decides that a frame fails: the real decoder, the paper's sufficient condition, or the
        worst-case region. The default is the first of these that the decoder has.
    sampler : {'auto', 'plain', 'importance'}
        How frames are drawn. `auto` uses importance sampling below a FER of about 4e-4.
    max_errors : int, optional
        A point ends after this many frame errors: 100 unless `precision` is given, and 0 for no
        limit. Importance sampling counts effective errors.
    max_frames : int, optional
        A point ends after this many frames: 1,000,000 by default, and 0 for no limit.
    precision : float, optional
        A point ends when the relative half-width of its 95% interval is down to this value.
    seed : int
        The same seed gives the same counts, on any number of threads or machines.
    jobs : int, optional
        The number of threads; by default one for each core.
    store : path, optional
        A CSV file that keeps each finished batch, and from which a later run resumes.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then run the batches.
    method : str, optional
        The bound's method; by default the tightest method that applies to the judge.
    ber : bool
        Whether to add the calculated bit error rate.
    measured : path, DataFrame, dict of columns, records or pairs, optional
        Curves of your own, as docs/formats.md describes. Without points, nothing is simulated.
    columns : str or list, optional
        The measured curves' columns for the point and the FER, by name or by number from 1.
    progress : callable, optional
        A function that is called with a `Progress` as the work goes on.

    Returns
    -------
    list of Comparison
        One record for each decoder, code, channel setting and point, the measured points first.

    Notes
    -----
    docs/simulation.md says what the verdicts mean.

    Examples
    --------
    >>> (row,) = compare(Code(31, 25), ebn0=5)
    >>> f"{row.bound:.4f}", row.verdict
    ('0.0171', 'consistent')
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
    request = build_request(
        as_codes(code),
        select_decoders(decoder, multiplicity),
        ChannelSelection(channel, sweeps, settings),
        measured=measured,
        columns=columns,
        method=method,
        ber=ber,
        sampling=build_sampling(judge, sampler, max_errors, max_frames, precision, seed),
        execution=Execution(jobs, store, scheduler),
    )
    return compare_rates(request, progress or ignore_progress)
