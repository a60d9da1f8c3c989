"""A functional in the shape of `pyscf.dft.libxc`, the module through which PySCF's integrators evaluate one."""

from __future__ import annotations

import itertools
import math
from functools import cached_property
from typing import Any

import numpy as np
from pyscf.dft import libxc

import srfunc
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.hosting import ExactPart, exact_part, require_ingredients
from srfunc.functional.ingredients import layout
from srfunc.functional.nonlocal_parts import LONG_RANGE, ExactExchange
from srfunc.hosts.pyscf.integrals import erf_expansion

_COULOMB = [(1.0, 0.0)]
# The places of a meta-GGA's arrays in what `eval_xc` returns, by order. Those by the Laplacian stay None.
_META_GGA_KEYS = (
    "vrho vsigma - vtau",
    "v2rho2 v2rhosigma v2sigma2 - v2tau2 - v2rhotau - - v2sigmatau",
    "v3rho3 v3rho2sigma v3rhosigma2 v3sigma3 - v3rho2tau - v3rhosigmatau - - v3rhotau2 - v3sigma2tau - - v3sigmatau2 "
    "- - - v3tau3",
)


def _plain(number: float) -> str:
    return np.format_float_positional(number, trim="0")


def _exact_part(functional: Functional) -> ExactPart:
    """Refuses what PySCF cannot run."""
    name = functional.name
    require_ingredients(functional, ("rho", "sigma", "tau"), "PySCF")
    if functional.interaction is None:
        raise SrfuncError(f"{name} mixes interactions, so no long-range exchange completes it. Use one interaction.")
    if functional.mu is None and functional.follows_mu:
        raise SrfuncError(f"{name} has no μ, and the long-range exchange needs one. Pass mu=.")
    if functional.is_hybrid:
        return exact_part(functional)
    if functional.mu and {term.fixed_mu for term in functional.terms if term.part != "c"} == {0}:
        raise SrfuncError(
            f"The exchange of {name} is full-range, so long-range exact exchange would count that range twice. "
            f"Give the exchange the correlation's μ, or add srfunc.ExactExchange(0, 0) to have none."
        )
    if functional.mu is None:
        raise SrfuncError(f"The terms of {name} have different μ, but the long-range exchange has one. Use one μ.")
    return exact_part(functional)


class Library:
    """One functional at one μ. It never changes, so copies of a calculation may share it.

    PySCF passes `mf.xc` to every method as `xc_code`, which decides nothing here.
    """

    __name__ = "srfunc"
    __version__ = srfunc.__version__
    __reference__ = "Short-range functionals for range-separated DFT"

    def __init__(self, functional: Functional) -> None:
        self.functional = functional

    @cached_property
    def exact(self) -> ExactPart:
        return _exact_part(self.functional)

    @cached_property
    def expansion(self) -> list[tuple[float, float]]:
        """The long-range interaction, in erf terms."""
        return erf_expansion(self.exact.mu, self.exact.interaction)

    @cached_property
    def fractions(self) -> ExactExchange:
        return self.exact.fractions.at(math.inf if self.expansion == _COULOMB else None)

    @property
    def is_erf(self) -> bool:
        """Whether PySCF's own exchange integrals are the right ones. At μ = 0 and ∞ all interactions agree."""
        return self.expansion in ([], _COULOMB, [(1.0, self.exact.mu)])

    @cached_property
    def xc(self) -> str:
        """The exact exchange in PySCF's words. It selects the fitting basis, which must serve at any μ."""
        (short, long), mu = self.fractions, _plain(self.exact.mu or 1e-12)  # PySCF cannot parse LR_HF(0)
        if self.fractions.is_global and long:
            return "HF" if long == 1 else f"{_plain(long)}*HF"
        if self.fractions in (LONG_RANGE, ExactExchange(0, 0)):
            return f"LR_HF({mu})" if self.functional.follows_mu or long else ""
        return f"RSH({mu},{_plain(long)},{_plain(short - long)})"

    def xc_type(self, xc_code: str) -> str:
        return self.functional.needs.upper()

    def hybrid_coeff(self, xc_code: str, spin: int = 0) -> float:
        return self.fractions.short_range

    def rsh_coeff(self, xc_code: str) -> tuple[float, float, float]:
        """ω, the long-range fraction of exact exchange, and the short-range fraction minus that."""
        short, long = self.fractions
        return (0.0, long, 0.0) if self.fractions.is_global else (self.exact.mu, long, short - long)

    def is_hybrid_xc(self, xc_code: str) -> bool:
        return any(self.fractions)

    def is_nlc(self, xc_code: str) -> bool:
        return bool(self.nlc_coeff(xc_code))

    def nlc_coeff(self, xc_code: str) -> tuple[Any, ...]:
        """The functional's own VV10. Any other code is the user's `mf.nlc`."""
        if xc_code.lower() != self.xc.lower():
            return libxc.nlc_coeff(xc_code)
        own = self.functional.vv10
        return tuple(((one.parameters["b"], one.parameters["C"]), one.weight) for one in own)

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
        for key, columns in layout.derivatives(self.functional.reads, spins, deriv).items():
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
        keys = layout.derivatives(self.functional.reads, spins, deriv)
        orders: list[list[Any]] = [[out[key] for key in keys if len(keys[key][0]) == k] for k in (1, 2, 3)]
        if "tau" in self.functional.reads:
            orders = [own and list(map(out.get, row.split())) for own, row in zip(orders, _META_GGA_KEYS, strict=True)]
        return out["zk"], *(arrays or None for arrays in orders)

    def _evaluate(self, rho: Any, spins: int, order: int, omega: float | None) -> dict[str, Any]:
        rho = np.asarray(rho)
        rho = rho.reshape(spins, -1, rho.shape[-1])
        sigma = None
        if "sigma" in self.functional.reads:
            pairs = itertools.combinations_with_replacement(rho[:, 1:4], 2)
            sigma = np.stack([np.einsum("xg,xg->g", a, b) for a, b in pairs], axis=1)
            sigma = sigma if spins == 2 else sigma[:, 0]
        n, last = (rho[:, row].T if spins == 2 else rho[0, row] for row in (0, -1))
        # τ dips below 0 on Fourier grids, and with negative occupations.
        tau = last.clip(min=0) if "tau" in self.functional.reads else None
        return self.functional.evaluate(n, sigma, order, mu=omega, tau=tau)
