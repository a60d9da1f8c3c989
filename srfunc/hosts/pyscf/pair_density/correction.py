"""The density-based basis-set correction: Loos et al., J. Phys. Chem. Lett. 10, 2931 (2019); Giner et al., J. Chem.
Phys. 152, 174104 (2020).
"""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from pyscf import df, dft, fci, gto, mcscf, mp, scf
from pyscf.lib import logger

from srfunc.errors import SrfuncError, warn
from srfunc.functional import Functional
from srfunc.hosts.pyscf import long_range
from srfunc.hosts.pyscf.mixins import Mixin, Unsupported
from srfunc.hosts.pyscf.pair_density import pictures, sources
from srfunc.hosts.pyscf.pair_density.local_mu import local_mu
from srfunc.hosts.pyscf.pair_density.state import State, integrate, read_correlation
from srfunc.interaction import get_interaction
from srfunc.support.arrays import Array, read_number, real_array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEATURE = "The basis-set correction"
_FINEST_LEVEL = 9
# A point of the grid with fewer electrons is left out. That saves a seventh of the time, and costs below 1e-10.
_FEWEST_ELECTRONS = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class BasisCorrection:
    """`energy` is the correction. `mu`, and the `density` and `on_top` of the correlated electrons, are at `coords`.

    It is a record of one geometry, which later changes of the calculation do not touch.
    """

    energy: float
    functional: Functional
    coords: Array
    weights: Array
    mu: Array
    density: Array
    on_top: Array
    _state: State
    _uncorrected: float | None
    _auxbasis: Any
    _max_memory: float
    _scan: Callable[[], Callable[[Any], float]] | None = None

    @property
    def mean_mu(self) -> float:
        """∫nμ/∫n, over the points that have a correction."""
        found = np.isfinite(self.mu)
        electrons = (self.weights * self.density)[found]
        return float(electrons @ self.mu[found] / electrons.sum()) if found.any() else math.inf

    def energy_parts(self) -> dict[str, float]:
        """The terms whose sum is `e_tot`."""
        if self._uncorrected is None:
            raise SrfuncError("The correlated energy is not known here. Add `energy` to that of your calculation.")
        return {"uncorrected": self._uncorrected, "basis_correction": self.energy}

    @property
    def e_tot(self) -> float:
        """The calculation's own `e_tot`, with the correction. That of CCSD has no triples."""
        return sum(self.energy_parts().values())

    def mu_at(self, coords: Any) -> Array:
        """μ at points (..., 3) in bohr."""
        points = real_array(coords, "coords").astype(float)
        if points.shape[-1:] != (3,) or not np.isfinite(points).all():
            raise SrfuncError(f"coords must be finite points in bohr, of the shape (..., 3); got {points.shape}.")
        return local_mu(self._state, points.reshape(-1, 3), self._auxbasis, self._max_memory).reshape(points.shape[:-1])

    def plot(self, path: str | os.PathLike[str] | None = None, start: Any = None, end: Any = None) -> Figure:
        """μ along a line between two points in bohr, or through two atoms given by index: by default the first two."""
        return pictures.along_line(self._state.mol, self.mu_at, self.mean_mu, start, end, path)

    def write_cube(self, path: str | os.PathLike[str], resolution: float = 0.2, margin: float = 3.0) -> None:
        """μ as a Gaussian cube file. The spacing and the margin around the atoms are in bohr."""
        pictures.write_cube(self._state.mol, self.mu_at, path, resolution, margin)

    def as_scanner(self) -> Callable[[Any], float]:
        """A function from a molecule or geometry to `e_tot`, which runs the calculation and its correction."""
        if self._scan is None:
            raise Unsupported(
                "A correction cannot repeat its calculation if it was given orbitals or density matrices, or was "
                "pickled. Call basis_correction at each geometry."
            )
        return self._scan()

    def __getstate__(self) -> dict[str, Any]:
        """Many of PySCF's calculations cannot be pickled."""
        return {**vars(self), "_scan": None}

    def __repr__(self) -> str:
        return f"<BasisCorrection {self.functional.name}: energy={self.energy:.8f}, mean_mu={self.mean_mu:.4f}>"


