"""The transform to real space of a kernel that has no closed form for it."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from srfunc.kernel import panels
from srfunc.support.arrays import Array
from srfunc.support.gauss import gauss_panels, legendre_rule

_POINTS = 16
# Distances at a time, which bounds the memory.
_BLOCK = 256


def sine_transform(reduced: Callable[[Array], Array], R: Array, greatest: float, corner: float) -> Array:
    """∫₀^∞ Q F(Q) sin(QR) dQ, for an F that falls as 1/Q² or faster beyond `greatest`.

    On each panel QF is expanded in Legendre polynomials, and ∫P_n(x) e^(ikx) dx = 2iⁿ j_n(k) is exact at any R.
    """
    from scipy import special

    edges = panels.wavevector_edges(2.0**-16, greatest)
    edges = np.union1d(edges, np.clip(corner, 0, edges[-1]))
    Q, _ = gauss_panels(edges, _POINTS)
    nodes, weights = legendre_rule(_POINTS)
    n, half = np.arange(_POINTS), np.diff(edges) / 2
    projection = weights[:, None] * np.polynomial.legendre.legvander(nodes, _POINTS - 1) * (2 * n + 1) * 1j**n
    expansion = half[:, None] * (Q * reduced(Q)).reshape(-1, _POINTS) @ projection
    total = edges[-1] ** 2 * reduced(edges[-1:]) * (math.pi / 2 - special.sici(edges[-1] * R)[0])
    for start in range(0, len(R), _BLOCK):
        block = R[start : start + _BLOCK, None]
        by_panel = np.sum(expansion * special.spherical_jn(n, (block * half)[..., None]), axis=-1)
        total[start : start + _BLOCK] += np.sum(by_panel * np.exp(1j * block * (edges[:-1] + half)), axis=-1).imag
    return total
