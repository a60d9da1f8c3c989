"""Pulay's extrapolation of the short-range potential."""

from __future__ import annotations

import math

import numpy as np
from pyscf import lib


class Mixer:
    """`change` is the potential of a solution's density minus the potential that it was solved in."""

    def __init__(self) -> None:
        self._energy = self._lowest = self._norm = math.inf
        self._forget()

    def _forget(self) -> None:
        self._diis = lib.diis.DIIS(incore=True)
        self._diis.space, self._diis.verbose = 12, 0

    def has_settled(self, change: np.ndarray, energy: float, tolerance: float) -> bool:
        """The energy is of second order in the change. A change of nothing needs no second energy."""
        norm = float(np.linalg.norm(change))
        return norm < tolerance and min(norm, abs(energy - self._energy)) < tolerance**2

    def next_potential(self, potential: np.ndarray, change: np.ndarray, energy: float) -> np.ndarray:
        norm = float(np.linalg.norm(change))
        if energy < self._lowest and norm > 2 * self._norm:
            self._forget()  # the solver has found another minimum, and the history would lead back to the old one
        self._energy, self._lowest, self._norm = energy, min(energy, self._lowest), norm
        return self._diis.update(potential, change)
