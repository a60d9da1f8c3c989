"""Integrals over angles, and the coupling of angular momenta, in real harmonics."""

from __future__ import annotations

import functools
import math

import numpy as np
from scipy.special import lpmv

from srfunc.support.arrays import Array

# Exact for products of harmonics whose l add up to 23.
_COSINES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_AZIMUTHS = np.linspace(0, 2 * math.pi, 24, endpoint=False)
_SPHERE = np.repeat(_WEIGHTS / 2, len(_AZIMUTHS)) / len(_AZIMUTHS)


def multipoles(left: int, right: int) -> range:
    """The multipoles in a product of two harmonics."""
    return range(abs(left - right), left + right + 1, 2)


@functools.cache
def _harmonics(l: int) -> Array:
    """The harmonics, each with a mean square of 1, and their slopes by cos θ and by φ, as (3, m, points)."""
    rows = []
    for m in range(-l, l + 1):
        polar, lower = lpmv(abs(m), l, _COSINES), lpmv(abs(m), l - 1, _COSINES) if abs(m) < l else 0
        slope = ((l + abs(m)) * lower - l * _COSINES * polar) / (1 - _COSINES**2)
        phase = m * _AZIMUTHS - (m < 0) * math.pi / 2
        rows.append(
            [np.outer(polar, np.cos(phase)), np.outer(slope, np.cos(phase)), np.outer(polar, -m * np.sin(phase))]
        )
    values = np.reshape(rows, (2 * l + 1, 3, -1)).swapaxes(0, 1)
    return values / np.sqrt(values[0] ** 2 @ _SPHERE)[:, None]


def _mean(first: Array, second: Array, third: Array) -> Array:
    return (first[:, None] * second * _SPHERE) @ third.T


@functools.cache
def gaunt(first: int, second: int, third: int) -> Array:
    """√4π ∫ Y Y Y dΩ, as [m₁, m₂, m₃]."""
    return _mean(*(_harmonics(l)[0] for l in (first, second, third)))


@functools.cache
def clebsch_gordan(first: int, second: int, total: int) -> Array:
    """[m₁, m₂, M], orthonormal in M. What the product of two harmonics lacks, their Poisson bracket has."""
    if (first + second + total) % 2:
        a, b, c = map(_harmonics, (first, second, total))
        values = _mean(a[1], b[2], c[0]) - _mean(a[2], b[1], c[0])
    else:
        values = gaunt(first, second, total)
    return values / np.linalg.norm(values[:, :, 0])
