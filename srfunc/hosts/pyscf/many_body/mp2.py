"""Long-range MP2 on a range-separated hybrid: Ángyán, Gerber, Savin, Toulouse, Phys. Rev. A 72, 012510 (2005)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscf.mp import mp2, ump2

from srfunc.hosts.pyscf import long_range
from srfunc.hosts.pyscf.many_body.determinant import OnDeterminant, reference


class LongRangeMP2(OnDeterminant):
    """PySCF's MP2, with the orbital energies of the hybrid and the integrals of the long-range interaction."""

    _method = "MP2"

    def __init__(self, mf: Any, *args: Any) -> None:
        super().__init__(mf, *args)
        self._functional = mf.functional

    def kernel(self, *args: Any, **keywords: Any) -> tuple[float, Any]:
        self._follow_mean_field()
        return super().kernel(*args, **keywords)

    def _transform(self, orbitals: Sequence[np.ndarray]) -> np.ndarray:
        return long_range.transform(self._scf, orbitals)


class LongRangeRMP2(LongRangeMP2, mp2.RMP2):
    def ao2mo(self, mo_coeff: Any = None) -> Any:
        eris = mp2._ChemistsERIs()._common_init_(self, mo_coeff)
        pair = np.hsplit(eris.mo_coeff, [self.nocc])
        eris.ovov = self._transform(pair + pair)
        return eris


class LongRangeUMP2(LongRangeMP2, ump2.UMP2):
    def ao2mo(self, mo_coeff: Any = None) -> Any:
        eris = ump2._ChemistsERIs()._common_init_(self, mo_coeff)
        up, down = (np.hsplit(orbitals, [count]) for orbitals, count in zip(eris.mo_coeff, self.nocc, strict=True))
        eris.ovov, eris.ovOV, eris.OVOV = map(self._transform, (up + up, up + down, down + down))
        return eris


def MP2(mf: Any, frozen: Any = None, mo_coeff: Any = None, mo_occ: Any = None) -> Any:
    """Long-range MP2 on an RKS or UKS of this module. `frozen` is PySCF's: a count of core orbitals, or a list."""
    mf = reference(mf, "MP2")
    return (LongRangeUMP2 if mf.istype("UHF") else LongRangeRMP2)(mf, frozen, mo_coeff, mo_occ)
