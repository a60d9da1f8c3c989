"""The density matrix of each kind of PySCF calculation. Importing this needs PySCF."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
from pyscf import gto, mcscf, scf

from srfunc.atoms.readers.molecule import Molecule
from srfunc.errors import SrfuncError, warn
from srfunc.support.arrays import Array

_PAIR = "Pass (mol, dm), with the density matrix over atomic orbitals: the total, or one for each spin."


def from_pyscf(source: Any, grid_level: int | None) -> Molecule:
    """A Kohn-Sham calculation keeps its own grid, unless a level is given."""
    mol = source[0] if isinstance(source, tuple) else getattr(source, "mol", source)
    if not isinstance(mol, gto.Mole):
        raise SrfuncError(f"srfunc reads atoms and molecules, but no {type(mol).__name__}. {_PAIR}")
    if source is mol:
        raise SrfuncError("A PySCF Mole has no density yet. Pass a calculation, such as mol.HF().run().")
    grid: Any = grid_level
    if isinstance(source, tuple):
        origin, dm = "density matrix", source[1]
    else:
        origin, dm = type(source).__name__, _density_matrix(source)
        if grid is None and getattr(getattr(source, "grids", None), "coords", None) is not None:
            grid = source.grids
    return Molecule(_formula(mol), f"{origin} from PySCF", mol, _checked(dm, mol), grid)


def _density_matrix(calculation: Any) -> Any:
    kind = type(calculation).__name__
    mean_field = isinstance(calculation, scf.hf.SCF)
    results = ("mo_coeff",) if mean_field else ("ci", "t2")
    if not any(hasattr(calculation, result) for result in results) or not hasattr(calculation, "mo_coeff"):
        raise SrfuncError(f"srfunc cannot get a density from PySCF's {kind}. {_PAIR}")
    if all(getattr(calculation, result, None) is None for result in results):
        raise SrfuncError(f"This {kind} has not been run, or kept no wave function. Call its run() first.")
    if not np.all(getattr(calculation, "converged", True)):
        warn(f"This {kind} has not converged; its last density is used.")
    if isinstance(getattr(calculation, "ci", None), list | tuple) and not hasattr(calculation, "weights"):
        raise SrfuncError(f"This {kind} holds several states. Choose one. {_PAIR}")
    if mean_field:
        return calculation.make_rdm1()
    if isinstance(calculation, mcscf.casci.CASBase):
        return calculation.make_rdm1s()
    return calculation.make_rdm1(ao_repr=True)


def _checked(dm: Any, mol: Any) -> Array:
    """One matrix for a closed shell, else one for each spin."""
    size = mol.nao
    try:
        matrices = np.array(dm, dtype=complex)
    except (TypeError, ValueError):
        raise SrfuncError(f"The density matrix must be an array of numbers. {_PAIR}") from None
    matrices = matrices if matrices.imag.any() else matrices.real
    if matrices.shape not in ((size, size), (2, size, size)):
        raise SrfuncError(f"{size} basis functions do not fit a density matrix of shape {matrices.shape}. {_PAIR}")
    if not np.isfinite(matrices).all():
        raise SrfuncError("The density matrix holds NaN or infinity.")
    matrices = (matrices + matrices.conj().swapaxes(-1, -2)) / 2
    electrons = np.sum(matrices * mol.intor_symmetric("int1e_ovlp")).real
    if abs(electrons - mol.nelectron) > 0.01:
        message = f"The density matrix holds {electrons:.6g} electrons, but the molecule has {mol.nelectron}."
        warn(f"{message} Is it over molecular orbitals, or for one spin?")
    elif matrices.ndim == 2 and mol.spin:
        message = f"The molecule has unpaired electrons, but its density is taken as unpolarised. {_PAIR}"
        warn(message)
    closed = matrices.ndim == 3 and np.allclose(matrices[0], matrices[1], rtol=0, atol=1e-10)
    return matrices.sum(axis=0) if closed else matrices


def _formula(mol: Any) -> str:
    """Hill's formula, such as CH4, H2O or Li+."""
    counts = Counter(mol.atom_pure_symbol(i) for i in range(mol.natm) if mol.atom_charge(i))
    order = sorted(counts, key=lambda symbol: (symbol != "C", "C" not in counts or symbol != "H", symbol))
    formula = "".join(symbol + str(counts[symbol]) * (counts[symbol] > 1) for symbol in order)
    size = (" " * (mol.natm > 1) + str(abs(mol.charge))) * (abs(mol.charge) > 1)
    return formula + size + "+" * (mol.charge > 0) + "-" * (mol.charge < 0)
