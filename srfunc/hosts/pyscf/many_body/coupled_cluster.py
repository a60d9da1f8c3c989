"""Long-range CCSD and CCSD(T): Goll, Werner, Stoll, Phys. Chem. Chem. Phys. 7, 3917 (2005)."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pyscf import lib, scf
from pyscf.cc import ccsd, dfccsd, dfuccsd, uccsd

from srfunc.errors import warn
from srfunc.hosts.pyscf import long_range
from srfunc.hosts.pyscf.many_body.determinant import OnDeterminant, reference
from srfunc.hosts.pyscf.mixins import Unsupported, refusal

_FITTED = dfccsd.RCCSD, dfuccsd.UCCSD


def _hartree_fock(mf: Any, mol: Any) -> Any:
    return (scf.uhf.UHF if mf.istype("UHF") else scf.hf.RHF)(mol)


def _of_solution(name: str) -> Callable[..., Any]:
    """PySCF's method of that name, which needs the amplitudes of the present μ."""

    def method(self: LongRangeCCSD, *args: Any, **keywords: Any) -> Any:
        if self._hybrid is None:
            self._require_result()
        with self._model():
            return getattr(super(LongRangeCCSD, self), name)(*args, **keywords)

    return method


class LongRangeCCSD(OnDeterminant):
    """PySCF's CCSD, with the Fock matrix of the hybrid and the integrals of the long-range interaction."""

    __name_mixin__ = "LongRange"
    _method = "CCSD"
    # The long-range correlation is a small energy, of which users take differences.
    conv_tol, conv_tol_normt = 1e-10, 1e-6
    #: Within `_model`, the hybrid that `_scf` stands in for.
    _hybrid = None
    with_df = property(lambda self: self._scf.with_df, OnDeterminant.density_fit)

    @contextlib.contextmanager
    def _model(self) -> Iterator[None]:
        """Within this context `_scf` is a Hartree-Fock object, whose Fock matrix and energy are the hybrid's."""
        if self._hybrid is not None:
            yield
            return
        mf = self._scf
        if self.direct and not mf._library.is_erf:
            raise Unsupported("Direct CCSD would use PySCF's erf integrals. Leave direct unset, or use erf.")
        dm = mf.make_rdm1(self.mo_coeff, self.mo_occ)
        potential = mf.get_veff(mf.mol, dm)
        fock, total = mf.get_fock(vhf=potential, dm=dm), mf.energy_tot(dm=dm, vhf=potential)
        fitted = isinstance(self, _FITTED)
        mol, eri = (mf.mol, None) if fitted else long_range.hamiltonian(mf)
        model = _hartree_fock(mf, mol)
        model._eri, model.get_ovlp = eri, mf.get_ovlp
        model.get_veff, model.get_fock, model.energy_tot = (lambda *_, x=x, **__: x for x in (potential, fock, total))
        with contextlib.ExitStack() as stack:
            stack.enter_context(lib.temporary_env(self, _scf=model, _hybrid=mf, mol=mol))
            if fitted:
                model.with_df = stack.enter_context(long_range.fit(mf))
            elif not mf._library.is_erf:
                stack.enter_context(lib.temporary_env(self, incore_complete=True))
            yield

    def _forget(self) -> None:
        self.e_corr = self.t1 = self.t2 = self.l1 = self.l2 = None
        self.converged = self.converged_lambda = False

    def _has_excitations(self, rank: int) -> bool:
        holes, particles = (mask.sum(axis=1) for mask in self._excitations())
        return bool(np.minimum(holes, particles).sum() >= rank)

    def ccsd(self, t1: Any = None, t2: Any = None, eris: Any = None, mbpt2: bool = False) -> tuple[Any, ...]:
        if mbpt2:
            raise Unsupported("mbpt2 is not available here. Use MP2(mf).")
        self._follow_mean_field()
        self.l1 = self.l2 = None
        with self._model():
            if self._has_excitations(1):
                super().ccsd(t1, t2, eris)
            else:
                self.e_hf, self.e_corr, self.converged = self.get_e_hf(), 0.0, True
        if not self.converged:
            message = f"CCSD has not converged in {self.max_cycle} cycles. Raise max_cycle, or set level_shift."
            warn(message)
        return self.e_corr, self.t1, self.t2

    def ccsd_t(self, t1: Any = None, t2: Any = None, eris: Any = None) -> float:
        """The long-range (T), which is not part of `e_tot`."""
        self._require_result()
        if not self._has_excitations(3):
            return 0.0
        with self._model():
            return super().ccsd_t(t1, t2, eris)

    uccsd_t = ccsd_t

    def ao2mo(self, mo_coeff: Any = None) -> Any:
        if self._hybrid is None:
            self._follow_mean_field()
        with self._model():
            return super().ao2mo(mo_coeff)

    solve_lambda, make_rdm1, make_rdm2 = map(_of_solution, ("solve_lambda", "make_rdm1", "make_rdm2"))
    _no_response = refusal("EOM-CCSD would leave out the response of the functional. Use mf.TDDFT().")
    ipccsd = eaccsd = eeccsd = eomee_ccsd = eomsf_ccsd = eomee_ccsd_singlet = eomee_ccsd_triplet = _no_response
    eomip_method = eomea_method = eomee_method = EOMEESpinKeep = _no_response
    EOMIP = EOMEA = EOMEE = EOMIP_Ta = EOMEA_Ta = EOMEESinglet = EOMEETriplet = EOMEESpinFlip = _no_response


def CCSD(mf: Any, frozen: Any = None, mo_coeff: Any = None, mo_occ: Any = None) -> Any:
    """Long-range CCSD on an RKS or UKS of this module; `ccsd_t()` gives the triples. `frozen` is as for `MP2`."""
    mf = reference(mf, "CCSD")
    kinds = _FITTED if long_range.has_fitted_exchange(mf) else (ccsd.CCSD, uccsd.UCCSD)
    # PySCF's constructor refuses a Kohn-Sham object.
    plain = _hartree_fock(mf, mf.mol)
    vars(plain).update({key: getattr(mf, key, None) for key in ("mo_coeff", "mo_occ", "max_memory", "with_df")})
    cc = kinds[mf.istype("UHF")](plain, frozen, mo_coeff, mo_occ)
    vars(cc).pop("with_df", None)
    cc._scf, cc._functional, cc.chkfile = mf, mf.functional, mf.chkfile
    return lib.set_class(cc, (LongRangeCCSD, type(cc)))
