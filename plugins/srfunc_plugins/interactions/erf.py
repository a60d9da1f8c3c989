"""erf(μr)/r. With x = 1/4a², each exchange factor is a closed form at small a and a series in x at large a."""

import functools
import math
from types import MappingProxyType

import numpy as np

from srfunc import Interaction
from srfunc.maths import Value, erf, with_slopes
from srfunc_plugins.interactions.series import edge, over_power_of_kf, series
from srfunc_plugins.papers import SAVIN_1996

# Above this y, exp(−y²) is under 1e-67.
_NO_EXPONENTIAL = 12.5
# The closed forms cancel at small y. At the seam, third derivatives keep their digits on both sides.
_SEAM = 1.0
_EXCHANGE = series("exchange", 16, math.factorial)
_GRADIENT = series("gradient", 20, math.factorial)
_LAPLACIAN = series("laplacian", 38, math.factorial)


def _arguments(kf: Value, mu: Value, seam: float = _SEAM) -> tuple[Value, Value]:
    """a, and y = 1/2a = √x, where the Fermi sphere ends."""
    return mu / (2 * kf), np.maximum(np.minimum(edge(kf, mu), _NO_EXPONENTIAL), seam)


def _exchange(a: Value, y: Value) -> Value:
    """Eq. A9 of Toulouse, Savin, Flad 2004, with y = 1/2a."""
    decay, odd = np.exp(-(y**2)), math.sqrt(math.pi) * erf(y)
    even = 4 * a**2 * (1 - decay)
    factor = 1 - 8 / 3 * a * (odd + a * (2 * decay - 3 + even))
    slope = -8 / 3 * (odd + 2 * a * (decay - 3 + 2 * even))
    return with_slopes(factor, (a, with_slopes(slope, (a, 16 * (1 + decay - 2 * even)))))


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
        return over_power_of_kf(2, kf, mu, _exchange(*_arguments(kf, mu)), _EXCHANGE, _SEAM)

    def gradient_coefficient(self, kf: Value, mu: Value) -> Value:
        return over_power_of_kf(4, kf, mu, _gradient(*_arguments(kf, mu)), _GRADIENT, _SEAM)

    def exchange_factor(self, a: Value) -> Value:
        return self.exchange_coefficient(1.0, 2 * a)

    def gradient_factor(self, a: Value) -> Value:
        return self.gradient_coefficient(1.0, 2 * a)

    def laplacian_factor(self, a: Value) -> Value:
        return over_power_of_kf(4, 1.0, 2 * a, _laplacian(*_arguments(1.0, 2 * a, seam=2)), _LAPLACIAN, seam=2)


ERF = Erf()
