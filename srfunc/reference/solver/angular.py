"""Integrals over angles."""

from __future__ import annotations

import functools
import math

import numpy as np
from scipy.special import eval_legendre, lpmv

from srfunc.support.arrays import Array

# Exact for products of harmonics whose l add up to 19.
_COSINES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_AZIMUTHS = np.linspace(0, 2 * math.pi, 20, endpoint=False)
_SPHERE = np.repeat(_WEIGHTS / 2, len(_AZIMUTHS)) / len(_AZIMUTHS)


def multipoles(left: int, right: int) -> range:
    """The multipoles in a product of two harmonics."""
    return range(abs(left - right), left + right + 1, 2)


def legendre_mean(*degrees: int) -> float:
    """The mean of a product of Legendre polynomials. For three, it is the square of the 3j symbol with m = 0."""
    return float(_WEIGHTS @ np.prod([eval_legendre(l, _COSINES) for l in degrees], axis=0) / 2)


def _harmonics(l: int) -> Array:
    """The real harmonics, each with a mean square of 1, as (m, points)."""
    values = np.array(
        [
            np.outer(lpmv(abs(m), l, _COSINES), (np.sin if m < 0 else np.cos)(m * _AZIMUTHS)).ravel()
            for m in range(-l, l + 1)
        ]
    )
    return values / np.sqrt(values**2 @ _SPHERE)[:, None]


@functools.cache
def gaunt(first: int, second: int, third: int) -> Array:
    """√4π ∫ Y Y Y dΩ, as [m₁, m₂, m₃]."""
    return np.einsum("p,ap,bp,cp->abc", _SPHERE, _harmonics(first), _harmonics(second), _harmonics(third))
