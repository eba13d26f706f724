"""The options of a simulation: how it samples, when it stops and where it runs."""

from dataclasses import dataclass
from typing import Annotated, Any

from ...model.judges import JUDGES
from .. import parsing
from .declaration import choice, integer, option

Jobs = Annotated[
    int | None,
    integer("--jobs", "Run this many threads. The default is one for each core.", "Running"),
]


@dataclass
class RunOptions:
    """Where a simulation runs, and where it keeps its batches."""

    seed: Annotated[
        int,
        integer(
            "--seed", "Seed the random frames: the same seed gives the same counts.", "Running"
        ),
    ] = 0
    jobs: Jobs = None
    store: Annotated[
        str | None,
        option(
            "--store",
            "Keep finished batches in this CSV file, and resume from it.",
            "FILE",
            "Running",
        ),
    ] = None
    scheduler: Annotated[
        str | None,
        option(
            "--scheduler",
            "Run on the Dask cluster whose scheduler has this address.",
            "ADDRESS",
            "Running",
        ),
    ] = None


@dataclass
class SamplingOptions:
    """How frames are drawn and judged, and when to stop."""

    judge: Annotated[
        str | None,
        choice(
            "--judge",
            JUDGES,
            "Choose what tells that a frame fails, by default the first that the decoder has",
            "Sampling",
        ),
    ] = None
    sampler: Annotated[
        str,
        choice(
            "--sampler", ("auto", "plain", "importance"), "Choose how frames are drawn", "Sampling"
        ),
    ] = "auto"
    max_errors: Annotated[
        int | None,
        integer(
            "--max-errors",
            "End a point after this many frame errors; 0 lifts the limit. The default is 100, "
            "unless --precision is given.",
            "Sampling",
        ),
    ] = None
    max_frames: Annotated[
        int,
        integer(
            "--max-frames", "End a point after this many frames; 0 lifts the limit.", "Sampling"
        ),
    ] = 1_000_000
    precision: Annotated[
        str | None,
        option(
            "--precision",
            "End a point when its 95% interval is this narrow on each side, such as 0.1 or 10%.",
            "SHARE",
            "Sampling",
        ),
    ] = None

    def arguments(self) -> dict[str, Any]:
        """As `simulate` takes them."""
        if self.precision is None:
            return vars(self)
        share = parsing.real("--precision", self.precision.removesuffix("%"))
        return vars(self) | {"precision": share / 100 if self.precision.endswith("%") else share}
