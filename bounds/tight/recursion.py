"""The recursion for BGMD's tight FER bound, which erases bits in order of rising reliability."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model import limits
from ...model.code import Code
from ...model.errors import LimitError
from ...regions.conditions import highest_failing_score
from ...runtime.work import count_work
from .panels import panel_edges, panel_tables, weight_profile
from .states import (
    POINTS,
    EdgeStates,
    PanelFunctions,
    PanelTables,
    States,
    TrialTable,
    Workspace,
    advance_across_panel,
)

OPERATIONS_PER_STATE = 400
_REMEMBERED_ROWS = 160_000  # of the largest table, over all panels: about 40 MB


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
        self.profile = weight_profile(law, code.bits, self.errors_to_fail)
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
        for edges in panel_edges(self.profile, e_folds):
            tables = self._tables.get(edges.tobytes()) or panel_tables(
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