def _mean_field(calculation: Any) -> Any:
    """That under a calculation; None for an FCI solver. Refuses what cannot be corrected."""
    mf = getattr(calculation, "_scf", None) if not isinstance(calculation, scf.hf.SCF) else calculation
    if isinstance(calculation, Mixin) or isinstance(mf, Mixin):
        raise Unsupported(
            f"{_FEATURE} would count the short-range correlation of a range-separated calculation twice. Give it a "
            f"plain calculation of PySCF. A long-range CI has multideterminant_energy()."
        )
    has_orbitals = isinstance(mf, scf.hf.SCF) and hasattr(calculation, "mo_coeff")
    if not has_orbitals and not isinstance(calculation, fci.direct_spin1.FCIBase):
        raise SrfuncError(
            f"basis_correction needs a mean field, MP2, CCSD, CASCI, CASSCF or FCI of PySCF; got "
            f"{type(calculation).__name__}. For another solver, pass its mean field with rdm1= and rdm2=."
        )
    mol = calculation.mol
    if mol is None or long_range.is_periodic(mol) or not (mf is None or mf.istype("RHF") or mf.istype("UHF")):
        raise Unsupported(f"{_FEATURE} needs a molecule with RHF, ROHF or UHF orbitals: no cell, GHF or spinors.")
    if mol.omega:
        raise SrfuncError(f"mol.omega = {mol.omega} attenuates every integral. {_FEATURE} needs it to be 0.")
    return mf


def _read_state(calculation: Any, mf: Any, frozen: Any, mo_coeff: Any, rdm1: Any, rdm2: Any) -> State:
    mol, is_cas = calculation.mol.copy(), isinstance(calculation, mcscf.casci.CASBase)
    has_matrices, is_ci = rdm1 is not None or rdm2 is not None, is_cas or mf is None
    if (mf is not None and mf.mo_coeff is None) or (is_ci and not has_matrices and calculation.ci is None):
        raise SrfuncError(f"This {type(calculation).__name__} has no wave function yet. Call its run() first.")
    if mf is None and np.shape(mo_coeff)[-1:] != (calculation.norb,):
        raise SrfuncError(
            "PySCF's FCI solver does not keep its orbitals. Pass them all: basis_correction(solver, "
            "mo_coeff=mf.mo_coeff)."
        )
    if not np.all(getattr(calculation if is_ci else mf, "converged", True)):
        message = f"The {type(calculation if is_ci else mf).__name__} under this correction has not converged."
        warn(message)
    orbitals = calculation.mo_coeff if mo_coeff is None else mo_coeff
    if frozen is None and not is_ci:  # the `frozen` of CASSCF means orbitals that are not optimised
        frozen = getattr(calculation, "frozen", None)
    if is_ci and not has_matrices:
        solver = calculation.fcisolver if is_cas else calculation
        space = (calculation.ncas, calculation.nelecas) if is_cas else (solver.norb, solver.nelec)
        rdm1, rdm2 = sources.matrices_of(solver, calculation.ci, *space, unrestricted=np.ndim(orbitals) == 3)
    if is_ci or has_matrices:
        return sources.of_matrices(mol, mf, orbitals, rdm1, rdm2, frozen)
    return sources.of_determinant(mol, mf, orbitals, getattr(calculation, "mo_occ", mf.mo_occ), frozen)


def _read_grids(mol: Any, grids: Any) -> Any:
    if isinstance(grids, dft.gen_grid.Grids):
        if not gto.same_mol(mol, grids.mol, cmp_basis=False, ignore_chiral=True):
            raise SrfuncError("grids belongs to another molecule or geometry. Call grids.reset(mol).")
        return grids if grids.coords is not None else grids.copy().build()
    if isinstance(grids, bool) or not isinstance(grids, int | np.integer) or not 0 <= grids <= _FINEST_LEVEL:
        raise SrfuncError(f"grids must be a level from 0 to {_FINEST_LEVEL}, or a Grids of PySCF; got {grids!r}.")
    return dft.gen_grid.Grids(mol).set(level=grids, verbose=0).build(sort_grids=False)


