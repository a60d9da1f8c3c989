"""The long-range Hamiltonian in a given short-range potential, in the form in which PySCF's solvers read one."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyscf import scf

from srfunc.hosts.pyscf import energy, long_range
from srfunc.hosts.pyscf.mixins import Unsupported


def _require_symmetric(mol: Any, dm: np.ndarray) -> None:
    """A Π or Δ state of a linear molecule has a potential that splits the pairs of orbitals which PySCF holds equal."""
    if not mol.symmetry or mol.groupname not in ("Dooh", "Coov"):
        return
    weights = {name: energy.trace(c @ c.T, dm) for name, c in zip(mol.irrep_name, mol.symm_orb, strict=True)}
    if any(abs(weight - weights[name.replace("x", "y")]) > 1e-2 for name, weight in weights.items()):
        subgroup = "D2h" if mol.groupname == "Dooh" else "C2v"
        raise Unsupported(
            f'The density of this state is not cylindrical. Build the molecule with symmetry="{subgroup}".'
        )


class Model(scf.hf.RHF):
    """T + V + W_lr + v_sr, Eq. 5 of Toulouse, Colonna, Savin 2005, and a constant.

    With the potential of its own density, the constant makes a state's eigenvalue the total energy.
    """

    def __init__(self, mf: Any, dm: np.ndarray) -> None:
        if present := energy.additions(mf):
            raise Unsupported(f"Long-range CI cannot include {' or '.join(present)}. Use a mean field without it.")
        long_range.require_long_range_hybrid(mf, "Long-range CI")
        mol, eri = long_range.hamiltonian(mf)
        super().__init__(mol)
        self._eri, self.max_memory = eri, mf.max_memory
        self.get_ovlp = mf.get_ovlp
        if mol.symmetry and hasattr(mf, "get_wfnsym") and not mf.istype("UHF"):
            # From these PySCF takes the symmetry of the state, where none is asked for.
            self.mo_coeff, self.mo_occ, self.get_wfnsym = mf.mo_coeff, mf.mo_occ, mf.get_wfnsym
        self._hybrid, self._bare, self._nuclear = mf, mf.get_hcore(), mf.energy_nuc()
        short_range, potential = self.short_range(dm)
        self.set_potential(potential, short_range, dm)

    def short_range(self, dm: np.ndarray) -> tuple[float, np.ndarray]:
        """The short-range energy and potential of a density matrix."""
        _require_symmetric(self.mol, dm)
        return energy.short_range(self._hybrid, dm)

    def set_potential(self, potential: np.ndarray, short_range: float, dm: np.ndarray) -> None:
        self.potential, self.constant = potential, short_range - energy.trace(potential, dm)

    def get_hcore(self, mol: Any = None) -> np.ndarray:
        """Of two spins' potentials, it holds the mean."""
        return self._bare + (self.potential.mean(axis=0) if self.potential.ndim == 3 else self.potential)

    def energy_nuc(self) -> float:
        return self._nuclear + self.constant

    @property
    def spin_potential(self) -> np.ndarray | None:
        return (self.potential[0] - self.potential[1]) / 2 if self.potential.ndim == 3 else None
