"""Random codewords through the channel: as it is, or tilted towards harmful noise."""

import math
import threading
from typing import NamedTuple

import numpy as np

from ..channels.base import Memoryless
from ..channels.burst import Burst
from ..decoder.encoder import codewords, to_bits
from ..decoder.field import tables_of
from ..decoder.real import chunk_frames
from ..model.arrays import Floats, Symbols
from ..model.tally import BitErrors, Tally, WeightedCount
from .experiment import ESTIMATE, Experiment
from .importance.burst_tilts import Chain
from .importance.tilts import Bins, Steps, Tiltable
from .importance.wrong_selections import ChernoffTilt, LowWeightSampler
from .judges import Frames, Verdicts


class Sample(NamedTuple):
    """Judged frames, and of those that fail: the true probability over the tilted one."""

    sent: Frames
    verdicts: Verdicts
    log_weights: Floats
    steps: Steps | None = None


def tiltable(experiment: Experiment) -> Tiltable | None:
    """Its noise as importance sampling sees it, if that can."""
    channel = experiment.channel
    if isinstance(channel, Memoryless):
        return Bins.of(channel, experiment.code)
    return Chain(channel) if isinstance(channel, Burst) else None


def sample(experiment: Experiment, place: tuple[int, ...], frames: int) -> Sample:
    """The first frames of the chunk at this place. They do not depend on how many are taken."""
    code, channel, rng = experiment.code, experiment.channel, experiment.generator(*place)
    messages = rng.integers(0, 2**code.m, (chunk_frames(code), code.k), np.uint16)
    words = codewords(tables_of(code), messages)
    frames, proposal = min(frames, len(words)), experiment.proposal
    if proposal is not None and isinstance(channel, Memoryless):
        return _weighted(experiment, words, frames, rng)
    bits = to_bits(words, code.m)
    if proposal is None:
        llrs = channel.transmit(bits, rng)
    else:
        assert isinstance(channel, Burst)
        chain = Chain(channel)
        wrong, steps = chain.draw(proposal.tilts, len(words), rng)
        llrs = channel.apply(wrong, bits, rng)
    sent = Frames(words[:frames], bits[:frames], llrs[:frames])
    verdicts = experiment.judge.verdicts(sent)
    if proposal is None:
        return Sample(sent, verdicts, np.zeros(verdicts.wrong.sum()))
    failed = Steps(*(each[:frames][verdicts.wrong] for each in steps))
    return Sample(sent, verdicts, -chain.log_ratios(proposal.tilts, failed), failed)


def _weighted(
    experiment: Experiment, words: Symbols, frames: int, rng: np.random.Generator
) -> Sample:
    code, proposal = experiment.code, experiment.proposal
    channel = experiment.channel
    assert proposal is not None and isinstance(channel, Memoryless)
    bins, share = Bins.of(channel, code), proposal.rival_share
    noise, steps = bins.draw(proposal.tilts, len(words), code.n, rng)
    if share:
        rivals, aimed = (
            LowWeightSampler(code, bins, ChernoffTilt.of(bins)),
            rng.random(len(words)) < share,
        )
        aims = np.zeros_like(words)
        aims[aimed], noise[aimed] = rivals.draw(int(aimed.sum()), rng)
        steps.trials[aimed], steps.hits[aimed] = bins.steps_of(noise[aimed])
    noise, bits = noise[:frames], to_bits(words[:frames], code.m)
    sent = Frames(words[:frames], bits, channel.apply(channel.quantile(noise), bits))
    verdicts = experiment.judge.verdicts(sent)
    if share:
        # A frame that was aimed at a word counts only if that word comes out. Then only one word
        # can have led to a frame that counts, and its density needs no sum over all of them.
        assert verdicts.output is not None
        differences = verdicts.output ^ sent.words
        counted = ~aimed[:frames] | (differences == aims[:frames]).all(axis=1)
        wrong, missed, empty = (flags & counted for flags in verdicts[:3])
        verdicts = Verdicts(wrong, missed, empty, verdicts.output)
    failed = Steps(*(each[:frames][verdicts.wrong] for each in steps))
    log_ratios = bins.log_ratios(proposal.tilts, failed)
    if share:
        by_rival = rivals.log_ratios(differences[wrong], noise[wrong]) + math.log(share)
        log_ratios = np.logaddexp(log_ratios + math.log1p(-share), by_rival)
    return Sample(sent, verdicts, -log_ratios, failed)


def run_batch(
    experiment: Experiment, index: int, frames: int, unwanted: threading.Event | None = None
) -> Tally:
    """The first frames of one batch: the same on any thread or machine."""
    total, size = Tally(), chunk_frames(experiment.code)
    for chunk, start in enumerate(range(0, frames, size)):
        if unwanted is not None and unwanted.is_set():
            break
        drawn = sample(experiment, (ESTIMATE, index, chunk), frames - start)
        total = total.plus(_counted(experiment, drawn))
    return total


def _counted(experiment: Experiment, drawn: Sample) -> Tally:
    (sent, verdicts, weights, _), code = drawn, experiment.code
    # Where no decoder runs, a failed frame keeps its hard decisions.
    if verdicts.output is None:
        flips = (sent.llrs[verdicts.wrong] < 0) != sent.bits[verdicts.wrong]
        wrong_bits = flips[:, : code.k * code.m].sum(axis=1)
    else:
        flips = verdicts.output[verdicts.wrong] ^ sent.words[verdicts.wrong]
        wrong_bits = np.bitwise_count(flips[:, : code.k]).sum(axis=1)
    some = wrong_bits > 0
    shares = WeightedCount.of(weights[some] + np.log(wrong_bits[some] / (code.k * code.m)))
    raw_known = isinstance(experiment.channel, Memoryless | Burst)
    raw = 0 if raw_known else np.count_nonzero((sent.llrs < 0) != sent.bits)
    return Tally(
        len(verdicts.wrong),
        int(verdicts.empty.sum()),
        WeightedCount.of(weights),
        WeightedCount.of(weights[verdicts.missed[verdicts.wrong]]),
        BitErrors(int(wrong_bits.sum()), int(raw), shares),
    )