def _read_auxbasis(calculation: Any, mf: Any, auxbasis: Any) -> Any:
    """False stands for exact integrals. The basis that fits a mean field is too poor for the virtual orbitals."""
    if auxbasis is None:
        auxbasis = any(isinstance(getattr(owner, "with_df", None), df.DF) for owner in (calculation, mf))
    if isinstance(auxbasis, bool):
        return auxbasis and df.make_auxbasis(calculation.mol, mp2fit=True)
    try:
        df.addons.make_auxmol(calculation.mol, auxbasis)
    except (RuntimeError, KeyError, TypeError, AttributeError) as error:
        raise SrfuncError(f"auxbasis={auxbasis!r} is no fitting basis for this molecule: {error}") from None
    return auxbasis


def _scanner(calculation: Any, functional: Functional, frozen: Any, grids: Any, **settings: Any) -> Any:
    run = calculation.as_scanner()

    def scan(mol: Any) -> float:
        run(mol)
        if isinstance(run, mp.mp2.MP2Base) and "mo_energy" in vars(run):
            run.run(mo_energy=run._scf.mo_energy)  # PySCF's fitted MP2 has kept those of the first geometry
        own = grids.copy().reset(run.mol) if isinstance(grids, dft.gen_grid.Grids) else grids
        return basis_correction(run, functional, frozen, grids=own, **settings).e_tot

    return scan


def basis_correction(
    calculation: Any,
    functional: Functional | str = "ecmd-pbe-ueg",
    frozen: Any = None,
    *,
    rdm1: Any = None,
    rdm2: Any = None,
    mo_coeff: Any = None,
    grids: Any = 3,
    auxbasis: Any = None,
    max_memory: float | None = None,
) -> BasisCorrection:
    """The correlation energy that the basis of a plain calculation of PySCF misses.

    A mean field, MP2 or CCSD gives μ(r) by its determinant; CASCI, CASSCF and FCI by their own pairs; any other solver
    by `rdm1` and `rdm2` over `mo_coeff`. `frozen` is by default that of an MP2 or CCSD. `grids` is a level or a
    `Grids`. `auxbasis` is a fitting basis, True for that of MP2, or False for exact integrals; by default it is True
    if the calculation is fitted.
    """
    mf, f = _mean_field(calculation), read_correlation(functional, get_interaction("erf"), _FEATURE)
    if f.mu is not None:
        raise SrfuncError(f"{f.name} was given μ = {f.mu:g}, but here the basis set decides μ. Leave it out.")
    memory = read_number(calculation.max_memory if max_memory is None else max_memory, "max_memory")
    if not 0 <= memory < math.inf:
        raise SrfuncError(f"max_memory must be a finite number of megabytes; got {memory}.")
    state = _read_state(calculation, mf, frozen, mo_coeff, rdm1, rdm2)
    grid, fit = _read_grids(state.mol, grids), _read_auxbasis(calculation, mf, auxbasis)
    found = state.ingredients(grid.coords, "lapl" in f.reads, memory)
    kept = abs(grid.weights * found["rho"].sum(axis=1)) > _FEWEST_ELECTRONS
    coords, weights, found = grid.coords[kept], grid.weights[kept], {name: x[kept] for name, x in found.items()}
    mu = local_mu(state, coords, fit, memory, getattr(mf, "_eri", None))
    is_own = rdm1 is None
    is_run = is_own and getattr(calculation, "e_corr", 0) is not None
    result = BasisCorrection(
        energy=integrate(f, found, weights, mu),
        functional=f,
        coords=coords,
        weights=weights,
        mu=mu,
        density=found["rho"].sum(axis=1),
        on_top=found["ontop"],
        _state=state,
        _uncorrected=float(calculation.e_tot) if is_run else None,
        _auxbasis=fit,
        _max_memory=memory,
    )
    logger.note(calculation, "Basis-set correction (%s) = %.12g  mean mu = %.6g", f.name, result.energy, result.mean_mu)
    if not is_own or mo_coeff is not None:
        return result
    settings = {"auxbasis": auxbasis, "max_memory": max_memory}
    return dataclasses.replace(result, _scan=lambda: _scanner(calculation, f, frozen, grids, **settings))
