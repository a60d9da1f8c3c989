"""A spherical system that is known by its radial orbitals: a solved atom, or a table of Slater orbitals."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.atoms.configuration import Shell
from srfunc.atoms.exchange import exchange_spectrum
from srfunc.atoms.multipoles import Multipoles
from srfunc.atoms.splines import Splines
from srfunc.atoms.system import GridDensity, System
from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction
from srfunc.support.arrays import Array, real_array

# Smooth functionals need a tenth of these. A kink, as in local-mu-lda, leaves an error of the step squared.
GRID_POINTS = 4000
_SECOND_GRID_POINTS = 2829
# The grid ends where the density falls under this. Further out, a solved atom's density is rounding noise.
_LEAST_DENSITY = 1e-19


def radial_grid(splines: Splines, end: float, points: int) -> tuple[Array, Array]:
    """The midpoint rule in x, with r = a sinh²x: radii, and weights that include 4πr²."""
    a = splines.breaks[1]
    step = math.asinh(math.sqrt(end / a)) / points
    x = step * (np.arange(points) + 0.5)
    r = a * np.sinh(x) ** 2
    return r, 4 * math.pi * r**2 * a * np.sinh(2 * x) * step


def density_of(shells: Sequence[Shell], radial: Array, r: Array, weights: Array) -> GridDensity:
    """`radial` is R, R′ and R″, as (derivative, shell, point)."""
    counts = np.array([[s.electrons * (s.spin != other) for other in ("down", "up")] for s in shells]) / (4 * math.pi)
    counts = counts[:, 0] if shells[0].spin == "both" else counts
    value, first, second = radial
    angular = np.array([[s.l * (s.l + 1)] for s in shells]) * (value / r) ** 2
    products = value**2, 2 * value * first, 2 * (first**2 + value * second), (first**2 + angular) / 2
    return GridDensity.spherical(r, weights, *(product.T @ counts for product in products))


class OrbitalSystem(System):
    """A subclass gives `_radial`. The `splines` must resolve its orbitals, and their box must hold them."""

    has_orbitals = True

    def __init__(self, name: str, origin: str, shells: Sequence[Shell], splines: Splines, fractional: bool) -> None:
        self.name, self.origin, self.shells = name, origin, tuple(shells)
        self._splines, self._fractional = splines, fractional
        self.density = self._on_grid(GRID_POINTS)

    def _radial(self, r: Array, derivatives: int) -> Array:
        """R(r) and its derivatives, as (derivative, shell, point)."""
        raise NotImplementedError

    def _on_grid(self, points: int) -> GridDensity:
        probe = self.density_at(radial_grid(self._splines, self._splines.box, 400)[0])
        assert probe.r is not None
        r, weights = radial_grid(self._splines, probe.r[probe.total > _LEAST_DENSITY][-1], points)
        return density_of(self.shells, self._radial(r, 2), r, weights)

    def second_grid(self) -> GridDensity:
        return self._on_grid(_SECOND_GRID_POINTS)

    def density_at(self, r: ArrayLike) -> GridDensity:
        """The density at radii above 0. The weights are those of the trapezoid rule, which needs them ascending."""
        radii = _read_radii(r)
        if not radii.all():
            raise SrfuncError("The Laplacian of the density is infinite at r = 0. Use radii above 0.")
        padded = np.concatenate([radii[:1], radii, radii[-1:]])
        weights = 2 * math.pi * radii**2 * abs(padded[2:] - padded[:-2])
        return density_of(self.shells, self._radial(radii, 2), radii, weights)

    def orbitals_at(self, r: ArrayLike) -> Array:
        """The radial functions R(r), with ∫R² r² dr = 1, in one column for each of `shells`."""
        return self._radial(_read_radii(r), 0)[0].T

    @cached_property
    def _exchange(self) -> tuple[Multipoles, Array]:
        multipoles = Multipoles(self._splines, 2 * max(shell.l for shell in self.shells))
        radial = self._radial(multipoles.r, 0)[0]
        return multipoles, exchange_spectrum(self.shells, radial, multipoles, self._fractional)

    def exact_exchange(self, mu: Array, interaction: Interaction) -> Array:
        multipoles, spectrum = self._exchange
        fractions = (multipoles.short_range_fractions(float(value), interaction) for value in mu)
        return np.array([spectrum @ np.concatenate(by_k) + 0.0 for by_k in fractions])

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_exchange"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if (grid := self.density).tau is None and grid.r is not None:  # format 1 has none
            self.density = density_of(self.shells, self._radial(grid.r, 2), grid.r, grid.weights)


def _read_radii(r: ArrayLike) -> Array:
    radii = np.atleast_1d(real_array(r, "r")).astype(float)
    if radii.ndim != 1 or not (np.isfinite(radii) & (radii >= 0)).all():
        raise SrfuncError("r must be one radius or a one-dimensional array of radii, finite and not negative.")
    return radii
