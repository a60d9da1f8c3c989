"""The mixin that turns a Kohn-Sham object of PySCF into a range-separated hybrid."""

from __future__ import annotations

import contextlib
import functools
import importlib
import math
import os
from typing import Any, NoReturn

from pyscf import lib
from pyscf.dft.gen_grid import BLKSIZE

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.hosting import warn_of_missing
from srfunc.functional.lookup import as_functional
from srfunc.hosts.pyscf import energy, long_range
from srfunc.hosts.pyscf.ci import cas, fcidump
from srfunc.hosts.pyscf.library import Library
from srfunc.hosts.pyscf.many_body import coupled_cluster, determinant, mp2, rpa
from srfunc.hosts.pyscf.mixins import Mixin, Unsupported, refusal

_WAVE_FUNCTIONS = ("MP2", "CCSD", "RPA", "FCI", "CASCI", "CASSCF")


def _refuse_erf_integrals(interaction: str, *args: Any, **keywords: Any) -> NoReturn:
    raise Unsupported(
        f"This method would pair the {interaction} functional with PySCF's erf integrals. With {interaction}, "
        f"energies and excitation energies are available, but no gradients, Hessians or get_ab. "
        f"Use erf, or differences of the energy."
    )


def _in_small_blocks(
    integrator: Any,
    mol: Any,
    grids: Any,
    nao: Any = None,
    deriv: int = 0,
    max_memory: float = 2000,
    *rest: Any,
    **named: Any,
) -> Any:
    """PySCF's `block_loop`, with about 11,000 points a thread in place of up to 67,200. Pickles name this function.

    A block's orbitals lie in fresh memory, whose page faults can cost more than the functional. The number of PySCF's
    units is odd, so that the rows do not compete for the same lines of the cache.
    """
    points = (200 * lib.num_threads() + 1.5) * BLKSIZE
    megabytes = 8e-6 * points * (nao or mol.nao) * (math.comb(deriv + 3, 3) + 1)
    return type(integrator).block_loop(integrator, mol, grids, nao, deriv, min(max_memory, megabytes), *rest, **named)


def _with_own_parts(whole: Any, copies: dict[int, Any]) -> Any:
    """A copy that `reset` can move alone. A solvent stays shared: PySCF's correlated solvent loop relies on that."""
    if id(whole) not in copies:
        copies[id(whole)] = own = whole.copy()
        for name in ("grids", "nlcgrids", "second_grids", "with_df", "with_x2c", "_scf"):
            if isinstance(part := vars(whole).get(name), lib.StreamObject):
                vars(own)[name] = _with_own_parts(part, copies)
        if hasattr(vars(own).get("_cderi_to_save"), "name"):  # a scratch file of fitted integrals
            own._cderi_to_save = lib.NamedTemporaryFile(dir=lib.param.TMPDIR)
    return copies[id(whole)]


