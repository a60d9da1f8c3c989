"""A Hamiltonian with the long-range interaction, in normal order about a spherical determinant."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import null_space

from srfunc.atoms.exchange import couplings
from srfunc.reference.solver.basis import Basis, ByKind, density_matrices
from srfunc.reference.solver.gaussians import long_range_weights
from srfunc.reference.solver.integrals import repulsion, space_of
from srfunc.reference.solver.spherical.layout import SCALAR
from srfunc.reference.solver.spherical.tensor import Tensor, stored
from srfunc.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Hamiltonian:
    """`weights` is the interaction, and `orbitals` the determinant."""

    basis: Basis
    weights: Array
    orbitals: ByKind
    fock: ByKind

    @classmethod
    def about(cls, basis: Basis, orbitals: ByKind, short_range: Array) -> Hamiltonian:
        """The external potential is the nucleus, screened by the short-range field of all electrons but one."""
        weights = long_range_weights(short_range)
        fock = basis.field(density_matrices(orbitals), weights, short_range)
        for (spin, l), matrix in fock.items():
            matrix += basis.core[l]
            for other, span in ((kind[1], span) for kind, span in orbitals.items() if kind[0] == spin):
                for k, square in couplings(other, l).items():
                    products = span.T @ basis.form_factors(other, l, k)
                    exchange = np.tensordot(weights[:, None, None] * products, products, ((0, 1), (0, 1)))
                    matrix -= (2 * other + 1) * (2 * k + 1) * square * exchange
        return cls(basis, weights, orbitals, fock)

    def shifted(self, coefficients: Array) -> Hamiltonian:
        """With that combination of the potential's Gaussians added."""
        shifts = self.basis.potentials
        return replace(self, fock={k: fock + np.tensordot(coefficients, shifts[k], 1) for k, fock in self.fock.items()})

    def canonical(self, spans: ByKind) -> ByKind:
        """The orbitals that make the Fock matrix diagonal within each span."""
        return {kind: span @ np.linalg.eigh(span.T @ self.fock[kind] @ span)[1] for kind, span in spans.items()}

    def occupied(self) -> ByKind:
        return self.canonical(self.orbitals)

    def virtual(self) -> ByKind:
        spans = {kind: np.eye(len(fock)) for kind, fock in self.fock.items()}
        return self.canonical(spans | {kind: null_space(span.T) for kind, span in self.orbitals.items()})

    def levels(self, orbitals: ByKind) -> ByKind:
        return {kind: np.sum(span * (self.fock[kind] @ span), axis=0) for kind, span in orbitals.items()}

    def gaps(self, occupied: ByKind, virtual: ByKind, electrons: int) -> Array:
        """What each excitation of so many electrons costs, in the order of a tensor's data."""
        shells = stored(*[space_of(occupied)] * electrons, *[space_of(virtual)] * electrons).shells
        low, high = (np.concatenate(list(self.levels(orbitals).values())) for orbitals in (occupied, virtual))
        return high[shells[electrons:]].sum(axis=0) - low[shells[:electrons]].sum(axis=0)

    def repulsion(self, *orbitals: ByKind, highest: int | None = None) -> Tensor:
        return repulsion(self.basis, self.weights, *orbitals, highest=highest)

    def response(self) -> tuple[Array, Array]:
        """The gradient and the Hessian of the Lieb functional in coupled Hartree-Fock theory."""
        o = self.occupied()
        v = {kind: span for kind, span in self.virtual().items() if kind in o}
        oovv, ovov = self.repulsion(o, o, v, v), self.repulsion(o, v, o, v)
        # 2 (ia|jb) − (ib|ja) − (ij|ab), between spherical excitations, which are in the order of the kinds.
        coupling = 2 * oovv.matrices((0, 2), (1, 3))[SCALAR] - oovv.matrices((0, 3), (1, 2))[SCALAR]
        coupling -= ovov.matrices((0, 1), (2, 3))[SCALAR]
        low, high = self.levels(o), self.levels(v)
        gaps = np.concatenate([(high[kind] - low[kind][:, None]).ravel() for kind in o])

        def excitations(operators: ByKind) -> Array:
            blocks = [(2 * kind[1] + 1) ** 0.5 * o[kind].T @ operators[kind] @ v[kind] for kind in o]
            return np.concatenate([block.reshape(*block.shape[:-2], -1) for block in blocks], axis=-1)

        potentials = excitations(self.basis.potentials)
        relaxed = -2 * np.linalg.solve(np.diag(gaps) + coupling, potentials.T).T
        return relaxed @ excitations(self.fock), relaxed @ potentials.T


def one_electron(operator: ByKind, rows: ByKind, columns: ByKind) -> Tensor:
    blocks = {kind: span.T @ operator[kind] @ columns[kind] for kind, span in rows.items() if kind in columns}
    return Tensor.from_blocks(space_of(rows), space_of(columns), blocks)
