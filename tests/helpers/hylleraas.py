"""Two-electron ions from Hylleraas's expansion exp(−ζs) Σ c sˡ t²ᵐ uⁿ, with s = r₁ + r₂, t = r₁ − r₂ and u = r₁₂.

It shares no code with srfunc, and no basis. With 125 terms, the total energies are within 1e-6 up to Ne⁸⁺.
"""

import functools
import itertools
from typing import NamedTuple

import numpy as np
from numpy.polynomial.laguerre import laggauss
from numpy.polynomial.legendre import leggauss
from scipy.integrate import cumulative_simpson, simpson

L, M, N = np.array([p for p in itertools.product(range(10), range(0, 10, 2), range(10)) if sum(p) <= 9]).T


class Exact(NamedTuple):
    total: float
    #: These two are Kohn-Sham's, of the orbital √(n/2).
    exchange: float
    correlation: float


def _terms(s, t, u):
    s, t, u = (np.asarray(x)[..., None] ** np.arange(10) for x in (s, t, u))
    return s[..., L] * t[..., M] * u[..., N]


def _ground_state(z, zeta):
    """In perimetric coordinates, Gauss and Laguerre's rule is exact."""
    nodes, weights = laggauss(14)
    a, b, c = (x.ravel() for x in np.meshgrid(nodes / (2 * zeta), nodes / (2 * zeta), nodes / (4 * zeta)))
    s, t, u = a + b + 2 * c, a - b + 1e-30, a + b
    weight = np.pi**2 / (4 * zeta**3) * np.einsum("i,j,k", weights, weights, weights).ravel()
    f, volume = _terms(s, t, u), u * (s * s - t * t)
    by_s, by_t, by_u = f * (L / s[:, None] - zeta), f * M / t[:, None], f * N / u[:, None]

    def integral(left, factor, right):
        return left.T * (weight * factor) @ right

    mixed = integral(by_u, s * (u * u - t * t), by_s) + integral(by_u, t * (s * s - u * u), by_t)
    kinetic = sum(integral(slope, volume, slope) for slope in (by_s, by_t, by_u)) + mixed + mixed.T
    h, overlap = kinetic + integral(f, s * s - t * t - 4 * z * s * u, f), integral(f, volume, f)
    scale = np.diag(overlap) ** -0.5
    norms, vectors = np.linalg.eigh(scale * overlap * scale[:, None])
    basis = scale[:, None] * vectors[:, norms > 1e-13] / np.sqrt(norms[norms > 1e-13])
    energies, states = np.linalg.eigh(basis.T @ h @ basis)
    return energies[0], basis @ states[:, 0]


@functools.cache
def two_electrons(z):
    zeta = z - 0.2
    total, coefficients = _ground_state(z, zeta)
    (x, w), (far, far_w) = leggauss(12), laggauss(12)
    x, w = (x + 1) / 2, w / 2

    def square(s, t, u):
        return (_terms(s, t, u) @ coefficients) ** 2 * np.exp(-2 * zeta * s)

    def density(r):
        other = np.r_[r * x, r + far / (2 * zeta)][:, None]
        weights, span = np.r_[r * w, far_w * np.exp(far) / (2 * zeta)], 2 * np.minimum(r, other)
        u = abs(r - other) + span * x
        return 4 * np.pi / r * weights @ (other * span * u * square(r + other, r - other, u)) @ w

    r = np.geomspace(1e-4, 25, 301) / zeta
    n = np.array([density(radius) for radius in r])
    slope = np.array([density(1.0001 * radius) - density(0.9999 * radius) for radius in r]) / (0.0002 * r)
    shell, steps = 4 * np.pi * r**3, np.log(r)
    hartree = simpson(shell * n / r * cumulative_simpson(shell * n, x=steps, initial=0), x=steps)
    core = simpson(shell * (slope**2 / (8 * n) - z * n / r), x=steps)
    return Exact(total, -hartree / 2, total - core - hartree / 2)
