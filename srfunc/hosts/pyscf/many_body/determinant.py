"""What MP2, coupled cluster and RPA share: the determinant of the hybrid that they start from."""

from __future__ import annotations

from typing import Any

import numpy as np

from srfunc.errors import SrfuncError, warn
from srfunc.hosts.pyscf import energy, frozen, long_range
from srfunc.hosts.pyscf.mixins import Mixin, Unsupported, refusal

# An orbital gradient above this is a calculation that failed, not one that was converted or read from a file.
_LARGEST_GRADIENT = 1e-3


def reference(mf: Any, method: str) -> Any:
    """The solved RKS or UKS that `method` can start from."""
    long_range.require_molecule(mf, f"Long-range {method}")
    if mf.istype("ROHF") and mf.mol.spin:
        raise Unsupported(f"Long-range {method} is not available for ROKS. Use UKS, or mf.to_uks().run().")
    mf = long_range.solved(mf).remove_soscf()
    return mf.to_rks() if mf.istype("ROHF") else mf


def warn_if_unconverged(mf: Any, result: str) -> None:
    if not mf.converged and np.linalg.norm(mf.get_grad(mf.mo_coeff, mf.mo_occ)) > _LARGEST_GRADIENT:
        message = f"The mean field under this {result} has not converged. Raise its max_cycle, or use newton()."
        warn(message)


class OnDeterminant(Mixin):
    """`_scf` is the hybrid, and `_functional` the one that the orbitals and results belong to."""

    _method: str
    #: PySCF's solvers take the first orbitals for the frozen core, and the next for the occupied ones.
    _counts_orbitals = True
    _final = ("nuc_grad_method", "Gradients", "to_gpu")
    _functional: Any
    e_corr: Any

    def _require_reference(self) -> None:
        long_range.require_long_range_hybrid(self._scf, f"Long-range {self._method}")

    def _follow_mean_field(self) -> None:
        """Take its new orbitals if its functional has changed, and check them."""
        self._require_reference()
        mf = long_range.solved(self._scf)
        if self._functional != mf.functional:
            self._functional, self.mo_coeff, self.mo_occ = mf.functional, mf.mo_coeff, mf.mo_occ
            self._forget()
        long_range.require_orthonormal(np.asarray(self.mo_coeff), mf.get_ovlp())
        self._excitations()
        warn_if_unconverged(mf, self._method)

    def _forget(self) -> None:
        self.e_corr = None

    def _excitations(self) -> tuple[np.ndarray, np.ndarray]:
        """Which orbitals are correlated and occupied, and which are correlated and empty, for each spin."""
        occupied, unrestricted = frozen.spin_occupations(self.mo_occ, self._method), np.ndim(self.mo_occ) == 2
        if not unrestricted and (occupied[0] != occupied[1]).any():
            raise Unsupported(f"Restricted {self._method} needs whole occupation numbers of 0 and 2. Use UKS.")
        free = frozen.correlated(self.frozen, occupied.shape[1], occupied.sum(axis=1).min(), unrestricted)
        if not (free & occupied).any():
            raise SrfuncError(f"frozen={self.frozen!r} leaves no electron to correlate. Freeze fewer orbitals.")
        counted = free | isinstance(self.frozen, int | np.integer)
        rows = (row[own].astype(int) for row, own in zip(occupied, counted, strict=True))
        if self._counts_orbitals and any((np.diff(row) > 0).any() for row in rows):
            raise Unsupported(f"{self._method} needs the occupied orbitals first. Sort mo_coeff and mo_occ.")
        return free & occupied, free & ~occupied

    def _require_result(self) -> None:
        if self.e_corr is None or self._functional != self._scf.functional:
            raise SrfuncError(f"This {self._method} has no energy for the present functional and μ. Call run() first.")

    def energy_parts(self) -> dict[str, float]:
        """The terms whose sum is `e_tot`. The functional is taken at the density of the hybrid."""
        self._require_result()
        parts = energy.of_determinant(self._scf, self._scf.make_rdm1(self.mo_coeff, self.mo_occ), self.e_hf)
        return {**parts, "long_range_correlation": float(self.e_corr)}

    nuc_grad_method = Gradients = refusal(
        "Long-range MP2, CCSD and RPA have no analytic gradients. Take differences of the energy, with as_scanner()."
    )
    density_fit = refusal("Fit the mean field, and the correlation uses the same fit: MP2(mf.density_fit()).")
