"""The minimum of the weighted squared errors, and how well it determines each parameter."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from srfunc.comparison.fitting.observations import Observations
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.parameters import Parameter, with_values
from srfunc.support.arrays import Array

# A fitted value is rounded to these, which keeps its name short.
_DIGITS = 9
# A direction counts as flat below this singular value of the Jacobian, whose columns have unit length.
_FLAT = 1e-7
# A parameter has no effect if doubling it would move the energies by less than this part of themselves.
_NO_EFFECT = 1e-12
# A start is as good as 0, and sets no scale, if doubling it would move the residuals by less than this part.
_NO_SCALE = 1e-6
_MOST_STEPS = 400
# Relative to the starting values. SciPy takes it from the size of its variables, so they all start here.
_FIRST_STEP = 0.1


@dataclass(frozen=True, eq=False)
class Problem:
    data: Observations
    start: Functional
    bounds: Mapping[Parameter, tuple[float, float]]

    def residuals(self, functional: Functional) -> Array:
        """Infinite where the functional is undefined, which makes the solver take a shorter step."""
        try:
            return np.sqrt(self.data.weights) * self.data.errors(functional)
        except SrfuncError:
            return np.full(len(self.data.weights), np.inf)

    def jacobian(self, functional: Functional, parameters: list[Parameter]) -> Array:
        return np.sqrt(self.data.weights)[:, None] * self.data.jacobian(functional, parameters)

    def cost(self, functional: Functional) -> float:
        return float(np.sum(self.residuals(functional) ** 2))

    def is_integer(self, parameter: Parameter) -> bool:
        """Whether the formula refuses a fraction, or drops it."""
        value = parameter.value_in(self.start)
        if not isinstance(value, int) or parameter.is_exact_in(self.start):
            return False
        return self.cost(with_values(self.start, {parameter: value + 0.25})) in (math.inf, self.cost(self.start))

    def solve(self) -> tuple[Functional, bool]:
        """The best functional, and whether the search ended by itself. Integers move in steps of 1 while that helps."""
        integers = list(filter(self.is_integer, self.bounds))
        others = [parameter for parameter in self.bounds if parameter not in integers]
        best = self._minimum(self.start, others)
        for _ in range(_MOST_STEPS // 10):
            moves = [(p, p.value_in(best[0]) + step) for p in integers for step in (-1, 1)]
            near = [with_values(best[0], {p: x}) for p, x in moves if self.bounds[p][0] <= x <= self.bounds[p][1]]
            tried = [self._minimum(functional, others) for functional in near if self.cost(functional) < math.inf]
            better = min(tried, key=lambda found: self.cost(found[0]), default=None)
            if better is None or self.cost(better[0]) >= (1 - 1e-6) * self.cost(best[0]):
                return best
            best = better
        return best[0], False

    def _minimum(self, start: Functional, parameters: list[Parameter]) -> tuple[Functional, bool]:
        size = math.sqrt(self.cost(start))
        if not parameters or not size:
            return start, True
        first = np.array([parameter.value_in(start) for parameter in parameters], float)
        effects = np.linalg.norm(self.jacobian(start, parameters) * first, axis=0)
        is_zero = (first == 0) | ((effects > 0) & (effects < _NO_SCALE * size))
        scale = np.where(is_zero, np.maximum(np.abs(first), 1), np.abs(first))
        low, high = np.transpose([self.bounds[parameter] for parameter in parameters])

        def values_of(u: Array) -> Array:
            return first + (u - _FIRST_STEP) * scale

        def at(values: Array) -> Functional:
            return with_values(start, dict(zip(parameters, np.clip(values, low, high).tolist(), strict=True)))

        found = optimize.least_squares(
            lambda u: self.residuals(at(values_of(u))) / size,
            np.full(len(first), _FIRST_STEP),
            lambda u: self.jacobian(at(values_of(u)), parameters) * scale / size,
            (_FIRST_STEP + (low - first) / scale, _FIRST_STEP + (high - first) / scale),
            ftol=1e-12,
            xtol=1e-11,
            gtol=1e-14,
            max_nfev=_MOST_STEPS,
        )
        values = values_of(found.x)
        rounded = np.array([float(f"{value:.{_DIGITS}g}") for value in values])
        # The solver stays strictly inside its bounds.
        on_bounds = np.select([values - low < 1e-7 * scale, high - values < 1e-7 * scale], [low, high], rounded)
        allowed = (2 * found.cost * (1 + 1e-6) + 1e-12) * size**2
        return next((f for f in map(at, (on_bounds, rounded)) if self.cost(f) <= allowed), at(values)), found.status > 0

    def uncertainties(self, best: Functional) -> tuple[dict[str, float], dict[str, str]]:
        """Standard errors from the scatter of the residuals; and why a parameter is undetermined."""
        errors, reasons = {parameter.name: math.inf for parameter in self.bounds}, {}
        integers = list(filter(self.is_integer, self.bounds))
        for parameter in integers:
            errors[parameter.name] = 0.0
            with contextlib.suppress(SrfuncError):
                if self.cost(with_values(best, {parameter: parameter.value_in(best) + 1})) == self.cost(best):
                    errors[parameter.name], reasons[parameter.name] = math.inf, "has no effect on these energies"
        smooth = [parameter for parameter in self.bounds if parameter not in integers]
        if not smooth:
            return errors, reasons
        jacobian = self.jacobian(best, smooth)
        sizes = np.array([max(abs(p.value_in(best)), abs(p.value_in(self.start)) or 1) for p in smooth])
        lengths = np.linalg.norm(jacobian, axis=0)
        energies = np.sqrt(self.data.weights) * (self.data.errors(best) + self.data.energies)
        active = lengths * sizes > _NO_EFFECT * np.linalg.norm(energies)
        reasons |= {p.name: "has no effect on these energies" for p, on in zip(smooth, active, strict=True) if not on}
        names = np.array([parameter.name for parameter in smooth])[active]
        # Rows of zeros give fewer targets than parameters their full set of directions.
        unit = np.vstack([jacobian[:, active] / lengths[active], np.zeros((len(names), len(names)))])
        _, singular, directions = np.linalg.svd(unit, full_matrices=False)
        stiff = singular > _FLAT
        coupled = np.abs(directions[~stiff].T @ directions[~stiff]) > 1e-6
        spare = np.count_nonzero(self.data.weights) - np.count_nonzero(stiff) - len(integers)
        spreads = np.linalg.norm(directions[stiff] / singular[stiff, None], axis=0) / lengths[active]
        for k, name in enumerate(names.tolist()):
            if coupled[k, k]:
                partners = [other for other in names[coupled[k]] if other != name]
                reasons[name] = f"is degenerate with {', '.join(partners)}: only a combination of them is fixed"
            elif spare > 0:
                errors[name] = float(spreads[k] * math.sqrt(self.cost(best) / spare))
                if errors[name] > sizes[active][k]:
                    reasons[name] = "has an uncertainty above its own size"
        return errors, reasons
