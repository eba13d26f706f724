"""One walk of the tight bound: the erasing threshold rises from 0 until no state is left."""

import functools
import math
from typing import NamedTuple

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model import limits
from ...model.code import Code
from ...model.errors import LimitError
from ...regions.conditions import losing_score
from .panels import panel_edges, panels_of
from .states import POINTS, Functions, Held, States, Trials, Workspace, cross_panel


class Walked(NamedTuple):
    """The probability of failure is at least `failed`, and at most `total`; both are logarithms."""

    failed: float
    total: float
    visited: int  # states, summed over the panels

    @property
    def given_up(self) -> float:
        """The share of the total that was not followed to its end."""
        return -math.expm1(self.failed - self.total)


class Walk:
    """Walks at one point, which share their buffers and one allowance of work."""

    def __init__(self, code: Code, multiplicity: float, law: ReliabilityLaw):
        self.code, self.law, self.trials = code, law, _trials(code, multiplicity)
        self.needed = (2 * code.n - int(self.trials.losing[0, 0]) + 1) // 2  # to defeat trial 0
        self.work_left = limits.TIGHT_WORK
        depth, side = self.needed + 1, code.redundancy + 2
        self.work = Workspace(
            layer=_states(limits.TIGHT_LAYER),
            following=_states(limits.TIGHT_LAYER),
            places=np.zeros((side, side, depth), np.int32),
            tails=_functions(len(self.trials.losing) * depth),
            running=np.empty(POINTS),
        )
        self.edges = _held(limits.TIGHT_HELD), _held(limits.TIGHT_HELD)

    def run(self, folds: float, log_floor: float) -> Walked:
        """On panels of that many e-folds, giving up the states less likely than the floor."""
        before, after = self.edges
        before.counts[0], before.logs[0], held = (0, 0, 0, self.needed), 0.0, 1
        failed, given_up, visited = -math.inf, 0.0, 0
        panels = (
            panel
            for edges in panel_edges(self.law, self.code.bits, self.needed, folds)
            for panel in panels_of(
                self.code, self.law, edges, len(self.trials.losing) - 1, self.needed
            )
        )
        # Should the panels end first, no errors lie further on, and what is held does not fail.
        for panel in panels:
            states = Held(before.counts[:held], before.logs[:held])
            outcome = cross_panel(self.trials, panel, log_floor, states, after, self.work)
            before, after, held = after, before, outcome.held
            failed = float(np.logaddexp(failed, outcome.log_failed))
            given_up, visited = given_up + outcome.given_up, visited + outcome.visited
            # A panel's tables cost about as much as this many states.
            self.work_left -= outcome.visited + 1000 + len(self.work.tails.scales) // 4
            if held < 0 or self.work_left < 0:
                raise LimitError(
                    f"the tight bound of {self.code} is past its limit of "
                    f"{'memory' if held < 0 else 'time'} at this point: use the method joint"
                )
            if held == 0:
                break
        lost = log_floor + math.log(given_up) if given_up else -math.inf
        return Walked(failed, float(np.logaddexp(failed, lost)), visited)


@functools.lru_cache(maxsize=16)
def _trials(code: Code, multiplicity: float) -> Trials:
    # From layer 2(N-K+1) on the score is M(K-1) at most, which always fails [JN, Lemma 7].
    hopeless = 2 * (code.redundancy + 1)
    size = min(hopeless, code.n) + 1
    losing = np.zeros((size, size), np.int64)
    for touched in range(size):
        for halved in range(touched + 1):
            losing[touched, halved] = losing_score(code.n - touched, halved, code.k, multiplicity)
    return Trials(code.n, min(hopeless, code.redundancy * code.m), losing)


def _functions(rows: int) -> Functions:
    return Functions(np.empty((rows, POINTS)), np.empty(rows))


def _states(rows: int) -> States:
    return States(np.empty((rows, 4), np.int32), *_functions(rows))


def _held(rows: int) -> Held:
    return Held(np.empty((rows, 4), np.int32), np.empty(rows))
