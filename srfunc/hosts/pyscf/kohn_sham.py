"""Constructors of range-separated hybrids. Each makes PySCF's own object, and adds the functional to it."""

from __future__ import annotations

import importlib
from typing import Any

from pyscf import grad, gto  # noqa: F401  (importing grad is what gives PySCF's classes their Gradients)

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.lookup import as_functional
from srfunc.hosts.pyscf.long_range import is_periodic
from srfunc.hosts.pyscf.mean_field import attach


def _build(kind: str, mol: Any, functional: Functional | str, mu: float | None, keywords: dict[str, Any]) -> Any:
    if not isinstance(mol, gto.MoleBase):
        raise SrfuncError(f"{kind} needs a Mole or a Cell of PySCF first, then the functional; got {type(mol)}.")
    allowed = {"kpt", "kpts", "exxdiv"} if is_periodic(mol) else set()
    if unknown := sorted(keywords.keys() - allowed):
        raise SrfuncError(
            f"{kind} does not take {', '.join(unknown)} here. It takes mu, and for a cell kpt, kpts and exxdiv. "
            f"Give options of the functional to srfunc.get_functional, and PySCF's settings to run()."
        )
    chosen = as_functional(functional)
    dft = importlib.import_module("pyscf.pbc.dft" if is_periodic(mol) else "pyscf.dft")
    return attach(getattr(dft, kind)(mol, **keywords), chosen if mu is None else chosen.with_mu(mu))


def RKS(mol: Any, functional: Functional | str, mu: float | None = None, **keywords: Any) -> Any:
    """Restricted Kohn-Sham: the functional with its own exact exchange, or else with that of all the long range.

    `mol` is a molecule or a cell; a cell also takes `kpt`, `kpts` and `exxdiv`. `mu` replaces the functional's μ.
    As in PySCF, an open shell gives ROKS.
    """
    return _build("RKS", mol, functional, mu, keywords)


def UKS(mol: Any, functional: Functional | str, mu: float | None = None, **keywords: Any) -> Any:
    """An unrestricted range-separated hybrid. See `RKS`."""
    return _build("UKS", mol, functional, mu, keywords)


def ROKS(mol: Any, functional: Functional | str, mu: float | None = None, **keywords: Any) -> Any:
    """A restricted open-shell range-separated hybrid. See `RKS`."""
    return _build("ROKS", mol, functional, mu, keywords)


def GKS(mol: Any, functional: Functional | str, mu: float | None = None, **keywords: Any) -> Any:
    """A range-separated hybrid with two-component orbitals, for molecules. See `RKS`."""
    if is_periodic(mol):
        return RKS(mol, functional, mu, **keywords).to_gks()
    return _build("GKS", mol, functional, mu, keywords)
