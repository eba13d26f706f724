"""Gauss-Legendre panels on [0, X], and functions on them that span any range of magnitude."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...model.arrays import Floats

NODES = 16
LOG_ZERO = -1e300  # the logarithm of zero, finite so that two of them can be subtracted


@functools.cache
def gauss_rule() -> tuple[Floats, Floats]:
    """Nodes on [0, 1], and the matrix from values there to integrals up to each and up to 1."""
    nodes, _ = legendre.leggauss(NODES)
    series = np.linalg.inv(legendre.legvander(nodes, NODES - 1))
    integrals = legendre.legval(np.append(nodes, 1.0), legendre.legint(series, lbnd=-1))
    return (nodes + 1) / 2, np.asarray(integrals / 2)


class ScaledFunction(NamedTuple):
    """The function values·exp(scale). The last axes are panel and node; a panel has one scale."""

    values: Floats
    scale: Floats

    @staticmethod
    def from_log(log: Floats) -> "ScaledFunction":
        """The function whose logarithm is given."""
        scale = np.maximum(log.max(axis=-1, keepdims=True), LOG_ZERO)
        return ScaledFunction(np.exp(log - scale), scale)

    def rows(self, which: slice) -> "ScaledFunction":
        """Some of several functions."""
        return ScaledFunction(self.values[which], self.scale[which])

    def times(self, other: "ScaledFunction") -> "ScaledFunction":
        """The product."""
        return ScaledFunction(self.values * other.values, self.scale + other.scale)

    def total(self) -> "ScaledFunction":
        """The sum over the first axis, which is kept with length 1."""
        scale = self.scale.max(axis=0, keepdims=True)
        return ScaledFunction(
            (self.values * np.exp(self.scale - scale)).sum(axis=0, keepdims=True), scale
        )

    def plus(self, other: "ScaledFunction") -> "ScaledFunction":
        """The sum."""
        scale = np.maximum(self.scale, other.scale)
        values = self.values * np.exp(self.scale - scale)
        values += other.values * np.exp(other.scale - scale)
        return ScaledFunction(values, scale)

    def stacked_on(self, other: "ScaledFunction") -> "ScaledFunction":
        """These functions, followed by the others."""
        return ScaledFunction(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))

    def log(self) -> Floats:
        """The logarithm."""
        return _log(self.values) + self.scale


def _log(values: Floats) -> Floats:
    # Where a panel is too coarse for a function that is negligible there, its polynomial may dip
    # below zero. Such values count as 0; the comparison of two grids shows if that mattered.
    return np.log(values, out=np.full(values.shape, LOG_ZERO), where=values > 0)


@dataclass(frozen=True)
class Grid:
    """Panels between these rising `edges`."""

    edges: Floats

    @property
    def widths(self) -> Floats:
        """Each panel's width, as a column."""
        return np.diff(self.edges)[:, None]

    @property
    def x(self) -> Floats:
        """The nodes, by panel."""
        return self.edges[:-1, None] + gauss_rule()[0] * self.widths

    def running_integral(self, function: ScaledFunction) -> ScaledFunction:
        """The integral from 0 to each node."""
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
        """The logarithm of the integral over the whole grid."""
        parts = _log(function.values @ gauss_rule()[1][:, -1:]) + function.scale
        return np.asarray(np.logaddexp.reduce(parts + np.log(self.widths), axis=-2)[..., 0])
