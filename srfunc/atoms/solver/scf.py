"""The self-consistent iteration, with Pulay's extrapolation of the Fock matrices."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from srfunc.atoms.solver.fock import Hamiltonian, Matrices, Orbitals, RadialFunctions
from srfunc.support.arrays import Array

_TOLERANCE = 1e-9
_KINK_GRADIENT, _KINK_ENERGY = 1e-3, 1e-7
_HISTORY = 10
# At a kink the extrapolation is chaotic, and now and then lands well above the minimum.
_OVERSHOOTS = 3


@dataclass(frozen=True, eq=False)
class State:
    """One iteration's orbitals. `gradient` is the energy's slope by their rotations, and vanishes at convergence."""

    orbitals: Orbitals
    energies: dict[str, float]
    fock: Matrices
    levels: list[float]
    gradient: Array
    iteration: int

    @property
    def energy(self) -> float:
        return math.fsum(self.energies.values())

    @property
    def residual(self) -> float:
        return float(np.linalg.norm(self.gradient))


def _occupied(hamiltonian: Hamiltonian, fock: Matrices) -> Orbitals:
    vectors = {block: np.linalg.eigh(matrix, "U")[1] for block, matrix in fock.items()}
    return [vectors[shell.spin, shell.l][:, shell.n - shell.l - 1] for shell in hamiltonian.shells]


def _state(hamiltonian: Hamiltonian, orbitals: Orbitals, iteration: int) -> State:
    energies, fock = hamiltonian.evaluate(orbitals)
    shells, slopes = hamiltonian.shells, []
    for (spin, l), members in hamiltonian.blocks.items():
        product = fock[spin, l] @ sum(shells[i].electrons * np.outer(orbitals[i], orbitals[i]) for i in members)
        # A short wave's rotation costs its kinetic energy, so its slope matters that much less.
        cost = np.sqrt(1 + np.add.outer(hamiltonian.kinetic[l], hamiltonian.kinetic[l]))
        slopes.append(((product - product.T) / cost).ravel())
    levels = [float(c @ fock[shell.spin, shell.l] @ c) for shell, c in zip(shells, orbitals, strict=True)]
    return State(orbitals, energies, fock, levels, np.concatenate(slopes), iteration)


def _extrapolated(history: Sequence[State]) -> Matrices:
    """The mixture of Fock matrices whose mixed gradient is least."""
    *earlier, last = history
    if not earlier:
        return last.fock
    steps = np.array([state.gradient - last.gradient for state in earlier]).T
    lengths = np.linalg.norm(steps, axis=0) + 1e-300
    shares = np.linalg.lstsq(steps / lengths, -last.gradient, rcond=1e-7)[0] / lengths
    return {
        block: matrix + sum(share * (state.fock[block] - matrix) for share, state in zip(shares, earlier, strict=True))
        for block, matrix in last.fock.items()
    }


def _is_at_kink(history: Sequence[State]) -> bool:
    """A minimum on a functional's kink, as local-mu-lda has, leaves a small gradient that only changes sign."""
    energies, residuals = [state.energy for state in history], [state.residual for state in history]
    is_stalled = len(history) == _HISTORY and min(residuals[_HISTORY // 2 :]) > min(residuals[: _HISTORY // 2]) / 2
    near_lowest = sum(energy - min(energies) < _KINK_ENERGY for energy in energies)
    return is_stalled and min(residuals) < _KINK_GRADIENT and near_lowest >= _HISTORY - _OVERSHOOTS


def iterate(hamiltonian: Hamiltonian, max_iterations: int, start: RadialFunctions | None) -> tuple[State, bool]:
    """The final state, and whether it is converged."""
    history: deque[State] = deque(maxlen=_HISTORY)
    fock = hamiltonian.evaluate(hamiltonian.project(start))[1] if start else hamiltonian.guess()
    for iteration in range(1, max_iterations + 1):
        state = _state(hamiltonian, _occupied(hamiltonian, fock), iteration)
        if state.residual < _TOLERANCE * hamiltonian.nuclear_charge:
            return state, True
        history.append(state)
        if hamiltonian.method.functional and _is_at_kink(history):
            return min(history, key=lambda earlier: earlier.energy), True
        fock = _extrapolated(history)
    return state, False
