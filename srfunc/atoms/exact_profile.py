"""The exact exchange energy density of a spherical atom: Eq. 16 of Toulouse, Colonna, Savin 2005, times n."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.atoms.exchange import couplings, self_repulsion
from srfunc.atoms.loading import as_system
from srfunc.atoms.orbital_system import OrbitalSystem
from srfunc.atoms.radial import read_radii
from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction, get_interaction
from srfunc.support.arrays import Array
from srfunc.support.units import read_mu


def exact_exchange_density(system: Any, r: ArrayLike, mu: float, interaction: str | Interaction = "erf") -> Array:
    """The short-range exchange energy per volume, from the exchange hole. Its integral is `exact_exchange`."""
    from scipy.interpolate import make_interp_spline

    atom, radii = as_system(system), read_radii(r)
    if not isinstance(atom, OrbitalSystem):
        raise SrfuncError(f"{atom.name} has no radial orbitals, so it has no exact exchange energy density.")
    multipoles = atom._exchange[0]
    fractions = multipoles.short_range_fractions(read_mu(mu), get_interaction(interaction))
    on_grid, at_radii = atom.orbitals_at(multipoles.r).T, atom.orbitals_at(radii).T
    total = np.zeros_like(radii)
    for i, j in itertools.product(range(len(atom.shells)), repeat=2):
        for k, factor in _factors(atom, i, j).items():
            waves = multipoles.projectors[k]
            potential = waves @ (fractions[k] * ((on_grid[i] * on_grid[j]) @ waves)) / multipoles.weights
            along_r = make_interp_spline(multipoles.r, potential)(np.minimum(radii, multipoles.r[-1]))
            total += factor * at_radii[i] * at_radii[j] * along_r
    return total / (4 * math.pi)


def _factors(atom: OrbitalSystem, i: int, j: int) -> dict[int, float]:
    """By multipole, what the exchange integral of shell i with shell j counts for."""
    a, b = atom.shells[i], atom.shells[j]
    averaged = self_repulsion(a) if i == j and not atom._fractional else {}
    pairs = a.electrons * b.electrons / (2 * a.spins)
    return {k: averaged.get(k, 0.0) - pairs * square for k, square in couplings(a.l, b.l).items() if a.spin == b.spin}
