"""The long-range interaction of a mean field, by the cheapest route that is open: in memory, fitted or direct."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscf import ao2mo, lib, scf

from srfunc.hosts.pyscf import integrals
from srfunc.hosts.pyscf.mixins import Unsupported

_SLOT = "srfunc"


def is_periodic(mol: Any) -> bool:
    return hasattr(mol, "pbc_intor")


def is_fitted(mf: Any) -> bool:
    return bool(getattr(mf, "with_df", None))


def _stored(mf: Any) -> np.ndarray | None:
    owner, expansion, eri = mf._opt.get(_SLOT, (None, None, None))
    return eri if owner is mf._eri and expansion == mf._library.expansion else None


def _has_room(mf: Any) -> bool:
    """An interaction other than erf needs a second array while its terms are summed."""
    pairs = mf.mol.nao * (mf.mol.nao + 1) // 2
    megabytes = 4e-6 * pairs**2 * (1 if mf._library.is_erf else 2)
    return mf.mol.incore_anyway or megabytes + lib.current_memory()[0] < 0.9 * mf.max_memory


def eri_in_memory(mf: Any) -> np.ndarray | None:
    """The long-range integrals with eightfold symmetry, or None if they do not fit.

    They live as long as PySCF's Coulomb integrals do, in the cache that `reset` clears and pickles leave out.
    """
    eri = _stored(mf)
    if eri is None and _has_room(mf):
        eri = integrals.eri(mf.mol, mf.omega, mf._library.exact.interaction, aosym="s8")
        if mf._eri is not None:
            mf._opt[_SLOT] = mf._eri, mf._library.expansion, eri
    return eri


def _in_memory_like_coulomb(mf: Any) -> np.ndarray | None:
    plain = mf._eri is not None and not is_fitted(mf) and not is_periodic(mf.mol) and not mf.istype("GHF")
    return eri_in_memory(mf) if plain else None


def is_in_memory(mf: Any) -> bool:
    return _in_memory_like_coulomb(mf) is not None


def matrix(mf: Any, kind: str, dm: Any, hermi: int = 1, mol: Any = None) -> np.ndarray:
    """The long-range Coulomb ("j") or exchange ("k") matrix of one density matrix or several."""
    index, wanted = "jk".index(kind), {"with_j": kind == "j", "with_k": kind == "k"}
    if not mf._library.expansion:
        return np.zeros(np.shape(dm))
    mol = mf.mol if mol is None else mol
    if mol is mf.mol and (eri := _in_memory_like_coulomb(mf)) is not None:
        return scf.hf.dot_eri_dm(eri, dm, hermi, **wanted)[index]
    return integrals.combine(
        mf._library.expansion, lambda omega: mf.get_jk(mol, dm, hermi, omega=omega or None, **wanted)[index]
    )


def transform(mf: Any, orbitals: Sequence[np.ndarray]) -> np.ndarray:
    """Long-range (pq|rs) over four sets of orbitals, as a matrix of pairs."""
    p, q, r, s = (block.shape[1] for block in orbitals)
    if not mf._library.expansion or p * q * r * s == 0:
        return np.zeros((p * q, r * s))
    if (eri := _in_memory_like_coulomb(mf)) is not None:
        return ao2mo.general(eri, orbitals, compact=False).reshape(p * q, r * s)

    def at_omega(omega: float) -> np.ndarray:
        if mf.istype("_DFHF") and is_fitted(mf) and not mf.only_dfj:
            with mf.with_df.range_coulomb(omega) as fitted:
                return fitted.ao2mo(orbitals, compact=False)
        with mf.mol.with_range_coulomb(omega):
            return ao2mo.general(mf.mol, orbitals, compact=False, max_memory=mf.max_memory)

    return integrals.combine(mf._library.expansion, at_omega)


def require_molecule(mf: Any, feature: str) -> None:
    """Refuse a mean field that long-range correlation cannot be added to."""
    require_collinear_molecule(mf, feature)
    require_long_range_hybrid(mf, feature)


def require_long_range_hybrid(mf: Any, feature: str) -> None:
    f, cure = mf.functional, "Use a short-range functional, such as gws-pbe."
    if not np.allclose(tuple(f.exact_exchange), (0, 1), rtol=0, atol=1e-12):
        raise Unsupported(
            f"{feature} needs exact exchange for all of the long range and none of the short range, but {f.name} has "
            f"{f.exact_exchange}. {cure}"
        )
    if f.corrections:
        raise Unsupported(f"{feature} would count the dispersion twice: {f.name} includes {f.corrections[0]}. {cure}")


def require_collinear_molecule(mf: Any, feature: str) -> None:
    """Refuse anything but a restricted or unrestricted range-separated hybrid of a molecule."""
    if not hasattr(mf, "_library"):
        raise Unsupported(
            f"{feature} needs a mean field from srfunc.hosts.pyscf, such as RKS(mol, functional); "
            f"got {type(mf).__name__}."
        )
    if is_periodic(mf.mol):
        raise Unsupported(f"{feature} is not available for periodic cells. Use a molecule.")
    if mf.istype("GHF"):
        raise Unsupported(f"{feature} is not available for GKS. Use RKS or UKS.")


def solved(mf: Any) -> Any:
    """The mean field, run first if it has no orbitals or has those of another functional or μ."""
    if mf.mo_coeff is None or mf._solved_for not in (None, mf.functional):
        mf.run()
    return mf
