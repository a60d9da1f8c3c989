"""The orbital and potential bases of an ion, scaled to its size."""

from __future__ import annotations

import functools
import math

import numpy as np

from srfunc.reference.solver.gaussians import Shell, form_factors
from srfunc.support.arrays import Array

#: Partial waves up to this one are summed in second order.
HIGHEST_L = 5


def _even_tempered(lowest: float, highest: float, ratio: float) -> Array:
    return lowest * ratio ** np.arange(math.ceil(math.log(highest / lowest, ratio)) + 1)


def outer_decay(charge: int, electrons: int) -> float:
    """The outer orbital falls as exp(−decay·r). These screening constants give that within 4% for He, Be and Ne6+."""
    return charge - 0.7 if electrons == 2 else (charge - 2.35) / 2


class Basis:
    """Nearly complete shells for 1s² or 1s²2s², and the few Gaussians in which the potential varies."""

    def __init__(self, charge: int, electrons: int) -> None:
        self.charge, self.electrons, self.occupied = charge, electrons, electrons // 2
        self.decay = outer_decay(charge, electrons)
        outer, inner = self.decay**2, charge**2
        self.shells = [Shell(0, _even_tempered(0.015 * outer, 2e4 * inner, 2.0))] + [
            Shell(l, _even_tempered(0.03 * l * outer, 20 * l * inner, 1.5 + 0.5 / l)) for l in range(1, HIGHEST_L + 1)
        ]
        # With many more, matching their moments would fix the whole density matrix, and not just the density.
        # H⁻ gets no very diffuse ones, which could dig a well outside it for its weakly bound electron.
        widest = (0.08 if charge >= electrons else 0.25) * outer
        self.potential_exponents = _even_tempered(widest, 6 * inner, 2.0 if electrons == 4 else 2.4)
        self.potentials = [shell.gaussian_potentials(self.potential_exponents) for shell in self.shells]
        self.core = [shell.kinetic - charge * shell.inverse_radius for shell in self.shells]
        self.form_factors = functools.cache(self._form_factors)

    def _form_factors(self, left: int, right: int, k: int) -> Array:
        return form_factors(self.shells[left], self.shells[right], k)

    @property
    def step_bounds(self) -> Array:
        """The potential's Gaussians along r, over the largest change that one Newton step may make there."""
        r = self.potential_exponents[:, None] ** -0.5 / 2
        return np.exp(-self.potential_exponents * r**2) / (0.3 * (self.decay**2 + self.charge * np.exp(-r) / r))

    def potential(self, weights: Array, density: Array) -> list[Array]:
        """For each l, the matrix of the potential of a spherical density, which is given by its Fourier transform."""
        return [np.tensordot(weights * density, self.form_factors(l, l, 0), 1) for l in range(len(self.shells))]

    def fourier(self, matrices: list[Array]) -> Array:
        """n(q), from a density matrix for each l, summed over m."""
        return np.sum([np.tensordot(self.form_factors(l, l, 0), matrix) for l, matrix in enumerate(matrices)], axis=0)

    def moments(self, matrices: list[Array]) -> Array:
        """∫ n g d³r for each Gaussian g of the potential."""
        return np.sum([np.tensordot(self.potentials[l], matrix) for l, matrix in enumerate(matrices)], axis=0)

    def distance(self, first: list[Array], second: list[Array]) -> float:
        """∫ |n₁ − n₂| d³r, in electrons."""
        r = np.geomspace(1e-4 / self.charge, 40 / self.decay, 600)
        difference = np.zeros_like(r)
        for sign, matrices in ((1, first), (-1, second)):
            for shell, matrix in zip(self.shells, matrices, strict=False):
                values = shell.values(r)
                difference += sign * np.sum(values @ matrix * values, axis=1)
        return float(np.trapezoid(abs(difference) * r**3, np.log(r)))
