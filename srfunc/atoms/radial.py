"""Any system's density as a function of r."""

from __future__ import annotations

from typing import Any

import numpy as np

from srfunc.atoms.interpolation import Samples, SplineDensity, radial_grid
from srfunc.atoms.system import GridDensity, System
from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array, real_array

# Diffuse Gaussian bases have died away here.
_GAUSSIAN_REACH = 60.0


def read_radii(r: Any) -> Array:
    radii = np.atleast_1d(real_array(r, "r")).astype(float)
    if radii.ndim != 1 or not len(radii) or not np.all((radii > 0) & np.isfinite(radii)):
        raise SrfuncError("r must be a list of finite radii above 0, in bohr. Potentials are singular at the nucleus.")
    return radii


def radial_density(system: System) -> GridDensity:
    """The density on a radial grid: the system's own, or a new one for an atom on a three-dimensional grid."""
    if system.density.r is not None:
        return system.density
    r, weights = radial_grid(_GAUSSIAN_REACH, 200)
    found = density_along(system, r)
    assert found.slope is not None and found.curvature is not None
    return GridDensity.spherical(r, weights, found.rho, found.slope, found.curvature, found.tau)


def density_along(system: System, r: Array) -> GridDensity:
    """The density at these radii: from the system itself if it can tell, else from a spline through its grid."""
    if hasattr(system, "density_at"):
        return system.density_at(r)
    grid = system.density
    if grid.r is None or grid.slope is None:
        raise SrfuncError(f"{system.name} is not spherical, so it has no density along r.")
    spins = zip(np.atleast_2d(grid.rho.T), np.atleast_2d(grid.slope.T), strict=True)
    return SplineDensity([Samples(grid.r, n, slope) for n, slope in spins]).at(r)
