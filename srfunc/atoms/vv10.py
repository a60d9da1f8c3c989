"""VV10 correlation of a spherical density: Vydrov, Van Voorhis, J. Chem. Phys. 133, 244103 (2010)."""

from __future__ import annotations

import math

import numpy as np

from srfunc.atoms.system import GridDensity
from srfunc.functional import Functional
from srfunc.support.arrays import Array
from srfunc.support.gauss import legendre_rule

#: Radii that resolve it. The cost grows as their square.
POINTS = 400
_LEAST_DENSITY = 1e-12


def _angular_means(r: Array, omega: Array, kappa: Array) -> Array:
    """Φ = −3/[2gg′(g + g′)], g = ωR² + κ, and its derivatives by κ and ω, averaged over the angle of r and r′."""
    # Φ is smooth in ln(R² + κ/ω), and R² is uniform in the cosine.
    start = np.subtract.outer(r, r) ** 2
    base = start + np.minimum.outer(kappa / omega, kappa / omega)
    width = 4 * np.outer(r, r)
    span, means = np.log1p(width / base), np.zeros((3, len(r), len(r)))
    for node, weight in zip(*legendre_rule(12), strict=True):
        growth = np.expm1(span * (node + 1) / 2)
        square = start + base * growth
        g = omega[:, None] * square + kappa[:, None]
        phi = -0.75 * weight * span * base * (1 + growth) / (width * g * g.T * (g + g.T))
        by_g = -phi * (1 / g + 1 / (g + g.T))
        means += phi, by_g, by_g * square
    return means


def vv10(functional: Functional, density: GridDensity) -> tuple[float, dict[str, Array]]:
    """The energy of the functional's VV10, and its `vrho` and `vsigma` in the layout of the density."""
    assert density.r is not None
    kept, two_spins = density.total > _LEAST_DENSITY, density.rho.ndim == 2
    n, sigma = density.total[kept], (density.sigma @ (1, 2, 1) if two_spins else density.sigma)[kept]
    charges, energy, by_n, by_sigma = density.weights[kept] * n, 0.0, np.zeros(len(kept)), np.zeros(len(kept))
    for correction in functional.vv10:
        b, c, weight = correction.parameters["b"], correction.parameters["C"], correction.weight
        gap = c * (sigma / n**2) ** 2
        omega, kappa = np.sqrt(gap + 4 * math.pi / 3 * n), 1.5 * math.pi * b * (n / (9 * math.pi)) ** (1 / 6)
        field, by_kappa, by_omega = _angular_means(density.r[kept], omega, kappa) @ charges
        beta = (3 / b**2) ** 0.75 / 32
        energy += weight * float(charges @ (beta + field / 2))
        by_n[kept] += weight * (
            beta + field + by_kappa * kappa / 6 + by_omega * (2 * math.pi / 3 * n - 2 * gap) / omega
        )
        by_sigma[kept] += weight * by_omega * c * sigma / (n**3 * omega)
    if two_spins:
        return energy, {"vrho": np.outer(by_n, (1, 1)), "vsigma": np.outer(by_sigma, (1, 2, 1))}
    return energy, {"vrho": by_n, "vsigma": by_sigma}
