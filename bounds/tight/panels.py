"""Quadrature panels of the reliability axis for BGMD's tight FER bound, and their tables."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model.arrays import Floats
from ...model.code import Code
from ..binomial import log_tails
from ..distributions import SymbolDistribution, discontinuities
from ..order_statistics.quadrature import LOG_ZERO, Grid
from .states import EDGE, LOG_2, PanelFunctions, PanelTables

# Tables are computed for several panels together: few at first, since a run may end after a few.
_BATCH, _LARGEST_BATCH = 8, 32


class WeightProfile(NamedTuple):
    """By how many e-folds a failing frame's probability weight has fallen at each reliability."""

    reliabilities: Floats
    fall: Floats
    breaks: Floats  # where a density jumps


def weight_profile(law: ReliabilityLaw, bits: int, errors: int) -> WeightProfile:
    """Return the profile of a frame with `errors` wrong bits, as far as wrong bits can occur."""
    breaks = discontinuities(law)
    ends = breaks[law.log_beyond(breaks * (1 + 1e-12))[0] <= LOG_ZERO] if len(breaks) else breaks
    # Refine the mesh towards the reliability at which the density of errors ends.
    approaches = np.outer(ends, 1 - np.exp2(-np.arange(2, 200) / 4))
    mesh = np.unique([0.0, *np.exp2(np.arange(-320, 480) / 8), *breaks, *approaches.ravel()])
    wrong, right = np.maximum(law.log_beyond(mesh), LOG_ZERO)
    fall = -(bits - errors) * np.logaddexp(wrong, right) - errors * wrong
    mesh, fall = mesh[wrong > LOG_ZERO], np.maximum.accumulate(fall[wrong > LOG_ZERO] - fall[0])
    return WeightProfile(mesh, fall, breaks)


def panel_edges(profile: WeightProfile, e_folds: float) -> Iterator[Floats]:
    """Yield edges of quadrature panels, in batches, up to the highest reliability of a wrong bit.

    Across each panel, the probability weight falls by a factor exp(e_folds). Panels are therefore
    narrow where bits are erased quickly, and where errors quickly become rare.
    """
    mesh, fall, breaks = profile
    for first in itertools.count(0, _BATCH):
        edges = np.interp(e_folds * np.arange(first, first + _BATCH + 1), fall, mesh)
        edges = np.union1d(edges, breaks[(edges[0] < breaks) & (breaks < edges[-1])])
        if len(edges) == 1:
            return
        # A quantiser's levels add many edges.
        for start in range(0, len(edges) - 1, _LARGEST_BATCH):
            yield edges[start : start + _LARGEST_BATCH + 1]


class _Tabulated(NamedTuple):
    """A reliability distribution that has been evaluated once, and is used at the same points."""

    density: tuple[Floats, Floats]
    beyond: tuple[Floats, Floats]

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        return self.density

    def log_beyond(self, x: Floats) -> tuple[Floats, Floats]:
        return self.beyond


def panel_tables(
    code: Code, law: ReliabilityLaw, edges: Floats, max_erased_symbols: int, errors_to_fail: int
) -> list[PanelTables]:
    """Return the probability tables of BGMD's FER recursion for each quadrature panel in `edges`.

    The tables cover up to `max_erased_symbols` symbols with an erased bit, and up to
    `errors_to_fail` wrong symbols among the others.
    """
    grid = Grid(edges)
    x = np.hstack([grid.x, edges[:-1, None]])
    law = _Tabulated(law.log_density(x), law.log_beyond(x))
    others = SymbolDistribution(law, code.m - 1)

    wrong_bit, right_bit = np.array(law.log_density(x)) + math.log(code.m)
    b_to_z, h_to_z = others.log_density(x)
    erasures = [right_bit, wrong_bit, np.logaddexp(wrong_bit, right_bit), h_to_z, b_to_z]
    inflows = np.array(erasures) + np.log(grid.widths)
    inflows[..., EDGE] = LOG_ZERO

    wrong, right = SymbolDistribution(law, code.m).log_beyond(x)
    either, fewest = np.logaddexp(wrong, right), code.n - max_erased_symbols
    tails = log_tails(fewest, 0, errors_to_fail, wrong - either, right - either) + fewest * either
    b_weight, h_weight = others.log_beyond(x)
    powers = np.arange(max_erased_symbols + 1)[:, None, None]

    tables = inflows, np.array([right, wrong]), powers * h_weight, powers * b_weight, tails
    return [PanelTables(*functions) for functions in zip(*map(_by_panel, tables), strict=True)]


def _by_panel(logs: Floats) -> Iterator[PanelFunctions]:
    """Yield each panel's functions, given their logarithms indexed [function, panel, point]."""
    exponents = np.ascontiguousarray(logs.swapaxes(0, 1)) / LOG_2
    scales = np.maximum(np.rint(exponents.max(axis=2)), LOG_ZERO)
    return map(PanelFunctions, np.exp2(exponents - scales[..., None]), scales)
