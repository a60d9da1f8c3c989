"""⟨Ψ|H|Ψ⟩ of a long-range CI, and its complement: Ferté, Giner, Toulouse, J. Chem. Phys. 150, 084103 (2019)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscf import ao2mo, scf
from pyscf.mcscf import casci

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.hosts.pyscf.pair_density import sources
from srfunc.hosts.pyscf.pair_density.state import integrate, read_correlation

_FEATURE = "The multideterminant energy"


@dataclass(frozen=True)
class Energy:
    """`expectation` is ⟨Ψ|H|Ψ⟩, and `correlation` the energy of `functional`, which holds the μ of Ψ."""

    expectation: float
    correlation: float
    functional: Functional

    @property
    def e_tot(self) -> float:
        return self.expectation + self.correlation

    def energy_parts(self) -> dict[str, float]:
        """The terms whose sum is `e_tot`."""
        return {"expectation": self.expectation, "short_range_correlation": self.correlation}


def _expectation(mc: Any, rdm1: np.ndarray, rdm2: np.ndarray) -> float:
    mf, plain = mc._scf, scf.hf.RHF(mc.mol)
    vars(plain).update({name: getattr(mf, name) for name in ("_eri", "max_memory", "get_hcore", "energy_nuc")})
    coulomb = casci.CASCI(plain, mc.ncas, mc.nelecas, mc.ncore).set(mo_coeff=mc.mo_coeff)
    (h1, constant), eri = coulomb.get_h1eff(), ao2mo.restore(1, coulomb.get_h2eff(), mc.ncas)
    return float(constant + np.sum(h1 * rdm1) + np.vdot(eri, rdm2) / 2)


def energy(mc: Any, functional: Functional | str) -> Energy:
    mf = mc._scf
    f = read_correlation(functional, mf.functional.interaction, _FEATURE)
    if f.mu not in (None, mf.omega):
        raise SrfuncError(f"{f.name} was given μ = {f.mu:g}, but the wave function has {mf.omega:g}. Leave it out.")
    rdm1, rdm2 = sources.matrices_of(mc.fcisolver, mc.ci, mc.ncas, mc.nelecas, unrestricted=False)
    state = sources.of_matrices(mc.mol, None, mc.mo_coeff, rdm1, rdm2, None)
    mf.initialize_grids(mc.mol, mc._density_matrix())
    found = state.ingredients(mf.grids.coords, "lapl" in f.reads, mc.max_memory)
    correlation = integrate(f, found, mf.grids.weights, mf.omega)
    return Energy(_expectation(mc, rdm1[0] + rdm1[1], rdm2), correlation, f.with_mu(mf.omega))
