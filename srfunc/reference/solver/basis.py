"""The orbital and potential bases of an ion, scaled to its size."""

from __future__ import annotations

import functools
import math
from collections import Counter

import numpy as np
from scipy.linalg import block_diag

from srfunc.atoms.elements import Species
from srfunc.reference.coverage import outer_decays, shells_of_species
from srfunc.reference.solver.gaussians import Shell, form_factors
from srfunc.reference.solver.spherical.layout import Kind
from srfunc.support.arrays import Array

#: A matrix for each spin and l: an operator, a density matrix summed over m, or orbitals in columns.
ByKind = dict[Kind, Array]

SPINS = {"up": (0,), "down": (1,), "both": (0, 1)}


def _even_tempered(lowest: float, highest: float, ratio: float) -> Array:
    return lowest * ratio ** np.arange(math.ceil(math.log(highest / lowest, ratio)) + 1)


class Basis:
    """Nearly complete shells, and the few Gaussians in which the potential varies. An open shell has two potentials."""

    def __init__(self, species: Species) -> None:
        self.charge, self.electrons, decays = species.nuclear_charge, species.electrons, outer_decays(species)
        counts = Counter((spin, shell.l) for shell in shells_of_species(species) for spin in SPINS[shell.spin])
        #: The number of full shells of each kind.
        self.occupied = dict(sorted(counts.items()))
        self.highest_occupied_l = max(l for _, l in counts)
        self.decay, self.polarised = decays[0], len(decays) == 2
        outer, inner = self.decay**2, self.charge**2
        self.shells = [Shell(0, _even_tempered(0.015 * outer, 2e4 * inner, 2.0))] + [
            Shell(l, _even_tempered(0.03 * l * outer, 20 * l * inner, 1.5 + 0.5 / l))
            for l in range(1, 6 + 2 * self.highest_occupied_l)
        ]
        self.kinds = [(spin, l) for spin in (0, 1) for l in range(len(self.shells))]
        # With many more, matching their moments would fix the whole density matrix, and not just the density.
        # H⁻ gets no very diffuse ones, which could dig a well outside it for its weakly bound electron.
        widest, ratio = 0.08 if species.charge >= 0 else 0.25, 2.4 if self.electrons == 2 else 2.0
        sets = [_even_tempered(widest * decay**2, 6 * inner, ratio) for decay in decays]
        self.potential_exponents = np.concatenate(sets)
        owners = np.repeat(range(len(sets)), list(map(len, sets)))[:, None, None]
        self.potentials = {
            (spin, l): self.shells[l].gaussian_potentials(self.potential_exponents) * (owners == spin * self.polarised)
            for spin, l in self.kinds
        }
        #: The potential's Gaussians along r, over the largest change that one Newton step may make there.
        self.step_bounds = block_diag(*map(self._step_bounds, sets))
        self.core = [shell.kinetic - self.charge * shell.inverse_radius for shell in self.shells]
        self.form_factors = functools.cache(self._form_factors)

    def _form_factors(self, left: int, right: int, k: int) -> Array:
        return form_factors(self.shells[left], self.shells[right], k)

    def _step_bounds(self, exponents: Array) -> Array:
        r = exponents[:, None] ** -0.5 / 2
        return np.exp(-exponents * r**2) / (0.3 * (self.decay**2 + self.charge * np.exp(-r) / r))

    def field(self, matrices: ByKind, whole: Array, screened: Array) -> ByKind:
        """The potential of a density: of all under the weights `whole`, and of all but one electron under `screened`.

        That electron is the average one of the spin that feels the potential.
        """
        densities, counts = np.zeros((2, len(whole))), np.zeros(2)
        for (spin, l), matrix in matrices.items():
            densities[spin] += np.tensordot(self.form_factors(l, l, 0), matrix)
            counts[spin] += (2 * l + 1) * self.occupied.get((spin, l), 0)
        sources = (whole + screened) * densities.sum(axis=0) - screened * densities / counts[:, None]
        return {(spin, l): np.tensordot(sources[spin], self.form_factors(l, l, 0), 1) for spin, l in self.kinds}

    def moments(self, matrices: ByKind) -> Array:
        """∫ n g d³r for each Gaussian g of the potential."""
        return np.sum([np.tensordot(self.potentials[kind], matrix) for kind, matrix in matrices.items()], axis=0)

    def distance(self, first: ByKind, second: ByKind) -> float:
        """∫ |n₁ − n₂| d³r, in electrons, summed over the spins."""
        r = np.geomspace(1e-4 / self.charge, 40 / self.decay, 600)
        difference = np.zeros((2, len(r)))
        for sign, matrices in ((1, first), (-1, second)):
            for (spin, l), matrix in matrices.items():
                values = self.shells[l].values(r)
                difference[spin] += sign * np.sum(values @ matrix * values, axis=1)
        return float(np.trapezoid(abs(difference).sum(axis=0) * r**3, np.log(r)))


def density_matrices(orbitals: ByKind) -> ByKind:
    return {(spin, l): (2 * l + 1) * span @ span.T for (spin, l), span in orbitals.items()}
