"""The exchange hole, exact and smooth: section III of Gori-Giorgi, Perdew, Phys. Rev. B 66, 165118 (2002)."""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from srfunc.gas import arguments
from srfunc.gas.pair.cutoff import reduced_cutoff
from srfunc.maths import Value, polynomial
from srfunc.support.arrays import common_shape

A, B, C, D, E, F = 0.77, -0.5, -0.08016859, 0.3603372, 0.009289483, -0.0001814552


def _exact_hole(y: Value) -> Value:
    """J, Eq. 16."""
    y = np.maximum(y, 1e-10)
    return -4.5 * (special.spherical_jn(1, y) / y) ** 2


def _smooth_hole(y: Value) -> Value:
    """⟨J⟩, Eq. 17."""
    w = A * y**2
    return -9 / 4 * (A * w) ** 2 * reduced_cutoff(4, w) + np.exp(-D * y**2) * polynomial(y**2, (B, C, E, F))


def free_structure_factor(q: Value) -> Value:
    """S of one Fermi sea, with q in units of its own Fermi wave vector."""
    q = np.minimum(q, 2.0)
    return q * (12 - q**2) / 16


def _smooth_structure_factor(q: Value) -> Value:
    """The same for the smooth hole: 1 + 4J̃/3π, Eqs. A1 and A2."""
    q = np.minimum(q, 100.0)
    x, z = q**2 / A, q**2 / D
    tail = 9 * math.pi / 16 * q * special.erfc(np.sqrt(x) / 2)
    tail -= 3 / 32 * math.sqrt(math.pi * A) * np.exp(-x / 4) * (9 + (x - 6) / 4)
    series = B + C * (6 - z) / (4 * D) + E * polynomial(z, (60, -20, 1)) / (4 * D) ** 2
    series += F * polynomial(z, (840, -420, 42, -1)) / (4 * D) ** 3
    return 1 + 4 / (3 * math.pi) * (tail + math.sqrt(math.pi / D**3) / 4 * np.exp(-z / 4) * series)


def exchange_pair_distribution(zeta: Value, y: Value, *, smooth: bool = False) -> Value:
    """g_x at y = k_F u (Eq. 15): exact, or with its oscillations averaged out if `smooth`."""
    zeta, y = arguments.read_zeta(zeta), arguments.read_length(y, "y")
    common_shape(zeta=zeta, y=y)
    hole = _smooth_hole if smooth else _exact_hole
    return 1 + sum(share**2 / 2 * hole(np.cbrt(share) * y) for share in (1 + zeta, 1 - zeta))


def exchange_structure_factor(zeta: Value, q: Value, *, smooth: bool = False) -> Value:
    """S_x at q = k/k_F: of the exact exchange hole, or of the `smooth` one."""
    zeta, q = arguments.read_zeta(zeta), arguments.read_length(q, "q")
    common_shape(zeta=zeta, q=q)
    sea = _smooth_structure_factor if smooth else free_structure_factor
    return sum(share / 2 * sea(q / np.cbrt(np.maximum(share, 1e-30))) for share in (1 + zeta, 1 - zeta))
