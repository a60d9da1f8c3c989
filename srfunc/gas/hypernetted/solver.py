"""The optimised FHNC//0 equations: Appendix C of Toulouse, Savin, Flad 2004, in units of k_F = 1."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from srfunc.gas.modified_gas import ModifiedGas
from srfunc.gas.pair.exchange_hole import free_structure_factor
from srfunc.gas.quadrature import LogGrid
from srfunc.support.arrays import Array

DENSITY = 1 / (3 * math.pi**2)
_STEP, _LEAST_K, _MOST_K = 0.03, 1e-6, 1e8
_MIXING, _MEMORY, _TOLERANCE, _MOST_CYCLES = 0.4, 8, 1e-8, 40
# The coupling constant is raised in relative steps no smaller than this.
_FINEST_ADVANCE = 2e-3


def stiffness(k: Array, particle_hole: Array) -> Array:
    """(S_F/S)² − 1, by Eq. C11."""
    return 4 * (free_structure_factor(k) / k) ** 2 * particle_hole


@dataclass(frozen=True, eq=False)
class State:
    """The gas with the interaction λv. `excess` is Ṽ_ph − λṽ, `ratio` is S/S_F, and `gamma` is Γ̃_dd."""

    coupling: float
    excess: Array
    ratio: Array
    gamma: Array


class Solver:
    """Follows the solution from the free gas as the coupling constant grows."""

    def __init__(self, gas: ModifiedGas) -> None:
        self.grid = LogGrid.between(_LEAST_K * gas.least_scale, _MOST_K, _STEP)
        self.free = free_structure_factor(self.grid.k)
        self.v_k, self.v_r = DENSITY * gas.fourier(self.grid.k), gas.potential(self.grid.r)
        zeros = np.zeros_like(self.free)
        #: The solutions so far; the last has the largest coupling.
        self.path = [State(0.0, zeros, 1 + zeros, zeros)]

    def _cycle(self, coupling: float, excess: Array) -> State | None:
        """One pass through Eqs. C11, C7, C10 and C9. None if `excess` gives a negative S² or 1 + Γ."""
        x = stiffness(self.grid.k, coupling * self.v_k + excess)
        if not x.min() > -1:
            return None
        ratio, gamma_k = 1 / np.sqrt(1 + x), np.expm1(-np.log1p(x) / 2) / self.free
        gamma = self.grid.to_r(gamma_k)
        if not gamma.min() > -1:
            return None
        induced = self.grid.to_r(-(self.grid.k**2) / 4 * (1 + 2 * ratio) * (gamma_k / ratio) ** 2)
        kinetic = self.grid.slope_in_r(gamma_k) ** 2 / (4 * (1 + gamma))
        return State(coupling, self.grid.to_k(gamma * (coupling * self.v_r + induced) + kinetic), ratio, gamma_k)

    def _converge(self, coupling: float, excess: Array) -> State | None:
        """Anderson mixing. SciPy's cannot step back from a guess at which the cycle is undefined."""
        inputs: list[Array] = []
        residuals: list[Array] = []
        for _ in range(_MOST_CYCLES):
            state = self._cycle(coupling, excess)
            if state is None:
                if not inputs:
                    return None
                excess = (excess + inputs[-1]) / 2
                continue
            residual = state.excess - excess
            weights = state.ratio**3  # how strongly S responds to Ṽ_ph
            if np.abs(weights * residual).max() <= _TOLERANCE * np.abs(state.ratio - 1).max():
                return state
            inputs, residuals = [*inputs[-_MEMORY:], excess], [*residuals[-_MEMORY:], residual]
            moves, effects = np.diff(inputs, axis=0).T, np.diff(residuals, axis=0).T
            mix = np.linalg.lstsq(weights[:, None] * effects, weights * residual, rcond=1e-10)[0]
            excess = excess + _MIXING * residual - (moves + _MIXING * effects) @ mix
        return None

    def _guess(self, coupling: float) -> Array:
        """The polynomial through the last solutions."""
        known = self.path[-3:]
        weights = [
            math.prod(
                (coupling - other.coupling) / (state.coupling - other.coupling) for other in known if other is not state
            )
            for state in known
        ]
        return np.array(weights) @ [state.excess for state in known]

    def advance(self, coupling: float) -> State | None:
        """The solution at a larger coupling constant. If there is none, `path` ends where the solutions do."""
        step = coupling - self.path[-1].coupling
        while (reached := self.path[-1].coupling) < coupling:
            target = coupling if reached + 1.3 * step >= coupling else reached + step
            if (state := self._converge(target, self._guess(target))) is not None:
                self.path.append(state)
                step *= 1.2
            elif (step := (target - reached) / 2) < _FINEST_ADVANCE * max(reached, 1e-12):
                return None
        return self.path[-1]
