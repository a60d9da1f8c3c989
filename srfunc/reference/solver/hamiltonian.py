"""A Hamiltonian with the long-range interaction, in normal order about a determinant of s orbitals."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import null_space

from srfunc.reference.solver.basis import Basis
from srfunc.reference.solver.gaussians import couple, long_range_weights
from srfunc.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Hamiltonian:
    """`weights` is the interaction, `orbitals` the determinant, and `fock` holds a matrix for each l."""

    basis: Basis
    weights: Array
    orbitals: Array
    fock: list[Array]

    @classmethod
    def about(cls, basis: Basis, orbitals: Array, short_range: Array) -> Hamiltonian:
        """The external potential is the nucleus, screened by the short-range field of all electrons but one."""
        weights = long_range_weights(short_range)
        density = basis.fourier([2 * orbitals @ orbitals.T])
        field = basis.potential(weights + (1 - 1 / basis.electrons) * short_range, density)
        fock = []
        for l, core in enumerate(basis.core):
            products = orbitals.T @ basis.form_factors(0, l, l)
            fock.append(core + field[l] - np.einsum("iaib->ab", couple(weights, products, products)))
        return cls(basis, weights, orbitals, fock)

    def shifted(self, coefficients: Array) -> Hamiltonian:
        """With that combination of the potential's Gaussians added."""
        shifts = (np.tensordot(coefficients, potentials, 1) for potentials in self.basis.potentials)
        return replace(self, fock=[fock + shift for fock, shift in zip(self.fock, shifts, strict=True)])

    def canonical(self, l: int, span: Array) -> tuple[Array, Array]:
        """The energies and orbitals that make the Fock matrix diagonal within a span."""
        energies, rotation = np.linalg.eigh(span.T @ self.fock[l] @ span)
        return energies, span @ rotation

    def occupied(self) -> tuple[Array, Array]:
        return self.canonical(0, self.orbitals)

    def virtual(self, l: int) -> tuple[Array, Array]:
        return self.canonical(l, np.eye(len(self.fock[l])) if l else null_space(self.orbitals.T))

    def excitations(self, l: int, virtuals: Array, weights: Array) -> Array:
        """(ia|jb) as [i, j, a, b], for a and b of one l and m."""
        products = self.occupied()[1].T @ self.basis.form_factors(0, l, l) @ virtuals
        return couple(weights, products, products).transpose(0, 2, 1, 3)

    def response(self) -> tuple[Array, Array]:
        """The gradient and the Hessian of the Lieb functional in coupled Hartree-Fock theory."""
        (low, occupied), (high, virtual) = self.occupied(), self.virtual(0)
        form = self.basis.form_factors(0, 0, 0)
        exchange = self.excitations(0, virtual, self.weights)
        direct = couple(self.weights, occupied.T @ form @ occupied, virtual.T @ form @ virtual)
        gaps = (high - low[:, None]).ravel()
        coupling = (4 * exchange - exchange.transpose(0, 1, 3, 2) - direct).transpose(0, 2, 1, 3)
        potentials = (occupied.T @ self.basis.potentials[0] @ virtual).reshape(-1, len(gaps))
        relaxed = -4 * np.linalg.solve(np.diag(gaps) + coupling.reshape(len(gaps), -1), potentials.T).T
        return relaxed @ (occupied.T @ self.fock[0] @ virtual).ravel(), relaxed @ potentials.T
