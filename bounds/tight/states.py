"""The tight bound's state recursion across one quadrature panel; docs/tight.md derives it.

The erasure threshold x rises through the panel, and every bit less reliable than x is erased. A
symbol is touched if it has an erased bit. A state is (h, b, z, d):

- h counts the symbols with one erased bit, whose other bits are right.
- b counts the symbols with one erased bit, and an error in another bit.
- z counts the symbols with two or more erased bits.
- d is the least number of wrong untouched symbols for which every trial so far fails.

States with equal h + b + 2z form a layer. The first or second erasure in a symbol moves a state to
the next layer.

A function on a panel is stored as `POINTS` values times a power of two: one value for each node,
and one at index `EDGE` for the panel's edge. Powers of two come from a table, which saves
each state several logarithms and exponentials.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Elements, Floats, Ints
from ...runtime.jit import inner, kernel
from ..order_statistics.quadrature import LOG_ZERO, NODES, gauss_rule

EDGE, POINTS = NODES, NODES + 1
# The rows of `PanelTables.erasures`. A right or wrong symbol's first erasure makes it an h or b
# symbol, and its second erasure makes it a z symbol.
EVENTS = 5
RIGHT_TO_H, WRONG_TO_H, WRONG_TO_B, H_TO_Z, B_TO_Z = range(EVENTS)
RIGHT, WRONG = range(2)
LOG_2 = math.log(2)

# This matrix maps a state's inflow at the nodes and its weight at the panel's start to its weight
# at the nodes and at the panel's end. The last column is thus the panel's quadrature rule.
_INTEGRATE = np.vstack([gauss_rule()[1], np.ones(POINTS)])
_SUM = _INTEGRATE[:, EDGE].copy()
_AT_EDGE = np.eye(POINTS)[EDGE]
_MAX_EXPONENT = 1000
_POWERS_OF_TWO = np.append(0.0, np.exp2(np.arange(1.0 - _MAX_EXPONENT, _MAX_EXPONENT + 1)))


class PanelFunctions(NamedTuple):
    """Functions of reliability on one quadrature panel. Row i is values[i]·2^scales[i]."""

    values: Floats
    scales: Floats  # whole numbers


class States(NamedTuple):
    """States of BGMD's FER recursion: counts of erased and wrong symbols, and their weights.

    Each row has the counts (h, b, z, d), and a function of reliability on one quadrature panel.
    """

    counts: Elements
    values: Floats
    scales: Floats


class EdgeStates(NamedTuple):
    """The states of BGMD's FER recursion between two quadrature panels, with their weights.

    Weight i is values[i]·2^scales[i]. The states are sorted by their number of erased bits,
    counting at most two in a symbol.
    """

    counts: Elements
    values: Floats
    scales: Floats


class TrialTable(NamedTuple):
    """BGMD as its FER recursion sees it: which erasure trials exist, and which scores fail."""

    symbols: int
    last_layer: int  # no later layer has a trial that can succeed
    failing_scores: Ints  # [h + b + z, h + b]: the highest score that fails, in units of M/2


class PanelTables(NamedTuple):
    """The channel's probability tables on one quadrature panel of the reliability x.

    A weight is the probability that the bits not yet erased are all more reliable than x. A
    weight's `EDGE` entry is its value at the start of the panel.
    """

    erasures: PanelFunctions  # each event's density, times the panel's width; 0 at `EDGE`
    untouched: PanelFunctions  # rows RIGHT and WRONG: the weight of one untouched symbol
    h_weights: PanelFunctions  # row i: the weight of i symbols of type h
    b_weights: PanelFunctions  # row i: the weight of i symbols of type b
    # Row d: the weight of the fewest possible untouched symbols, with d or more of them wrong.
    base_tails: PanelFunctions


class Workspace(NamedTuple):
    """Preallocated buffers for the recursion that gives BGMD's tight FER bound.

    The buffers' lengths are the memory limits, but only the rows in use take physical memory.
    """

    layer: States
    following: States
    row_index: Elements  # [b, z, d]: 1 + the row of that state in the layer being filled, or 0
    tails: PanelFunctions  # tables like `base_tails` for 0, 1, 2, ... touched symbols, stacked
    running: Floats  # the running integral of the current state


class PanelResult(NamedTuple):
    """The failed and pruned probability, and state counts, of BGMD's FER recursion on one panel."""

    log_failed: float  # the log probability of reaching a state from which no trial can succeed
    pruned: float  # the probability of the pruned states, in units of the pruning threshold
    carried: int  # the number of states at the panel's end, or -1 if a buffer is full
    visited: int


@inner
def _state(counts: Elements, row: int) -> tuple[int, int, int, int]:
    return counts[row, 0], counts[row, 1], counts[row, 2], counts[row, 3]


@inner
def _two_to(exponent: float) -> float:
    """Return 2 to a whole power, or the nearest of 0 and 2^1000 if the power is out of range."""
    index = min(exponent, _MAX_EXPONENT) + _MAX_EXPONENT if exponent > -_MAX_EXPONENT else 0.0
    return float(_POWERS_OF_TWO[np.uint32(index)])


@inner
def _add(
    total: PanelFunctions, row: int, first: Floats, second: Floats, count: float, scale: float
) -> None:
    """Add the pointwise product count·first·second·2^scale to a row of `total`."""
    values, larger = total.values[row], max(scale, total.scales[row])
    shrink, count = _two_to(total.scales[row] - larger), count * _two_to(scale - larger)
    total.scales[row] = larger
    for i in range(len(values)):
        values[i] = shrink * values[i] + count * first[i] * second[i]


