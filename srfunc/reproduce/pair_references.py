"""What the pair model is compared with: a kernel's hole, and the exact hole at high density."""

from __future__ import annotations

import functools
import math

import numpy as np
from scipy import interpolate

from srfunc import uniform
from srfunc.gas.ccd import first_order_structure
from srfunc.gas.lindhard import reduced_lindhard
from srfunc.gas.quadrature import LogGrid, crowded_rule
from srfunc.gas.response import screening
from srfunc.kernel import get_kernel
from srfunc.support.arrays import Array


def structure_factor(kernel: str, rs: float, q: Array, coupling: float = 1.0) -> Array:
    """S_c = −(1/πn) ∫ (χ − χ₀) du, the fluctuation-dissipation theorem, at q = k/k_F > 0."""
    step, column = 0.4, q[:, None]
    w = (column + column**2 / 2) * np.exp(np.arange(-18, 18, step))
    free = reduced_lindhard(column, w)
    x = screening(get_kernel(kernel), rs, column, w, free, coupling)
    return -3 / math.pi * step * (w * free * x / (1 + x)).sum(axis=1)


def pair_correlation(kernel: str, rs: float, y: Array) -> Array:
    """g_c of the unpolarised gas, for y = k_F u from 0.1 to 16."""
    grid = LogGrid.between(1e-3, 2e3, 0.01)
    return interpolate.CubicSpline(grid.r, grid.to_r(structure_factor(kernel, rs, grid.k)))(y)


def kinetic_energy_analysis(kernel: str, rs: float, q: Array) -> Array:
    mean = sum(weight * structure_factor(kernel, rs, q, x) for x, weight in zip(*crowded_rule(24), strict=True))
    return 2 * uniform.fermi_wavevector(rs) / (3 * math.pi) * (mean - structure_factor(kernel, rs, q)) / q**2


@functools.cache
def _first_order() -> tuple[interpolate.CubicSpline, interpolate.CubicSpline]:
    """g_c↑↓/r_s and g_c↑↑/r_s of the unpolarised gas. Only parallel pairs have the exchange diagram."""
    grid = LogGrid.between(3e-3, 4e3, 0.05)
    direct, exchange = (grid.to_r(part)[grid.r > 0.03] for part in first_order_structure(grid.k))
    r = grid.r[grid.r > 0.03]
    return interpolate.CubicSpline(r, direct), interpolate.CubicSpline(r, direct + 2 * exchange)


def high_density_limit(zeta: int, y: Array, antiparallel: bool = False) -> Array:
    """g_c/r_s as r_s → 0, for ζ = 0 or 1."""
    opposite, parallel = _first_order()
    if zeta:
        return parallel(2 ** (1 / 3) * y) / 2 ** (1 / 3)
    return opposite(y) if antiparallel else (opposite(y) + parallel(y)) / 2
