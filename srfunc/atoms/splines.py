"""Radial B-splines. Written out here because importing SciPy's takes longer than solving a light atom."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from srfunc.support.arrays import Array
from srfunc.support.gauss import gauss_panels

# These give the Hartree-Fock energy of Xe within 1e-8.
_DEGREE = 8
_STEP = 0.16
# The potential of a GGA has sharp features between the shells.
_FINE_STEP = 0.1


@dataclass(frozen=True, eq=False)
class Splines:
    """The B-splines of one degree on `breaks`, which start at 0. All vanish at the last break, and beyond it."""

    breaks: Array
    degree: int

    @classmethod
    def for_atom(cls, nuclear_charge: float, box: float, fine: bool = False) -> Splines:
        """Breaks that are evenly spaced inside the 1s shell, and grow geometrically outside it."""
        span = math.log1p(box * nuclear_charge)
        intervals = math.ceil(span / (_FINE_STEP if fine else _STEP))
        return cls(np.expm1(np.linspace(0, span, intervals + 1)) / nuclear_charge, _DEGREE)

    @property
    def box(self) -> float:
        return float(self.breaks[-1])

    def quadrature(self, points: int) -> tuple[Array, Array]:
        """Gauss radii, so many in each interval, and their weights for ∫f r² dr."""
        r, weights = gauss_panels(self.breaks, points)
        return r, weights * r**2

    def at(self, r: Array, derivatives: int = 0) -> Array:
        """Values and derivatives, as (derivative, point, spline), by the recursion of Cox and de Boor."""
        knots = np.pad(self.breaks, self.degree, mode="edge")
        interval = np.clip(np.searchsorted(self.breaks, r, side="right") - 1, 0, len(self.breaks) - 2)
        x = np.minimum(r, self.box)
        # Row d of `alive` holds the d-th derivatives of the splines that are not zero at each point.
        alive = np.zeros((derivatives + 1, 1, len(r)))
        alive[0] = r < self.box
        for degree in range(1, self.degree + 1):
            index = interval + self.degree + np.arange(1 - degree, 1)[:, None]
            left, right = knots[index], knots[index + degree]
            lower = alive / (right - left)
            alive = np.zeros((derivatives + 1, degree + 1, len(r)))
            alive[0, 1:] += (x - left) * lower[0]
            alive[0, :-1] += (right - x) * lower[0]
            alive[1:, 1:] += degree * lower[:-1]
            alive[1:, :-1] -= degree * lower[:-1]
        table = np.zeros((derivatives + 1, len(r), len(self.breaks) - 1 + self.degree))
        table[:, np.arange(len(r)), interval + np.arange(self.degree + 1)[:, None]] = alive
        return np.ascontiguousarray(table[:, :, :-1])

    def waves(self, highest_l: int) -> list[tuple[Array, Array]]:
        """For each l, the standing waves in the box, −∇²u = q²u with ∫u² r² dr = 1: their q, and their coefficients."""
        r, weights = self.quadrature(self.degree + 2)
        values, slopes = self.at(r, 1) * np.sqrt(weights)[:, None]
        overlap, radial, angular = values.T @ values, slopes.T @ slopes, (values.T / r**2) @ values
        waves = []
        for l in range(highest_l + 1):
            kept = slice(min(l, self.degree // 2), None)  # spline i starts as r^i, and u as r^l
            stiffness = (radial + l * (l + 1) * angular)[kept, kept]
            scale = np.diag(stiffness) ** -0.5
            inverse = np.linalg.inv(np.linalg.cholesky(stiffness * np.outer(scale, scale))) * scale
            # q spans ten orders of magnitude. As singular values, 1/q keep the digits that eigenvalues q² would lose.
            vectors, lengths, _ = np.linalg.svd(inverse @ np.linalg.cholesky(overlap[kept, kept]))
            waves.append((1 / lengths, np.pad(inverse.T @ vectors / lengths, ((kept.start, 0), (0, 0)))))
        return waves
