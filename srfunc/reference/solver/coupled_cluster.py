"""PySCF's CCSD(T), fed with an atom's integrals. For two electrons it is full configuration interaction."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscf import gto, lib, scf
from pyscf.cc import ccsd, ccsd_t, rccsd_lambda
from scipy.linalg import block_diag

from srfunc.errors import SrfuncError
from srfunc.reference.solver.angular import gaunt, legendre_mean, multipoles
from srfunc.reference.solver.gaussians import couple
from srfunc.reference.solver.hamiltonian import Hamiltonian
from srfunc.support.arrays import Array

_AMPLITUDE_TOLERANCE = 1e-6
# The multipliers give only the density, whose error enters the maximum in second order.
_MULTIPLIER_TOLERANCE = 1e-5
_MOST_CYCLES = 200


class _Integrals(ccsd._ChemistsERIs):
    """Virtual orbitals run over l, then m, then the radial function.

    In a spherical state, two s electrons go only to pairs of one l and m. So the integrals of four virtual orbitals,
    which would cost more than all else, shrink to a small radial matrix.
    """

    def __init__(self, h: Hamiltonian, virtuals: Sequence[Array]) -> None:
        super().__init__()
        self._h, self._virtuals = h, virtuals
        edges = itertools.accumulate((2 * l + 1) * span.shape[1] for l, span in enumerate(virtuals))
        self.waves = [slice(*ends) for ends in itertools.pairwise([0, *edges])]
        #: For each l, the orbitals of its first m.
        self.radial = [slice(w.start, w.start + span.shape[1]) for w, span in zip(self.waves, virtuals, strict=True)]
        occupied = h.occupied()[1]
        self.nocc, self.nvir = occupied.shape[1], self.waves[-1].stop
        self._oo = occupied.T @ h.basis.form_factors(0, 0, 0) @ occupied
        self._ov = [occupied.T @ h.basis.form_factors(0, l, l) @ span for l, span in enumerate(virtuals)]
        self._set_two_occupied()
        self._set_ovvv()
        pairs = itertools.product(range(len(virtuals)), repeat=2)
        self._ladder = {(l, other): self._radial_ladder(l, other) for l, other in pairs}

    def _vv(self, left: int, right: int, k: int) -> Array:
        return self._virtuals[left].T @ self._h.basis.form_factors(left, right, k) @ self._virtuals[right]

    def spread(self, blocks: Sequence[Array]) -> Array:
        """[..., a, b] over all virtual orbitals, from a radial block for each l."""
        full = np.zeros((*blocks[0].shape[:-2], self.nvir, self.nvir))
        for l, (wave, block) in enumerate(zip(self.waves, blocks, strict=True)):
            full[..., wave, wave] = np.kron(np.eye(2 * l + 1), block)
        return full

    def _set_two_occupied(self) -> None:
        weights, waves = self._h.weights, range(len(self.waves))
        self.oooo = couple(weights, self._oo, self._oo)
        self.ovoo = np.zeros((self.nocc, self.nvir, self.nocc, self.nocc))
        self.ovoo[:, self.waves[0]] = couple(weights, self._ov[0], self._oo)
        self.oovv = self.spread([couple(weights, self._oo, self._vv(l, l, 0)) for l in waves])
        exchange = self.spread([self._h.excitations(l, self._virtuals[l], weights) for l in waves])
        self.ovov = exchange.transpose(0, 2, 1, 3).copy()
        self.ovvo = exchange.transpose(0, 2, 3, 1).copy()

    def _set_ovvv(self) -> None:
        full = np.zeros((self.nocc, self.nvir, self.nvir, self.nvir))
        for k, left, right in itertools.product(range(len(self.waves)), repeat=3):
            if k in multipoles(left, right):
                radial = couple(self._h.weights, self._ov[k], self._vv(left, right, k))
                full[:, self.waves[k], self.waves[left], self.waves[right]] = np.kron(gaunt(k, left, right), radial)
        self.ovvv = lib.pack_tril(full.reshape(-1, self.nvir, self.nvir)).reshape(self.nocc, self.nvir, -1)

    def _radial_ladder(self, l: int, other: int) -> Array:
        """Σ over m′ of (ac|bd), as [c, d, a, b], with a and b in lm, and c and d in the other l and m′."""
        forms = {k: self._vv(other, l, k) for k in multipoles(l, other)}
        total = sum((2 * k + 1) * legendre_mean(l, other, k) * couple(self._h.weights, f, f) for k, f in forms.items())
        return (2 * other + 1) * np.transpose(total, (0, 2, 1, 3)).copy()

    def _contract_vvvv_t2(self, solver: Any, t2: Array, *_: Any, **__: Any) -> Array:
        sources = [t2[..., radial, radial] for radial in self.radial]
        return self.spread(
            [
                np.sum([np.tensordot(source, self._ladder[l, other]) for other, source in enumerate(sources)], axis=0)
                for l in range(len(sources))
            ]
        )


class CoupledCluster:
    """The ground state in fixed orbitals, as the potential changes. Each solution starts from the last."""

    def __init__(self, h: Hamiltonian, virtuals: Sequence[Array]) -> None:
        self.spans = [np.hstack([h.occupied()[1], virtuals[0]]), *virtuals[1:]]
        self.integrals = _Integrals(h, virtuals)
        occupations = np.repeat([2.0, 0.0], [self.integrals.nocc, self.integrals.nvir])
        self.solver = ccsd.CCSD(scf.hf.RHF(gto.M(verbose=0)), mo_coeff=np.eye(len(occupations)), mo_occ=occupations)
        self.solver.set(e_hf=0.0, incore_complete=True, async_io=False, diis_space=10)
        self._amplitudes: Sequence[Array | None] = (None, None)
        self._multipliers: Sequence[Array | None] = (None, None)

    def solve(self, h: Hamiltonian) -> tuple[float, list[Array]]:
        """The energy below that of the determinant, and its derivative by the Fock matrices: the density matrices."""
        blocks = [span.T @ fock @ span for span, fock in zip(self.spans, h.fock, strict=False)]
        self.integrals.fock = block_diag(*(block for l, block in enumerate(blocks) for _ in range(2 * l + 1)))
        self.integrals.mo_energy = self.integrals.fock.diagonal().copy()
        solved, energy, *amplitudes = ccsd.kernel(
            self.solver, self.integrals, *self._amplitudes, _MOST_CYCLES, 1e-10, _AMPLITUDE_TOLERANCE
        )
        relaxed, *multipliers = rccsd_lambda.kernel(
            self.solver, self.integrals, *amplitudes, *self._multipliers, _MOST_CYCLES, _MULTIPLIER_TOLERANCE, verbose=0
        )
        if not (solved and relaxed):
            raise SrfuncError(f"The coupled-cluster equations did not converge in {_MOST_CYCLES} cycles.")
        self._amplitudes, self._multipliers = amplitudes, multipliers
        return float(energy), self._radial_matrices(self.solver.make_rdm1(*amplitudes, *multipliers))

    def _radial_matrices(self, full: Array) -> list[Array]:
        nocc, size = self.integrals.nocc, self.spans[0].shape[1]
        blocks = [full[:size, :size], *(full[nocc:, nocc:][radial, radial] for radial in self.integrals.radial[1:])]
        return [(2 * l + 1) * span @ blocks[l] @ span.T for l, span in enumerate(self.spans)]

    def doubles(self) -> list[Array]:
        """The amplitudes [i, j, a, b] for each l."""
        return [np.asarray(self._amplitudes[1])[:, :, radial, radial] for radial in self.integrals.radial]

    def correlation_hole(self) -> Array:
        """The two-particle density matrix Γ[p, q, r, s] less that of the determinant. Its energy is ½ Σ Γ (pq|rs)."""
        matrix = self.solver.make_rdm2(*self._amplitudes, *self._multipliers)
        for i, j in itertools.product(range(self.integrals.nocc), repeat=2):
            matrix[i, i, j, j] -= 4
            matrix[i, j, j, i] += 2
        return matrix

    def triples(self) -> float:
        if self.integrals.nocc == 1:
            return 0.0
        # PySCF transposes the amplitudes in place.
        return float(ccsd_t.kernel(self.solver, self.integrals, *map(np.array, self._amplitudes), verbose=0))
