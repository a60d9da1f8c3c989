"""A functional's errors at a list of targets, and their derivatives by its parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from srfunc.atoms.solver import solve
from srfunc.comparison.fitting.targets import Target, systems_of
from srfunc.comparison.scoring import Benchmark
from srfunc.functional import Functional
from srfunc.functional.parameters import Parameter, slopes, with_values
from srfunc.interaction import Interaction
from srfunc.support.arrays import Array


class Observations:
    """`labels`, `energies` and `weights` have an entry for each target. Names of atoms stand on `density`."""

    def __init__(self, targets: Sequence[Target], interaction: Interaction, density: str) -> None:
        systems = systems_of(targets)
        solved = [solve(s, density) if isinstance(s, str) and density != "accurate" else s for s in systems]
        self.targets, self._benchmark = targets, Benchmark.of(solved, interaction)
        self._systems = np.array([systems.index(target.system) for target in targets])
        self.labels = [list(self._benchmark.subjects)[i] for i in self._systems]
        self.weights = np.array([target.weight for target in targets])
        self.energies = np.array([target.energy for target in targets], float)
        #: The systems whose reference stands on another density.
        self.elsewhere: list[str] = []
        # For each part: its targets, its distinct values of μ, and which of them each target has.
        self._parts: dict[str, tuple[Any, Array, Any]] = {}
        self._beyond: dict[Any, Array] = {}
        for part in dict.fromkeys(target.part for target in targets):
            rows = [i for i, target in enumerate(targets) if target.part == part]
            mu, columns = np.unique([targets[i].mu for i in rows], return_inverse=True)
            self._parts[part] = rows, mu, columns
            if targets[0].energy is None:
                found = self._benchmark.targets(part, mu)
                self.energies[rows] = found.energy[self._systems[rows], columns]
                self.elsewhere += found.elsewhere

    def errors(self, functional: Functional) -> Array:
        """The energy less the target."""
        found = self._beyond_semilocal(functional) - self.energies
        for part, (rows, mu, columns) in self._parts.items():
            energies = self._benchmark.grids.energies(_only(functional, part), mu)
            found[rows] += energies[self._systems[rows], columns]
        return found

    def jacobian(self, functional: Functional, parameters: Sequence[Parameter]) -> Array:
        """As [target, parameter]."""
        found, grids = np.zeros((len(self.targets), len(parameters))), self._benchmark.grids
        known = {name: getattr(grids.density, name) for name in ("rho", "sigma", "lapl", "tau")}
        arrays = {name: array for name, array in known.items() if array is not None}
        for part, (rows, mu, columns) in self._parts.items():
            chosen = part if part in ("x", "c") else "xc"
            by_mu = [list(map(grids.integrate, slopes(functional, parameters, arrays, x, chosen))) for x in mu.tolist()]
            found[rows] = np.array(by_mu)[columns, :, self._systems[rows]]
        for k, parameter in enumerate(parameters):  # exact exchange is linear in a weight, so any step is exact
            value = parameter.value_in(functional)
            step = 1.0 if parameter.option is None else 1e-5 * (abs(value) or 1)
            above, below = (with_values(functional, {parameter: value + x}) for x in (step, -step))
            found[:, k] += (self._beyond_semilocal(above) - self._beyond_semilocal(below)) / (2 * step)
        return found

    def _beyond_semilocal(self, functional: Functional) -> Array:
        key = functional.is_hybrid and functional.exact_exchange, functional.corrections
        if key not in self._beyond:
            found = np.zeros(len(self.targets))
            for part, (rows, mu, columns) in self._parts.items():
                found[rows] = self._benchmark.beyond_semilocal(_only(functional, part), mu)[
                    self._systems[rows], columns
                ]
            self._beyond[key] = found
        return self._beyond[key]


def _only(functional: Functional, part: str) -> Functional:
    return functional.only(part) if part in ("x", "c") else functional
