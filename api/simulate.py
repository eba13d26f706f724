"""Simulated frame error rates as records: the function behind `rsbounds simulate`."""

import itertools
import math
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from ..analysis.estimation import Estimate, choose_judge, estimate, plan
from ..analysis.waterfall import (
    SECONDS,
    SIMULATED,
    SIMULATED_POINTS,
    Waterfall,
    guide,
    plainly,
    remembering,
    waterfall,
)
from ..catalogue.channels import DEFAULT_CHANNEL
from ..catalogue.link import Point
from ..formats import files
from ..model.axis import Sweep
from ..model.code import Code
from ..model.errors import InputError, LimitError, keyword, one_of, whole_number
from ..model.llr_channel import LlrChannel
from ..model.progress import Progress, partial_results
from ..simulation.experiment import SAMPLERS
from ..simulation.runner import StopRule, open_runner
from .arguments import open_links, points_of
from .decoder import DecoderChoices, Multiplicities, decoders_from

FRAMES = 1_000_000


class _OutOfTime(LimitError):
    """The deadline of a default run has passed."""


def simulate(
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
    sampler: str = "auto",
    max_errors: int | None = None,
    max_frames: int = FRAMES,
    precision: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    store: files.PathLike | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    **settings: Any,
) -> list[Estimate]:
    """How often a frame fails, by sending random codewords.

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
        default, round points across the waterfall, down to 1e-6. Unless a limit or a store is
        given, those that 40 seconds do not reach are left out, with a warning.
    group : int
        Bits that the BEC erases together.
    judge : {'decoder', 'condition', 'region'}, optional
        What tells that a frame fails; by default the first of these that the decoder has.
    sampler : {'auto', 'plain', 'importance'}
        `auto` samples plainly down to a FER of about 4e-4.
    max_errors : int, optional
        Ends a point; 100 unless `precision` is given. Under importance sampling it counts
        effective errors. 0 lifts the limit.
    max_frames : int
        Ends a point; 0 lifts the limit.
    precision : float, optional
        Ends a point when the interval's relative half-width is down to this.
    seed : int
        The same seed gives the same counts, on any number of threads or machines.
    jobs : int, optional
        Threads; by default one for each core.
    store : path, optional
        A CSV file that keeps each finished batch, and from which a run resumes.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then run the batches.
    progress : callable, optional
        Is called with a `Progress` as the work goes on.
    **settings
        The channel's other settings, named as their options are, such as `modulation`. Those that
        may repeat there take a list.

    Returns
    -------
    list of Estimate
        One for each decoder, setting and point.

    Notes
    -----
    docs/simulation.md describes the judges and the samplers.

    Examples
    --------
    >>> (row,) = simulate(Code(31, 25), "bm", ebn0=5, max_frames=2000, max_errors=0)
    >>> row.frames, row.low < 0.1044 < row.high  # BM's exact FER
    (2000, True)
    """
    sweeps = {"ebn0": ebn0, "p": p, "snr": snr, "raw_ber": raw_ber}
    links = open_links(code, channel, sweeps, {"group": group, **settings})
    sampler, seed = one_of("sampler", sampler, SAMPLERS), whole_number("seed", seed, 0)
    default_errors = 100 if precision is None else 0
    limits = StopRule(default_errors if max_errors is None else max_errors, max_frames, precision)
    cases = []
    for chosen in decoders_from(decoder, multiplicity, [links[0].model.default_decoder]):
        if store is not None and (chosen.store_name is None or isinstance(channel, LlrChannel)):
            name = links[0].model.name if chosen.store_name else chosen.label
            raise InputError(f"a store cannot tell {name} from another: leave it out")
        ruling = choose_judge(links[0], chosen, judge)
        cases += [(link, chosen, ruling) for link in links]
    sweep = sweeps[links[0].axis.name]
    if sweep is None:
        curves = [guide(link, chosen) for link, chosen, _ in cases]
        sweep = waterfall(links[0], curves, SIMULATED, SIMULATED_POINTS, remembering(plainly))
    values = [point.value for point in points_of(links[0], {links[0].axis.name: sweep})]
    rare = sweep.rare if isinstance(sweep, Waterfall) and sampler == "auto" else frozenset()
    # Whoever sets a limit, or keeps the batches, has chosen to wait.
    waits = (max_errors, max_frames, precision, store, scheduler) != (None, FRAMES, *[None] * 3)
    deadline = sweep.deadline if isinstance(sweep, Waterfall) and not waits else math.inf

    def report(step: Progress) -> None:
        if progress:
            progress(step)
        if time.monotonic() > deadline:
            raise _OutOfTime(f"{step.task} takes longer than a default run may: give its point")

    places = list(itertools.product(range(len(cases)), range(len(values))))
    if deadline < math.inf:  # a run that ends early should have every decoder, and reach far down
        places.sort(key=lambda place: (place[1] % 2 and place[1] + 1 < len(values), place[1]))
    records: list[Estimate] = []

    def in_order(begun: Sequence[Estimate]) -> list[Estimate]:
        done = dict(zip(places, [*records, *begun], strict=False))
        return [done[place] for place in sorted(done)]

    with partial_results(in_order), open_runner(jobs, store, scheduler, report) as runner:
        for case, index in places:
            (link, chosen, ruling), value = cases[case], values[index]
            way = "importance" if value in rare else sampler
            try:
                planned = plan(Point(link, value), chosen, ruling, way, seed)
                records.append(estimate(runner, planned, limits))
            except _OutOfTime as stop:
                left = sorted({index for _, index in places[len(records) :]})
                rest = keyword(link.axis.name, [values[index] for index in left])
                records += [row for row in stop.records if row.trusted or not records]
                if not records:
                    raise
                said = f"a default run ends after {SECONDS:g} s: for the other points give {rest}"
                warnings.warn(said, stacklevel=2)
                break
    return in_order([])
