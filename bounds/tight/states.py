"""The states of the tight bound, carried across one panel. docs/tight.md derives the method.

The erasing threshold x rises through a panel. A state is (h, b, z, d): the symbols with one erased
bit and the others right, with one erased and another wrong, and with more erased; and the least
number of the untouched symbols that must be wrong for every trial so far to fail. States with
equal h + b + 2z form a layer, and each erasure that matters leads to the next one.

A function on a panel is `POINTS` values times exp(scale): one for each node, and one at `EDGE`.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Elements, Floats, Ints
from ...runtime.jit import inner, kernel
from ..order_statistics.quadrature import LOG_ZERO, NODES, gauss_rule

EDGE, POINTS = NODES, NODES + 1
# Rows of `PanelTables.erasures`: the first erasure in a symbol, then the second.
EVENTS = 5
RIGHT_TO_H, WRONG_TO_H, WRONG_TO_B, H_TO_Z, B_TO_Z = range(EVENTS)
RIGHT, WRONG = range(2)

# From the inflow at the nodes, and what was held at the start, to what is held at the nodes and
# at the end. Its last column is thus the rule for integrating over the panel.
_INTEGRATE = np.vstack([gauss_rule()[1], np.ones(POINTS)])
_SUM = _INTEGRATE[:, EDGE].copy()
_AT_EDGE = np.eye(POINTS)[EDGE]


class PanelFunctions(NamedTuple):
    """Functions on one panel, a row each."""

    values: Floats
    scales: Floats


class States(NamedTuple):
    """Rows (h, b, z, d), each with a function."""

    counts: Elements
    values: Floats
    scales: Floats


class EdgeStates(NamedTuple):
    """The states at the edge between two panels, by rising layer, with their log weights."""

    counts: Elements
    logs: Floats


class TrialTable(NamedTuple):
    """What the walk knows of the decoder."""

    symbols: int
    last_layer: int  # no trial lies past it
    failing_scores: Ints  # [touched, halved]: the highest score that fails, in units of M/2


class PanelTables(NamedTuple):
    """What the walk knows of the channel. A weight's `EDGE` is at the start of the panel."""

    erasures: PanelFunctions  # densities, times the panel's width; 0 at `EDGE`
    untouched: PanelFunctions  # the weights of one RIGHT symbol, and of one WRONG
    h_weights: PanelFunctions  # row i: of i symbols
    b_weights: PanelFunctions
    base_tails: PanelFunctions  # row d: of the fewest untouched symbols, d or more of them wrong


class Workspace(NamedTuple):
    """Buffers. Their lengths are the limits on memory, and only what is used takes any."""

    layer: States
    following: States
    row_index: Elements  # [b, z, d]: 1 + the row of that state in the layer being filled, or 0
    tails: PanelFunctions  # `base_tails` for 0, 1, 2, ... touched symbols, one after the other
    running: Floats  # the integral of the state in hand


class PanelResult(NamedTuple):
    """What one panel adds up to."""

    log_failed: float  # the probability of reaching a state from which no trial can succeed
    pruned: float  # that of reaching a state that is not followed, in units of the floor
    carried: int  # states at the panel's end, or -1 if a buffer is full
    visited: int


@inner
def _state(counts: Elements, row: int) -> tuple[int, int, int, int]:
    return counts[row, 0], counts[row, 1], counts[row, 2], counts[row, 3]


@inner
def _add(
    total: PanelFunctions, row: int, first: Floats, second: Floats, count: float, scale: float
) -> None:
    """Add count·first·second·exp(scale) to a row."""
    values, shrink = total.values[row], 1.0
    if scale > total.scales[row]:
        gap, total.scales[row] = total.scales[row] - scale, scale
        shrink = math.exp(gap) if gap > -200 else 0.0  # far below rounding, and slow to compute
    else:
        count *= math.exp(scale - total.scales[row])
    for i in range(len(values)):
        values[i] = shrink * values[i] + count * first[i] * second[i]


@inner
def _fill_tails(panel: PanelTables, tails: PanelFunctions) -> None:
    """One more untouched symbol is right and leaves d as it is, or is wrong and takes 1 off it."""
    depth, symbol = len(panel.base_tails.scales), panel.untouched
    last = len(tails.scales) - depth
    for d in range(depth):
        tails.scales[last + d] = panel.base_tails.scales[d]
        for i in range(POINTS):
            tails.values[last + d, i] = panel.base_tails.values[d, i]
    for row in range(last - 1, -1, -1):
        tails.scales[row] = LOG_ZERO
        for i in range(POINTS):
            tails.values[row, i] = 0.0
        for kind in range(2):
            rest = row + depth - (kind == WRONG and row % depth > 0)
            scale = tails.scales[rest] + symbol.scales[kind]
            _add(tails, row, tails.values[rest], symbol.values[kind], 1.0, scale)


@inner
def _failure_is_certain(trials: TrialTable, h: int, b: int, z: int, d: int) -> bool:
    """Whether all later trials fail even at best: if each of the d errors is the next erasure."""
    touched, right = h + b + z + d, trials.symbols - h - b - z - d
    if touched >= len(trials.failing_scores) or h + b + 2 * z >= trials.last_layer:
        return True
    return bool(2 * right + h + d <= trials.failing_scores[touched, h + d])


