"""(1 − exp(−μr))/r. Each exchange factor is a closed form at small a, and a series in 1/a² at large a."""

import math
from collections.abc import Callable
from types import MappingProxyType

import numpy as np

from srfunc import Interaction
from srfunc.maths import Value, polynomial
from srfunc_plugins.interactions.series import series
from srfunc_plugins.papers import SF95

# The closed forms cancel at large a, and the series converge for a > 1.
_SEAM = 2.0
_EXCHANGE, _GRADIENT, _LAPLACIAN = series("exchange", 24), series("gradient", 36), series("laplacian", 34)


def _logarithm(a: Value) -> Value:
    return np.log1p(np.maximum(a, 1e-30) ** -2)


def _exchange(a: Value) -> Value:
    return 1 - 8 / 3 * a * (math.pi / 2 - np.arctan(a) + a / 4 * (1 - (a**2 + 3) * _logarithm(a)))


def _gradient(a: Value) -> Value:
    return (18 * (1 - a**2 * _logarithm(a)) - (11 + 9 * a**2) / (1 + a**2) ** 2) / 81


def _laplacian(a: Value) -> Value:
    return -4 / 27 * ((0.5 + 3 * a**2) * _logarithm(a) - 3 + 1 / (1 + a**2))


def _over_power_of_kf(power: int, kf: Value, mu: Value, closed: Callable[[Value], Value], terms: list[float]) -> Value:
    """A factor over k_F^power. Its series starts with (2k_F/μ)^power, so on that side k_F cancels."""
    a = mu / (2 * kf)
    far = polynomial(np.maximum(a, _SEAM) ** -2, terms)
    return np.where(a > _SEAM, far, closed(a)) / np.where(a > _SEAM, mu / 2, kf) ** power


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
        return _over_power_of_kf(2, kf, mu, _exchange, _EXCHANGE)

    def gradient_coefficient(self, kf: Value, mu: Value) -> Value:
        return _over_power_of_kf(4, kf, mu, _gradient, _GRADIENT)

    def exchange_factor(self, a: Value) -> Value:
        return self.exchange_coefficient(1.0, 2 * a)

    def gradient_factor(self, a: Value) -> Value:
        return self.gradient_coefficient(1.0, 2 * a)

    def laplacian_factor(self, a: Value) -> Value:
        return _over_power_of_kf(4, 1.0, 2 * a, _laplacian, _LAPLACIAN)


YUKAWA = Yukawa()
