"""Gauss-Legendre quadrature on panels."""

from __future__ import annotations

import functools

import numpy as np

from srfunc.support.arrays import Array


@functools.cache
def legendre_rule(points: int) -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(points)


def gauss_panels(edges: Array, points: int) -> tuple[Array, Array]:
    """Nodes and weights for the panels between the edges, along their last axis."""
    nodes, weights = legendre_rule(points)
    half = np.diff(edges)[..., None] / 2
    shape = (*edges.shape[:-1], -1)
    return (edges[..., :-1, None] + half * (nodes + 1)).reshape(shape), (half * weights).reshape(shape)
