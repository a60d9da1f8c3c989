"""The Coulomb gas's n(k) of Gori-Giorgi, Ziesche, Phys. Rev. B 66, 235116 (2002). k is in units of k_F."""

from __future__ import annotations

import math

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.gas.momentum.screening import Screening
from srfunc.maths import polynomial
from srfunc.support.arrays import Array
from srfunc.uniform import ALPHA, on_top_gp

_RS_RANGE = (0.1, 12.0)
_KULIK_AT_ZERO, _KULIK_TAIL = 3.353337, math.pi / 6 * (1 - math.log(2))
# In the RPA at high density, 1 − n(k) = (αr_s/π²)² (_DEPLETION + _CURVATURE k² + ...), and 1 − Z_F = 2 _EDGE r_s.
_DEPLETION, _CURVATURE, _EDGE = 4.11234, 8.984373, 0.088519
# A Wigner crystal's n(k) is a Gaussian of this variance, times √r_s. At k_F it tends to _CRYSTAL/r_s^¾.
_VARIANCE, _CRYSTAL = 2.65 / 6 * ALPHA**2, 3.8847405713855
_STEP = 0.25
_U = np.exp(np.arange(-25, 30, _STEP))


def _response(u: Array) -> tuple[Array, Array]:
    """R = 1 − u arctan(1/u), and its slope. Far out, both cancel and take their series."""
    near, t = np.minimum(u, 30), 1 / np.maximum(u, 30)
    angle, odd = np.arctan2(1, near), [(-1) ** m / (2 * m + 3) for m in range(6)]
    value = np.where(u < 30, 1 - near * angle, t**2 * polynomial(t**2, odd))
    slopes = [-2 * (m + 1) * c for m, c in enumerate(odd)]
    return value, np.where(u < 30, near / (1 + near**2) - angle, t**3 * polynomial(t**2, slopes))


def kulik(x: float) -> float:
    """G(x) = ∫ du (R′/R) u/(u + y) [R(u) − R(y)]/(u − y), with y = x/√R(u): the shape of the RPA's n(k) at k_F."""
    value, slope = _response(_U)
    y = x / np.sqrt(value)
    meets = np.abs(_U - y) < 1e-6 * _U
    secant = np.where(meets, slope, (value - _response(y)[0]) / np.where(meets, 1, _U - y))
    return float(_STEP * np.sum(slope / value * _U**2 / (_U + y) * secant))


class Gz:
    """Kulik's function on either side of k_F, stretched to meet n(0), n(1±), the sum rules and the k⁻⁸ tail."""

    def __init__(self, screening: Screening) -> None:
        self.rs = rs = screening.gas.rs
        if screening.gas.mu != math.inf or not _RS_RANGE[0] <= rs <= _RS_RANGE[1]:
            raise SrfuncError(
                f'The level "gz" is a fit for the Coulomb gas with rs from {_RS_RANGE[0]:g} to {_RS_RANGE[1]:g}, '
                f'not for {screening.gas}. Use "g0w0".'
            )
        small, t1, t2 = (ALPHA / math.pi**2) ** 2, 0.0586359**2, 0.0336518**2
        crystal = 4 / (3 * math.sqrt(math.pi)) * (2 * _VARIANCE) ** -1.5
        self.centre = (1 + t1 * rs**2 + crystal * t2 * rs**2.5) / (
            1 + (t1 + small * _DEPLETION) * rs**2 + t2 * rs**3.25
        )
        v1, v2, v3 = -0.0679793, -0.00102846, 0.000189111
        self.below = polynomial(rs, (1, v1, v2, v3)) / (
            polynomial(rs, (1, v1 + _EDGE, -0.0086838, 6.87109e-5)) + v3 / _CRYSTAL * rs**3.75
        )
        self.above = _EDGE * rs / (1 + 0.45 * rs**0.5 + _EDGE / _CRYSTAL * rs**1.75)
        # The coefficient of |1 − k| ln|1 − k| and the curvature at k = 0, relative to the RPA's.
        self.edge = (1 - 78.8682 * rs**0.25 - 0.0989941 * rs**0.5) / (
            1 - 68.5997 * rs**0.25 + 38.1159 * rs**0.5 - 17.6829 * rs - 0.0989941 * 0.114831 * rs**4
        )
        self.curvature = math.sqrt(1 + small * _CURVATURE * 2 * _VARIANCE / crystal * rs**3.25)

    def z_factor(self) -> float:
        return float(self.below - self.above)

    def change(self, k: float) -> float:
        """n(k) − θ(1 − k)."""
        height = self.centre - self.below if k < 1 else self.above
        strength, thomas_fermi = ALPHA * self.rs / math.pi**2, 4 * ALPHA * self.rs / math.pi
        x = self.edge * strength / 2 * _KULIK_AT_ZERO / height * abs(1 - k) / math.sqrt(thomas_fermi)
        tail = _KULIK_TAIL * height / _KULIK_AT_ZERO
        if k < 1:
            x += self.curvature / strength * math.sqrt(tail / _CURVATURE) * (1 - k) ** 2 / k
            return float(self.centre - 1 - height * kulik(x) / _KULIK_AT_ZERO)
        x += math.sqrt(18 * tail / on_top_gp(self.rs)) * (k - 1) ** 4 / thomas_fermi
        return float(height * kulik(x) / _KULIK_AT_ZERO)