class RangeSeparated(Mixin):
    """A functional with the exact exchange that completes it.

    The functional is held in one place, as the library of the integrator `_numint`. Both the density functional and
    the exchange integrals take μ from there, and a change replaces the integrator, which copies may share.
    """

    __name_mixin__ = "SR"
    _final = (*_WAVE_FUNCTIONS, "CISD", "to_gpu")
    _solved_for: Functional | None = None
    _scf: Any

    @property
    def _library(self) -> Library:
        return self._numint.libxc

    @property
    def _numint(self) -> Any:
        return vars(self)["_numint"]

    @_numint.setter
    def _numint(self, integrator: Any) -> None:
        """PySCF's conversions put in a new integrator, which would otherwise run Libxc."""
        self._attach(integrator, self._library)

    def _attach(self, integrator: Any, library: Library) -> None:
        self._require_integrals(library)
        integrator = integrator.view(type(integrator))
        integrator.libxc, integrator.omega = library, None
        vars(integrator).pop("rsh_and_hybrid_coeff", None)
        if not long_range.is_periodic(self.mol):
            integrator.block_loop = functools.partial(_in_small_blocks, integrator)
        if not library.is_erf:
            # Whatever builds exchange integrals asks this first, so only what unlocks it can run.
            name = str(library.exact.interaction)
            integrator.rsh_and_hybrid_coeff = functools.partial(_refuse_erf_integrals, name)
        self.__dict__.update(_numint=integrator, xc=library.xc)

    def _require_integrals(self, library: Library) -> None:
        if self.mol.omega:
            raise SrfuncError(f"mol.omega = {self.mol.omega} attenuates every integral. Leave it 0, and set mf.omega.")
        if not library.is_erf and (long_range.is_periodic(self.mol) or long_range.is_fitted(self)):
            raise Unsupported(
                f"The interaction {library.functional.interaction} is available only in molecules, without density "
                f"fitting. Use erf."
            )

    def _unlocked(self) -> contextlib.AbstractContextManager[Any]:
        """For the methods that take all their exchange from `get_k`."""
        self._require_integrals(self._library)
        if self._library.is_erf:
            return contextlib.nullcontext()
        omega, long, _ = self._library.rsh_coeff(self.xc)
        coefficients = omega, long, self._library.hybrid_coeff(self.xc)
        return lib.temporary_env(self._numint, rsh_and_hybrid_coeff=lambda *args, **keywords: coefficients)

    @property
    def functional(self) -> Functional:
        """One that is assigned without a μ takes the present one."""
        return self._library.functional

    @functional.setter
    def functional(self, functional: Functional | str) -> None:
        functional = as_functional(functional)
        if functional.mu is None and functional.follows_mu:
            functional = functional.with_mu(self.omega)
        if functional == self.functional:
            return
        self._attach(self._numint, Library(functional))
        self.converged = False
        if "_scf" in vars(self):  # the second-order solver takes its energy from this object
            self._scf = self._scf.copy().set(functional=functional)

    @property
    def omega(self) -> Any:
        """μ, of the functional and of the exchange integrals alike."""
        return self._library.exact.mu

    @omega.setter
    def omega(self, mu: float) -> None:
        self.functional = self.functional.with_mu(mu)

    mu = omega

    @property
    def xc(self) -> str:
        return self._library.xc

    @xc.setter
    def xc(self, xc: str) -> None:
        if xc != self.xc:
            raise Unsupported(
                f"mf.xc cannot be set to {xc!r}: this object runs {self.functional.name}. Set mf.functional or "
                f"mf.omega, or use pyscf.dft for PySCF's own functionals."
            )

    def get_veff(self, *args: Any, **keywords: Any) -> Any:
        with self._unlocked():
            return super().get_veff(*args, **keywords)

    def gen_response(self, *args: Any, **keywords: Any) -> Any:
        with self._unlocked():
            return super().gen_response(*args, **keywords)

    def get_k(self, mol: Any = None, dm: Any = None, hermi: int = 1, *args: Any, **keywords: Any) -> Any:
        """As in PySCF. `omega=mf.omega` is the functional's own long-range interaction, and `-mf.omega` the rest."""
        own = not args and self.omega and not long_range.is_periodic(self.mol)
        dm = self.make_rdm1() if dm is None else dm
        if own and keywords == {"omega": self.omega}:
            return long_range.matrix(self, "k", dm, hermi, mol)
        if own and keywords == {"omega": -self.omega} and (not self._library.is_erf or long_range.is_in_memory(self)):
            return super().get_k(mol, dm, hermi) - long_range.matrix(self, "k", dm, hermi, mol)
        return super().get_k(mol, dm, hermi, *args, **keywords)

    def _finalize(self) -> Any:
        self._solved_for = self.functional
        if self.disp is None:
            cure = "Set mf.disp to one of PySCF's corrections, or to False if the energy without it is what you want."
            warn_of_missing(self.functional, ["vv10"], "PySCF", cure)
        return super()._finalize()

    def energy_parts(self) -> dict[str, float]:
        """The terms whose sum is `e_tot`."""
        long_range.require_collinear_molecule(self, "energy_parts")
        mf = long_range.solved(self).remove_soscf()  # the solver may be fitted where its energy is not
        return energy.of_determinant(mf, mf.make_rdm1(), mf.e_tot)

    def copy(self) -> Any:
        other = super().copy()
        other._numint = self._numint
        return other

    def as_scanner(self) -> Any:
        """PySCF's would take the grids and the fit of this object along to each geometry."""
        if isinstance(self, lib.SinglePointScanner):
            return self
        return super(RangeSeparated, _with_own_parts(self, {})).as_scanner()

    def newton(self) -> Any:
        """The solver keeps the object that it came from. With a copy, a later change of μ cannot split the two."""
        return super(RangeSeparated, self.copy()).newton()

    def density_fit(self, *args: Any, **keywords: Any) -> Any:
        fitted = super().density_fit(*args, **keywords)
        fitted._require_integrals(self._library)
        return fitted

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._opt = {None: None}  # PySCF leaves None, which its direct integrals cannot use

    def apply(self, fn: Any, *args: Any, **keywords: Any) -> Any:
        if isinstance(fn, str) and not fn.upper().startswith("TD"):
            fn = getattr(type(self), fn.upper(), self._coulomb_method)
        return super().apply(fn, *args, **keywords)

    def MP2(self, *args: Any, **keywords: Any) -> Any:
        return mp2.MP2(self, *args, **keywords)

    def CCSD(self, *args: Any, **keywords: Any) -> Any:
        return coupled_cluster.CCSD(self, *args, **keywords)

    def RPA(self, *args: Any, **keywords: Any) -> Any:
        return rpa.RPA(self, *args, **keywords)

    def FCI(self, *args: Any, **keywords: Any) -> Any:
        return cas.FCI(self, *args, **keywords)

    def CASCI(self, *args: Any, **keywords: Any) -> Any:
        return cas.CASCI(self, *args, **keywords)

    def CASSCF(self, *args: Any, **keywords: Any) -> Any:
        return cas.CASSCF(self, *args, **keywords)

    def write_fcidump(self, path: str | os.PathLike[str], frozen: int = 0, restricted: bool = False) -> None:
        """The long-range Hamiltonian in the potential of this hybrid, over its orbitals but the lowest `frozen`."""
        mc = cas.FCI(self, frozen)
        determinant.warn_if_unconverged(self, "FCIDUMP file")
        fcidump.write(mc, path, restricted)

    DFMP2, DFCCSD = MP2, CCSD
    _coulomb_method = refusal(
        "This method of PySCF correlates the full Coulomb interaction, and would count the short-range correlation "
        f"twice. The long-range methods are {', '.join(_WAVE_FUNCTIONS)}."
    )
    CCSDT = CCSDTQ = QCISD = CISD = DFROMP2 = _coulomb_method
    _other_functional = refusal("This would replace the functional. Set mf.functional, or use pyscf.dft.")
    define_xc_ = dft3c = to_ks = dRPA = dTDA = _other_functional


class PeriodicRangeSeparated(RangeSeparated):
    __name_mixin__ = "PeriodicSR"

    def _plain(self) -> Any:
        """PySCF's periodic TDDFT accepts its own classes only. The integrator carries the functional there."""
        importlib.import_module("pyscf.pbc.tdscf")
        mf = self.remove_soscf()
        return mf.view(lib.drop_class(type(mf), PeriodicRangeSeparated))

    def TDA(self, *args: Any, **keywords: Any) -> Any:
        return self._plain().TDA(*args, **keywords)

    def TDDFT(self, *args: Any, **keywords: Any) -> Any:
        return self._plain().TDDFT(*args, **keywords)

    # PySCF's own conversion would return a Hartree-Fock object.
    to_gks = refusal("PySCF has no exact exchange for GKS in periodic cells. Use UKS.")


def attach(mf: Any, functional: Functional) -> Any:
    """Turn a new Kohn-Sham object into a range-separated one."""
    library = Library(functional)
    _ = library.expansion  # refuses what PySCF cannot run
    lib.set_class(mf, (PeriodicRangeSeparated if long_range.is_periodic(mf.mol) else RangeSeparated, type(mf)))
    mf._attach(mf._numint, library)
    return mf
