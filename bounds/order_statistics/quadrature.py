"""Gauss-Legendre quadrature on panels of [0, X], for functions of any order of magnitude."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...model.arrays import Floats

NODES = 16
LOG_ZERO = -1e300  # stands for log(0), but is finite so that subtraction never gives NaN


@functools.cache
def gauss_rule() -> tuple[Floats, Floats]:
    """Return the Gauss-Legendre nodes on [0, 1], and the integration matrix.

    The matrix maps a function's values at the nodes to its integrals from 0 to each node and to 1.
    """
    nodes, _ = legendre.leggauss(NODES)
    series = np.linalg.inv(legendre.legvander(nodes, NODES - 1))
    integrals = legendre.legval(np.append(nodes, 1.0), legendre.legint(series, lbnd=-1))
    return (nodes + 1) / 2, np.asarray(integrals / 2)


class ScaledFunction(NamedTuple):
    """One or more functions on a quadrature grid, stored as values·exp(scale) to avoid underflow.

    The last two axes are the panel and the node. Each panel has one scale.
    """

    values: Floats
    scale: Floats

    @staticmethod
    def from_log(log: Floats) -> "ScaledFunction":
        """Return a function on a quadrature grid, given its logarithm `log` at the nodes."""
        scale = np.maximum(log.max(axis=-1, keepdims=True), LOG_ZERO)
        return ScaledFunction(np.exp(log - scale), scale)

    def rows(self, which: slice) -> "ScaledFunction":
        """Return the slice `which` of this stack of functions on a quadrature grid."""
        return ScaledFunction(self.values[which], self.scale[which])

    def times(self, other: "ScaledFunction") -> "ScaledFunction":
        """Return the pointwise product of this function and `other`."""
        return ScaledFunction(self.values * other.values, self.scale + other.scale)

    def plus(self, other: "ScaledFunction") -> "ScaledFunction":
        """Return the pointwise sum of this function and `other`."""
        scale = np.maximum(self.scale, other.scale)
        values = self.values * np.exp(self.scale - scale)
        values += other.values * np.exp(other.scale - scale)
        return ScaledFunction(values, scale)

    def stacked_on(self, other: "ScaledFunction") -> "ScaledFunction":
        """Return this stack of functions on a quadrature grid, with those of `other` appended."""
        return ScaledFunction(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))

    def log(self) -> Floats:
        """Return the logarithm of the function at each quadrature node."""
        return _log(self.values) + self.scale


def _log(values: Floats) -> Floats:
    # Where a panel is too coarse for a function that is negligible there, its polynomial may dip
    # below zero. Such values count as 0; the comparison of two grids shows if that mattered.
    return np.log(values, out=np.full(values.shape, LOG_ZERO), where=values > 0)


@dataclass(frozen=True)
class Grid:
    """A quadrature grid, with one panel between each pair of the increasing `edges`."""

    edges: Floats

    @property
    def widths(self) -> Floats:
        """The widths of the quadrature panels, as a column vector."""
        return np.diff(self.edges)[:, None]

    @property
    def x(self) -> Floats:
        """The quadrature nodes, with one row per panel."""
        return self.edges[:-1, None] + gauss_rule()[0] * self.widths

    def running_integral(self, function: ScaledFunction) -> ScaledFunction:
        """Return the integral of `function` from 0 to each quadrature node."""
        parts = function.values @ gauss_rule()[1]
        panel_scale = function.scale + np.log(self.widths)
        after = np.logaddexp.accumulate(_log(parts[..., -1:]) + panel_scale, axis=-2)
        before = np.concatenate([np.full_like(after[..., :1, :], LOG_ZERO), after[..., :-1, :]], -2)
        peak = np.maximum(np.abs(parts).max(axis=-1, keepdims=True), 1e-300)
        scale = np.maximum(before, panel_scale + np.log(peak))
        values = parts[..., :-1] * np.exp(panel_scale - scale)
        values += np.exp(before - scale)
        return ScaledFunction(values, scale)

    def log_integral(self, function: ScaledFunction) -> Floats:
        """Return the logarithm of the integral of `function` over the whole quadrature grid."""
        parts = _log(function.values @ gauss_rule()[1][:, -1:]) + function.scale
        return np.asarray(np.logaddexp.reduce(parts + np.log(self.widths), axis=-2)[..., 0])
