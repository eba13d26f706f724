"""All that defines a simulation but its limits, and how its frames are numbered and seeded."""

import hashlib
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..channels.base import Channel
from ..decoder.real import chunk_frames
from ..model.code import Code
from .importance.proposal import Proposal
from .judges import Judge

SAMPLERS = ("auto", "plain", "importance")
ESTIMATE_STREAM, PILOT_STREAM = range(2)  # streams of random numbers that never meet


class Identity(NamedTuple):
    """What an experiment is called: in the store, in its seed, and last in messages."""

    decoder: str
    channel: str
    point: float
    group: int
    title: str


@dataclass(frozen=True)
class Experiment:
    """Without a `proposal`, sampling is plain."""

    code: Code
    channel: Channel
    judge: Judge
    names: Identity
    sampler: str
    seed: int
    proposal: Proposal | None = None
    brief: bool = False  # a short pilot, which serves a short run at a moderate FER

    def description(self) -> dict[str, str]:
        """Its identity, as the store writes it."""
        values = {
            **{name: int(value) for name, value in vars(self.code).items()},
            "decoder": self.names.decoder + " after a brief pilot" * self.brief,
            "channel": self.names.channel,
            "point": self.names.point,
            "group": self.names.group,
            "judge": self.judge.name,
            "sampler": "mixture" if self.proposal and not self.proposal.legacy else self.sampler,
            "seed": self.seed,
        }
        return {name: str(value) for name, value in values.items()}

    def generator(self, *chunk_id: int) -> np.random.Generator:
        """The random numbers of one chunk.

        They do not depend on the decoder or the judge: under plain sampling, all see the same
        frames, which makes their differences sharper than their intervals.
        """
        code, names = self.code, self.names
        text = f"{self.seed} {code.n} {code.k} {code.m} {names.channel} {names.point!r} {chunk_id}"
        return np.random.Generator(
            np.random.PCG64(int.from_bytes(hashlib.sha256(text.encode()).digest()))
        )

    def batch_frames(self, index: int) -> int:
        """Batches grow to about 6% of the frames before them, so a limit is never far overshot."""
        return chunk_frames(self.code) * math.floor(2 ** (min(index, 84) / 12))

    def __str__(self) -> str:
        return self.names.title
