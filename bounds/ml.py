"""Bounds on maximum-likelihood decoding of one code: union, random-coding and tangential-sphere.

In the union bound, the probability that w LLRs add up to less than 0 is Craig's integral on AWGN
and fading, and otherwise a convolution. A tie fails half the time, or always on the BEC. Where the
weights are estimated, the random-coding bound is added to the union over the code's extra
low-weight words.
"""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from ..channels.awgn import Awgn
from ..channels.base import LlrTable, Memoryless, Pairwise, log_sum
from ..channels.bec import Bec
from ..model.arrays import Floats
from ..model.code import Code
from ..model.weights import BinaryWeights
from ..runtime.work import count_work
from .binomial import LogValue, log_pmf, log_total, with_rounding_error
from .discrete import log_more_erased_symbols_than
from .llr_table import llr_table
from .order_statistics.quadrature import Grid, gauss_rule
from .tilted_sum import FFT_NOISE, Term, least_on, sum_distribution, with_lattice_error
from .union import LOG_COSEC2, LOG_CRAIG_WEIGHTS

_SPHERE_HELPS_ABOVE = math.log(1e-30)  # below this FER, the union bound is about as tight
_SPHERE_LONGEST = 8192  # in bits; the angle of a longer code is too sharply peaked for the grid


class Chernoff(NamedTuple):
    """The Chernoff bound z^w on the probability that the sum of w sent LLRs is not positive.

    z is the least value of E[exp(-s·L)]. For true LLRs, that is Bhattacharyya's parameter.
    """

    s: float
    log_z: float

    @staticmethod
    def of(table: LlrTable) -> "Chernoff":
        """Return the Chernoff bound for LLRs with this distribution."""
        llrs = Term(*table.signed())
        # Scaled by the largest s, a typical wrong LLR alone would outweigh the raw BER.
        log_p = float(log_sum(table.log_wrong))
        typical = float(np.exp(table.log_wrong - log_p) @ np.log(table.magnitudes))
        top = math.log(10 - log_p) - typical + 1
        # LLRs of 0 pull that typical value far down, so the right LLRs set the least s.
        bottom = min(top - 16, -4 - float(np.exp(table.log_right) @ np.log(table.magnitudes)))
        log_s = least_on(lambda logs: llrs.log_moment(-np.exp(logs)), bottom, top, 8)
        return Chernoff(math.exp(log_s), min(float(llrs.log_moment(-np.exp([log_s]))[0]), 0.0))

    def log_terms(self, log_counts: Floats) -> Floats:
        """Return each weight's term of the union bound, with z^w as the pairwise probability."""
        return log_counts + self.log_z * np.arange(len(log_counts))


def _log_union(
    log_counts: Floats, channel: Memoryless, table: LlrTable, chernoff: Chernoff
) -> LogValue:
    """Return the log union bound, for these log counts of a code's own words by weight."""
    terms = chernoff.log_terms(log_counts)
    total = float(log_sum(terms))
    if total == -math.inf or total > 20:  # the Chernoff bound is never that loose
        return LogValue(min(total, 0.0), 0.0)
    weights = np.flatnonzero(terms > total - 35)
    if isinstance(channel, Pairwise):
        by_angle = log_sum(log_counts[weights] + weights * channel.log_z(LOG_COSEC2)[:, None])
        return with_rounding_error(float(log_sum(by_angle + LOG_CRAIG_WEIGHTS)), len(log_counts))
    weights = weights[terms[weights] > total - 16]
    term, shares = Term(*table.signed(), table.unit), np.exp(terms[weights] - total)

    def on_lattice(coarser: bool) -> float:
        sums, found = sum_distribution(
            term, -chernoff.s, weights, shares, 0.03 / chernoff.s, coarser
        )
        losing = (1 - np.sign(sums)) / 2 * np.exp(chernoff.s * np.minimum(sums, 0.0))
        return total + math.log(found @ losing + FFT_NOISE)

    return with_lattice_error(on_lattice)


class MlBound(NamedTuple):
    """A bound on the probability that some codeword is at least as likely as the sent codeword."""

    fer: LogValue
    exact_weights: bool = True
    wrong_bits: float = 0.0  # about the share of the bits in which such a codeword differs


def ml_bound(
    code: Code, weights: BinaryWeights, channel: Memoryless, log_enough: float = -math.inf
) -> MlBound:
    """Return the least bound on ML decoding, or the first one found below exp(`log_enough`).

    The decoder takes the channel's LLRs as true, whether or not they are.
    """
    if isinstance(channel, Bec):
        chernoff = Chernoff(0.0, math.log(channel.p))
        bounds = _erasure_bounds(code, weights, channel, chernoff)
    else:
        chernoff = Chernoff.of(table := llr_table(channel))
        bounds = _bounds(code, weights, channel, table, chernoff)
    least = LogValue(0.0, 0.0)
    for each in bounds:
        least = min(least, each)
        if least.log < log_enough:
            break
    terms = chernoff.log_terms(weights.log_counts)
    mean_weight = np.exp(terms - log_sum(terms)) @ np.arange(len(terms))
    return MlBound(least, weights.is_exact, float(mean_weight) / (len(terms) - 1))


