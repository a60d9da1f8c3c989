"""The correlation hole of one gas: section IV of Gori-Giorgi, Perdew, Phys. Rev. B 66, 165118 (2002).

The paper builds the coupling-constant average ḡ_c, and g_c = ∂(r_s ḡ_c)/∂r_s (Eq. 4). The model is linear in its
inputs, so g_c has the same form, with 2f̄₁ + v f̄₁′/2 for f̄₁, the short-range coefficients without their bars, and the
potential energy of correlation for ε_c.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from srfunc import uniform
from srfunc.gas.pair import overhauser
from srfunc.gas.pair.cutoff import complement, reduced_cutoff
from srfunc.maths import Value, polynomial
from srfunc.support.arrays import Array
from srfunc.uniform import ALPHA

KAPPA = 4 / (3 * math.pi * ALPHA)
# d(0) of Eqs. 43 and 45.
_D, _D_ANTIPARALLEL = 0.131707, 0.0885717

# Appendix B: the numerator of Eq. 27, by powers of v.
_B, _C0 = 7.8, -2 * (1 - math.log(2)) / math.pi**2
_NUMERATOR = np.array(
    [
        2 * _B**8 * _C0,
        3 * _B**4 / math.pi * (96 * math.sqrt(3) - 36 * _B - _B**3 * _C0 * math.pi**2),
        6 * _B**3 / math.pi**2 * (math.pi**2 * _C0 * _B**3 + 78 * _B - 256 * math.sqrt(3)),
        0,
        48 * _B**2 / math.pi**2,
        0,
        12 / math.pi**2,
    ]
)

# Row by row, the integrals of e^(−t²) t^(n+1), t^(n+3) and t^n in Eqs. 32-34.
_MOMENTS = special.gamma((np.arange(1, 7) + np.array([[1], [3], [0]]) + 1) / 2) / 2

_WAVE_VECTORS_AT_ONCE = 256


def long_range(v: Value, averaged: bool) -> Value:
    """f̄₁ of Eq. 27, or its counterpart at full coupling."""
    pole = 1 / (v * v + _B**2)
    numerator = polynomial(v, list(_NUMERATOR))
    if not averaged:
        numerator = polynomial(v, list(_NUMERATOR * (2 + np.arange(7) / 2))) - 4 * (v * v * pole) * numerator
    return numerator * pole**2 * pole**2


def long_range_integrals(alpha: float, averaged: bool) -> tuple[float, float, float]:
    """S, P and R of Eqs. 35-37, by the trapezoid rule in ln t."""
    step = 0.125
    t = np.exp(np.arange(-36 - max(math.log(alpha), 0), 36 - min(math.log(alpha), 0), step))
    f, inside, outside = step * long_range(alpha * t, averaged), complement(3, t**2), t**6 * reduced_cutoff(3, t**2)
    # f̄₁ integrates to zero, so S has two forms. Each cancels where the other does not.
    return f @ (t * (inside if alpha < _B else -outside)), f @ (t**3 * inside), f @ outside


def _short_range(rs: float, zeta: float, averaged: bool, antiparallel: bool) -> Array:
    """g_c through second order in y: Eqs. 29-31, before their factors of φ."""
    sigma = uniform.Polarisation.of(zeta).phi(1)
    fits = (overhauser.ON_TOP, overhauser.CUSP, overhauser.ANTIPARALLEL_CURVATURE)
    series = np.array([(ALPHA * sigma) ** k * fit.change(rs / sigma, averaged) for k, fit in enumerate(fits)])
    if not antiparallel:
        series *= (1 - zeta**2) / 2
        for share in filter(None, (1 + zeta, 1 - zeta)):
            curvature = overhauser.PARALLEL_CURVATURE.change(rs / share ** (1 / 3), averaged)
            series[2] += ALPHA**2 * share ** (8 / 3) / 4 * curvature
    return series


def _potential_energy(energy: Callable[[float], float], rs: float) -> float:
    """v_c = (1/r_s) ∂(r_s² ε_c)/∂r_s. A seven-point difference in ln r_s serves a caller's own ε_c too."""
    step = 0.01
    rises = [energy(rs * math.exp(k * step)) - energy(rs * math.exp(-k * step)) for k in (1, 2, 3)]
    return 2 * energy(rs) + (45 * rises[0] - 9 * rises[1] + rises[2]) / (60 * step)


def _exp_beyond_linear(z: Value) -> Value:
    """e^z − 1 − z."""
    small = abs(z) < 0.05
    result = np.expm1(z) - z
    result[small] = z[small] ** 2 * polynomial(z[small], [1 / math.factorial(k) for k in range(2, 11)])
    return result


class CorrelationHole:
    """Eq. 21, in the variable t = √d y/φ. With `antiparallel_energy`, it is the ↑↓ hole of section VI."""

    def __init__(
        self, rs: float, zeta: float, averaged: bool, antiparallel_energy: Callable[[float], float] | None = None
    ) -> None:
        antiparallel = antiparallel_energy is not None
        energy = antiparallel_energy or (lambda radius: uniform.pw92(radius, zeta))
        phi = uniform.Polarisation.of(zeta).phi()
        self.averaged = averaged
        self.d = (_D_ANTIPARALLEL if antiparallel else _D) * (2 * phi - 1)  # Eqs. 43, 45
        self.length = phi / math.sqrt(self.d)
        self.amplitude = phi * rs * self.d / KAPPA  # A
        self.alpha = phi * KAPPA * math.sqrt(rs) * self.length

        inner = _short_range(rs, zeta, averaged, antiparallel) * self.length ** np.arange(3)
        inner[2] += inner[0]  # Eq. 31
        s, p, r = long_range_integrals(self.alpha, averaged)
        e = 2 * rs / (3 * (ALPHA * self.length) ** 2) * (energy(rs) if averaged else _potential_energy(energy, rs))
        sums = self.amplitude * np.array([s, p, -r]) + (0, 0, e)  # Eqs. 32-34, 38
        #: c̃₁ to c̃₆.
        self.coefficients = [*inner, *np.linalg.solve(_MOMENTS[:, 3:], sums - _MOMENTS[:, :3] @ inner)]

    def _at(self, t: Value) -> Value:
        w = t * t
        tail = self.amplitude * long_range(self.alpha * t, self.averaged) * (w * w * reduced_cutoff(3, w))
        return tail + np.exp(-w) * polynomial(t, self.coefficients)

    def pair_correlation(self, y: Array) -> Array:
        return self._at(y / self.length)

    def structure_factor(self, q: Array) -> Array:
        """Eq. 5, along a ray in the complex plane on which the sine's exponential decays instead of oscillating."""
        step = 0.045
        t = np.exp(np.arange(-30, 32 - min(math.log(self.alpha), 0), step) + 1j * math.pi / 8)
        weights = 4 * self.length**3 / (3 * math.pi) * step * t**2 * self._at(t)
        k = q * self.length
        result = np.zeros_like(k)
        # Of the exponential, 1 gives only a real part, and z the hole's charge, which is 0. Both cost digits.
        for wave, chosen in ((_exp_beyond_linear, (k > 1e-100) & (k < 1)), (np.exp, k >= 1)):
            indices = np.flatnonzero(chosen)
            for start in range(0, len(indices), _WAVE_VECTORS_AT_ONCE):
                block = indices[start : start + _WAVE_VECTORS_AT_ONCE]
                result[block] = (wave(1j * k[block, None] * t) @ weights).imag / k[block]
        return result
