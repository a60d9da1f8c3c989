"""The range-separated double hybrid: Kalai and Toulouse, J. Chem. Phys. 148, 164105 (2018), approximation 3."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscf import gto, lib
from pyscf.cc import ccsd
from pyscf.lib import logger

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.lookup import as_functional
from srfunc.functional.nonlocal_parts import ExactExchange
from srfunc.hosts.pyscf import kohn_sham, long_range
from srfunc.hosts.pyscf.many_body import mp2
from srfunc.hosts.pyscf.mixins import Mixin, Unsupported, refusal
from srfunc.support.arrays import read_number

# Those that the paper recommends.
_MU, _LAMBDA = 0.46, 0.58


def _hybrid(f: Functional, lam: float) -> Functional:
    """(1 − λ) E_x(μ) + E_c(μ) − λ² E_c(μ√λ), with exact exchange for all of the long range and λ of the rest."""
    long_range.require_short_range_functional(f, "A double hybrid")
    if f.parts != ("x", "c"):
        raise Unsupported(f"A double hybrid scales exchange and correlation apart, but {f.name} does not have both.")
    if not f.only("x").follows_mu:
        raise Unsupported(f"The exchange of {f.name} does not follow μ. Use a short-range functional, such as gws-pbe.")
    correlation = f.only("c")
    total = (1 - lam) * f.only("x") + correlation
    if lam:
        total -= lam**2 * (correlation.with_mu((f.mu or 0) * math.sqrt(lam)) if correlation.follows_mu else correlation)
    # A functional that declares its long-range exchange still has 1 − λ of it.
    return total + ExactExchange(lam, lam if f.is_hybrid else 1)


class _ScaledMP2(Mixin):
    """MP2 in the interaction v + λ(1/r − v)."""

    _lam: float

    def _require_reference(self) -> None:
        """The double hybrid has made it."""

    def _transform(self, orbitals: Sequence[np.ndarray]) -> np.ndarray:
        return long_range.transform(self._scf, orbitals, short_range=self._lam)


class _Scanner(lib.SinglePointScanner):
    def __call__(self: Any, mol: Any) -> float:
        self.reset(mol if isinstance(mol, gto.MoleBase) else self.mol.set_geom_(mol, inplace=False))
        self._scf(self.mol)
        return self._correlate()


def _of_mean_field(name: str) -> Any:
    return property(lambda self: getattr(self._scf, name), lambda self, value: setattr(self._scf, name, value))


class DoubleHybrid(Mixin, lib.StreamObject):
    """A hybrid with `lam` of exact exchange at short range, and MP2 on its orbitals. Open shells are unrestricted.

    `mu` is by default the functional's, or else 0.46. `frozen` is as for `MP2`. `e_tot` is `e_hf`, the energy of the
    hybrid `scf`, plus `e_corr`. They are None until `run()`, and again after a change of `mu`, `lam` or `functional`.
    """

    _keys = frozenset({"frozen"})
    _mp2: Any = None

    def __init__(
        self,
        mol: Any,
        functional: Functional | str,
        mu: float | str | None = None,
        lam: float = _LAMBDA,
        frozen: Any = None,
        unrestricted: bool = False,
    ) -> None:
        if not isinstance(mol, gto.Mole):
            raise Unsupported(f"DoubleHybrid needs a Mole of PySCF first, then the functional; got {type(mol)}.")
        f = as_functional(functional)
        long_range.require_short_range_functional(f, "A double hybrid")
        f = f.with_mu(mu if mu is not None else _MU if f.mu is None else f.mu)
        self._scf = (kohn_sham.UKS if unrestricted or mol.spin else kohn_sham.RKS)(mol, f)
        self.frozen = frozen
        self._define(f, lam)

    def _define(self, functional: Functional, lam: float) -> None:
        lam = read_number(lam, "lam")
        if not 0 <= lam <= 1:
            raise SrfuncError(f"lam (λ) is a fraction of the short-range interaction, from 0 to 1; got {lam}.")
        self._scf = self._scf.copy().set(functional=_hybrid(functional, lam))
        self._functional, self._lam, self._mp2 = functional, lam, None

    @property
    def functional(self) -> Functional:
        """The short-range functional, before it is scaled. One that is assigned without a μ takes the present one."""
        return self._functional

    @functional.setter
    def functional(self, functional: Functional | str) -> None:
        f = as_functional(functional)
        self._define(f.with_mu(self.omega) if f.mu is None else f, self._lam)

    @property
    def omega(self) -> Any:
        return self._functional.mu

    @omega.setter
    def omega(self, mu: float | str) -> None:
        self._define(self._functional.with_mu(mu), self._lam)

    mu = omega

    @property
    def lam(self) -> float:
        return self._lam

    @lam.setter
    def lam(self, lam: float) -> None:
        self._define(self._functional, lam)

    @property
    def scf(self) -> Any:
        """The hybrid that gives the orbitals. It takes PySCF's settings, and may be replaced by its `newton()`."""
        return self._scf

    @scf.setter
    def scf(self, mf: Any) -> None:
        long_range.require_collinear_molecule(mf, "A double hybrid")
        if mf.istype("ROHF"):
            raise Unsupported("A double hybrid is not available for ROKS. Use UKS.")
        self._scf = mf
        self._define(self._functional, self._lam)

    mol = property(lambda self: self._scf.mol)
    grids, conv_tol, max_cycle = map(_of_mean_field, ("grids", "conv_tol", "max_cycle"))
    verbose, stdout, max_memory = map(_of_mean_field, ("verbose", "stdout", "max_memory"))

    def _result(self, name: str) -> Any:
        is_current = self._mp2 is not None and self._mp2._functional == self._scf.functional
        return getattr(self._mp2, name) if is_current else None

    e_tot = property(lambda self: self._result("e_tot"))
    e_hf = property(lambda self: self._result("e_hf"))
    e_corr = property(lambda self: self._result("e_corr"))
    converged = property(lambda self: self.e_tot is not None and self._scf.converged)

    def kernel(self, dm0: Any = None) -> float:
        self._mp2 = None
        self._scf.kernel(dm0=dm0)
        return self._correlate()

    def _correlate(self) -> float:
        self.check_sanity()
        if self._scf.functional != _hybrid(self._functional, self._lam):
            raise SrfuncError("The functional of scf was changed. Set mu, lam or functional on the double hybrid.")
        mf = self._scf.remove_soscf()
        second = (mp2.LongRangeUMP2 if mf.istype("UHF") else mp2.LongRangeRMP2)(mf, self.frozen)
        second._lam, second.verbose = self._lam, min(self.verbose, logger.WARN)
        lib.set_class(second, (_ScaledMP2, type(second))).kernel(with_t2=False)
        self._mp2 = second
        logger.note(self, "E(double hybrid) = %.15g  E_corr = %.15g", self.e_tot, self.e_corr)
        return self.e_tot

    def energy_parts(self) -> dict[str, float]:
        """The terms whose sum is `e_tot`. `mp2_correlation` is of the long range and λ of the short range."""
        if self.e_tot is None:
            raise SrfuncError("This double hybrid has no energy for the present functional, μ and λ. Call run() first.")
        parts = self._mp2.energy_parts()
        parts["mp2_correlation"] = parts.pop("long_range_correlation")
        return parts

    def copy(self) -> Any:
        other = super().copy()
        other._scf = self._scf.copy()
        return other

    def density_fit(self, *args: Any, **keywords: Any) -> Any:
        """A copy whose hybrid and MP2 are fitted. The arguments are those of PySCF's `density_fit`."""
        return self.copy().set(scf=self._scf.density_fit(*args, **keywords))

    def reset(self, mol: Any = None) -> Any:
        self._scf.reset(mol)
        self._mp2 = None
        return self

    def as_scanner(self) -> Any:
        """A function from a molecule or geometry to `e_tot`."""
        if isinstance(self, _Scanner):
            return self
        return lib.set_class(self.copy().set(scf=self._scf.as_scanner()), (_Scanner, type(self)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """PySCF's would set `stdout` before there is a hybrid to hold it."""
        self.__dict__.update(state)

    set_frozen = ccsd.set_frozen
    nuc_grad_method = Gradients = refusal(
        "The double hybrid has no analytic gradients. Take differences of the energy, with as_scanner()."
    )
