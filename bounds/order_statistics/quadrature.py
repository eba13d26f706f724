"""Gauss-Legendre panels on [0, X], and functions on them that span any range of magnitude."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...model.arrays import Floats

NODES = 16
NOTHING = -1e300  # the logarithm of zero, finite so that two of them can be subtracted


@functools.cache
def gauss_rule() -> tuple[Floats, Floats]:
    """Nodes on [0, 1], and the matrix from values there to integrals up to each and up to 1."""
    nodes, _ = legendre.leggauss(NODES)
    series = np.linalg.inv(legendre.legvander(nodes, NODES - 1))
    integrals = legendre.legval(np.append(nodes, 1.0), legendre.legint(series, lbnd=-1))
    return (nodes + 1) / 2, np.asarray(integrals / 2)


class Scaled(NamedTuple):
    """The function values·exp(scale). The last axes are panel and node; a panel has one scale."""

    values: Floats
    scale: Floats

    @staticmethod
    def from_log(log: Floats) -> "Scaled":
        """The function whose logarithm is given."""
        scale = np.maximum(log.max(axis=-1, keepdims=True), NOTHING)
        return Scaled(np.exp(log - scale), scale)

    def rows(self, which: slice) -> "Scaled":
        """Some of several functions."""
        return Scaled(self.values[which], self.scale[which])

    def times(self, other: "Scaled") -> "Scaled":
        """The product."""
        return Scaled(self.values * other.values, self.scale + other.scale)

    def total(self) -> "Scaled":
        """The sum over the first axis, which is kept with length 1."""
        scale = self.scale.max(axis=0, keepdims=True)
        return Scaled((self.values * np.exp(self.scale - scale)).sum(axis=0, keepdims=True), scale)

    def plus(self, other: "Scaled") -> "Scaled":
        """The sum."""
        scale = np.maximum(self.scale, other.scale)
        mine = self.values * np.exp(self.scale - scale)
        mine += other.values * np.exp(other.scale - scale)
        return Scaled(mine, scale)

    def stacked_on(self, other: "Scaled") -> "Scaled":
        """These functions, followed by the others."""
        return Scaled(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))

    def log(self) -> Floats:
        """The logarithm."""
        return _log(self.values) + self.scale


def _log(values: Floats) -> Floats:
    # Where a panel is too coarse for a function that is negligible there, its polynomial may dip
    # below zero. Such values count as 0; the comparison of two grids shows if that mattered.
    return np.log(values, out=np.full(values.shape, NOTHING), where=values > 0)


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

    def running_integral(self, function: Scaled) -> Scaled:
        """The integral from 0 to each node."""
        parts = function.values @ gauss_rule()[1]
        own = function.scale + np.log(self.widths)
        after = np.logaddexp.accumulate(_log(parts[..., -1:]) + own, axis=-2)
        before = np.concatenate([np.full_like(after[..., :1, :], NOTHING), after[..., :-1, :]], -2)
        peak = np.maximum(np.abs(parts).max(axis=-1, keepdims=True), 1e-300)
        scale = np.maximum(before, own + np.log(peak))
        values = parts[..., :-1] * np.exp(own - scale)
        values += np.exp(before - scale)
        return Scaled(values, scale)

    def log_integral(self, function: Scaled) -> Floats:
        """The logarithm of the integral over the whole grid."""
        parts = _log(function.values @ gauss_rule()[1][:, -1:]) + function.scale
        return np.asarray(np.logaddexp.reduce(parts + np.log(self.widths), axis=-2)[..., 0])
