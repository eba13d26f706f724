"""The checked arguments of a call that calculates or simulates error rates, as a frozen value."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from ...catalogue.algorithm import Algorithm
from ...catalogue.link import Link
from ...model.axis import Axis
from ...model.judges import JudgeName
from ...model.methods import MethodName

if TYPE_CHECKING:  # these load numerical libraries, which a quick refusal should not wait for
    from ...formats.curves.points import Measurement
    from ...formats.files import PathLike
    from ...simulation.runner import StopRule

Rate = Literal["FER", "BER"]
HIGHEST_TARGET: dict[Rate, float] = {"FER": 0.999, "BER": 0.4}  # curves are flat above these rates
SamplerName = Literal["auto", "plain", "importance"]
SAMPLERS: tuple[SamplerName, ...] = ("auto", "plain", "importance")
DEFAULT_MAX_ERRORS, DEFAULT_MAX_FRAMES = 100, 1_000_000


class Target(NamedTuple):
    """A target FER or BER, for which the required SNR or raw error rate is to be found."""

    rate: Rate
    value: float

    def __str__(self) -> str:
        return f"{self.rate} = {self.value:g}"


@dataclass(frozen=True)
class Sampling:
    """How a simulation draws frames, tests them for failure, and stops at each noise level."""

    judge: JudgeName | None = None  # None takes each decoder's most faithful judge
    sampler: SamplerName = "auto"
    stop: StopRule | None = None  # None if the user set no limit
    seed: int = 0


@dataclass(frozen=True)
class Execution:
    """A simulation's threads, cluster and results file, none of which affects the error counts."""

    jobs: int | None = None
    store: PathLike | None = None
    scheduler: str | None = None


@dataclass(frozen=True, kw_only=True)
class Request:
    """The decoders, code, channels and noise levels of a call of `bound`, `simulate` or `compare`.

    All noise levels are values of one parameter, such as Eb/N0. If no noise levels, target error
    rates or measured curves are given, noise levels are chosen across the waterfall.
    """

    decoders: tuple[Algorithm, ...]
    links: tuple[Link, ...]
    points: tuple[float, ...] = ()
    sweep_bottom: float | None = None  # the FER at which calculated default points end, if unusual
    targets: tuple[Target, ...] = ()
    measurements: tuple[Measurement, ...] = ()
    methods: tuple[MethodName, ...] = ()  # empty for the tightest method within the limits
    ber: bool = False
    undetected: bool = False
    digits: int | None = None
    sampling: Sampling = Sampling()
    execution: Execution = Execution()

    @property
    def axis(self) -> Axis:
        """The channel parameter that is swept, such as Eb/N0 or the crossover probability."""
        return self.links[0].axis

    @property
    def cases(self) -> list[tuple[Algorithm, Link]]:
        """Each pair of a decoder and a code on a channel, in the order of the results."""
        return list(itertools.product(self.decoders, self.links))
