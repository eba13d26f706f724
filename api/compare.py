"""Simulation beside the bound that it should respect: the function behind `rsbounds compare`."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

from ..analysis import verdicts
from ..analysis.calculation import Calculated, Calculation, calculations, check_ber, tightest
from ..analysis.estimation import Estimate, choose_judge
from ..analysis.measured import measurements
from ..analysis.verdicts import Comparison
from ..analysis.waterfall import DEEP, SIMULATED_POINTS, guide, remembering, waterfall
from ..catalogue.algorithm import Algorithm
from ..catalogue.channels import DEFAULT_CHANNEL
from ..catalogue.link import Link
from ..formats.curves.columns import Columns
from ..model.axis import Sweep
from ..model.channel_settings import CHANNEL_SETTINGS
from ..model.code import Code
from ..model.errors import InputError, one_of
from ..model.llr_channel import LlrChannel
from ..model.methods import METHODS
from ..model.progress import Progress, partial_results
from .arguments import open_links, points_of
from .decoder import DecoderChoices, Multiplicities, decoders_from
from .simulate import simulate


def compare(
    code: Code,
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
    channel: str | LlrChannel = DEFAULT_CHANNEL,
    ebn0: Sweep = None,
    p: Sweep = None,
    snr: Sweep = None,
    raw_ber: Sweep = None,
    group: int = 1,
    judge: str | None = None,
    method: str | None = None,
    ber: bool = False,
    measured: Any = None,
    columns: Columns = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> list[Comparison]:
    """A bound beside a simulation, and whether they are consistent.

    Parameters
    ----------
    code : Code
        The code.
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        By default BGMD, or BM on bursts.
    multiplicity : float or list of float, optional
        M, for each decoder that is given by name and takes one; `math.inf` is infinite cost.
    channel : str or LlrChannel
        One of the table in docs/commands.md, or your own.
    ebn0, p, snr, raw_ber : float or sequence of float
        The points, under one of the channel's parameters; `ebn0` and `snr` are in dB. By
        default, as in `simulate`, but down to 1e-14.
    group : int
        Bits that the BEC erases together.
    judge : {'decoder', 'condition', 'region'}, optional
        What tells that a frame fails; by default the first of these that the decoder has.
    method : str, optional
        That of the bound; by default the tightest that says something about the judge's misses.
    ber : bool
        Adds the calculated bit error rate.
    measured : path, DataFrame, dict of columns, records or pairs, optional
        Curves of your own, as docs/formats.md describes. Without a sweep nothing is simulated.
    columns : str or list, optional
        Their columns for the point and the FER, by name or by number from 1, if no header tells.
    progress : callable, optional
        Is called with a `Progress` as the work goes on.
    **options
        Those of `simulate`, and the channel's other settings.

    Returns
    -------
    list of Comparison
        One for each decoder, setting and point, the measured ones first.

    Notes
    -----
    docs/simulation.md says what the verdicts mean.

    Examples
    --------
    >>> (row,) = compare(Code(31, 25), ebn0=5)
    >>> f"{row.bound:.4f}", row.verdict
    ('0.0171', 'consistent')
    """
    sweeps = {"ebn0": ebn0, "p": p, "snr": snr, "raw_ber": raw_ber}
    settings = {name: value for name, value in options.items() if name in CHANNEL_SETTINGS}
    links = open_links(code, channel, sweeps, {"group": group, **settings})
    method = None if method is None else one_of("method", method, METHODS)
    decoders, axis = (
        decoders_from(decoder, multiplicity, [links[0].model.default_decoder]),
        links[0].axis,
    )
    cases = list(itertools.product(decoders, links))
    for each in decoders if ber else []:
        check_ber(each)

    def report(decoder: Algorithm, value: float, stage: str) -> None:
        if progress:
            progress(Progress(f"{code} {decoder.label}, {axis.text(value)} ({stage})"))

    def calculate(found: list[Calculation], value: float, ber: bool) -> Calculated:
        report(found[0].decoder, value, "bound")
        return tightest(found, functools.partial(Calculation.at, value=value, ber=ber))

    rows = []
    if measured is None and columns is not None:
        raise InputError("`columns=` is for a curve of your own: give `measured=` too")
    if measured is not None:
        own = measurements(links[0], measured, columns)
        for (each, link), seen in itertools.product(cases, own):
            if seen.fer is None:
                check_ber(each)
            with_ber = ber or (seen.ber is not None and each.keeps_hard_decisions)
            calculated = calculate(calculations(link, each, method), seen.x, with_ber)
            rows.append(verdicts.of_measurement(calculated, seen))
        if sweeps[axis.name] is None:
            if options.get("store") or options.get("scheduler"):
                raise InputError("a store or a scheduler is for a simulation: give its points too")
            return rows

    # The bounds come first, so that one past its limits is refused before a long simulation.
    curves = [
        _for_judge(link, each, choose_judge(link, each, judge).name, method) for each, link in cases
    ]
    known = remembering(functools.partial(calculate, ber=ber))
    if sweeps[axis.name] is None:
        guides = [
            found or guide(link, each) for found, (each, link) in zip(curves, cases, strict=True)
        ]
        sweeps[axis.name] = waterfall(links[0], guides, DEEP, SIMULATED_POINTS, known)
    points = points_of(links[0], sweeps)
    bounds: dict[object, Calculated] = {
        (each, link, point.value): known(found, point.value)
        for found, (each, link) in zip(curves, cases, strict=True)
        for point in points
        if found
    }

    def judged(estimate: Estimate) -> Comparison:
        return verdicts.of_estimate(bounds.get(estimate._case), estimate)

    options |= {"channel": channel, "group": group, "judge": judge, **sweeps}
    with partial_results(lambda begun: [*rows, *map(judged, begun)]):
        simulated = list(map(judged, simulate(code, decoders, progress=progress, **options)))
    with partial_results(lambda _: rows + simulated):
        for index, row in enumerate(simulated):
            if row._case and row._case in bounds:
                report(row._case[0], row.x, "gap")
                simulated[index] = verdicts.with_gap(bounds[row._case], row)
    return rows + simulated


def _for_judge(link: Link, decoder: Algorithm, judge: str, method: str | None) -> list[Calculation]:
    """Those that say something about this judge's misses, the tightest first."""
    if link.model.channel_type not in decoder.bound_channels:
        return []
    found = calculations(link, decoder, method)
    if judge == "region":  # which need not hold BM's word
        found = [each.uncapped() for each in found]
    return [each for each in found if any(each.method.limits_misses(judge))]
