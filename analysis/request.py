"""The request: one frozen value that holds everything a user asked for, already checked."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from ..catalogue.algorithm import Algorithm
from ..catalogue.link import Link
from ..model.axis import Axis
from ..model.judges import JudgeName
from ..model.methods import MethodName

if TYPE_CHECKING:  # these load numerical libraries, which a quick refusal should not wait for
    from ..formats.curves.reader import Measurement
    from ..formats.files import PathLike
    from ..simulation.runner import StopRule

Rate = Literal["FER", "BER"]
HIGHEST_TARGET: dict[Rate, float] = {"FER": 0.999, "BER": 0.4}  # curves are flat above these rates
SamplerName = Literal["auto", "plain", "importance"]
SAMPLERS: tuple[SamplerName, ...] = ("auto", "plain", "importance")
DEFAULT_MAX_ERRORS, DEFAULT_MAX_FRAMES = 100, 1_000_000


class Target(NamedTuple):
    """An error rate for which the point is to be solved."""

    rate: Rate
    value: float

    def __str__(self) -> str:
        return f"{self.rate} = {self.value:g}"


@dataclass(frozen=True)
class Sampling:
    """How a simulation draws and judges its frames, and when each point stops."""

    judge: JudgeName | None = None  # None takes each decoder's most faithful judge
    sampler: SamplerName = "auto"
    stop: StopRule | None = None  # None if the user set no limit
    seed: int = 0


@dataclass(frozen=True)
class Execution:
    """Where a simulation runs and keeps its batches. The counts do not depend on these fields."""

    jobs: int | None = None
    store: PathLike | None = None
    scheduler: str | None = None


@dataclass(frozen=True, kw_only=True)
class Request:
    """The decoders, links and points of a call of `bound`, `simulate` or `compare`.

    The links share their code and their axis. With no points, no targets and no measurements, the
    points are chosen across the waterfall.
    """

    decoders: tuple[Algorithm, ...]
    links: tuple[Link, ...]
    points: tuple[float, ...] = ()
    targets: tuple[Target, ...] = ()
    measurements: tuple[Measurement, ...] = ()
    methods: tuple[MethodName, ...] = ()  # empty for the tightest method within the limits
    ber: bool = False
    digits: int | None = None
    sampling: Sampling = Sampling()
    execution: Execution = Execution()

    @property
    def axis(self) -> Axis:
        """The axis along which the points lie."""
        return self.links[0].axis

    @property
    def cases(self) -> list[tuple[Algorithm, Link]]:
        """Each decoder with each link, in the order of the results."""
        return list(itertools.product(self.decoders, self.links))
