"""Long-range RPA: Toulouse et al., J. Chem. Phys. 135, 084119 (2011); Mussard et al., ibid. 142, 154123 (2015).

Over the excitations ia that keep their spin, K = (ia|jb); within one spin, K' = (ib|ja) and J = (ij|ab). D holds the
gaps. A closed shell needs its singlets alone, in which K counts twice.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
from pyscf import lib
from pyscf.cc import ccsd
from pyscf.lib import logger
from pyscf.mp import mp2

from srfunc.errors import SrfuncError
from srfunc.hosts.pyscf import long_range
from srfunc.hosts.pyscf.many_body.determinant import OnDeterminant, reference
from srfunc.support import names

VARIANTS = ("drpa", "sosex", "rpax-so2")
# The error of the frequency integral is about exp(−π²/step), and that of its tail is 1/reach³.
_STEP, _REACH = 0.4, 2000
# Square matrices over the excitations that are alive at once, and the megabytes that they may always take.
_MATRICES, _LEAST_MEMORY = 9, 500


class _Spin(NamedTuple):
    occupied: np.ndarray
    virtual: np.ndarray
    gaps: np.ndarray


def _unstable(variant: str) -> SrfuncError:
    return SrfuncError(
        f"The reference is unstable in {variant}: an excitation energy is not real and positive, so there is no RPA "
        f"energy. Look for a lower solution with UKS and mf.stability(), or use a smaller μ, drpa or CASSCF."
    )


def _amplitudes(a: np.ndarray, b: np.ndarray, variant: str) -> np.ndarray:
    """The solution of B + AT + TA + TBT = 0 that vanishes with B, from (1 + T)/(1 − T) = (X + Y)(X + Y)ᵀ."""
    try:
        root = np.linalg.cholesky(a - b)
    except np.linalg.LinAlgError:
        raise _unstable(variant) from None
    squares, modes = np.linalg.eigh(root.T @ (a + b) @ root)
    if squares[0] <= 0:
        raise _unstable(variant)
    modes = root @ modes / squares**0.25
    one = np.eye(len(a))
    return one - 2 * scipy.linalg.inv(one + modes @ modes.T, overwrite_a=True)


def _by_amplitudes(mf: Any, spins: list[_Spin], weight: int, variant: str) -> float:
    edges = np.cumsum([0] + [spin.gaps.size for spin in spins])
    places = [slice(*edges[i : i + 2]) for i in range(len(spins))]
    direct, swapped = np.zeros((2, edges[-1], edges[-1]))
    a = np.diag(np.concatenate([spin.gaps for spin in spins]))
    for i, ((occupied, virtual, gaps), own) in enumerate(zip(spins, places, strict=True)):
        for other, place in zip(spins[: i + 1], places, strict=False):
            direct[own, place] = long_range.transform(mf, (occupied, virtual, other.occupied, other.virtual))
            direct[place, own] = direct[own, place].T
        o, v, square = occupied.shape[1], virtual.shape[1], (gaps.size, gaps.size)
        swapped[own, own] = direct[own, own].reshape(o, v, o, v).transpose(0, 3, 2, 1).reshape(square)
        if variant == "rpax-so2":
            coulomb = long_range.transform(mf, (occupied, occupied, virtual, virtual))
            a[own, own] -= coulomb.reshape(o, o, v, v).transpose(0, 2, 1, 3).reshape(square)
    direct *= weight
    a += direct
    amplitudes = _amplitudes(a, direct - swapped if variant == "rpax-so2" else direct, variant)
    return float(np.vdot(direct - swapped if variant == "sosex" else direct, amplitudes)) / 2


def _by_frequencies(mf: Any, spins: list[_Spin], weight: int) -> float:
    """Direct RPA as ∫dω/2π tr[ln(1 + Π) − Π] in the fitting basis, which scales as N⁴."""
    with long_range.fit(mf) as fit:
        factors = np.hstack([np.vstack([*long_range.factors(fit, spin.occupied, spin.virtual)]) for spin in spins])
    gaps = np.concatenate([spin.gaps for spin in spins])
    highest = math.sqrt(gaps.max() ** 2 + 2 * weight * np.einsum("Li,Li,i", factors, factors, gaps))
    # With ω = (least gap) sinh t, all poles lie π/2 from the real axis, and the midpoint rule converges fast.
    least, total = gaps.min(), 0.0
    for t in np.arange(_STEP / 2, math.asinh(_REACH * highest / least), _STEP):
        scaled = factors * np.sqrt(2 * weight * gaps / (gaps**2 + (least * math.sinh(t)) ** 2))
        response = np.linalg.eigvalsh(scaled @ scaled.T)
        total += math.cosh(t) * np.sum(np.log1p(response) - response)
    return float(total * least * _STEP / (2 * math.pi))


class LongRangeRPA(OnDeterminant, lib.StreamObject):
    """`e_corr` is the long-range correlation, `e_hf` the energy of the hybrid, and `e_tot` their sum."""

    _method, _counts_orbitals = "RPA", False
    _keys = frozenset({"mol", "frozen", "variant", "max_memory", "mo_coeff", "mo_occ", "e_hf", "e_corr"})

    def __init__(self, mf: Any, variant: str, frozen: Any) -> None:
        self._scf, self._functional, self.mol, self.frozen = mf, mf.functional, mf.mol, frozen
        self.verbose, self.stdout, self.max_memory = mf.verbose, mf.stdout, mf.max_memory
        self.mo_coeff, self.mo_occ, self.e_hf = mf.mo_coeff, mf.mo_occ, mf.e_tot
        self.variant = variant

    @property
    def variant(self) -> str:
        return self._variant

    @variant.setter
    def variant(self, variant: str) -> None:
        if str(variant).lower() not in VARIANTS:
            raise names.unknown("variant of RPA", str(variant), VARIANTS)
        self._variant, self.e_corr = variant.lower(), None

    @property
    def e_tot(self) -> float:
        self._require_result()
        return self.e_hf + self.e_corr

    @property
    def converged(self) -> bool:
        return self.e_corr is not None and self._functional == self._scf.functional and self._scf.converged

    def _spins(self) -> list[_Spin]:
        mf, count = self._scf, np.ndim(self.mo_occ)
        orbitals, levels = np.reshape(mf.mo_coeff, (count, self.mol.nao, -1)), np.reshape(mf.mo_energy, (count, -1))
        return [
            _Spin(c[:, holes], c[:, particles], (e[particles] - e[holes, None]).ravel())
            for c, e, holes, particles in zip(orbitals, levels, *self._excitations(), strict=False)
            if holes.any() and particles.any()
        ]

    def _correlation(self) -> float:
        mf, spins, weight = self._scf, self._spins(), 1 if self._scf.istype("UHF") else 2
        if not spins or not mf._library.expansion:
            return 0.0
        if min(spin.gaps.min() for spin in spins) <= 0:
            raise _unstable(self.variant)
        if self.variant == "drpa" and long_range.has_fitted_exchange(mf):
            return _by_frequencies(mf, spins, weight)
        megabytes = 8e-6 * _MATRICES * sum(spin.gaps.size for spin in spins) ** 2
        if megabytes > max(self.max_memory, _LEAST_MEMORY):
            raise SrfuncError(
                f"{self.variant} needs {megabytes:.0f} MB here. Raise max_memory, freeze orbitals, or use drpa on a "
                f"density-fitted mean field."
            )
        return _by_amplitudes(mf, spins, weight, self.variant)

    def kernel(self) -> float:
        self.check_sanity()
        self._functional = None  # the orbitals are always those of the mean field
        self._follow_mean_field()
        self.e_hf, self.e_corr = self._scf.e_tot, self._correlation()
        logger.note(self, "E(long-range %s) = %.15g  E_corr = %.15g", self.variant, self.e_tot, self.e_corr)
        return self.e_corr

    def reset(self, mol: Any = None) -> Any:
        self._scf.reset(mol)
        self.mol, self.e_corr = self._scf.mol, None
        return self

    as_scanner, set_frozen = mp2.as_scanner, ccsd.set_frozen


def RPA(mf: Any, variant: str = "rpax-so2", frozen: Any = None) -> LongRangeRPA:
    """Long-range "drpa", "sosex" or "rpax-so2" on an RKS or UKS of this module. `frozen` is as for `MP2`."""
    return LongRangeRPA(reference(mf, "RPA"), variant, frozen)
