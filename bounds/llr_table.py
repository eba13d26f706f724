"""A channel's LLR distribution as a finite table, for sums over many independent bits."""

import numpy as np

from ..channels.base import Discrete, LlrTable, Memoryless, ReliabilityLaw
from ..model.arrays import Floats
from .bit_errors import TiltedDistribution
from .distributions import discontinuities
from .order_statistics.quadrature import LOG_ZERO, Grid, gauss_rule

_OCTAVES = np.append(0.0, np.exp2(np.arange(-100.0, 121)))
_MOST_PANELS = 1024


def llr_table(channel: Memoryless | ReliabilityLaw) -> LlrTable:
    """Return a channel's LLR distribution: exact if discrete, and else on quadrature nodes."""
    if isinstance(channel, TiltedDistribution):
        return channel.tilted(llr_table(channel.distribution))
    if isinstance(channel, Discrete):
        return channel.llr_table()
    assert isinstance(channel, ReliabilityLaw) and isinstance(channel, Memoryless)
    wrong, right = channel.log_beyond(_OCTAVES)
    log_p = float(wrong[0])
    # A wrong bit's far tail is kept, since with untrue LLRs one such bit can outvote the others.
    matters = (wrong > 2 * log_p - 800) | (right > log_p - 60)
    first = max(int(np.argmax(wrong < log_p - 0.2)) - 1, 1)
    last = max(int(np.flatnonzero(matters)[-1]) + 1, first)
    edges = np.append(0.0, _OCTAVES[first : last + 1])
    edges = np.union1d(edges, np.minimum(discontinuities(channel), edges[-1]))
    for _ in range(16):
        grid = Grid(edges)
        logs = np.array(channel.log_density(grid.x)) + np.log(grid.widths * gauss_rule()[1][:, -1])
        coarse = _too_coarse(np.maximum(logs, LOG_ZERO), np.array(channel.log_beyond(edges)))
        if not coarse.any() or len(edges) > _MOST_PANELS:
            break
        edges = np.union1d(edges, (edges[:-1] + edges[1:])[coarse] / 2)
    logs = logs.reshape(2, -1) - np.logaddexp.reduce(logs, axis=None)
    return LlrTable(grid.x.ravel() * channel.llr_per_reliability, logs[0], logs[1])


def binned_llr_table(channel: ReliabilityLaw, edges: Floats) -> LlrTable:
    """Return a channel's LLR distribution: exact if discrete, and else in bins of |LLR|.

    The `edges` start at 0. All that lies beyond the last edge is put at twice that edge.
    """
    if isinstance(channel, TiltedDistribution):
        return channel.tilted(binned_llr_table(channel.distribution, edges))
    if isinstance(channel, Discrete):
        return channel.llr_table()
    assert isinstance(channel, Memoryless)
    x = edges / channel.llr_per_reliability
    beyond = np.maximum(channel.log_beyond(x), LOG_ZERO)
    falls = -np.diff(beyond)
    logs = beyond[:, :-1] + np.log(-np.expm1(-np.maximum(falls, 1e-300)))
    # Where a bin has a tiny share of what lies beyond, the difference is rounding noise.
    if (rounded := (falls < 1e-10).any(axis=0)).any():
        middles, widths = (x[:-1] + x[1:])[rounded] / 2, np.diff(x)[rounded]
        by_density = np.array(channel.log_density(middles)) + np.log(widths)
        logs[:, rounded] = np.where(falls[:, rounded] < 1e-10, by_density, logs[:, rounded])
    wrong, right = np.column_stack([logs, beyond[:, -1]])
    return LlrTable(np.append((edges[:-1] + edges[1:]) / 2, 2 * edges[-1]), wrong, right)


def _too_coarse(logs: Floats, log_beyond: Floats) -> np.ndarray:
    """Flag the panels on which a density is too steep, or integrates to the wrong probability.

    `logs` has the nodes' log probabilities, indexed [wrong or right, panel, node], and `log_beyond`
    the exact log probabilities beyond each edge.
    """
    beyond = np.maximum(log_beyond, LOG_ZERO)
    start, masses = beyond[:, :-1], np.logaddexp.reduce(logs, axis=2)
    relative = np.exp(np.minimum(masses - start, 1.0))
    inexact = np.abs(relative + np.expm1(np.minimum(beyond[:, 1:] - start, 0.0))) > 1e-7
    least = log_beyond[0, 0] - 40
    steep = (np.ptp(logs, axis=2) > 25) & (masses > least) & (logs.min(axis=2) > LOG_ZERO)
    return np.asarray(((inexact & (start > least)) | steep).any(axis=0))
