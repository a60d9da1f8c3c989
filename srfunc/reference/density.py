"""The accurate density, held by its Kohn-Sham orbitals."""

from __future__ import annotations

import numpy as np

from srfunc.atoms.elements import Species
from srfunc.atoms.orbital_system import OrbitalSystem
from srfunc.atoms.splines import Splines
from srfunc.reference.coverage import shells_of_species
from srfunc.support.arrays import Array


class AccurateDensity(OrbitalSystem):
    """A correlated density. Orbital i, in the order of `shells`, is r^l Σ coefficients[k, i] exp(−exponents[k] r²).

    Its exact exchange is that of Kohn-Sham theory. `inversion_error` is ∫|Δn| d³r, in electrons, between the density
    of these orbitals and that of the correlated wave function.
    """

    def __init__(self, species: Species, exponents: Array, coefficients: Array, inversion_error: float) -> None:
        self.species, self.exponents, self.coefficients = species, exponents, coefficients
        self.nuclear_charge, self.inversion_error = species.nuclear_charge, inversion_error
        shells = shells_of_species(species)
        splines = Splines.for_atom(species.nuclear_charge, box=5 / exponents.min() ** 0.5)
        super().__init__(species.name, "full CI" if len(shells) == 1 else "CCSD", shells, splines, fractional=False)

    def _radial(self, r: Array, derivatives: int) -> Array:
        a = self.exponents[:, None]
        gaussians = np.exp(-a * r**2)
        factors = (1, -2 * a * r, 4 * (a * r) ** 2 - 2 * a)[: derivatives + 1]
        sums = np.array([self.coefficients.T @ (factor * gaussians) for factor in factors])
        p = [shell.l == 1 for shell in self.shells]
        for order in reversed(range(derivatives + 1)):  # Leibniz's rule for the factor r
            sums[order, p] = r * sums[order, p] + order * sums[order - 1, p]
        return sums

    def __repr__(self) -> str:
        return f"<AccurateDensity {self.name}: {self.origin}>"
