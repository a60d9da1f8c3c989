"""The short-range Hartree-exchange-correlation energy of a density, and the parts of a total energy."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyscf.dft import numint

from srfunc.functional import Functional, separate_parts
from srfunc.hosts.pyscf import long_range
from srfunc.hosts.pyscf.library import Library

_PART_NAMES = {"x": "short_range_exchange", "c": "short_range_correlation", "xc": "short_range_xc"}


def trace(first: Any, second: Any) -> float:
    """Σ tr(AB), over both spins if there are two."""
    return float(np.einsum("...ij,...ji->...", first, second).sum().real)


def _total(dm: np.ndarray) -> np.ndarray:
    return dm if dm.ndim == 2 else dm[0] + dm[1]


def _semilocal(mf: Any, functional: Functional, dm: np.ndarray) -> tuple[float, np.ndarray]:
    mf.initialize_grids(mf.mol, dm)
    integrator = numint.NumInt().set(libxc=Library(functional))
    _, energy, potential = integrator.nr_vxc(mf.mol, mf.grids, mf.xc, dm, dm.ndim - 2, 0, 1, mf.max_memory)
    return float(energy), potential


def short_range(mf: Any, dm: np.ndarray) -> tuple[float, np.ndarray]:
    """E_Hxc^sr and its potential, for a total density matrix or for one of each spin."""
    total = _total(dm)
    hartree = mf.get_j(mf.mol, total) - long_range.matrix(mf, "j", total)
    energy, potential = _semilocal(mf, mf.functional, dm)
    return energy + trace(hartree, total) / 2, potential + hartree


def of_density_matrix(mf: Any, dm: np.ndarray) -> dict[str, float]:
    """The parts of the energy that the one-particle density matrix decides."""
    total = _total(dm)
    coulomb = trace(mf.get_j(mf.mol, total), total) / 2
    hartree = trace(long_range.matrix(mf, "j", total), total) / 2
    (short, long), share = mf._library.fractions, -1 / (4 if dm.ndim == 2 else 2)
    exchange = share * trace(long_range.matrix(mf, "k", dm), dm)
    exact = {}
    if short and mf.functional.is_hybrid:
        exact = {"short_range_exact_exchange": short * (share * trace(mf.get_k(mf.mol, dm), dm) - exchange)}
    functionals = separate_parts(mf.functional)
    return {
        "nuclear_repulsion": float(mf.energy_nuc()),
        "one_electron": trace(mf.get_hcore(), total),
        "short_range_hartree": coulomb - hartree,
        **{_PART_NAMES[part]: _semilocal(mf, f, dm)[0] for part, f in functionals.items()},
        **exact,
        "long_range_hartree": hartree,
        "long_range_exchange": long * exchange + 0.0,
        "long_range_correlation": 0.0,
    }


def additions(mf: Any) -> list[str]:
    """PySCF's own additions to the energy of a mean field."""
    present = {
        "a solvent": hasattr(mf, "with_solvent"),
        "non-local correlation": mf.do_nlc(),
        "a dispersion correction": mf.do_disp(),
        "a counterpoise correction": mf.do_gcp(),
    }
    return [name for name, found in present.items() if found]


def of_determinant(mf: Any, dm: np.ndarray, e_tot: float) -> dict[str, float]:
    parts = of_density_matrix(mf, np.asarray(dm))
    if additions(mf):
        parts["other"] = float(e_tot) - sum(parts.values())
    return parts
