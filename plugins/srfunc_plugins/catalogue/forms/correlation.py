"""The correlation of PBE, LYP, OP and BN05."""

import math
from collections.abc import Callable

import numpy as np

from srfunc import Density, uniform
from srfunc.maths import Value, as_variable, erfcx, with_slopes
from srfunc_plugins.catalogue.forms.enhancement import Factor
from srfunc_plugins.functionals.gws_pbe import BETA_PBE
from srfunc_plugins.functionals.mu_pbe import pbe_correlation

_THOMAS_FERMI = 0.3 * (3 * math.pi**2) ** (2 / 3)


def pbe(d: Density, *, beta: float = BETA_PBE) -> Value:
    return pbe_correlation(d, uniform.pw92(d.rs, d.spin, modified=True), beta * d.t2)


def _lyp_terms(density: Density, a: float, b: float, c: float, d: float) -> tuple[Value, Value, Value]:
    """LYP's local and gradient terms, in the form of Miehlich, Savin, Stoll and Preuss; and what a factor g(n^−⅓)
    on the gradient term adds, over dg/dn^−⅓, when the Laplacian is integrated away.
    """
    r, up, down = density.n ** (-1 / 3), density.spin.up / 2, density.spin.down / 2
    sigmas = density.sigma_up, density.sigma_updown, density.sigma_down
    aa, ab, bb = (sigma * density.n ** (-8 / 3) for sigma in sigmas)
    delta, weight = r * (c + d / (1 + d * r)), a * b * np.exp(-c * r) / (1 + d * r)
    by_delta = 7 / 9 * ab + (3 + up) / 9 * aa + (3 + down) / 9 * bb
    same = 4 * _THOMAS_FERMI * density.spin.phi(8) + (47 * ab + (1 + 11 * up) * aa + (1 + 11 * down) * bb) / 9
    gradient = weight * (4 / 3 * ab + up**2 * bb + down**2 * aa - up * down * (same - delta * by_delta))
    return -4 * a * density.pairs / density.n / (1 + d * r), gradient, -weight * r * up * down * by_delta


def lyp(density: Density, *, a: float = 0.04918, b: float = 0.132, c: float = 0.2533, d: float = 0.349) -> Value:
    local, gradient, _ = _lyp_terms(density, a, b, c, d)
    return local + gradient


def _erfc_and_slope(x: Value) -> tuple[Value, Value]:
    """At x ≥ 0, with one exponential for both."""
    gaussian = np.exp(-(x**2))
    slope = -2 / math.sqrt(math.pi) * gaussian
    return with_slopes(gaussian * erfcx(np.maximum(x, 1e-30)), (x, slope)), slope


def short_range_lyp(d: Density, mu: Value, *, m1: float = 0.35 / 2.29, m2: float = 2 / 2.29) -> Value:
    """Ai, Fang and Su damp each of the two terms with an erfc."""
    local, gradient, by_slope = _lyp_terms(d, 0.04918, 0.132, 0.2533, 0.349)
    (first, _), (second, slope) = (_erfc_and_slope(m * mu * d.n ** (-1 / 3)) for m in (m1, m2))
    return first * local + second * gradient + m2 * mu * slope * by_slope


def one_parameter(factor: Factor, length: float) -> Callable[..., Value]:
    """OP, by Tsuneda, Suzumura and Hirao, for the exchange with this enhancement factor."""

    def correlation(d: Density, *, q: float = length) -> Value:
        up, down = (-uniform.exchange(twice.rs) * factor(as_variable(twice.s2)) for twice in d.doubled)
        beta = 2 * q / (1 / up + 1 / down)
        energy = -d.pairs * (1.5214 * beta + 0.5764) / (beta**2 * (0.3183 + beta * (1.1284 + beta)))
        return energy if up is down else np.where(d.pairs > 0, energy, 0)

    return correlation


def bn05(d: Density) -> Value:
    """Baer and Neuhauser's fit, for the Yukawa interaction at μ = 1."""
    return uniform.pw92(d.rs, d.spin, modified=True) * 3.4602 / (3.2 + d.rs * (d.rs - 0.9))
