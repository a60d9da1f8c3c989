"""Nuclear gradients of CASSCF and FCI with the functional.

The energy is stationary in the orbitals and coefficients. So its gradient is that of a plain CASSCF in the long-range
Hamiltonian with the potential held fixed, plus that of the short-range energy at a fixed density matrix.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from pyscf import lib
from pyscf.grad import casscf, rks, uks
from pyscf.mcscf import mc1step

from srfunc.hosts.pyscf.mixins import Mixin, Unsupported

_DIFFERENCES = "or take differences of the energy, with as_scanner()."


def _require_stationary(mc: Any) -> None:
    if isinstance(mc, mc1step.CASSCF):
        has_fixed_orbitals = np.size(mc.frozen) > 0 if np.ndim(mc.frozen) else bool(mc.frozen)
    else:
        has_fixed_orbitals = mc.ncas < mc.mo_coeff.shape[1]
    if has_fixed_orbitals:
        raise Unsupported(
            f"Analytic gradients need every orbital to be optimised or active, which rules out CASCI and frozen "
            f"orbitals. Use CASSCF or FCI with none frozen, {_DIFFERENCES}"
        )
    if not mc._scf._library.is_erf:
        raise Unsupported(f"PySCF has the derivatives of erf integrals only. Use erf, {_DIFFERENCES}")
    if mc._scf.istype("_SGXHF"):
        raise Unsupported(f"COSX has derivatives for the mean field's own density only. Leave it out, {_DIFFERENCES}")


def _by_atom(mol: Any, derivative: np.ndarray, dm: np.ndarray) -> np.ndarray:
    """The gradient of tr(A dm), from the derivative of A by the centre of its first function."""
    rows = 2 * np.einsum("...xij,...ij->...ix", derivative, dm).reshape(-1, mol.nao, 3).sum(axis=0)
    return np.array([rows[start:stop].sum(axis=0) for *_, start, stop in mol.aoslice_by_atom()])


class Gradients(Mixin, casscf.Gradients):
    """`grid_response` adds the movement of the grid, without which the gradient is not quite that of the energy."""

    _keys = frozenset({"grid_response"})
    grid_response = True

    def __init__(self, mc: Any) -> None:
        _require_stationary(mc)
        super().__init__(mc)

    def kernel(self, atmlst: Any = None, verbose: Any = None) -> np.ndarray:
        """The gradient in hartree/bohr. A wave function that is not of the present μ is solved first."""
        mc = self.base
        _require_stationary(mc)
        if not mc._is_solved:
            mc.run()
        mc._require_solution()
        self.mol = mc.mol
        return super().kernel(atmlst=atmlst, verbose=verbose)

    grad = kernel

    def grad_elec(
        self, mo_coeff: Any = None, ci: Any = None, atmlst: Any = None, verbose: Any = None, eris: Any = None
    ) -> np.ndarray:
        mc, mol, hcore = self.base, self.mol, self.hcore_generator(self.mol)
        dm = mc._density_matrix()
        total = self._hartree(dm.sum(axis=0) if dm.ndim == 3 else dm) + self._functional(dm)
        with (
            mc._model(),
            lib.temporary_env(mc, frozen=None),
            lib.temporary_env(self, mol=mc.mol, hcore_generator=lambda _: hcore),
        ):
            total += casscf.grad_elec(self, verbose=verbose)
            if mc._spin_potential is not None:  # its share of the multipliers that keep the orbitals orthonormal
                occupied = mc.mo_coeff[:, : mc.ncore + mc.ncas]
                weighted = occupied @ occupied.T @ mc._spin_potential @ (dm[0] - dm[1])
                total -= _by_atom(mol, self.get_ovlp(mol), (weighted + weighted.T) / 2)
        return total if atmlst is None else total[list(atmlst)]

    def _hartree(self, dm: np.ndarray) -> np.ndarray:
        """The short-range term, which is fitted if the mean field is."""
        mf = self.base._scf
        host = mf.nuc_grad_method()

        def at_omega(omega: float) -> np.ndarray:
            matrix = host.get_j(self.mol, dm, omega=omega or None)
            return _by_atom(self.mol, matrix, dm) + (matrix.aux[0, 0] if hasattr(matrix, "aux") else 0)

        return at_omega(0) - sum(weight * at_omega(omega) for weight, omega in mf._library.expansion)

    def _functional(self, dm: np.ndarray) -> np.ndarray:
        mf, module = self.base._scf, uks if dm.ndim == 3 else rks
        mf.initialize_grids(self.mol, dm)
        integrate = module.get_vxc_full_response if self.grid_response else module.get_vxc
        of_grid, matrix = integrate(mf._numint, self.mol, mf.grids, mf.xc, dm, max_memory=self.max_memory)
        return _by_atom(self.mol, matrix, dm) + (of_grid if self.grid_response else 0)
