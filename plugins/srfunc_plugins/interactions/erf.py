"""erf(μr)/r. With x = 1/4a², each exchange factor is a closed form at small a and a series in x at large a."""

import functools
import math
from collections.abc import Callable
from types import MappingProxyType

import numpy as np

from srfunc import Interaction
from srfunc.maths import Value, erf, polynomial
from srfunc_plugins.interactions.series import series
from srfunc_plugins.papers import SAVIN_1996

ClosedForm = Callable[[Value, Value], Value]
# Below this a, exp(−x) is under 1e-67.
_NO_EXPONENTIAL = 0.04


def _edge(a: Value) -> Value:
    """y = 1/2a = √x, where the Fermi sphere ends."""
    return 0.5 / np.maximum(a, _NO_EXPONENTIAL)


def _closed_or_series(a: Value, closed: ClosedForm, far: Callable[[Value], Value], seam: float = 1.0) -> Value:
    """The closed forms cancel at small y. At the seam, third derivatives keep their digits on both sides."""
    y = _edge(a)
    return np.where(y < seam, far(y**2), closed(a, np.maximum(y, seam)))


def _over_power_of_kf(power: int, kf: Value, mu: Value, closed: ClosedForm, terms: list[float]) -> Value:
    """A factor over k_F^power. Its series starts with (k_F/μ)^power, so on that side k_F cancels."""
    a = mu / (2 * kf)
    scale: Value = np.where(_edge(a) < 1, mu, kf)
    return _closed_or_series(a, closed, lambda x: polynomial(x, terms)) / scale**power


_EXCHANGE = series("exchange", 16, math.factorial)
_GRADIENT = series("gradient", 20, math.factorial)
_LAPLACIAN = series("laplacian", 38, math.factorial)


def _exchange(a: Value, y: Value) -> Value:
    """Eq. A9 of Toulouse, Savin, Flad 2004, with y = 1/2a."""
    return 1 - 8 / 3 * a * (math.sqrt(math.pi) * erf(y) + a * ((2 - 4 * a**2) * np.exp(-(y**2)) - 3 + 4 * a**2))


def _gradient(a: Value, y: Value) -> Value:
    """Eq. A18 of Toulouse, Colonna, Savin 2005, times F."""
    return ((4 * y**2 + 22 + 144 * a**2) * np.exp(-(y**2)) + 14 - 144 * a**2) / 162


@functools.cache
def _laguerre_rule() -> list[tuple[float, float]]:
    return list(zip(*np.polynomial.laguerre.laggauss(24), strict=True))


def _laplacian(a: Value, y: Value) -> Value:
    """Their Eq. A12 for the hole A11, through Ein(x) = γ + ln x + E₁(x)."""
    decay = np.exp(-(y**2))
    e1 = decay * sum(weight / (y**2 + node) for node, weight in _laguerre_rule())
    ein = np.euler_gamma - 2 * np.log(2 * np.maximum(a, 1e-50)) + e1
    return -4 / 27 * (ein / 2 - 2 - decay + 12 * a**2 * (1 - decay))


class Erf(Interaction):
    name = "erf"
    summary = "erf(μr)/r, the interaction of range-separated codes"
    citations = (SAVIN_1996,)
    correlation_fits = MappingProxyType({"ccd": (1.0270741452992294, -0.230160617208092, 0.6196884832404359)})
    contact = 1.0
    erf_terms = ((1.0, 1.0, 0),)

    def potential(self, r: Value, mu: Value) -> Value:
        return erf(mu * r) / r

    def fourier(self, q: Value, mu: Value) -> Value:
        return 4 * math.pi / q**2 * np.exp(-((q / (2 * mu)) ** 2))

    def short_range_fraction(self, q: Value, mu: Value) -> Value:
        return -np.expm1(-((q / (2 * mu)) ** 2))

    def exchange_coefficient(self, kf: Value, mu: Value) -> Value:
        return _over_power_of_kf(2, kf, mu, _exchange, _EXCHANGE)

    def gradient_coefficient(self, kf: Value, mu: Value) -> Value:
        return _over_power_of_kf(4, kf, mu, _gradient, _GRADIENT)

    def exchange_factor(self, a: Value) -> Value:
        return self.exchange_coefficient(1.0, 2 * a)

    def gradient_factor(self, a: Value) -> Value:
        return self.gradient_coefficient(1.0, 2 * a)

    def laplacian_factor(self, a: Value) -> Value:
        return _closed_or_series(a, _laplacian, lambda x: x**2 * polynomial(x, _LAPLACIAN), seam=2)


ERF = Erf()
