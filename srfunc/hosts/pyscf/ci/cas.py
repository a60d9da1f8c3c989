"""A long-range CI wave function with the short-range functional: Eqs. 4-7 of Toulouse, Colonna, Savin 2005.

PySCF's solver runs in a fixed short-range potential, which is then updated from its density until the two agree.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pyscf import lib
from pyscf.lib import logger
from pyscf.mcscf import casci, casci_symm, mc1step, mc1step_symm

from srfunc.errors import SrfuncError, warn
from srfunc.functional import Functional
from srfunc.hosts.pyscf import energy, long_range
from srfunc.hosts.pyscf.ci import fcidump, gradients, spin_potential
from srfunc.hosts.pyscf.ci.mixer import Mixer
from srfunc.hosts.pyscf.ci.model import Model
from srfunc.hosts.pyscf.mixins import Mixin, Unsupported, refusal
from srfunc.hosts.pyscf.pair_density import multideterminant

_LARGEST_ROTATION = 0.5
_ONE_STATE = (
    "The short-range potential belongs to one state, so several roots or their average have no energy here. "
    "Solve for each state with state_specific_(n)."
)


def _in_model(name: str) -> Callable[..., Any]:
    """PySCF's method of that name, which then sees the long-range Hamiltonian."""

    def method(self: SelfConsistent, *args: Any, **keywords: Any) -> Any:
        with self._model():
            return getattr(super(SelfConsistent, self), name)(*args, **keywords)

    return method


