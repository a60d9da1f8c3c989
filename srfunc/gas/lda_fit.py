"""From an interaction to its short-range LDA correlation: section III of Toulouse, Savin, Flad 2004."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import optimize

from srfunc import uniform
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.lookup import get_functional
from srfunc.gas import arguments, sweep
from srfunc.gas.modified_gas import ModifiedGas
from srfunc.gas.sweep import GasPoint
from srfunc.interaction import Interaction, get_interaction
from srfunc.maths import Value
from srfunc.support import names
from srfunc.support.arrays import Array, common_shape
from srfunc.support.units import without_units

Parameters = tuple[float, float, float]

_RS = (0.2, 0.5, 1.0, 2.0, 5.0, 10.0)
# Values of μr_s/√C. At any density, they take the short-range share from about 90 % to 10 %.
_REDUCED_MU = (0.25, 0.5, 1.0, 2.0, 4.0)
# Eq. 18 has a pole if c₁ is too negative. The fit keeps its denominator above this, at any density.
_LEAST_DENOMINATOR = 0.9


def _share(rs: Value, mu: Value, parameters: Parameters, contact: float) -> Value:
    return uniform.tsf_form(rs, mu, parameters, contact) / uniform.vwn5(rs)


@dataclass(frozen=True, eq=False)
class LDAFit:
    """A fit of Eq. 18 to the many-body energies in `points`. `parameters` is (u₁, u₂, v₁) of Eq. 19."""

    source: Interaction
    method: str
    parameters: Parameters
    points: tuple[GasPoint, ...] = field(repr=False)

    def short_range(self, rs: Value, mu: Value) -> Value:
        """The fitted correlation energy per particle of the unpolarised gas."""
        rs, mu = arguments.read_rs(rs), arguments.read_length(without_units(mu), "mu (μ)")
        common_shape(rs=rs, mu=mu)
        return uniform.tsf_form(rs, mu, self.parameters, self.source.contact)

    @property
    def errors(self) -> Array:
        """The fit less the data at each point, in hartree."""
        return np.array([self.short_range(point.rs, point.mu) - point.short_range for point in self.points])

    @property
    def plugin_line(self) -> str:
        """The line that makes the fit permanent, in the body of the interaction's class."""
        return f'correlation_fits = {{"{self.method}": {self.parameters}}}'

    @functools.cached_property
    def interaction(self) -> Interaction:
        """A copy of the interaction with this fit as its only one. It serves wherever an interaction does."""
        copy = object.__new__(type(self.source))  # copy.copy would give back a plugin's own object
        vars(copy).update(vars(self.source), correlation_fits={self.method: self.parameters})
        return copy

    def functional(self, mu: float | None = None, part: str = "xc", name: str = "mu-lda", **options: Any) -> Functional:
        """The short-range LDA with this fit, or another functional that builds on it, such as "mu-pbe"."""
        return get_functional(name, mu, self.interaction, part, **options)


def _fit(points: Sequence[GasPoint], contact: float) -> Parameters:
    """Least squares in the short-range share of ε_c, so that every density has the same weight."""
    rs, mu, shares = np.array([(p.rs, p.mu, 1 - p.long_range / p.coulomb) for p in points]).T
    any_rs = np.geomspace(1e-3, 1e6, 37)[:, None]
    any_mu = np.geomspace(0.02, 5, 25) * math.sqrt(contact) / any_rs

    def residuals(parameters: Parameters) -> Array:
        deficit = _LEAST_DENOMINATOR - 1 / _share(any_rs, any_mu, parameters, contact)
        return np.append(_share(rs, mu, parameters, contact) - shares, 10 * np.maximum(deficit, 0))

    bounds = ([-np.inf, -np.inf, 1e-3], [np.inf, np.inf, 100])
    trials = [optimize.least_squares(residuals, (0.5, 0, v1), bounds=bounds, x_scale="jac") for v1 in (0.1, 1, 10)]
    u1, u2, v1 = (float(f"{value:.6g}") for value in min(trials, key=lambda trial: trial.cost).x)
    return u1, u2, v1


def _require_three_densities(rs: Sequence[float], which: str) -> None:
    if len(set(rs)) < 3:
        raise SrfuncError(
            f"The fit has three parameters, so it needs at least three values of rs{which}; got {len(set(rs))}."
        )


def _gases(rs: Value, mu: Value, interaction: Interaction) -> list[ModifiedGas]:
    radii = arguments.read_rs(sweep.read_list(_RS if rs is None else rs, "rs")).tolist()
    _require_three_densities(radii, "")
    if mu is None:
        pairs = [(radius, x * math.sqrt(interaction.contact) / radius) for radius in radii for x in _REDUCED_MU]
    else:
        pairs = [(radius, value) for radius in radii for value in sweep.read_list(without_units(mu), "mu")]
    gases = [ModifiedGas.read(*pair, interaction) for pair in dict.fromkeys(pairs)]
    # Eq. 18 is exact at both ends, whatever its parameters.
    if informative := [gas for gas in gases if not (gas.is_free or gas.is_coulomb)]:
        return informative
    raise SrfuncError("The fit needs values of mu (μ) between 0 and infinity. Give some, or leave mu out.")


def fit_lda(
    interaction: str | Interaction,
    method: str = "ccd",
    rs: Value = None,
    mu: Value = None,
    *,
    jobs: int = 1,
    progress: bool = True,
) -> LDAFit:
    """Solve the gas by "ccd" or "fhnc" over `rs` and `mu`, in `jobs` processes, and fit Eq. 18 to Eq. 14.

    By default r_s runs from 0.2 to 10, and five values of μ cover the interaction's range at each. Points where the
    gas is unstable are left out, with a warning.
    """
    interaction, method = get_interaction(interaction), names.choose(method, "method", sweep.SOLVERS)
    if not 0 < interaction.contact < math.inf:
        raise SrfuncError(
            f"Eq. 20 needs a positive contact coefficient C, but {interaction.name} has {interaction.contact:g}. "
            f"Check its fourier(), which must tend to 4π/q² − Cπ/μ² at large μ."
        )
    points, unsolved = sweep.solve_all(_gases(rs, mu, interaction), method, jobs, progress)
    sweep.warn_of_unsolved(unsolved, method)
    _require_three_densities([point.rs for point in points], " at which the gas is stable (try larger μ)")
    return LDAFit(interaction, method, _fit(points, interaction.contact), tuple(points))