def _bounds(
    code: Code, weights: BinaryWeights, channel: Memoryless, table: LlrTable, chernoff: Chernoff
) -> Iterator[LogValue]:
    """Yield bounds on ML decoding from LLRs, the quickest first."""
    yield (union := _log_union(weights.log_counts, channel, table, chernoff))
    if weights.log_excess is not None:
        # Random coding does not hold for one given code, and knows nothing of its light words.
        light = _log_union(weights.log_excess, channel, table, chernoff)
        log_quick, s = log_gallager(code, table, chernoff)
        yield log_total(LogValue(log_quick, 0.0), light)
        if log_quick < union.log + 10:  # the RCUs bound is within that of Gallager's
            yield log_total(log_rcus(code, table, s), light)
    is_short = 4 <= code.bits <= _SPHERE_LONGEST
    if isinstance(channel, Awgn) and is_short and union.log > _SPHERE_HELPS_ABOVE:
        yield _log_tangential_sphere(weights, channel.sigma)


def _erasure_bounds(
    code: Code, weights: BinaryWeights, bec: Bec, chernoff: Chernoff
) -> Iterator[LogValue]:
    """Yield bounds on ML decoding of erasures, where a tie counts as a failure."""

    def union(log_counts: Floats) -> LogValue:
        return with_rounding_error(float(log_sum(chernoff.log_terms(log_counts))), code.n)

    yield union(weights.log_counts)
    yield log_more_erased_symbols_than(code, code.redundancy, bec.p, bec.group)
    if weights.log_excess is not None:
        rcu = _log_erasure_rcu(code, bec.p, bec.group)
        yield log_total(rcu, union(weights.log_excess))


def _log_ensemble_factor(code: Code) -> float:
    return -code.redundancy * math.log1p(-(2.0**-code.m))


def _rcus_threshold(code: Code) -> float:
    return code.redundancy * code.m * math.log(2)


def _rcus_terms(code: Code, llrs: Floats, s: Floats) -> Floats:
    # One term at the threshold already makes the bound's integrand 1, so larger terms can be cut.
    return np.minimum(np.logaddexp(0, -s[..., None] * llrs), _rcus_threshold(code))


def log_gallager(code: Code, table: LlrTable, chernoff: Chernoff) -> tuple[float, float]:
    """Return Gallager's quick Chernoff bound on the RCUs bound, and the s that gives that bound."""
    llrs, logs = table.signed()
    # With heavy tails the Chernoff bound's s is near 0, and says nothing of the LLRs' scale.
    typical = table.magnitudes[np.argmax(np.cumsum(np.exp(table.log_right)) >= 0.25)]
    hard = (1 - float(log_sum(table.log_wrong))) / typical
    ends = (chernoff.s, 2 * chernoff.s) if chernoff.s > hard / 2 else (hard / 8, 4 * hard)
    s = np.geomspace(ends[0], ends[1], 8)
    rho = np.array([0.02, 0.06, 0.12, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0])
    moments = log_sum(rho[:, None, None] * _rcus_terms(code, llrs, s) + logs)
    bounds = (code.bits * moments - rho[:, None] * _rcus_threshold(code)).min(axis=0)
    return min(float(bounds.min()) + _log_ensemble_factor(code), 0.0), float(s[bounds.argmin()])


def log_rcus(code: Code, table: LlrTable, near_s: float) -> LogValue:
    """Return the log RCUs bound at the best s, which is looked for around `near_s`.

    The random-coding union bound (RCUs) is averaged over a Reed-Solomon code's column multipliers.
    With independent non-zero multipliers, the code holds any given non-zero word with probability
    at most (q-1)^-(N-K). A random code has q^-(N-K), so a random-coding bound holds here too, times
    (q/(q-1))^(N-K). For any s > 0, and X = log(1 + exp(-s·L)) of each bit's LLR L, the RCUs bound
    is E[min(1, exp(ΣX) / 2^(parity bits))]. The LLRs need not be true.
    """
    from scipy import optimize  # slow to import, and a long code's FER needs only `log_gallager`

    llrs, logs = table.signed()
    n, threshold = code.bits, _rcus_threshold(code)

    def on_lattice(log_s: float, coarser: bool = False) -> float:
        values = _rcus_terms(code, llrs, np.exp(log_s))
        least = float(values.min())
        term = Term(values - least, logs, np.ptp(values) * (len(values) == 2))
        rest = threshold - n * least
        rho = least_on(lambda rhos: n * term.log_moment(rhos) - rhos * rest, 0.0, 1.0, 4)
        sums, found = sum_distribution(term, rho, np.array([n]), np.ones(1), 0.2, coarser)
        integrand = np.exp(np.minimum(sums - rest, 0.0) - rho * (sums - rest))
        scale = n * float(term.log_moment(np.array(rho))) - rho * rest + _log_ensemble_factor(code)
        return scale + math.log(found @ integrand + FFT_NOISE)

    ends = math.log(near_s) - 0.6, math.log(near_s) + 0.6
    best = optimize.minimize_scalar(on_lattice, bounds=ends, options={"xatol": 0.005}).x
    return with_lattice_error(lambda coarser: on_lattice(best, coarser))


