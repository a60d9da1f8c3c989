"""Radial Gaussians, and their two-electron integrals in momentum space.

With the form factor f^k_ab(q) = ∫ R_a R_b j_k(qr) r² dr, multipole k of any interaction couples two products by
S^k(ab, cd) = ∫ dq q² v(q)/2π² · f^k_ab(q) f^k_cd(q). So a new μ costs only new weights on one grid of q.
"""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import eval_genlaguerre

from srfunc.interaction import Interaction
from srfunc.support.arrays import Array

_STEP = 0.16
#: The trapezoidal rule in ln q converges exponentially for Gaussians.
MOMENTA = np.exp(np.arange(math.log(1e-11), math.log(1e6), _STEP))
_COULOMB = 2 / math.pi * _STEP * MOMENTA
#: The weights of δ(r₁₂).
CONTACT = _COULOMB * MOMENTA**2 / (4 * math.pi)
# Outside these limits, no energy differs from that at μ = 0 or ∞ in double precision.
_SMALLEST_MU, _LARGEST_MU = 1e-20, 1e20


def short_range_fraction(interaction: Interaction, mu: float, q: Array) -> Array:
    if not _SMALLEST_MU < mu < _LARGEST_MU:
        return np.full_like(q, mu < 1)
    return np.asarray(interaction.short_range_fraction(q, mu), dtype=float)


def short_range_weights(interaction: Interaction, mu: float) -> Array:
    return _COULOMB * short_range_fraction(interaction, mu, MOMENTA)


def long_range_weights(short_range: Array | float = 0.0) -> Array:
    """What the short-range weights leave of 1/r."""
    return _COULOMB - short_range


def _moment(power: int, exponent: Array) -> Array:
    """∫ r^power exp(−exponent r²) dr."""
    return math.gamma((power + 1) / 2) / (2 * exponent ** ((power + 1) / 2))


@dataclass(frozen=True, eq=False)
class Shell:
    """The span of r^l exp(−αr²) for several α. Every matrix is in orthonormal combinations of these."""

    l: int
    exponents: Array

    @property
    def _sums(self) -> Array:
        return np.add.outer(self.exponents, self.exponents)

    @functools.cached_property
    def coefficients(self) -> Array:
        """Column a holds function a, in terms of r^l exp(−αr²)."""
        overlap = _moment(2 * self.l + 2, self._sums)
        norms = np.diag(overlap) ** -0.5
        values, vectors = np.linalg.eigh(overlap * np.outer(norms, norms))
        return norms[:, None] * (vectors / np.sqrt(values)) @ vectors.T

    def _transformed(self, matrix: Array) -> Array:
        return self.coefficients.T @ matrix @ self.coefficients

    @functools.cached_property
    def kinetic(self) -> Array:
        reduced = np.outer(self.exponents, self.exponents) / self._sums
        return self._transformed((2 * self.l + 3) * reduced * _moment(2 * self.l + 2, self._sums))

    @functools.cached_property
    def inverse_radius(self) -> Array:
        return self._transformed(_moment(2 * self.l + 1, self._sums))

    def gaussian_potentials(self, exponents: Array) -> Array:
        """The matrix of exp(−γr²) for each γ."""
        return self._transformed(_moment(2 * self.l + 2, self._sums + exponents[:, None, None]))

    def values(self, r: Array) -> Array:
        """R_a(r), as (points, functions)."""
        return (r[:, None] ** self.l * np.exp(-np.outer(r**2, self.exponents))) @ self.coefficients


def form_factors(left: Shell, right: Shell, k: int, q: Array = MOMENTA) -> Array:
    """f^k_ab(q), as (momenta, a, b)."""
    n = (left.l + right.l - k) // 2
    p = np.add.outer(left.exponents, right.exponents)
    x = q[:, None, None] ** 2 / (4 * p)
    factor = math.sqrt(math.pi) * math.factorial(n) / 4 * p ** -(k / 2 + n + 1.5)
    return (
        left.coefficients.T
        @ (factor * x ** (k / 2) * np.exp(-x) * eval_genlaguerre(n, k + 0.5, x))
        @ right.coefficients
    )


def couple(weights: Array, left: Array, right: Array) -> Array:
    """S(ab, cd), from the form factors of ab and of cd."""
    return (
        np.einsum("q,qab->abq", weights, left)
        .dot(right.reshape(len(weights), -1))
        .reshape(left.shape[1:] + right.shape[1:])
    )
