"""(1 − exp(−μr))/r. Each exchange factor is a closed form at small a, and a series in 1/a² at large a."""

import math
from types import MappingProxyType

import numpy as np

from srfunc import Interaction
from srfunc.maths import Value, with_slopes
from srfunc_plugins.interactions.series import over_power_of_kf, series
from srfunc_plugins.papers import SF95

# The closed forms cancel at large a, and the series converge for a > 1. This k_F/μ is a = 2.
_SEAM = 0.25
_EXCHANGE, _GRADIENT, _LAPLACIAN = (
    series(factor, last, lambda k: 0.25**k) for factor, last in (("exchange", 24), ("gradient", 36), ("laplacian", 34))
)


def _logarithm(a: Value) -> Value:
    return np.log1p(np.maximum(a, 1e-30) ** -2)


def _exchange(a: Value) -> Value:
    angle = math.pi / 2 - np.arctan(a)
    factor = 1 - 8 / 3 * a * (angle + a / 4 * (1 - (a**2 + 3) * _logarithm(a)))
    return with_slopes(factor, (a, -8 / 3 * (angle + a * (1 - (a**2 + 1.5) * _logarithm(a)))))


def _gradient(a: Value) -> Value:
    return (18 * (1 - a**2 * _logarithm(a)) - (11 + 9 * a**2) / (1 + a**2) ** 2) / 81


def _laplacian(a: Value) -> Value:
    return -4 / 27 * ((0.5 + 3 * a**2) * _logarithm(a) - 3 + 1 / (1 + a**2))


class Yukawa(Interaction):
    name = "yukawa"
    summary = "(1 − exp(−μr))/r, which leaves the Yukawa potential at short range"
    citations = (SF95,)
    correlation_fits = MappingProxyType({"fhnc": (0.477687, 0.137925, 1.02942)})
    contact = 4.0
    mu_scale = 2.0

    def potential(self, r: Value, mu: Value) -> Value:
        return -np.expm1(-mu * r) / r

    def fourier(self, q: Value, mu: Value) -> Value:
        return 4 * math.pi * mu**2 / (q**2 * (q**2 + mu**2))

    def short_range_fraction(self, q: Value, mu: Value) -> Value:
        return q**2 / (q**2 + mu**2)

    def exchange_coefficient(self, kf: Value, mu: Value) -> Value:
        return over_power_of_kf(2, kf, mu, _exchange(mu / (2 * kf)), _EXCHANGE, _SEAM)

    def gradient_coefficient(self, kf: Value, mu: Value) -> Value:
        return over_power_of_kf(4, kf, mu, _gradient(mu / (2 * kf)), _GRADIENT, _SEAM)

    def exchange_factor(self, a: Value) -> Value:
        return self.exchange_coefficient(1.0, 2 * a)

    def gradient_factor(self, a: Value) -> Value:
        return self.gradient_coefficient(1.0, 2 * a)

    def laplacian_factor(self, a: Value) -> Value:
        return over_power_of_kf(4, 1.0, 2 * a, _laplacian(a), _LAPLACIAN, _SEAM)


YUKAWA = Yukawa()