def _log_erasure_rcu(code: Code, p: float, group: int) -> LogValue:
    """Return the log random-coding union bound, if each group of bits is erased with chance p."""
    erased = np.arange(code.bits // group + 1)
    ties = np.minimum(
        erased * group * math.log(2) - _rcus_threshold(code) + _log_ensemble_factor(code), 0.0
    )
    logs = log_pmf(erased[-1], erased, math.log(p), math.log1p(-p)) + ties
    return with_rounding_error(float(log_sum(logs[code.redundancy + 1 :])), len(erased))


def _log_tangential_sphere(weights: BinaryWeights, sigma: float) -> LogValue:
    """Return the log of Poltyrev's bound, for BPSK in Gaussian noise of deviation `sigma`.

    All codewords lie on one sphere, so the decision depends only on the received vector's
    direction. Given the angle ψ between that direction and the sent word, the direction is uniform
    on a smaller sphere, of which each other codeword wins a cap. The bound is the mean over ψ of
    the caps' total share, or of 1 where that total is larger.
    """
    n = len(weights.log_counts) - 1
    angles, log_factors = _sphere_integrand(weights)
    amplitude = math.sqrt(n) / sigma
    # The density of ψ integrates over the length ρ of the received vector, here in log ρ.
    along = amplitude * np.cos(angles)[:, None]
    mode = (along + np.sqrt(along**2 + 4 * n)) / 2
    step = 0.6 / np.sqrt(n + mode**2)
    lengths = mode * np.exp(step * np.arange(-30, 15))
    radial = log_sum(n * np.log(lengths) - (lengths - along) ** 2 / 2 + np.log(step))
    across = (n - 2) * np.log(np.sin(angles)) - (amplitude * np.sin(angles)) ** 2 / 2
    constant = (1 - n / 2) * math.log(2) - math.log(math.pi) / 2 - math.lgamma((n - 1) / 2)
    count_work(30 * lengths.size)
    return LogValue(min(float(log_sum(radial + across + log_factors)) + constant, 0.0), 1e-4)


@functools.lru_cache(maxsize=16)
def _sphere_integrand(weights: BinaryWeights) -> tuple[Floats, Floats]:
    """Return quadrature nodes in ψ, and the log of each node's weight times the caps' share."""
    n = len(weights.log_counts) - 1
    present = np.flatnonzero(weights.log_counts[:n] > -np.inf)
    log_counts, tangents = weights.log_counts[present], np.sqrt(present / (n - present))

    def log_share(angles: Floats) -> Floats:
        near = tangents < np.tan(angles.max())  # no other word can win
        heights = np.minimum(tangents[near] / np.tan(angles)[:, None], 1.0)
        return np.minimum(_log_caps(heights, log_counts[near], n), 0.0)

    # The complement of the sent word wins only beyond a right angle, where the share is taken as 1.
    first = low = math.atan(tangents[0]) if len(present) else math.pi / 2
    high = math.pi / 2
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if log_share(np.array([middle]))[0] < 0 else (low, middle)
    inside = Grid(np.linspace(first, high + 1e-12, 25))
    outside = Grid(high + (math.pi - high) * np.linspace(0, 1, 41) ** 2)
    logs = [np.log(grid.widths * gauss_rule()[1][:, -1]).ravel() for grid in (inside, outside)]
    logs[0] += log_share(inside.x.ravel())
    return np.append(inside.x, outside.x), np.concatenate(logs)


def _log_caps(heights: Floats, log_counts: Floats, n: int) -> Floats:
    """Return the log of Σ count·P(u > height), for one of the n-1 entries u of a unit vector."""
    a, rest = (n - 2) / 2, 1 - heights**2
    with np.errstate(divide="ignore"):
        # This upper bound on a cap is close wherever the cap is too small for a float.
        upper = a * np.log(rest) - np.log(2 * a * heights) - special.betaln(a, 0.5)
    logs = np.minimum(upper, 0.0)
    terms = logs + log_counts
    exact = (terms > terms.max(axis=1, keepdims=True, initial=-np.inf) - 15) & (logs > -600)
    logs[exact] = np.log(special.betainc(a, 0.5, rest[exact]) / 2)
    return np.asarray(np.logaddexp.reduce(logs + log_counts, axis=1, initial=-np.inf))
