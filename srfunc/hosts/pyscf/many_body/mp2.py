"""Long-range MP2 on a range-separated hybrid: Ángyán, Gerber, Savin, Toulouse, Phys. Rev. A 72, 012510 (2005)."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from pyscf.mp import mp2, ump2

from srfunc.errors import SrfuncError, SrfuncWarning
from srfunc.hosts.pyscf import energy, long_range
from srfunc.hosts.pyscf.mixins import Mixin, Unsupported, refusal

# An orbital gradient above this is a calculation that failed, not one that was converted or read from a file.
_LARGEST_GRADIENT = 1e-3


class LongRangeMP2(Mixin):
    """PySCF's MP2, with the orbital energies of the hybrid and the integrals of the long-range interaction."""

    def __init__(self, mf: Any, *args: Any) -> None:
        super().__init__(mf, *args)
        self._functional = mf.functional

    def kernel(self, *args: Any, **keywords: Any) -> tuple[float, Any]:
        mf = long_range.solved(self._scf)
        if self._functional != mf.functional:
            self._functional, self.mo_coeff, self.mo_occ = mf.functional, mf.mo_coeff, mf.mo_occ
        if not np.isin(self.mo_occ, (0, 1) if mf.istype("UHF") else (0, 2)).all():
            raise Unsupported("MP2 needs whole occupation numbers. Run the mean field without smearing or fractions.")
        if not mf.converged and np.linalg.norm(mf.get_grad(mf.mo_coeff, mf.mo_occ)) > _LARGEST_GRADIENT:
            message = "The mean field under this MP2 has not converged. Raise its max_cycle, or use newton()."
            warnings.warn(message, SrfuncWarning, stacklevel=2)
        return super().kernel(*args, **keywords)

    def energy_parts(self) -> dict[str, float]:
        """The terms whose sum is `e_tot`. The functional is taken at the density of the hybrid."""
        if self.e_corr is None or self._functional != self._scf.functional:
            raise SrfuncError("This MP2 has no energy for the present functional and μ. Call run() first.")
        parts = energy.of_determinant(self._scf, self._scf.make_rdm1(self.mo_coeff, self.mo_occ), self.e_hf)
        return {**parts, "long_range_correlation": self.e_corr}

    nuc_grad_method = Gradients = refusal(
        "Long-range MP2 has no analytic gradients. Take differences of the energy, with as_scanner()."
    )
    density_fit = refusal("Fit the mean field, and MP2 uses the same fit: MP2(mf.density_fit()).")


class LongRangeRMP2(LongRangeMP2, mp2.RMP2):
    def ao2mo(self, mo_coeff: Any = None) -> Any:
        eris = mp2._ChemistsERIs()._common_init_(self, mo_coeff)
        pair = np.hsplit(eris.mo_coeff, [self.nocc])
        eris.ovov = long_range.transform(self._scf, pair + pair)
        return eris


class LongRangeUMP2(LongRangeMP2, ump2.UMP2):
    def ao2mo(self, mo_coeff: Any = None) -> Any:
        eris = ump2._ChemistsERIs()._common_init_(self, mo_coeff)
        up, down = (np.hsplit(orbitals, [count]) for orbitals, count in zip(eris.mo_coeff, self.nocc, strict=True))
        eris.ovov, eris.ovOV, eris.OVOV = (
            long_range.transform(self._scf, orbitals) for orbitals in (up + up, up + down, down + down)
        )
        return eris


def MP2(mf: Any, frozen: Any = None, mo_coeff: Any = None, mo_occ: Any = None) -> Any:
    """Long-range MP2 on an RKS or UKS of this module. `frozen` is PySCF's: a count of core orbitals, or a list."""
    long_range.require_molecule(mf, "Long-range MP2")
    if mf.istype("ROHF") and mf.mol.spin:
        raise Unsupported("Long-range MP2 is not available for ROKS. Use UKS, or mf.to_uks().run().")
    mf = long_range.solved(mf).remove_soscf()
    if mf.istype("UHF"):
        return LongRangeUMP2(mf, frozen, mo_coeff, mo_occ)
    return LongRangeRMP2(mf.to_rks() if mf.istype("ROHF") else mf, frozen, mo_coeff, mo_occ)