@inner
def _fill_tails(panel: PanelTables, tails: PanelFunctions) -> None:
    """Fill `tails` with the probability of at least d errors among the symbols with no erasure.

    Each symbol added to those of `panel.base_tails` is either right, which leaves d unchanged, or
    wrong, which lowers d by 1.
    """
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
    """Return whether all later BGMD trials fail, even if the d remaining errors are erased next."""
    touched, right = h + b + z + d, trials.symbols - h - b - z - d
    if touched >= len(trials.failing_scores) or h + b + 2 * z >= trials.last_layer:
        return True
    return bool(2 * right + h + d <= trials.failing_scores[touched, h + d])


@inner
def _allocate_row(
    states: States, row_index: Elements, used: int, h: int, b: int, z: int, d: int
) -> int:
    """Give a state of BGMD's FER recursion a buffer row if it has none; return the rows used."""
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
    """Integrate the probability density `inflow` from a quadrature panel's start to each node.

    Write the integrals, scaled to a peak near 1, into `running`, and return their power of two.
    """
    peak = 1e-300
    for i in range(len(running)):
        total = 0.0
        for j in range(POINTS):
            total += inflow[j] * _INTEGRATE[j, i]
        running[i] = total
    for i in range(POINTS):
        peak = max(peak, abs(running[i]))
    scale = float(math.frexp(peak)[1])
    factor = _two_to(-scale)
    for i in range(len(running)):
        running[i] *= factor
    return scale


@inner
def _erase(
    trials: TrialTable,
    panel: PanelTables,
    work: Workspace,
    used: int,
    state: Elements,
    scale: float,
) -> int:
    """Pass a state's probability to each state of BGMD's FER recursion with one more erased bit.

    The amount is `work.running` times the erasure's density. Return the count of buffer rows used.
    """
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
        # The margin is in units of M/2, so each wrong symbol lowers it by 2.
        margin = 2 * untouched + h - trials.failing_scores[h + b + z, h + b]
        d = max(d, (margin + 1) // 2, 0)
        if d <= untouched:
            used = _allocate_row(work.following, work.row_index, used, h, b, z, d)
            density = panel.erasures.values[event]
            event_scale = scale + panel.erasures.scales[event]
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
def _state_probability(
    panel: PanelTables, work: Workspace, row: int, absolute: bool
) -> tuple[float, float]:
    """Return a state's probability within one quadrature panel, as a value and a power of two.

    The event includes the failure of all trials so far. With `absolute`, the terms are summed by
    magnitude, so that an interpolating polynomial that dips below zero cannot make the state look
    negligible.
    """
    layer, total = work.layer, 0.0
    h, b, z, d = _state(layer.counts, row)
    tail = (h + b + z) * len(panel.base_tails.scales) + d
    for i in range(layer.values.shape[1]):
        term = _SUM[i] * layer.values[row, i] * work.tails.values[tail, i]
        term *= panel.h_weights.values[h, i] * panel.b_weights.values[b, i]
        total += abs(term) if absolute else term
    weights = panel.h_weights.scales[h] + panel.b_weights.scales[b] + work.tails.scales[tail]
    return max(total, 1e-300), layer.scales[row] + weights


@kernel
def advance_across_panel(
    trials: TrialTable,
    panel: PanelTables,
    log_threshold: float,
    before: EdgeStates,
    after: EdgeStates,
    work: Workspace,
) -> PanelResult:
    """Advance BGMD's FER recursion across one quadrature panel, from states `before` to `after`.

    States whose log probability is below `log_threshold` are pruned.
    """
    _fill_tails(panel, work.tails)
    threshold_scale = np.floor(log_threshold / LOG_2)
    threshold = 2 ** (log_threshold / LOG_2 - threshold_scale)
    log_failed, pruned, taken, carried, visited, used = -np.inf, 0.0, 0, 0, 0, 0
    for number in range(trials.last_layer + 1):
        # The previous layer has supplied this layer's inflow. Add the weights at the panel's start.
        layer = work.following
        while taken < len(before.scales):
            h, b, z, d = _state(before.counts, taken)
            if h + b + 2 * z > number:
                break
            if used == len(layer.scales):
                return PanelResult(log_failed, pruned, -1, visited)
            used = _allocate_row(layer, work.row_index, used, h, b, z, d)
            start = PanelFunctions(layer.values, layer.scales)
            value, scale = before.values[taken], before.scales[taken]
            _add(start, work.row_index[b, z, d] - 1, _AT_EDGE, _AT_EDGE, value, scale)
            taken += 1
        for row in range(used):
            work.row_index[layer.counts[row, 1], layer.counts[row, 2], layer.counts[row, 3]] = 0
        work = Workspace(layer, work.layer, work.row_index, work.tails, work.running)
        rows, used, visited = used, 0, visited + used

        for row in range(rows):
            h, b, z, d = _state(layer.counts, row)
            certain = _failure_is_certain(trials, h, b, z, d)
            value, scale = _state_probability(panel, work, row, not certain)
            share_of_threshold = value / threshold * _two_to(scale - threshold_scale)
            if certain:
                log_failed = np.logaddexp(log_failed, math.log(value) + scale * LOG_2)
            elif share_of_threshold < 1:
                pruned += share_of_threshold
            elif used + EVENTS > len(layer.scales) or carried == len(after.scales):
                return PanelResult(log_failed, pruned, -1, visited)
            else:
                scale = layer.scales[row] + _integrate(layer.values[row], work.running)
                used = _erase(trials, panel, work, used, layer.counts[row], scale)
                if work.running[EDGE] > 0:
                    for i in range(4):
                        after.counts[carried, i] = layer.counts[row, i]
                    after.values[carried], after.scales[carried] = work.running[EDGE], scale
                    carried += 1
    return PanelResult(log_failed, pruned, carried, visited)
