"""Fermi hypernetted chains, FHNC//0: Appendix C of Toulouse, Savin, Flad, Int. J. Quantum Chem. 100, 1047 (2004)."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import interpolate

from srfunc.errors import SrfuncError, warn
from srfunc.gas import arguments, stability
from srfunc.gas.hypernetted.solver import DENSITY, Solver, State, stiffness
from srfunc.gas.modified_gas import ModifiedGas
from srfunc.gas.pair.exchange_hole import free_structure_factor
from srfunc.gas.quadrature import coupling_rule
from srfunc.interaction import Interaction
from srfunc.maths import Value
from srfunc.support.arrays import Array
from srfunc.support.splines import HoldsSplines

_COUPLINGS = 18
# The transforms hold between these multiples of the first and the last r of their grid.
_INSIDE = (3e4, 2e-4)


@dataclass(frozen=True, eq=False)
class _Curves(HoldsSplines):
    """A solution as splines, in units of k_F = 1."""

    _SPLINES = dict.fromkeys(("excess", "exponent"), "PPoly")

    gas: ModifiedGas
    excess: interpolate.PPoly
    exponent: interpolate.PPoly

    @classmethod
    def of(cls, gas: ModifiedGas, solver: Solver, state: State) -> _Curves:
        grid = solver.grid
        nodal = grid.to_r(solver.free * state.gamma**2 / state.ratio)  # Eq. C5
        u = (np.log1p(grid.to_r(state.gamma)) - nodal) / 2  # Eq. C4
        inside = (grid.r > _INSIDE[0] * grid.r[0]) & (grid.r < _INSIDE[1] * grid.r[-1])
        return cls(
            gas, interpolate.CubicSpline(grid.k, state.excess), interpolate.CubicSpline(grid.r[inside], u[inside])
        )

    def structure_factor(self, q: Array) -> Array:
        k = np.maximum(q, 1 / arguments.FAR)
        particle_hole = DENSITY * self.gas.fourier(k) + self.excess(np.minimum(k, self.excess.x[-1]))
        return free_structure_factor(q) / np.sqrt(1 + stiffness(k, particle_hole))

    def jastrow_exponent(self, r: Array) -> Array:
        y, end = self.gas.kf * r, self.exponent.x[-1]
        # Beyond the grid come Eq. C3 and the 1/r² term that joins it to the spline.
        plasmon, decay = -self.gas.kf * math.sqrt(self.gas.rs**3 / 3) / end, end / np.maximum(y, end)
        return self.exponent(np.minimum(y, end)) * decay**2 + plasmon * decay * (1 - decay)


@dataclass(frozen=True, eq=False)
class FHNC:
    """The optimised Jastrow wave function of one gas, and its correlation energy per particle in hartree."""

    energy: float
    _curves: _Curves | None = field(default=None, repr=False)

    def structure_factor(self, q: Value) -> Value:
        """S at q = k/k_F, exchange included."""
        q = arguments.read_length(q, "q")
        return self._curves.structure_factor(q) if self._curves else free_structure_factor(q)

    def jastrow_exponent(self, r: Value) -> Value:
        """u₂ of Eq. C1, at distances r in bohr."""
        r = arguments.read_length(r, "r")
        return self._curves.jastrow_exponent(r) if self._curves else 0 * r

    def jastrow_factor(self, r: Value) -> Value:
        """exp u₂, at distances r in bohr."""
        return np.exp(self.jastrow_exponent(r))


def _check_transform(gas: ModifiedGas, solver: Solver) -> None:
    """The equations mix v(r) with v(q), so a slip in either would give a plausible but wrong energy."""
    r = solver.grid.r
    middle = np.abs(np.log(r * min(gas.cutoff, 1.0))) < 1.5
    mismatch = np.abs(gas.kf * r * (solver.grid.to_r(solver.v_k) - solver.v_r))[middle].max()
    if mismatch > 0.02:
        warn(
            f"potential() and fourier() of the interaction {gas.interaction.name} differ by {mismatch:.0%} of 1/r, "
            f"so the FHNC result is doubtful. Check that one is the Fourier transform of the other."
        )


def boundary(gas: ModifiedGas) -> float:
    """The μ below which FHNC//0 has no solution, to about 0.3 %, or 0 for an interaction that never attracts.

    The coupling λ at (r_s, μ) is the gas (λr_s, μ/λ), and μ√r_s is nearly constant along the boundary. So the λ at
    which the solutions end tells how far off μ is.
    """
    mu = stability.boundary(gas)
    for _ in range(6 if mu else 0):
        solver = Solver(replace(gas, mu=mu))
        solver.advance(4.0)
        reached = max(solver.path[-1].coupling, 0.01)
        mu /= math.sqrt(reached)
        if abs(reached - 1) < 0.03:
            break
    return mu


def failure(gas: ModifiedGas) -> SrfuncError:
    """Why there is no solution."""
    critical = boundary(gas) if stability.least_dielectric(gas) < 1 else 0.0
    if gas.mu > 1.02 * critical:
        return SrfuncError(f"FHNC//0 does not converge for {gas}. Use a smaller rs, or ring CCD.")
    return stability.InstabilityError.of("FHNC//0", gas, critical, digits=3)


def solve(gas: ModifiedGas) -> FHNC | None:
    """None if the solutions end before full coupling."""
    if gas.is_free:
        return FHNC(0.0) if stability.least_dielectric(gas) > 0 else None
    solver, energy = Solver(gas), 0.0
    _check_transform(gas, solver)
    shells = 3 / 4 * gas.kf**2 * solver.grid.step * solver.grid.k**3 * solver.v_k * solver.free**2
    for coupling, weight in zip(*coupling_rule(_COUPLINGS), strict=True):
        if (state := solver.advance(coupling)) is None:
            return None
        energy += weight * shells @ state.gamma
    state = solver.advance(1.0)
    return None if state is None else FHNC(float(energy), _Curves.of(gas, solver, state))


def fhnc(rs: float, mu: float | None = None, interaction: str | Interaction = "erf") -> FHNC:
    """FHNC//0 for the unpolarised gas with the long-range interaction, or Coulomb's if `mu` is None.

    The paper gives no energy formula. Here ε_c = (1/4π²) ∫₀¹ dλ ∫ k² v(k) [S_λ(k) − S_F(k)] dk, for v → λv.
    Raises `InstabilityError`, with the critical μ, where the interaction's attraction makes the gas unstable.
    """
    gas = ModifiedGas.read(rs, mu, interaction)
    if (solution := solve(gas)) is None:
        raise failure(gas)
    return solution
