"""The accurate energies along an adiabatic connection, with their errors."""

from __future__ import annotations

import functools
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicSpline

from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction
from srfunc.reference.curve import ORIGIN, Curve
from srfunc.reference.interpolation import FEWEST_POINTS, interpolate
from srfunc.support.arrays import Array
from srfunc.support.units import read_mu, read_mu_values

# The parts of the basis correction and of the triples that count as uncertain. In He and Be the actual errors of the
# totals are under 7% of these terms.
_BASIS_DOUBT, _TRIPLES_DOUBT = 0.15, 0.2
# The density lacks those two terms. Their share of the correlation energy, times this, is its relative effect.
_DENSITY_DOUBT = 0.1
# The error of the Coulomb exchange energy, over the size of those two terms.
_EXCHANGE_DOUBT = 0.25
# A loosely bound density yields more to what it lacks, as |E_x| over the ionisation energy: H⁻ twelve times as He.
_ANION_SOFTNESS = 12
# Energies under this are within the convergence of the solvers.
_NOISE = 1e-9


def _resolved(rows: Array) -> NDArray[np.bool_]:
    """The points at which both parts of the correlation stand clear of the noise."""
    return np.all(rows[:2] < -10 * _NOISE, axis=0)


class Connection:
    """Arrays over `mu`, in hartree, all on the one accurate `density`.

    `error`, `long_range_error` and `exchange_error` are the estimated errors of `short_range_correlation`,
    `long_range_correlation` and `short_range_exchange`. `density_error` is ∫|Δn| d³r, in electrons, between the
    long-range-interacting ground state and `density`. `correlation` is the Coulomb total.
    """

    def __init__(self, curve: Curve, interaction: Interaction, mu: ArrayLike, stretch: float = 1.0) -> None:
        """The interaction at μ is the curve's at `stretch` · μ."""
        self._curve, self._stretch, self._coulomb = curve, stretch, curve.points[-1]
        self.name, self.interaction, self.density = curve.density.name, interaction, curve.density
        self.method, self.command, self.correlation = curve.method, curve.command, self._coulomb.energy
        self.mu = read_mu_values(mu)
        (
            self.long_range_correlation,
            self.short_range_correlation,
            self.long_range_error,
            self.error,
            self.density_error,
        ) = self._evaluate(np.where(self.mu < 1e300, self.mu, math.inf) * stretch)

    def at(self, mu: ArrayLike) -> Connection:
        """The same connection at any other μ, 0 and inf included. The errors include that of the interpolation."""
        return Connection(self._curve, self.interaction, mu, self._stretch)

    @functools.cached_property
    def short_range_exchange(self) -> Array:
        return self.density.exact_exchange(self.mu, self.interaction)

    @functools.cached_property
    def exchange_error(self) -> Array:
        coulomb = self.density.exact_exchange(np.zeros(1), self.interaction)
        doubt = _EXCHANGE_DOUBT * (_ANION_SOFTNESS if self.density.species.charge < 0 else 1)
        return doubt * self._beyond_density * abs(self.short_range_exchange / coulomb)

    @property
    def _beyond_density(self) -> float:
        return abs(self._coulomb.basis_correction) + abs(self._coulomb.triples)

    def _computed(self) -> tuple[Array, Array]:
        """The computed μ, from 0 to inf, and the rows that `_evaluate` returns."""
        points = (ORIGIN, *self._curve.points)
        mu, ccsd, triples, basis, residual, mismatch = np.array([point[:-1] for point in points]).T
        parts = np.array([ccsd + triples + basis, triples, basis])
        doubts = np.array([_DENSITY_DOUBT * self._beyond_density / abs(self.correlation), _TRIPLES_DOUBT, _BASIS_DOUBT])
        complement, unconverged = parts[:, -1:] - parts, residual + _NOISE
        errors = doubts @ abs(parts) + unconverged * (mu > 0), doubts @ abs(complement) + unconverged * (mu < math.inf)
        return mu, np.array([parts[0], complement[0], *errors, mismatch])

    def _evaluate(self, mu: Array) -> Array:
        known, rows = self._computed()
        index = np.searchsorted(known, mu * (1 - 1e-14))  # a stretch may round
        result, between = rows[:, index], known[index] > mu * (1 + 1e-14)
        if between.any():
            result[:, between] = self._interpolated(known, rows, mu[between])
        return result

    def _interpolated(self, known: Array, rows: Array, mu: Array) -> Array:
        resolved = _resolved(rows)
        if resolved.sum() < FEWEST_POINTS:
            raise SrfuncError(
                f"μ = {mu[0] / self._stretch:g} was not computed, and interpolation needs {FEWEST_POINTS} points "
                f"with both long- and short-range correlation; there are {resolved.sum()}. Compute more values of μ."
            )
        known, rows = known[resolved], rows[:, resolved]
        *energies, error = interpolate(known, rows[0], self.correlation, mu)
        relative = (*(rows[2:4] / rows[:2]), rows[4] / rows[0])
        long_range, short_range, mismatch = (np.interp(np.log(mu), np.log(known), row) for row in relative)
        errors = long_range * energies[0] + error, short_range * energies[1] + error
        return np.array([*energies, *errors, mismatch * energies[0]])

    def _gaps(self, tolerance: float) -> Array:
        """The middles of the intervals in which interpolation errs by more than that part of the total."""
        known, rows = self._computed()
        known, long_range = known[_resolved(rows)], rows[0, _resolved(rows)]
        middles = np.sqrt(known[1:] * known[:-1])
        return middles[interpolate(known, long_range, self.correlation, middles)[2] > tolerance * abs(self.correlation)]

    def correlation_energy_density(self, mu: float) -> tuple[Array, Array]:
        """Radii, and the short-range correlation energy per electron there: Eq. 9 of Toulouse, Colonna, Savin 2005.

        It has neither the triples nor the basis correction, and so lacks a few per cent of the energy at μ = 0.
        """
        points, r = [point for point in self._curve.points if point.integrand], np.array(self._curve.radii)
        x, integrand = np.log([point.mu for point in points]), np.array([point.integrand for point in points])
        shares = [point.energy / self.correlation for point in points]
        if len(x) < FEWEST_POINTS or shares[0] > 0.01 or shares[-1] < 0.95 or np.diff(x).max() > math.log(2.1):
            raise SrfuncError(
                f"The energy density of {self.name} needs a run with energy_density=True (--energy-density) that "
                f"covers the whole connection, as the default values of μ do."
            )
        start = math.log(max(read_mu(mu) * self._stretch, points[0].mu))
        beyond = integrand[-1] / 2 * math.exp(-2 * max(start - x[-1], 0))  # it falls as 1/μ²
        energy = CubicSpline(x, integrand).integrate(min(start, x[-1]), x[-1]) + beyond
        return r, energy / self.density.density_at(r).total

    def __repr__(self) -> str:
        return f"<Connection {self.name}, {self.interaction}: {len(self.mu)} μ on the {self.density.origin} density>"
