"""The recursion for BGMD's tight FER bound, which erases bits in order of rising reliability.

The reliability axis is cut into quadrature panels, and states.py takes the states across each.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model import limits
from ...model.arrays import Floats
from ...model.code import Code
from ...model.errors import LimitError
from ...regions.conditions import highest_failing_score
from ...runtime.work import count_work
from ..binomial import log_tails
from ..distributions import SymbolDistribution, discontinuities
from ..order_statistics.quadrature import LOG_ZERO, Grid
from .states import (
    EDGE,
    LOG_2,
    POINTS,
    EdgeStates,
    PanelFunctions,
    PanelTables,
    States,
    TrialTable,
    Workspace,
    advance_across_panel,
)

# Tables are computed for several panels together: few at first, since a run may end after a few.
_BATCH, _LARGEST_BATCH = 8, 32

OPERATIONS_PER_STATE = 400
_REMEMBERED_ROWS = 160_000  # of the largest table, over all panels: about 40 MB


class _WeightProfile(NamedTuple):
    """By how many e-folds a failing frame's probability weight has fallen at each reliability."""

    reliabilities: Floats
    fall: Floats
    breaks: Floats  # where a density jumps


def _weight_profile(law: ReliabilityLaw, bits: int, errors: int) -> _WeightProfile:
    """Return the profile of a frame with `errors` wrong bits, as far as wrong bits can occur."""
    breaks = discontinuities(law)
    ends = breaks[law.log_beyond(breaks * (1 + 1e-12))[0] <= LOG_ZERO] if len(breaks) else breaks
    # Refine the mesh towards the reliability at which the density of errors ends.
    approaches = np.outer(ends, 1 - np.exp2(-np.arange(2, 200) / 4))
    mesh = np.unique([0.0, *np.exp2(np.arange(-320, 480) / 8), *breaks, *approaches.ravel()])
    wrong, right = np.maximum(law.log_beyond(mesh), LOG_ZERO)
    fall = -(bits - errors) * np.logaddexp(wrong, right) - errors * wrong
    mesh, fall = mesh[wrong > LOG_ZERO], np.maximum.accumulate(fall[wrong > LOG_ZERO] - fall[0])
    return _WeightProfile(mesh, fall, breaks)


def _panel_edges(profile: _WeightProfile, e_folds: float) -> Iterator[Floats]:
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


def _panel_tables(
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


class RecursionResult(NamedTuple):
    """Lower and upper bounds on BGMD's log failure probability, from one pruned recursion."""

    log_lower: float
    log_upper: float
    visited: int  # the number of states visited, summed over the panels
    widest_panel: float  # the most e-folds by which the probability weight falls across a panel

    @property
    def pruned_fraction(self) -> float:
        """The fraction of the upper bound on BGMD's FER that comes from pruned states."""
        return -math.expm1(self.log_lower - self.log_upper)


class StateRecursion:
    """The recursion for BGMD's tight FER bound at one SNR. Runs share buffers and a work limit."""

    def __init__(self, code: Code, multiplicity: float, law: ReliabilityLaw):
        self.code, self.law, self.trials = code, law, _trial_table(code, multiplicity)
        # The least number of wrong symbols for which the first trial fails.
        self.errors_to_fail = (2 * code.n - int(self.trials.failing_scores[0, 0]) + 1) // 2
        self.profile = _weight_profile(law, code.bits, self.errors_to_fail)
        self._tables: dict[bytes, list[PanelTables]] = {}
        self.work_left = limits.TIGHT_WORK
        depth, side = self.errors_to_fail + 1, code.redundancy + 2
        self.work = Workspace(
            layer=_states(limits.TIGHT_LAYER),
            following=_states(limits.TIGHT_LAYER),
            row_index=np.zeros((side, side, depth), np.int32),
            tails=_functions(len(self.trials.failing_scores) * depth),
            running=np.empty(POINTS),
        )
        self.edge_buffers = (
            _edge_states(limits.TIGHT_EDGE_STATES),
            _edge_states(limits.TIGHT_EDGE_STATES),
        )

    def _panels(self, e_folds: float) -> Iterator[tuple[PanelTables, float]]:
        """Yield each panel's tables and e-folds. Later runs reuse the tables if they are small."""
        most_erased = len(self.trials.failing_scores) - 1
        for edges in _panel_edges(self.profile, e_folds):
            tables = self._tables.get(edges.tobytes()) or _panel_tables(
                self.code, self.law, edges, most_erased, self.errors_to_fail
            )
            remembered = sum(map(len, self._tables.values()))
            if remembered * len(self.work.tails.scales) < _REMEMBERED_ROWS:
                self._tables[edges.tobytes()] = tables
            falls = np.diff(np.interp(edges, self.profile.reliabilities, self.profile.fall))
            yield from zip(tables, falls.tolist(), strict=True)

    def run(self, e_folds: float, log_threshold: float) -> RecursionResult:
        """Run BGMD's FER recursion, and return lower and upper bounds on the log FER.

        `e_folds` sets the panel width. States with log probability below `log_threshold` are
        pruned.
        """
        before, after = self.edge_buffers
        before.counts[0], carried = (0, 0, 0, self.errors_to_fail), 1
        before.values[0], before.scales[0] = 1.0, 0.0
        log_lower, pruned, visited, widest = -math.inf, 0.0, 0, 0.0
        # If the panels run out first, no errors remain, so the surviving states do not fail.
        for panel, fall in self._panels(e_folds):
            widest = max(widest, fall)
            states = EdgeStates(
                before.counts[:carried], before.values[:carried], before.scales[:carried]
            )
            outcome = advance_across_panel(
                self.trials, panel, log_threshold, states, after, self.work
            )
            before, after, carried = after, before, outcome.carried
            log_lower = float(np.logaddexp(log_lower, outcome.log_failed))
            pruned, visited = pruned + outcome.pruned, visited + outcome.visited
            # Work is counted in states. The last two terms are the cost of a panel's tables.
            cost = outcome.visited + 1000 + len(self.work.tails.scales) // 4
            self.work_left -= cost
            count_work(OPERATIONS_PER_STATE * cost)
            if carried < 0 or self.work_left < 0:
                raise LimitError(
                    f"the tight bound of {self.code} is past its limit of "
                    f"{'memory' if carried < 0 else 'work'} at this point: give `method='joint'`"
                )
            if carried == 0:
                break
        log_pruned = log_threshold + math.log(pruned) if pruned else -math.inf
        log_upper = float(np.logaddexp(log_lower, log_pruned))
        return RecursionResult(log_lower, log_upper, visited, widest)


@functools.lru_cache(maxsize=16)
def _trial_table(code: Code, multiplicity: float) -> TrialTable:
    # From layer 2(N-K+1) on the score is M(K-1) at most, which always fails [JN, Lemma 7].
    failing_layer = 2 * (code.redundancy + 1)
    size = min(failing_layer, code.n) + 1
    failing_scores = np.zeros((size, size), np.int64)
    for touched in range(size):
        for halved in range(touched + 1):
            failing_scores[touched, halved] = highest_failing_score(
                code.n - touched, halved, code.k, multiplicity
            )
    return TrialTable(code.n, min(failing_layer, code.redundancy * code.m), failing_scores)


def _functions(rows: int) -> PanelFunctions:
    return PanelFunctions(np.empty((rows, POINTS)), np.empty(rows))


def _states(rows: int) -> States:
    return States(np.empty((rows, 4), np.int32), *_functions(rows))


def _edge_states(rows: int) -> EdgeStates:
    return EdgeStates(np.empty((rows, 4), np.int32), np.empty(rows), np.empty(rows))
