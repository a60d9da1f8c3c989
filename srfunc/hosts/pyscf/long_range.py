"""The long-range interaction of a mean field, by the cheapest route that is open: in memory, fitted or direct."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pyscf import ao2mo, df, lib, scf

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.hosts.pyscf import integrals
from srfunc.hosts.pyscf.mixins import Unsupported

_SLOT = "srfunc"
# For μ = 0, since ω = 0 means 1/r to PySCF.
_VANISHING_OMEGA = 1e-30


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


def has_fitted_exchange(mf: Any) -> bool:
    return mf.istype("_DFHF") and is_fitted(mf) and not mf.only_dfj


def _omega(mf: Any) -> float:
    """The ω for which PySCF's integrals are the long-range ones, if those are erf."""
    return mf._library.expansion[0][1] if mf._library.expansion else _VANISHING_OMEGA


def hamiltonian(mf: Any) -> tuple[Any, np.ndarray | None]:
    """A molecule and its integrals in memory, if they fit, in which PySCF's solvers find the long-range interaction."""
    mol, eri = mf.mol.copy(), eri_in_memory(mf)
    if mf._library.is_erf:
        mol.omega = _omega(mf)
    elif eri is None:
        raise Unsupported(f"The long-range integrals do not fit in {mf.max_memory} MB. Raise mf.max_memory.")
    if eri is not None:
        mol.incore_anyway = True  # or PySCF, when short of memory, goes back to the molecule's integrals
    return mol, eri


def fit(mf: Any) -> contextlib.AbstractContextManager[Any]:
    """A context that gives the density fitting of the long-range interaction."""
    if mf._library.expansion:
        return mf.with_df.range_coulomb(_omega(mf))
    nothing = df.DF(mf.mol)
    nothing._cderi = np.zeros((1, mf.mol.nao * (mf.mol.nao + 1) // 2))
    return contextlib.nullcontext(nothing)


def factors(with_df: Any, left: np.ndarray, right: np.ndarray, rows: int | None = None) -> Iterator[np.ndarray]:
    """Blocks of rows of B, with (pq|rs) = Σ B[L, pq] B[L, rs] for p among `left` and q among `right`."""
    _, _, orbitals, ranges = ao2mo.incore._conc_mos(left, right, compact=False)
    for block in with_df.loop(rows):
        yield ao2mo._ao2mo.nr_e2(block, orbitals, ranges, aosym="s2", mosym="s1")


def transform(mf: Any, orbitals: Sequence[np.ndarray], short_range: float = 0.0) -> np.ndarray:
    """Long-range (pq|rs) over four sets of orbitals, as a matrix of pairs, with a fraction of the short-range ones."""
    p, q, r, s = (block.shape[1] for block in orbitals)
    if p * q * r * s == 0:
        return np.zeros((p * q, r * s))

    def of(eri: np.ndarray) -> np.ndarray:
        return ao2mo.general(eri, orbitals, compact=False).reshape(p * q, r * s)

    def at_omega(omega: float) -> np.ndarray:
        if has_fitted_exchange(mf):
            with mf.with_df.range_coulomb(omega) if omega else contextlib.nullcontext(mf.with_df) as fitted:
                return fitted.ao2mo(orbitals, compact=False)
        if not omega and mf._eri is not None:
            return of(mf._eri)
        with mf.mol.with_range_coulomb(omega):
            return ao2mo.general(mf.mol, orbitals, compact=False, max_memory=mf.max_memory)

    if not mf._library.expansion:
        long = np.zeros((p * q, r * s))
    elif (eri := _in_memory_like_coulomb(mf)) is not None:
        long = of(eri)
    else:
        long = integrals.combine(mf._library.expansion, at_omega)
    if not short_range:
        return long
    return integrals.combine([(1 - short_range, 1), (short_range, 0)], lambda own: long if own else at_omega(0))


def require_molecule(mf: Any, feature: str) -> None:
    """Refuse a mean field that long-range correlation cannot be added to."""
    require_collinear_molecule(mf, feature)
    require_long_range_hybrid(mf, feature)


def require_long_range_hybrid(mf: Any, feature: str) -> None:
    require_short_range_functional(mf.functional, feature)


def require_short_range_functional(f: Functional, feature: str) -> None:
    cure = "Use a short-range functional, such as gws-pbe."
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


def require_orthonormal(orbitals: np.ndarray, overlap: np.ndarray) -> None:
    """PySCF's solvers assume it, and `reset` moves the atoms without the orbitals."""
    c, one = orbitals, np.eye(orbitals.shape[-1])
    if c.shape[-2] != len(overlap) or not np.allclose(c.conj().swapaxes(-1, -2) @ overlap @ c, one, rtol=0, atol=1e-5):
        raise SrfuncError(
            "The orbitals are not orthonormal in this molecule, as if from another geometry. If the geometry has "
            "changed, start again from the mean field, or move the atoms with as_scanner()."
        )


def solved(mf: Any) -> Any:
    """The mean field, run first if it has no orbitals or has those of another functional or μ."""
    if mf.mo_coeff is None or mf._solved_for not in (None, mf.functional):
        mf.run()
    return mf
