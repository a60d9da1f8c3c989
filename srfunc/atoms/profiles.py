"""A functional's energy density and potential along the radius of an atom."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.atoms.integrals import require_functional
from srfunc.atoms.loading import as_system
from srfunc.atoms.radial import density_along, radial_density, read_radii
from srfunc.atoms.system import GridDensity, System, by_slope
from srfunc.functional import Functional
from srfunc.support.arrays import Array

# Steps of the first and the second differences, as fractions of the length over which the density varies.
_FIRST_STEP, _SECOND_STEP = 1e-5, 2e-3
_SECOND_DIFFERENCE = {-2: -1 / 12, -1: 4 / 3, 0: -5 / 2, 1: 4 / 3, 2: -1 / 12}


@dataclass(frozen=True, eq=False)
class Profile:
    """Values at the radii `r`. `density` is the total; potentials have a column for each spin if the system has two.

    With e the energy per volume, the potential is `local` + `divergence` + `laplacian`: ∂e/∂n − ∇·∂e/∂∇n + ∇²∂e/∂∇²n.
    A functional of τ has the operator −½∇·v∇ besides, with v = ∂e/∂τ in `by_tau`. A hybrid has its exact exchange.
    """

    r: Array
    density: Array
    energy_per_particle: Array
    local: Array
    divergence: Array
    laplacian: Array
    by_tau: Array | None = None

    @property
    def energy_density(self) -> Array:
        return self.density * self.energy_per_particle

    @property
    def radial_energy_density(self) -> Array:
        """4πr²nε, whose integral over r is the energy."""
        return 4 * math.pi * self.r**2 * self.energy_density

    @property
    def potential(self) -> Array:
        return self.local + self.divergence + self.laplacian


def profile(functional: Functional, system: Any, r: ArrayLike | None = None, mu: float | None = None) -> Profile:
    """The functional along r. The default radii run from near the nucleus to the tail; `mu` replaces its μ."""
    require_functional(functional)
    functional, system = functional if mu is None else functional.with_mu(mu), as_system(system)
    near = _Neighbourhood(system, default_radii(system) if r is None else read_radii(r), functional)
    here = near.evaluate(0.0)[1]
    zero = np.zeros_like(here["vrho"])
    divergence = near.divergence_term() if "vsigma" in here else zero
    laplacian = near.laplacian_term() if "vlapl" in here else zero
    return Profile(near.r, near.total, here["zk"], here["vrho"], divergence, laplacian, here.get("vtau"))


def default_radii(system: System, count: int = 300) -> Array:
    """Evenly spaced in ln r, over the range that holds all but 10⁻⁴ of an electron on each side."""
    grid = radial_density(system)
    assert grid.r is not None
    within = np.cumsum(grid.weights * grid.total)
    first, last = np.interp([1e-4, within[-1] - 1e-4], within, grid.r)
    return np.geomspace(float(f"{first:.1g}"), float(f"{last:.2g}"), count)


def _differences(before: Any, here: Any, after: Any, h: Array) -> list[Array]:
    return [(after - before) / (2 * h), (after - 2 * here + before) / h**2]


def _series(derivatives: list[Array], h: Array) -> Array:
    return np.sum([value * h**k / math.factorial(k) for k, value in enumerate(derivatives)], axis=0)


class _Neighbourhood:
    """The density's Taylor series around each radius.

    Differences along it need only the functional's first derivatives, which every kind of plugin has, and do not
    see the seams of a spline or the kink of a local μ next door.
    """

    def __init__(self, system: System, r: Array, functional: Functional) -> None:
        density = density_along(system, r)
        assert density.slope is not None and density.curvature is not None
        self.r, self.total, self._functional = r, density.total, functional
        self._column = (-1, 1) if density.rho.ndim == 2 else (-1,)
        self._radius = r.reshape(self._column)
        rate = abs(density.slope) / np.maximum(density.rho, 1e-20)
        self._length = 1 / (1 / r + np.minimum(rate.reshape(len(r), -1).max(axis=1), 1e3))
        self._derivatives = [density.rho, density.slope, density.curvature]
        self._tau = [] if density.tau is None else [density.tau]
        if functional.family == "mgga":
            step = _SECOND_STEP * self._length
            before, after = (density_along(system, r + h) for h in (-step, step))
            h = step.reshape(self._column)
            self._derivatives += _differences(before.curvature, density.curvature, after.curvature, h)
            self._tau += _differences(before.tau, density.tau, after.tau, h) if self._tau else []

    def evaluate(self, fraction: float) -> tuple[Array, dict[str, Array]]:
        """The slope and the functional at r + fraction · length."""
        shift = fraction * self._length
        h = shift.reshape(self._column)
        rho, slope, curvature = (_series(self._derivatives[order:], h) for order in range(3))
        tau = _series(self._tau, h) if self._tau else None
        density = GridDensity.spherical(self.r + shift, np.zeros_like(shift), rho, slope, curvature, tau)
        return slope, density.evaluate(self._functional)

    def divergence_term(self) -> Array:
        """−(P′ + 2P/r), where P = ∂e/∂n′."""
        before, here, after = (self._flux(k * _FIRST_STEP) for k in (-1, 0, 1))
        return -(after - before) / (2 * self._step(_FIRST_STEP)) - 2 * here / self._radius

    def laplacian_term(self) -> Array:
        """Q″ + 2Q′/r = (rQ)″/r, where Q = ∂e/∂∇²n."""
        h = self._step(_SECOND_STEP)
        here = self.evaluate(0.0)[1]["vlapl"]
        terms = [
            weight * (self._radius + k * h) * (self.evaluate(k * _SECOND_STEP)[1]["vlapl"] - here)
            for k, weight in _SECOND_DIFFERENCE.items()
        ]
        return np.sum(terms, axis=0) / (h**2 * self._radius)

    def _step(self, fraction: float) -> Array:
        return fraction * self._length.reshape(self._column)

    def _flux(self, fraction: float) -> Array:
        slope, out = self.evaluate(fraction)
        return by_slope(out["vsigma"], slope)
