"""Magnetic recording with transition jitter, read by an equaliser and a BCJR detector.

The paper gives only the density and the jitter's share of the noise [JN, section VII]. The other
assumptions are this project's. The unit of time is one written bit.

A bit is x = ±1, and b_j = (x_j - x_(j-1))/2 marks a transition. Sample k is

    r_k = Σ_j b_j·[g(k-j) + Δ_j·g'(k-j)] + n_k.

- The transition response g(t) is 1/(1 + (2t/D)²) on the longitudinal channel, and erf(2√(ln 2)·t/D)
  on the perpendicular channel. The density is D = PW50/T = 2.0·N/K.
- Each transition has an independent Gaussian shift Δ_j, taken to first order. The electronic noise
  n_k is white and Gaussian.
- The SNR is the squared peak of g, which is 1, over the mean noise power of a sample for random
  data. The jitter, var(Δ)·Σ_k g'(k)²/2, is 90% of that power, and var(n) is 10%.
- The signal is sampled once a bit, at the transitions, with perfect timing and no low-pass filter.
  The responses to a bit and to a shift are cut at ±8D.
- Each frame lies amid fresh random bits that the detector does not know. The detector reads 32 more
  samples on each side.

The noise depends on the data, so error rates must be measured on random codewords.
"""

import functools
import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

import numpy as np
from scipy import special

from ...model.arrays import Bits, Floats
from ...model.code import Code
from ...model.errors import LimitError
from ...runtime.jit import kernel
from ..base import Channel
from .bcjr import PAST_SAMPLES, Trellis, detect
from .equaliser import EQUALISER_TAPS, Readback, mmse_equaliser, predictive_trellis

USER_DENSITY = 2.0
JITTER_SHARE = 0.9

_MAX_DENSITY = 64  # the length of the responses and the work per bit grow with the density
_RESPONSE_SPAN = 8  # responses are truncated this many PW50 from their centre
_RUN_IN = 32  # bits that the detector reads on each side of a frame
_BATCH_BITS = 2**15  # frames are processed in batches of up to this size, which fits the cache


@dataclass(frozen=True)
class Recording(Channel):
    """A recording channel whose PW50 is `density` written bits.

    `power` is the total noise power per sample. The noise depends on the bits, so error rates must
    be measured on random codewords.
    """

    density: float
    power: float
    lookahead: ClassVar[int]  # the trellis lookahead in bits that gives the fewest bit errors

    @classmethod
    def at(cls, snr: float, code: Code) -> Self:
        """Return the recording channel at `snr` in dB. A lower code rate raises the density."""
        density = USER_DENSITY / code.rate
        if density > _MAX_DENSITY:
            raise LimitError(
                f"the rate of {code} is past the limit of a recording channel: "
                f"use K/N of at least {USER_DENSITY / _MAX_DENSITY:g}"
            )
        return cls(density, 10 ** (-snr / 10))

    @abstractmethod
    def transition(self, time: Floats) -> Floats:
        """Return the read-back response to one magnetic transition, with a peak value of 1."""

    @abstractmethod
    def slope(self, time: Floats) -> Floats:
        """Return the derivative of the magnetic transition response: the effect of jitter."""

    def read(self, bits: Bits, rng: np.random.Generator) -> Floats:
        """Return the noisy read-back samples for each row of `bits`.

        Samples that would depend on bits outside the row are omitted, equally many at each end.
        """
        readback = design(self).readback
        signs = 1.0 - 2.0 * bits[:, 1:-1]
        changes = bits[:, 1:-1] != bits[:, :-2]
        # A shift is as likely to be early as late, so a transition's sign makes no difference.
        shifts = changes * rng.standard_normal(signs.shape)
        samples = _convolve(readback.pulse, signs) + _convolve(readback.jitter, shifts)
        samples += readback.noise * rng.standard_normal(samples.shape)
        return samples

    def transmit(self, bits: Bits, rng: np.random.Generator) -> Floats:
        readback, equaliser, _, trellis = design(self)
        frames, length = bits.shape
        margin = 1 + len(readback.pulse) // 2 + EQUALISER_TAPS // 2 + _RUN_IN
        first = _RUN_IN - PAST_SAMPLES - self.lookahead
        batch = max(1, _BATCH_BITS // (length + 2 * margin))
        llrs = np.empty(bits.shape)
        for start in range(0, frames, batch):
            sent = bits[start : start + batch]
            # Surround each frame with random data, so that its ends behave like its middle.
            track = rng.integers(0, 2, (len(sent), length + 2 * margin), dtype=np.uint8)
            track[:, margin:-margin] = sent
            detected = detect(trellis, _convolve(equaliser, self.read(track, rng)))
            llrs[start : start + batch] = detected[:, first : first + length]
        return llrs


class Longitudinal(Recording):
    """Longitudinal recording: a Lorentzian transition response of width PW50 at half height."""

    lookahead = 1

    def transition(self, time: Floats) -> Floats:
        return 1 / (1 + (2 * time / self.density) ** 2)

    def slope(self, time: Floats) -> Floats:
        return -8 * time / self.density**2 * self.transition(time) ** 2


class Perpendicular(Recording):
    """Perpendicular recording: an erf transition response.

    The derivative of the response has width PW50 at half height.
    """

    lookahead = 2

    @property
    def _steepness(self) -> float:
        return 2 * math.sqrt(math.log(2)) / self.density

    def transition(self, time: Floats) -> Floats:
        return special.erf(self._steepness * time)

    def slope(self, time: Floats) -> Floats:
        return 2 / math.sqrt(math.pi) * self._steepness * np.exp(-((self._steepness * time) ** 2))


class Design(NamedTuple):
    """The sampled responses of a recording channel, and the receiver designed for them."""

    readback: Readback
    equaliser: Floats
    target: Floats
    trellis: Trellis


@functools.lru_cache(maxsize=256)
def design(channel: Recording) -> Design:
    """Return the sampled responses and the receiver of a recording channel.

    The result is deterministic and cached, so callers must not modify it.
    """
    reach = math.ceil(_RESPONSE_SPAN * channel.density)
    time = np.arange(-reach, reach + 1.0)
    pulse = (channel.transition(time) - channel.transition(time - 1)) / 2
    slope = channel.slope(time)
    # Half of all bits are transitions, and each adds the energy of its shifted response.
    deviation = math.sqrt(JITTER_SHARE * channel.power / (slope @ slope / 2))
    readback = Readback(pulse, deviation * slope, math.sqrt((1 - JITTER_SHARE) * channel.power))
    equaliser, target = mmse_equaliser(readback)
    trellis = predictive_trellis(readback, equaliser, channel.lookahead)
    return Design(readback, equaliser, target, trellis)


@kernel
def _convolve(taps: Floats, rows: Floats) -> Floats:
    """Convolve each row with `taps`, keeping only the outputs where the two overlap fully."""
    outputs = np.zeros((len(rows), rows.shape[1] - len(taps) + 1))
    for row in range(len(rows)):
        output = outputs[row]
        for i in range(len(taps)):
            tap, delayed = taps[i], rows[row, len(taps) - 1 - i :]
            for t in range(len(output)):
                output[t] += tap * delayed[t]
    return outputs
