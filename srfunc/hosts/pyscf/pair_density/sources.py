"""The `State` of each kind of calculation in PySCF, and of density matrices from elsewhere."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.linalg

from srfunc.errors import SrfuncError
from srfunc.hosts.pyscf import frozen as frozen_orbitals
from srfunc.hosts.pyscf.long_range import require_orthonormal
from srfunc.hosts.pyscf.pair_density.state import State
from srfunc.support.arrays import Array, real_array

# Relative errors in the counts of electrons and pairs: those of a stochastic solver, and of MP2's truncated matrices.
_ELECTRON_TOLERANCE, _PAIR_TOLERANCE = 1e-3, 2e-2


def by_spin(mol: Any, mo_coeff: Any) -> tuple[Array, Array]:
    """Real, orthonormal orbitals for each spin: the same array twice if they are restricted."""
    c = np.array(real_array(mo_coeff, "mo_coeff"), dtype=float)
    if c.shape[:-1] not in ((mol.nao,), (2, mol.nao)):
        raise SrfuncError(f"mo_coeff must have {mol.nao} rows, or be a pair of such arrays; got the shape {c.shape}.")
    require_orthonormal(c, mol.intor("int1e_ovlp"))
    return (c, c) if c.ndim == 2 else (c[0], c[1])


def _whole_basis(mol: Any, orbitals: Array, mean_field: Any) -> Array:
    """That of the mean field leaves out the linear dependences that the calculation has left out."""
    candidates = [orbitals] + ([] if mean_field is None else [by_spin(mol, mean_field.mo_coeff)[0]])
    return max(candidates, key=lambda c: c.shape[1])


def _columns(orbitals: tuple[Array, Array], kept: Array) -> tuple[Array, Array]:
    up = orbitals[0][:, kept[0]]
    return up, up if orbitals[0] is orbitals[1] else orbitals[1][:, kept[1]]


def of_determinant(mol: Any, mean_field: Any, mo_coeff: Any, mo_occ: Any, frozen: Any) -> State:
    orbitals = by_spin(mol, mo_coeff)
    occupied = frozen_orbitals.spin_occupations(mo_occ, "The basis-set correction")
    restricted, size = orbitals[0] is orbitals[1], orbitals[0].shape[1]
    if occupied.shape[1] != size:
        raise SrfuncError(f"mo_coeff has {size} orbitals, but the calculation has {occupied.shape[1]}. Give them all.")
    free = frozen_orbitals.correlated(frozen, size, occupied.sum(axis=1).min(), not restricted)
    kept = free & (occupied.any(axis=0) if restricted else occupied)
    up, down = (np.diag(own[columns].astype(float)) for own, columns in zip(occupied, kept, strict=True))
    basis = _whole_basis(mol, orbitals[0], mean_field)
    return State(mol, basis, _columns(orbitals, kept), (up, down), np.zeros((0, 0, 0, 0)))


def matrices_of(solver: Any, ci: Any, size: int, electrons: Any, unrestricted: bool) -> tuple[Any, Any]:
    """`rdm1` of a CI solver for each spin, and its `rdm2`."""
    if isinstance(ci, list | tuple) and (hasattr(solver, "weights") or getattr(solver, "nroots", 1) > 1):
        raise SrfuncError(
            "This calculation has several states, and each has a correction of its own. Pass the density matrices of "
            "one as rdm1= and rdm2=."
        )
    if not hasattr(solver, name := "make_rdm12s" if unrestricted else "make_rdm12"):
        raise SrfuncError(f"The on-top pair density needs {name}(), which {type(solver).__name__} lacks. Add it.")
    rdm1, rdm2 = getattr(solver, name)(ci, size, electrons)
    if unrestricted:
        return rdm1, rdm2
    is_closed = np.ndim(electrons) == 1 and electrons[0] == electrons[1]
    return (rdm1 / 2, rdm1 / 2) if is_closed else solver.make_rdm1s(ci, size, electrons), rdm2


def _read_matrices(rdm1: Any, rdm2: Any, restricted: bool, is_polarised: bool) -> tuple[Array, Array]:
    """The one-particle matrix of each spin, and the opposite-spin two-particle one, in PySCF's order."""
    if rdm1 is None or rdm2 is None:
        raise SrfuncError("Give both rdm1 and rdm2: μ(r) needs the pairs, and the functional the density.")
    has_spins = isinstance(rdm2, list | tuple) and len(rdm2) == 3 and np.ndim(rdm2[1]) == 4
    one, two = real_array(rdm1, "rdm1"), real_array(rdm2[1] if has_spins else rdm2, "rdm2")
    if two.ndim == 5 and len(two) == 3:
        has_spins, two = True, two[1]
    n = one.shape[-1] if one.ndim else 0
    if one.shape not in ((n, n), (2, n, n)) or two.shape != (n,) * 4:
        raise SrfuncError(
            f"rdm1 must be (n, n) or a pair (up, down), and rdm2 (n, n, n, n) or a triple (up-up, up-down, down-down), "
            f"over the same n orbitals; got {one.shape} and {two.shape}."
        )
    if (one.ndim == 2 and (is_polarised or not restricted)) or not (has_spins or restricted):
        raise SrfuncError(
            "An open shell needs rdm1 for each spin, and unrestricted orbitals need rdm2 by spins too. Pass those of "
            "make_rdm1s or make_rdm12s."
        )
    if not (np.isfinite(one).all() and np.isfinite(two).all()):
        raise SrfuncError("rdm1 and rdm2 must be finite.")
    one = (one + one.swapaxes(-1, -2)) / 2
    one = one if one.ndim == 3 else np.array([one, one]) / 2
    up, down = np.einsum("spp->s", one)
    pairs, found = up * down if has_spins else (up + down) * (up + down - 1), np.einsum("ppqq", two)
    if abs(found - pairs) > _PAIR_TOLERANCE * max(pairs, 1):
        raise SrfuncError(
            f"rdm2 holds {found:.6g} pairs, but the electrons of rdm1 make {pairs:.6g}. It must be in PySCF's order, "
            f"rdm2[p, q, r, s] = ⟨p† r† s q⟩, and summed over the spins unless it is a triple."
        )
    # Electrons of one spin never meet, so half of the sum over spins serves as the opposite-spin matrix.
    return one, two if has_spins else two / 2


