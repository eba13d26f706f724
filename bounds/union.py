"""The union bound on maximum-likelihood decoding, averaged over the code's binary images.

In that ensemble each non-zero symbol of a codeword is a uniform non-zero m-tuple. So with A_w
codewords of symbol weight w, the binary weight enumerator is B(z) = Σ A_w·s(z)^w, where
s(z) = ((1+z)^m - 1)/(2^m - 1). Each channel's pairwise error probability is an integral of
z^weight, so B is never expanded.
"""

import functools
import math

import numpy as np
from scipy import special

from ..channels.base import Pairwise, ReliabilityLaw
from ..model.arrays import Floats
from ..model.code import Code
from .binomial import LogValue, log_choose, with_rounding_error
from .distributions import discontinuities
from .order_statistics.quadrature import Grid, ScaledFunction

# Craig's integral over θ, with cot θ = e^s: the trapezoid rule in s is then exact to rounding.
_STEP = 1 / 8
_S = np.arange(-45, 36, _STEP)
LOG_COSEC2 = np.logaddexp(0, 2 * _S)
LOG_CRAIG_WEIGHTS = math.log(_STEP / math.pi) + _S - LOG_COSEC2


@functools.lru_cache(maxsize=16)
def log_symbol_weights(code: Code) -> Floats:
    """Return the log weight distribution of an MDS code: log A_w for w = d..N, where d = N-K+1.

    A_w = C(N,w)·(q-1)^(w-d+1)·Σ_j (-1)^j·C(d-2+j, j)/(q-1)^j, over j = 0..w-d.
    """
    d, j, nonzero_symbols = code.redundancy + 1, np.arange(code.k), 2**code.m - 1
    terms = np.cumprod(np.append(1.0, -(d - 2 + j[1:]) / (j[1:] * nonzero_symbols)))
    leading = log_choose(code.n, d + j) + (j + 1) * math.log(nonzero_symbols)
    return np.asarray(leading + np.log(np.cumsum(terms)))


def log_bec_union(code: Code, p: float, group: int) -> LogValue:
    """Return the log union bound on the BEC, capped at probability 1. A tie counts as a failure.

    Bits are erased in groups of `group`, each group with probability p.
    """
    # A codeword ties with the sent codeword when every group in which the two differ is erased.
    log_z = np.array([math.log((2**group - 1) * p)])
    return with_rounding_error(
        _log_enumerator(code, _log_nonzero_enumerator(log_z, code.m // group))[0], code.n
    )


def log_bsc_union(code: Code, p: float) -> LogValue:
    """Return the log union bound on the BSC, capped at probability 1. A tie fails half the time."""
    return with_rounding_error(
        np.logaddexp.reduce(_log_bsc_integrand(code, p) + LOG_CRAIG_WEIGHTS), code.n
    )


def log_soft_union(code: Code, law: ReliabilityLaw) -> LogValue:
    """Return the log union bound on a channel with soft outputs, capped at probability 1."""
    if not isinstance(law, Pairwise):
        # The pairwise error probability at distance w is at most z^w / 2 (Bhattacharyya).
        grid = Grid(np.union1d([0.0, *np.exp2(np.arange(-20.0, 30))], discontinuities(law)))
        log_z = math.log(2) + grid.log_integral(
            ScaledFunction.from_log(np.add(*law.log_density(grid.x)) / 2)
        )
        log = _log_enumerator(code, _log_nonzero_enumerator(log_z[None], code.m))[0] - math.log(2)
        return LogValue(min(float(log), 0.0), 1e-6)
    log_values = _log_enumerator(code, _log_nonzero_enumerator(law.log_z(LOG_COSEC2), code.m))
    return with_rounding_error(np.logaddexp.reduce(log_values + LOG_CRAIG_WEIGHTS), code.n)


def _log_nonzero_enumerator(log_z: Floats, parts: int) -> Floats:
    """Return log((1+z)^parts - 1), the log weight enumerator of all non-zero binary tuples."""
    return _log_partial_enumerator(log_z, parts, np.arange(1, parts + 1))


def _log_partial_enumerator(log_z: Floats, parts: int, weights: np.ndarray) -> Floats:
    terms = log_choose(parts, weights)[:, None] + weights[:, None] * log_z
    return np.asarray(np.logaddexp.reduce(terms, axis=0))


def _significant_terms(code: Code, log_symbol: Floats) -> tuple[Floats, Floats]:
    """Return the symbol weights w that matter in the union bound, and log(A_w·s^w) for each.

    `log_symbol` is log((2^m - 1)·s), where s is the mean weight enumerator of a non-zero symbol.
    """
    weights = np.arange(code.redundancy + 1.0, code.n + 1)
    log_counts = log_symbol_weights(code) - weights * math.log(2**code.m - 1)
    peaks = log_counts + weights * log_symbol.max()
    significant = peaks > peaks.max() - 80
    return weights[significant, None], log_counts[significant, None] + weights[
        significant, None
    ] * log_symbol


def _log_enumerator(code: Code, log_symbol: Floats) -> Floats:
    return np.asarray(special.logsumexp(_significant_terms(code, log_symbol)[1], axis=0))


def _log_bsc_integrand(code: Code, p: float) -> Floats:
    """Return the log integrand of the union bound on the BSC, with odd weights rounded up.

    A majority vote of 2L or 2L-1 bits is wrong with probability (1/π)∫ z^(2L) dθ, where 1/z² = 1 +
    γ/sin²θ and γ = (1-2p)²/(4p(1-p)).
    """
    log_gamma = special.xlogy(2, 1 - 2 * p) - math.log(4 * p) - math.log1p(-p)
    log_z = -np.logaddexp(0, log_gamma + LOG_COSEC2) / 2
    even = _log_partial_enumerator(log_z, code.m, np.arange(2, code.m + 1, 2))
    odd = _log_partial_enumerator(log_z, code.m, np.arange(1, code.m + 1, 2))
    symbol = np.logaddexp(even, odd)
    weights, terms = _significant_terms(code, symbol)
    # w symbols have an even binary weight with probability (1 + r^w)/2, r = (even-odd)/(even+odd).
    smaller_fraction = np.minimum(np.exp(np.minimum(even, odd) - symbol), 0.5)
    near = -np.expm1(special.xlog1py(weights, -2 * smaller_fraction)) / 2  # (1 - |r|^w)/2
    negative = (odd > even) & (weights % 2 == 1)
    p_even, p_odd = np.where(negative, near, 1 - near), np.where(negative, 1 - near, near)
    rounded_up = np.log(p_even + p_odd * np.exp(log_z))
    return np.asarray(special.logsumexp(terms + rounded_up, axis=0))
