"""A functional in the shape of `pyscf.dft.libxc`, the module through which PySCF's integrators evaluate one."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from pyscf.dft import libxc

import srfunc
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.ingredients import layout
from srfunc.hosts.pyscf.integrals import erf_expansion


def _expansion(functional: Functional) -> list[tuple[float, float]]:
    """The long-range interaction that completes the functional, in erf terms. Refuses what PySCF cannot run."""
    name = functional.name
    if functional.needs == "mgga":
        raise SrfuncError(f"{name} needs the Laplacian of the density, which PySCF cannot pass. Use an LDA or a GGA.")
    if functional.interaction is None:
        raise SrfuncError(f"{name} mixes interactions, so no long-range exchange completes it. Use one interaction.")
    if functional.mu and {term.fixed_mu for term in functional.terms if term.part != "c"} == {0}:
        raise SrfuncError(
            f"The exchange of {name} is full-range, so long-range exact exchange would count that range twice. "
            f"Give the exchange the correlation's μ."
        )
    if functional.mu is not None:
        return erf_expansion(functional.mu, functional.interaction)
    if functional.follows_mu:
        raise SrfuncError(f"{name} has no μ, and the long-range exchange needs one. Pass mu=.")
    raise SrfuncError(f"The terms of {name} have different μ, but the long-range exchange has one. Use one μ.")


class Library:
    """One functional at one μ. It never changes, so copies of a calculation may share it.

    PySCF passes `mf.xc` to every method as `xc_code`, which decides nothing here.
    """

    __name__ = "srfunc"
    __version__ = srfunc.__version__
    __reference__ = "Short-range functionals for range-separated DFT"

    def __init__(self, functional: Functional) -> None:
        self.functional = functional
        self.family = functional.needs
        self.expansion = _expansion(functional)

    @property
    def is_erf(self) -> bool:
        """Whether PySCF's own exchange integrals are the right ones. At μ = 0 and ∞ all interactions agree."""
        return self.expansion in ([], [(1.0, 0.0)], [(1.0, self.functional.mu)])

    @property
    def xc(self) -> str:
        """The exact-exchange part, in PySCF's words. It is always a hybrid's, since it selects the fitting basis."""
        if self.expansion == [(1.0, 0.0)]:
            return "HF"
        mu = self.functional.mu or 1e-12  # PySCF cannot parse LR_HF(0)
        return f"LR_HF({np.format_float_positional(mu, trim='0')})"

    def xc_type(self, xc_code: str) -> str:
        return self.family.upper()

    def hybrid_coeff(self, xc_code: str, spin: int = 0) -> float:
        return float(self.expansion == [(1.0, 0.0)])

    def rsh_coeff(self, xc_code: str) -> tuple[float, float, float]:
        """ω, the long-range fraction of exact exchange, and the short-range fraction minus that."""
        if self.expansion in ([], [(1.0, 0.0)]):
            return 0.0, self.hybrid_coeff(xc_code), 0.0
        return self.functional.mu or 0.0, 1.0, -1.0

    def is_hybrid_xc(self, xc_code: str) -> bool:
        return bool(self.expansion)

    # Only an explicit mf.nlc reaches these with a non-local functional.
    is_nlc = staticmethod(libxc.is_nlc)
    nlc_coeff = staticmethod(libxc.nlc_coeff)

    def test_deriv_order(self, xc_code: str, deriv: int, raise_error: bool = False) -> bool:
        """`evaluate` itself refuses an order that a functional lacks."""
        return True

    def xc_reference(self, xc_code: str) -> list[str]:
        f = self.functional
        return [f"with {f.name}, interaction {f.interaction}, mu = {f.mu}", *map(str, f.citations)]

    def eval_xc1(self, xc_code: str, rho: Any, spin: int = 0, deriv: int = 1, omega: float | None = None) -> Any:
        """One row for the energy and one for each derivative, ordered by the variables as in XCFun."""
        spins = 2 if spin else 1
        out = self._evaluate(rho, spins, deriv, omega)
        rows: dict[tuple[layout.Variable, ...], Any] = {(): out["zk"]}
        for key, columns in layout.derivatives(self.family, spins, deriv).items():
            rows.update(zip(columns, out[key].reshape(-1, len(columns)).T, strict=True))
        return np.array([rows[variables] for variables in sorted(rows, key=lambda v: (len(v), v))])

    def eval_xc(
        self,
        xc_code: str,
        rho: Any,
        spin: int = 0,
        relativity: int = 0,
        deriv: int = 1,
        omega: float | None = None,
        verbose: Any = None,
    ) -> tuple[Any, ...]:
        """The energy, and a list of Libxc's arrays for each of the orders 1 to 3."""
        spins = 2 if spin else 1
        out = self._evaluate(rho, spins, deriv, omega)
        keys = layout.derivatives(self.family, spins, deriv)
        orders = ([out[key] for key, columns in keys.items() if len(columns[0]) == k] for k in (1, 2, 3))
        return out["zk"], *(arrays or None for arrays in orders)

    def _evaluate(self, rho: Any, spins: int, order: int, omega: float | None) -> dict[str, Any]:
        rho = np.asarray(rho)
        rho = rho.reshape(spins, -1, rho.shape[-1])
        sigma = None
        if self.family == "gga":
            pairs = itertools.combinations_with_replacement(rho[:, 1:4], 2)
            sigma = np.stack([np.einsum("xg,xg->g", a, b) for a, b in pairs], axis=1)
            sigma = sigma if spins == 2 else sigma[:, 0]
        return self.functional.evaluate(rho[:, 0].T if spins == 2 else rho[0, 0], sigma, order, mu=omega)