class SelfConsistent(Mixin):
    """`_scf` is the range-separated hybrid, except within `_model`."""

    __name_mixin__ = "SR"
    _keys = frozenset({"conv_tol_potential", "max_cycle_potential", "cycles"})
    _final = ("nuc_grad_method", "Gradients", "to_gpu")
    #: At convergence the potential's matrix changes by less than this norm, and the energy by less than its square.
    conv_tol_potential = 3e-5
    max_cycle_potential = 50
    cycles = 0
    _solved_for = None

    @property
    def _spin_potential(self) -> np.ndarray | None:
        return self._scf.spin_potential

    def _pass_spin_potential(self, mo_coeff: np.ndarray) -> None:
        if self._spin_potential is not None:
            active = mo_coeff[:, self.ncore : self.ncore + self.ncas]
            self.fcisolver._spin_potential = active.T @ self._spin_potential @ active

    @property
    def _is_polarised(self) -> bool:
        """A state with M = 0 has no spin density."""
        return self.nelecas[0] != self.nelecas[1]

    @property
    def _problem(self) -> tuple[Any, ...]:
        return self._scf.functional, self.mol.atom_coords().tolist(), self.ncas, tuple(self.nelecas)

    @property
    def _is_solved(self) -> bool:
        return self.ci is not None and self._solved_for == self._problem

    def _require_result(self) -> None:
        if not self._is_solved:
            raise SrfuncError("This wave function has no energy for the present functional and μ. Call run() first.")

    def _require_solution(self) -> None:
        """For what errs in first order."""
        self._require_result()
        if not self.converged:
            message = f"This {type(self).__name__} has not converged, so what follows from it is not accurate."
            warn(message)

    def _density_matrix(self) -> np.ndarray:
        return np.array(self.make_rdm1s()) if self._is_polarised else self.make_rdm1()

    def _starting_density(self) -> np.ndarray:
        """That of the last solution if it is for this problem, or else that of the hybrid."""
        if self._is_solved:
            return self._density_matrix()
        dm = np.asarray(long_range.solved(self._scf).make_rdm1())
        spins = dm if dm.ndim == 3 else np.array([dm, dm]) / 2
        return spins if self._is_polarised else spins.sum(axis=0)

    @contextlib.contextmanager
    def _model(self) -> Iterator[None]:
        """Within this context, PySCF's code finds the long-range Hamiltonian where it looks for the Coulomb one."""
        with contextlib.ExitStack() as stack:
            if not isinstance(self._scf, Model):
                model = Model(self._scf, self._starting_density())
                stack.enter_context(lib.temporary_env(self, _scf=model, mol=model.mol))
                if self._is_polarised:
                    stack.enter_context(spin_potential.in_solver(self.fcisolver))
            yield

    get_hcore, get_jk, get_veff, get_fock = map(_in_model, ("get_hcore", "get_jk", "get_veff", "get_fock"))
    get_h1eff, get_h2eff, ao2mo, energy_nuc = map(_in_model, ("get_h1eff", "get_h2eff", "ao2mo", "energy_nuc"))
    canonicalize, cas_natorb = map(_in_model, ("canonicalize", "cas_natorb"))
    h1e_for_cas = get_h1eff

    def _require_supported(self) -> None:
        if getattr(self.fcisolver, "nroots", 1) > 1 and not hasattr(self.fcisolver, "state"):
            raise Unsupported(_ONE_STATE)
        for name in ("with_df", "with_solvent", "get_hcore", "get_h1eff", "get_h2eff"):
            if name in vars(self):
                raise Unsupported(f"{name} on this object would bypass the long-range Hamiltonian. Leave it unset.")
        wanted = ["kernel", "make_rdm1s" if self._is_polarised else "make_rdm1"]
        wanted += ["make_rdm1", "make_rdm12"] * isinstance(self, mc1step.CASSCF)
        if missing := [name for name in wanted if not hasattr(self.fcisolver, name)]:
            raise SrfuncError(f"{type(self.fcisolver).__name__} cannot be the fcisolver here: give it {missing[0]}().")
        ncore, spare = divmod(self.mol.nelectron - sum(self.nelecas), 2)
        size = self.mo_coeff.shape[1]
        fits = 0 <= min(self.nelecas) <= max(self.nelecas) <= self.ncas <= size - ncore
        if spare or ncore < 0 or self.ncas < 1 or not fits:
            raise SrfuncError(
                f"An active space of {self.ncas} orbitals with {self.nelecas} electrons does not fit "
                f"{self.mol.nelectron} electrons in {size} orbitals. Change ncas or nelecas."
            )
        long_range.require_orthonormal(self.mo_coeff, self._scf.get_ovlp())

    def kernel(self, mo_coeff: Any = None, ci0: Any = None, *args: Any, **keywords: Any) -> tuple[Any, ...]:
        if mo_coeff is not None:
            self.mo_coeff = mo_coeff
        if np.ndim(self.mo_coeff) == 3:  # PySCF's scanner and x2c() hand over all the orbitals of a UKS
            self.mo_coeff = self.mo_coeff[0]
        if ci0 is not None:
            self.ci = ci0
        self._require_supported()
        mf, log = self._scf, logger.new_logger(self)
        inner_verbose = self.verbose if self.verbose > logger.INFO else min(self.verbose, logger.WARN)
        self.dump_flags()
        with self._model(), lib.temporary_env(self, verbose=inner_verbose):
            self._iterate(log, lambda: super(SelfConsistent, self).kernel(self.mo_coeff, None, *args, **keywords))
        self._solved_for = self._problem
        log.note("%s with %s, mu = %g: E = %.15g", type(self).__name__, mf.functional.name, mf.omega, self.e_tot)
        if not self.converged:
            warn(
                f"{type(self).__name__} has not converged in {self.cycles} updates of the short-range potential. "
                f"Raise max_cycle_potential or the solver's own limits, or choose other active orbitals."
            )
        return self.e_tot, self.e_cas, self.ci, self.mo_coeff, self.mo_energy

    def _iterate(self, log: Any, solve: Callable[[], Any]) -> None:
        model, orbitals, mixer = self._scf, self.mo_coeff, Mixer()
        for cycle in range(1, self.max_cycle_potential + 1):
            self.cycles = cycle
            self._pass_spin_potential(self.mo_coeff)
            solve()
            if self.ci is None:
                raise SrfuncError("The kernel of fcisolver gave None as its state. Return what its make_rdm1 can use.")
            dm = self._density_matrix()
            short_range, potential = model.short_range(dm)
            # Eq. 7: the eigenvalue, with the functional in place of the potential's expectation value.
            self.e_tot += short_range - energy.trace(model.potential, dm) - model.constant
            change = orbitals.T @ (potential - model.potential) @ orbitals
            log.info("potential %2d  E = %.15g  |dv| = %.3g", cycle, self.e_tot, np.linalg.norm(change))
            if mixer.has_settled(change, self.e_tot, self.conv_tol_potential):
                return
            model.set_potential(mixer.next_potential(potential, change, self.e_tot), short_range, dm)
        self.converged = False

    def energy_parts(self) -> dict[str, float]:
        """The terms whose sum is `e_tot`. The long-range exchange is that of the one-particle density matrix."""
        self._require_result()
        parts = energy.of_density_matrix(self._scf, self._density_matrix())
        return {**parts, "long_range_correlation": float(self.e_tot) - sum(parts.values())}

    def multideterminant_energy(self, functional: Functional | str = "ecmd-pbe-ot") -> multideterminant.Energy:
        """⟨Ψ|H|Ψ⟩ with the whole Coulomb interaction, and the short-range correlation that completes it."""
        self._require_solution()
        return multideterminant.energy(self, functional)

    def write_fcidump(self, path: str | os.PathLike[str], restricted: bool = False) -> None:
        """The active Hamiltonian in the converged potential. `restricted` gives an open shell one for both spins."""
        self._require_solution()
        fcidump.write(self, path, restricted)

    def as_scanner(self) -> Any:
        scanner = super().as_scanner()
        if isinstance(self, mc1step.CASSCF) and scanner._scf.istype("UHF"):
            scanner._scf = scanner._scf.to_rks()  # it gives only a guess, and PySCF projects onto one set of orbitals
        return scanner

    def Gradients(self) -> gradients.Gradients:
        return gradients.Gradients(self)

    nuc_grad_method = Gradients
    state_average = state_average_ = state_average_mix = state_average_mix_ = refusal(_ONE_STATE)
    newton = refusal("PySCF's second-order CASSCF would leave out the functional. Use kernel() or mc2step().")
    NEVPT2 = refusal("NEVPT2 correlates the full Coulomb interaction, and would count the short range twice.")
    density_fit = approx_hessian = refusal("Long-range CI uses exact integrals. Only its mean field can be fitted.")


