"""The density functional's share of an atom's energy and of its Fock matrices, over B-splines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from srfunc.atoms import vv10
from srfunc.atoms.configuration import Shell
from srfunc.atoms.orbital_system import GRID_POINTS, density_of, radial_grid
from srfunc.atoms.solver.method import Method
from srfunc.atoms.splines import Splines
from srfunc.atoms.system import GridDensity, by_slope
from srfunc.support.arrays import Array

Matrices = dict[tuple[str, int], Array]


class _Grid:
    def __init__(self, shells: Sequence[Shell], splines: Splines, points: int) -> None:
        self._shells, (self._r, self._weights) = shells, radial_grid(splines, splines.box, points)
        self._splines = splines.at(self._r, 2)

    def density(self, coefficients: Array) -> GridDensity:
        return density_of(self._shells, coefficients @ self._splines.transpose(0, 2, 1), self._r, self._weights)

    def matrices(self, density: GridDensity, outputs: dict[str, Array]) -> Matrices:
        by_spin = {spin: self._potential(spin, density, outputs) for spin in {shell.spin for shell in self._shells}}
        return {(s.spin, s.l): by_spin[s.spin][0] + s.l * (s.l + 1) * by_spin[s.spin][1] for s in self._shells}

    def _potential(self, spin: str, density: GridDensity, outputs: dict[str, Array]) -> tuple[Array, Any]:
        """∫ v_n f + v_n′ f′ + v_∇²n ∇²f over products f of two splines, with τ's radial term; and its angular term.

        This weak form needs no second derivatives of the functional.
        """
        assert density.slope is not None
        own: Any = ... if spin == "both" else (..., int(spin == "down"))
        values, slopes, curvatures = self._splines
        weights = self._weights / (4 * math.pi)
        by_n, by_laplacian, by_tau = (
            weights * outputs[key][own] if key in outputs else None for key in ("vrho", "vlapl", "vtau")
        )
        half, by_slopes, angular = values.T * np.asarray(by_n) / 2, np.zeros_like(weights), 0.0
        if "vsigma" in outputs:
            half += slopes.T * (weights * by_slope(outputs["vsigma"], density.slope)[own])
        if by_laplacian is not None:
            half += (curvatures.T + 2 / self._r * slopes.T) * by_laplacian
            by_slopes += by_laplacian
        if by_tau is not None:
            by_slopes += by_tau / 4
            angular = (values.T * (by_tau / (2 * self._r**2))) @ values
        matrix = half @ values + ((slopes.T * by_slopes) @ slopes if by_slopes.any() else 0)
        return matrix + matrix.T, angular


class Semilocal:
    """VV10 is here too, on a coarser grid of its own."""

    def __init__(self, shells: Sequence[Shell], method: Method, splines: Splines) -> None:
        self._method, self._grid = method, _Grid(shells, splines, GRID_POINTS)
        self._coarse = _Grid(shells, splines, vv10.POINTS) if method.has_vv10 else None

    def evaluate(self, coefficients: Array) -> tuple[dict[str, float], Matrices]:
        """The energies by name, and the matrix for each spin and l."""
        density, energies = self._grid.density(coefficients), {}
        outputs: dict[str, Array] = {}
        for name, part in self._method.parts.items():
            found = density.evaluate(part)
            energies[name] = float(density.weights @ (density.total * found["zk"]))
            outputs |= {key: outputs.get(key, 0.0) + value for key, value in found.items()}
        matrices = self._grid.matrices(density, outputs)
        if self._coarse and self._method.functional:
            density = self._coarse.density(coefficients)
            energies["vv10"], outputs = vv10.vv10(self._method.functional, density)
            matrices = {key: matrices[key] + more for key, more in self._coarse.matrices(density, outputs).items()}
        return energies, matrices
