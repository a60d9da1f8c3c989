"""Open shells: the functional's potential is v ± w for the two spins, and PySCF's solvers know only v.

These mixins add the operator Σ w_pq (a†_p↑ a_q↑ − a†_p↓ a_q↓) to the CI solver and to the orbital optimiser.
"""

from __future__ import annotations

import contextlib
from typing import Any

import numpy as np
from pyscf import lib
from pyscf.fci import cistring, direct_uhf, selected_ci

from srfunc.hosts.pyscf.mixins import Mixin, Unsupported


class SpinPotentialSolver(Mixin):
    """`_spin_potential` is w over the active orbitals."""

    def contract_2e(self, eri: Any, fcivec: Any, norb: int, nelec: Any, *args: Any, **keywords: Any) -> Any:
        product = super().contract_2e(eri, fcivec, norb, nelec, *args, **keywords)
        full = np.zeros(cistring.num_strings(norb, nelec[0]) * cistring.num_strings(norb, nelec[1]))
        # With point-group symmetry, a vector may hold the allowed determinants only.
        allowed = slice(None) if fcivec.size == full.size else np.hstack(self.sym_allowed_idx)
        full[allowed] = fcivec.ravel()
        term = direct_uhf.contract_1e((self._spin_potential, -self._spin_potential), full, norb, nelec)
        return product + term[allowed].reshape(product.shape)


class TwoHamiltonians(Mixin):
    """For a solver that takes a one-electron matrix for each spin."""

    # Without these, CASSCF leaves all of the solving to `kernel`.
    contract_2e = approx_kernel = None

    def kernel(self, h1: np.ndarray, *args: Any, **keywords: Any) -> Any:
        return super().kernel(np.array([h1 + self._spin_potential, h1 - self._spin_potential]), *args, **keywords)


def in_solver(solver: Any) -> contextlib.AbstractContextManager[Any]:
    """Within this context the solver applies its `_spin_potential`."""
    if getattr(solver, "spin_dependent", False):
        return lib.temporary_env(
            solver, __class__=lib.make_class((TwoHamiltonians, type(solver))), _spin_potential=None
        )
    if not hasattr(solver, "contract_2e") or isinstance(solver, selected_ci.SelectedCI):
        raise Unsupported(
            f"{type(solver).__name__} cannot take the spin potential of an open shell. Use PySCF's FCI, or a solver "
            f"with spin_dependent = True, whose kernel takes a one-electron matrix for each spin."
        )
    cls = lib.make_class((SpinPotentialSolver, type(solver)))
    # Direct diagonalisation builds its matrix without contract_2e.
    return lib.temporary_env(solver, __class__=cls, davidson_only=True, _spin_potential=None)


class SpinPotentialOrbitals(Mixin):
    """For CASSCF. `_spin_potential` is w over the atomic orbitals, or None; it adds tr(w m) to the energy."""

    def casci(self, mo_coeff: Any, *args: Any, **keywords: Any) -> Any:
        self._pass_spin_potential(mo_coeff)
        return super().casci(mo_coeff, *args, **keywords)

    def update_casdm(self, mo: Any, u: Any, *args: Any, **keywords: Any) -> Any:
        self._pass_spin_potential(mo @ u)
        return super().update_casdm(mo, u, *args, **keywords)

    def rotate_orb_cc(self, mo: Any, fcivec: Any, *args: Any, **keywords: Any) -> Any:
        """`gen_g_hop` is given only the spin-summed density matrices."""
        with lib.temporary_env(self, ci=self.ci if self._spin_potential is None else fcivec()):
            yield from super().rotate_orb_cc(mo, fcivec, *args, **keywords)

    def _magnetisation(self, ci: Any, size: int) -> np.ndarray:
        up, down = self.fcisolver.make_rdm1s(ci, self.ncas, self.nelecas)
        return np.pad(up - down, (self.ncore, size - self.ncore - self.ncas))

    def gen_g_hop(self, mo: Any, *args: Any) -> tuple[Any, ...]:
        """In PySCF's convention, half the gradient and half the Hessian."""
        gradient, gradient_at, hessian_times, diagonal = spin_free = super().gen_g_hop(mo, *args)
        if self._spin_potential is None:
            return spin_free
        w = mo.T @ self._spin_potential @ mo
        m = self._magnetisation(self.ci, len(w))

        def antisymmetric(matrix: np.ndarray) -> np.ndarray:
            return self.pack_uniq_var(matrix - matrix.T)

        def new_gradient_at(u: np.ndarray, ci: Any) -> np.ndarray:
            return gradient_at(u, ci) + antisymmetric(u.T @ w @ u @ self._magnetisation(ci, len(w)))

        def new_hessian_times(x: np.ndarray) -> np.ndarray:
            rotation = self.unpack_uniq_var(x)
            return hessian_times(x) + antisymmetric(w @ rotation @ m - (w @ m + m @ w) @ rotation / 2)

        return gradient + antisymmetric(w @ m), new_gradient_at, new_hessian_times, diagonal