class Complete(Mixin):
    """A CASCI over all orbitals, whose `kernel` returns what that of PySCF's FCI does."""

    __name_mixin__ = "Complete"

    def kernel(self, *args: Any, **keywords: Any) -> tuple[float, Any]:
        super().kernel(*args, **keywords)
        return self.e_tot, self.ci


class BoundedRotation(Mixin):
    """Where PySCF's orbital optimiser has spanned all rotations, it takes its step at any length.

    An active orbital that is nearly full or empty makes the energy nearly flat, and that step whole radians long.
    """

    def update_rotate_matrix(self, dx: Any, u0: Any = 1) -> Any:
        return super().update_rotate_matrix(dx * _LARGEST_ROTATION / np.max(np.abs(dx), initial=_LARGEST_ROTATION), u0)


def _build(mf: Any, mixins: tuple[type, ...], plain: type, symmetric: type, *args: Any) -> Any:
    mf = long_range.solved(mf).remove_soscf()
    mc = (symmetric if mf.mol.symmetry and mf.mol.groupname != "C1" else plain)(mf, *args)
    if mf.istype("UHF"):
        mc.mo_coeff, mc.mo_energy = mf.mo_coeff[0], mf.mo_energy[0]
    # The long-range correlation is small, and the potential needs the density, not only the energy.
    mc.fcisolver.set(conv_tol=1e-12, lindep=1e-16, max_cycle=200)
    return lib.set_class(mc, (*mixins, type(mc)))


def CASCI(mf: Any, ncas: int, nelecas: int | tuple[int, int], ncore: int | None = None) -> Any:
    """Long-range CI of `nelecas` electrons in `ncas` fixed orbitals of the hybrid, with its functional."""
    long_range.require_molecule(mf, "Long-range CASCI")
    return _build(mf, (SelfConsistent,), casci.CASCI, casci_symm.CASCI, ncas, nelecas, ncore)


def CASSCF(mf: Any, ncas: int, nelecas: int | tuple[int, int], ncore: int | None = None, frozen: Any = None) -> Any:
    """`CASCI` with optimised orbitals."""
    long_range.require_molecule(mf, "Long-range CASSCF")
    mixins = (SelfConsistent, spin_potential.SpinPotentialOrbitals, BoundedRotation)
    mc = _build(mf, mixins, mc1step.CASSCF, mc1step_symm.CASSCF, ncas, nelecas, ncore, frozen)
    # Weakly occupied orbitals have tiny gradients, and far to turn at little cost in energy.
    return mc.set(conv_tol=1e-9, conv_tol_grad=1e-5, max_stepsize=0.1)


def FCI(mf: Any, frozen: int = 0) -> Any:
    """Long-range full CI with the functional. The lowest `frozen` orbitals of the hybrid stay doubly occupied."""
    long_range.require_molecule(mf, "Long-range FCI")
    up, down = getattr(mf, "nelec", mf.mol.nelec)
    if not isinstance(frozen, int | np.integer) or not 0 <= frozen <= min(up, down):
        raise SrfuncError(f"frozen must be a count of doubly occupied orbitals, 0 to {min(up, down)}; got {frozen!r}.")
    size = long_range.solved(mf).mo_coeff[0].shape[-1]
    mixins = (Complete, SelfConsistent)
    return _build(mf, mixins, casci.CASCI, casci_symm.CASCI, size - frozen, (up - frozen, down - frozen))