def of_matrices(mol: Any, mean_field: Any, mo_coeff: Any, rdm1: Any, rdm2: Any, frozen: Any) -> State:
    """The matrices are over the orbitals that follow the full ones, which hold the electrons that they lack."""
    orbitals = by_spin(mol, mo_coeff)
    restricted, size = orbitals[0] is orbitals[1], orbitals[0].shape[1]
    one, two = _read_matrices(rdm1, rdm2, restricted, mol.spin != 0)
    counts = np.einsum("spp->s", one)
    lacking = np.full(2, mol.nelectron - counts.sum()) / 2 if restricted else mol.nelec - counts
    cores, active = np.rint(lacking).astype(int), len(two)
    if (
        abs(lacking - cores).max() > _ELECTRON_TOLERANCE * mol.nelectron
        or not 0 <= min(cores) <= max(cores) <= size - active
    ):
        raise SrfuncError(
            f"rdm1 has {counts.sum():.6g} electrons in {active} orbitals, which full orbitals cannot complete to "
            f"{mol.nelectron} electrons in the {size} of mo_coeff. Give it over the orbitals, not the basis functions."
        )
    free = frozen_orbitals.correlated(frozen, size, int(min(cores + np.rint(counts))), not restricted)
    kept = free & (np.arange(size) < cores[:, None] + active)
    a, b = (own[core : core + active] for own, core in zip(free, cores, strict=True))
    up, down = one[0][np.ix_(a, a)], one[1][np.ix_(b, b)]
    cumulant = (two[np.ix_(a, a, b, b)] - np.multiply.outer(up, down)).transpose(0, 2, 1, 3)
    up, down = (
        scipy.linalg.block_diag(np.eye(own.sum() - len(dm)), dm) for own, dm in zip(kept, (up, down), strict=True)
    )
    basis = _whole_basis(mol, orbitals[0], mean_field)
    return State(mol, basis, _columns(orbitals, kept), (up, down), np.ascontiguousarray(cumulant))