@inner
def _allocate_row(
    states: States, row_index: Elements, used: int, h: int, b: int, z: int, d: int
) -> int:
    """Give a state a row, if it has none yet; the rows now used."""
    if row_index[b, z, d]:
        return used
    counts = states.counts[used]
    counts[0], counts[1], counts[2], counts[3] = h, b, z, d
    states.scales[used], row_index[b, z, d] = LOG_ZERO, used + 1
    for i in range(POINTS):
        states.values[used, i] = 0.0
    return used + 1


@inner
def _integrate(inflow: Floats, running: Floats) -> float:
    """Fill in the running integral, with a peak of 1; the logarithm of its true peak."""
    peak = 1e-300
    for i in range(len(running)):
        total = 0.0
        for j in range(POINTS):
            total += inflow[j] * _INTEGRATE[j, i]
        running[i] = total
    for i in range(POINTS):
        peak = max(peak, abs(running[i]))
    for i in range(len(running)):
        running[i] *= 1 / peak
    return math.log(peak)


@inner
def _erase(
    trials: TrialTable,
    panel: PanelTables,
    work: Workspace,
    used: int,
    state: Elements,
    scale: float,
) -> int:
    """Pass `work.running` on to each state that one more erasure leads to; the rows now used."""
    following = PanelFunctions(work.following.values, work.following.scales)
    for event in range(EVENTS):
        h, b, z, d = state[0], state[1], state[2], state[3]
        ways = trials.symbols - h - b - z
        if event == RIGHT_TO_H:
            h += 1
        elif event == WRONG_TO_H:
            h, d = h + 1, d - 1
        elif event == WRONG_TO_B:
            b, d = b + 1, d - 1
        elif event == H_TO_Z:
            ways, h, z = h, h - 1, z + 1
        else:
            ways, b, z = b, b - 1, z + 1
        if ways == 0:
            continue
        untouched = trials.symbols - h - b - z
        margin = (
            2 * untouched + h - trials.failing_scores[h + b + z, h + b]
        )  # each error costs 2 of it
        d = max(d, (margin + 1) // 2, 0)
        if d <= untouched:
            used = _allocate_row(work.following, work.row_index, used, h, b, z, d)
            density, event_scale = (
                panel.erasures.values[event],
                scale + panel.erasures.scales[event],
            )
            _add(
                following,
                work.row_index[b, z, d] - 1,
                work.running,
                density,
                float(ways),
                event_scale,
            )
    return used


@inner
def _log_state_probability(panel: PanelTables, work: Workspace, row: int, absolute: bool) -> float:
    """The chance of being in this row's state during the panel, with every trial failed so far.

    With `absolute`, a polynomial that dips below zero cannot make a state look negligible.
    """
    layer, total = work.layer, 0.0
    h, b, z, d = _state(layer.counts, row)
    tail = (h + b + z) * len(panel.base_tails.scales) + d
    for i in range(layer.values.shape[1]):
        term = _SUM[i] * layer.values[row, i] * work.tails.values[tail, i]
        term *= panel.h_weights.values[h, i] * panel.b_weights.values[b, i]
        total += abs(term) if absolute else term
    weights = panel.h_weights.scales[h] + panel.b_weights.scales[b] + work.tails.scales[tail]
    return float(math.log(max(total, 1e-300)) + layer.scales[row] + weights)


@kernel
def advance_across_panel(
    trials: TrialTable,
    panel: PanelTables,
    log_threshold: float,
    before: EdgeStates,
    after: EdgeStates,
    work: Workspace,
) -> PanelResult:
    """Carry the states from `before` to `after`, but for those less likely than the floor."""
    _fill_tails(panel, work.tails)
    log_failed, pruned, taken, carried, visited, used = -np.inf, 0.0, 0, 0, 0, 0
    for number in range(trials.last_layer + 1):
        # The layer has its inflow from the one before. Add what it held when the panel began.
        layer = work.following
        while taken < len(before.logs):
            h, b, z, d = _state(before.counts, taken)
            if h + b + 2 * z > number:
                break
            if used == len(layer.scales):
                return PanelResult(log_failed, pruned, -1, visited)
            used = _allocate_row(layer, work.row_index, used, h, b, z, d)
            start = PanelFunctions(layer.values, layer.scales)
            _add(start, work.row_index[b, z, d] - 1, _AT_EDGE, _AT_EDGE, 1.0, before.logs[taken])
            taken += 1
        for row in range(used):
            work.row_index[layer.counts[row, 1], layer.counts[row, 2], layer.counts[row, 3]] = 0
        work = Workspace(layer, work.layer, work.row_index, work.tails, work.running)
        rows, used, visited = used, 0, visited + used

        for row in range(rows):
            h, b, z, d = _state(layer.counts, row)
            certain = _failure_is_certain(trials, h, b, z, d)
            log_probability = _log_state_probability(panel, work, row, not certain)
            if certain:
                log_failed = np.logaddexp(log_failed, log_probability)
            elif log_probability < log_threshold:
                pruned += math.exp(log_probability - log_threshold)
            elif used + EVENTS > len(layer.scales) or carried == len(after.logs):
                return PanelResult(log_failed, pruned, -1, visited)
            else:
                scale = layer.scales[row] + _integrate(layer.values[row], work.running)
                used = _erase(trials, panel, work, used, layer.counts[row], scale)
                if work.running[EDGE] > 0:
                    for i in range(4):
                        after.counts[carried, i] = layer.counts[row, i]
                    after.logs[carried] = scale + math.log(work.running[EDGE])
                    carried += 1
    return PanelResult(log_failed, pruned, carried, visited)
