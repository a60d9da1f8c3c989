"""Optimal tuning of a molecule."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pyscf import lib

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.hosts import tuning
from srfunc.hosts.pyscf import long_range

# A level is only as good as the gradient, and μ moves by several times its error.
_ENERGY_TOLERANCE, _GRADIENT_TOLERANCE = 1e-10, 2e-6
_LABELS = {-1: "cation", 0: "system", 1: "anion"}


def _own_copy(mf: Any) -> Any:
    """A mean field that can be changed and run without a trace in the user's."""
    own = mf.remove_soscf().copy()
    own.__dict__.update(_opt={None: None}, scf_summary={}, grids=copy.copy(mf.grids), nlcgrids=copy.copy(mf.nlcgrids))
    for name in ("with_df", "with_solvent"):
        if getattr(own, name, None) is not None:
            setattr(own, name, copy.copy(getattr(own, name)))
    own.conv_tol, own.conv_tol_grad = min(mf.conv_tol, _ENERGY_TOLERANCE), _GRADIENT_TOLERANCE
    own.set(chkfile=None, disp=False, verbose=mf.verbose if mf.verbose > lib.logger.NOTE else 0)
    return own.to_uks() if own.istype("ROHF") else own  # Roothaan's levels are no removal energies


class _Ions:
    """Each charge starts from its orbitals at the last μ. All share one grid and one set of integrals."""

    def __init__(self, mf: Any) -> None:
        self._fields = {0: _own_copy(mf)}

    def __call__(self, functional: Functional, added: int) -> tuple[float, float]:
        neutral = self._fields[0]
        if neutral.mol.nelectron + added == 0:
            return neutral.energy_nuc(), 0.0
        if added == 0 and long_range.is_fitted(neutral):
            neutral.with_df._rsh_df = {}  # or the fitted integrals of every μ would stay
        trials = [self._fields[added]] if added in self._fields else self._first_guesses(added)
        mf = self._fields[added] = min((self._solved(mf, functional, added) for mf in trials), key=lambda mf: mf.e_tot)
        return float(mf.e_tot), float(np.array(mf.mo_energy)[np.array(mf.mo_occ) > 0].max())

    def _first_guesses(self, added: int) -> list[Any]:
        """An open shell may gain or lose an unpaired electron."""
        neutral, ions = self._fields[0], []
        electrons, orbitals = neutral.mol.nelectron + added, np.shape(neutral.mo_occ)[-1]
        for spin in sorted({abs(neutral.mol.spin - 1), abs(neutral.mol.spin + 1)}):
            if spin <= electrons and electrons + spin <= 2 * orbitals:
                ion = neutral.to_uks().copy()
                ion.mol = neutral.mol.copy().set(charge=neutral.mol.charge - added, spin=spin, nelectron=electrons)
                ion.__dict__.update(_nelec=None, irrep_nelec={}, _eri=neutral._eri, _opt=neutral._opt)
                ion.mo_occ = ion.get_occ(ion.mo_energy, ion.mo_coeff)
                ions.append(ion)
        if not ions:
            raise SrfuncError("The basis has no room for the anion's electron. Use a larger one.")
        return ions

    def _solved(self, mf: Any, functional: Functional, added: int) -> Any:
        mf.functional = functional
        mf.kernel(None if mf.mo_coeff is None else mf.make_rdm1())
        if not mf.converged:
            second_order = mf.newton().run(mf.mo_coeff, mf.mo_occ)
            mf.set(**{name: getattr(second_order, name) for name in ("mo_coeff", "mo_occ", "mo_energy", "e_tot")})
            if not second_order.converged:
                raise SrfuncError(
                    f"The {_LABELS[added]} did not converge at μ = {functional.mu:g}. Raise mf.max_cycle, use a finer "
                    f"grid, or narrow the bounds."
                )
        return mf


def tune(
    mf: Any,
    *,
    anion: bool = False,
    dielectric: float | None = None,
    bounds: Sequence[float | str] = tuning.BOUNDS,
    report: Callable[[tuning.Step], object] | None = None,
) -> tuning.Tuning:
    """The μ at which the highest level of `mf` is minus its ionisation energy. `mf` stays as it is.

    With `anion`, the sum of the squares of that error and the anion's is least. `dielectric` holds the long-range
    fraction of exact exchange at 1/ε. Each step goes to `report`, or else to PySCF's log.
    """
    long_range.require_collinear_molecule(mf, "Tuning")
    report = report or (lambda step: lib.logger.note(mf, "%s", step))
    return tuning.tune(_Ions(mf), mf.functional, anion, dielectric, bounds, report)
