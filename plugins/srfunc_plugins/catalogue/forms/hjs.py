"""Screened exchange from the hole of Henderson, Janesko, Scuseria, J. Chem. Phys. 128, 194105 (2008). ν is μ/k_F."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from srfunc import Density, uniform
from srfunc.maths import Value, as_variable, folded, polynomial, with_slopes
from srfunc_plugins.catalogue.forms.enhancement import saturated

A, B, C, D = 0.757211, -0.106364, -0.118649, 0.609650
# Libxc's floor. It acts under s ≈ 0.007, and wherever a fit of H(s) turns negative.
_LEAST_ZETA = 2 ** (-52 * 2 / 3)

# fmt: off
# H(s) = (a₂s² + … + a₇s⁷)/(1 + b₁s + … + b₉s⁹), for each GGA that the hole reproduces.
FITS = {
    "pbe": (
        (0.0159941, 0.0852995, -0.160368, 0.152645, -0.0971263, 0.0422061),
        (5.33319, -12.4780, 11.0988, -5.11013, 1.71468, -0.610380, 0.307555, -0.0770547, 0.0334840)),
    "pbesol": (
        (0.0047333, 0.0403304, -0.0574615, 0.0435395, -0.0216251, 0.0063721),
        (8.52056, -13.9885, 9.28583, -3.27287, 0.843499, -0.235543, 0.0847074, -0.0171561, 0.0050552)),
    "b88": (
        (0.00968615, -0.0242498, 0.0259009, -0.0136606, 0.00309606, -7.32583e-5),
        (-2.50356, 2.79656, -1.79401, 0.714888, -0.165924, 0.0118379, 0.0037806, -1.57905e-4, 1.45323e-6)),
    "b97x": (
        (0.0027355, 0.0432970, -0.0669379, 0.0699060, -0.0474635, 0.0153092),
        (15.8279, -26.8145, 17.8127, -5.98246, 1.25408, -0.270783, 0.0919536, -0.0140960, 0.0045466)),
    "b88-v2": (
        (0.0253933, -0.0673075, 0.0891476, -0.0454168, -0.00765813, 0.0142506),
        (-2.65060, 3.91108, -3.31509, 1.54485, -0.198386, -0.136112, 0.0647862, 0.0159586, -2.45066e-4)),
}
# fmt: on


def gaussian_terms(b: float, c: Value, e: Value, lam: Value, nu: Value) -> Value:
    """∫ y (b + cy² + ey⁴) exp(−λy²) erfc(νy) dy. The printed polynomials in χ = ν/√(λ + ν²) are factored by 1 − χ."""
    root = np.sqrt(lam + nu**2)
    v, chi, z = (1 / root) * (1 / (root + nu)), nu / root, (1 / root) ** 2  # v is (1 − χ)/λ
    rows = ((1 / 2,), (2 / 4, 1 / 4), (8 / 8, 9 / 8, 3 / 8), (48 / 16, 87 / 16, 60 / 16, 15 / 16))
    m0, m1, m2, m3 = (v ** (k + 1) * polynomial(chi, row) for k, row in enumerate(rows))  # of 1, y², y⁴ and y⁶
    by_lam, by_nu = -(b * m1 + c * m2 + e * m3), -z / root * polynomial(z, (b / 2, 3 / 4 * c, 15 / 8 * e))
    return with_slopes(b * m0 + c * m1 + e * m2, (c, m1), (e, m2), (lam, by_lam), (nu, by_nu))


def _long_tail(zeta: Value, eta: Value, lam: Value, nu: Value) -> Value:
    """The terms in A, roots and logarithms. As printed, they cancel to order 1/ν². Here no two roots are subtracted."""
    a, b, c = (np.sqrt(x + nu**2) for x in (zeta, eta, lam))
    c_minus_a, b_minus_c = D / (a + c), (A - D) / (b + c)
    first, second = np.log1p(c_minus_a / (a + nu)), np.log1p(b_minus_c / (c + nu))
    terms = A * (zeta / (a + nu) + eta / (b + nu)) / (a + b) - 2 * (zeta * first + eta * second)
    # The slope in ζ is A/(c(c + ν)) − 4 artanh z, which cancels to order 1/ν⁴.
    z, excess = A / (a + b) / (a + b + 2 * nu), (b_minus_c - c_minus_a) / c
    beyond_z = np.where(z < 0.01, z**3 * polynomial(z**2, (1 / 3, 1 / 5, 1 / 7, 1 / 9)), (first + second) / 2 - z)
    by_zeta = z * excess * (2 + (a + b) / (c + nu)) - 4 * beyond_z
    return with_slopes(terms, (zeta, by_zeta), (nu, 2 * A * excess / (a + b)))


def _factor(s: Value, s2: Value, nu: Value, above: Sequence[float], below: Sequence[float]) -> Value:
    zeta = np.maximum(s2**2 * polynomial(s, above) / polynomial(s, (1, *below)), _LEAST_ZETA)
    eta, lam = A + zeta, D + zeta
    cf = C - 4 / 27 * saturated(s2 / 4) - zeta / 2  # C F̄(s)
    roots = 4 / 5 * math.sqrt(math.pi) + 12 / 5 * (np.sqrt(zeta) - np.sqrt(eta))
    eg = -lam * (2 / 5 * cf + lam * (4 / 15 * B + lam * (6 / 5 * A + np.sqrt(lam) * roots)))  # E Ḡ(s)
    return _long_tail(zeta, eta, lam, nu) - 8 / 9 * gaussian_terms(B, cf, eg, lam, nu)


def _bounded(s2: Value) -> tuple[Value, Value]:
    """s and s² after s → −ln[(e^−s + ξ)/(1 + ξ)], which ends at 20: Weintraub, Henderson, Scuseria (2009)."""
    s, tiny = np.sqrt(s2), math.exp(-20)
    growth = np.expm1(np.where(s < 20, s, 20 - s))
    shift = np.log1p(np.where(s < 20, tiny * growth, (1 - tiny) * (1 + growth)))
    bounded = np.where(s < 20, s, 20) - shift
    return bounded, np.where(s < 1, s2 - shift * (2 * s - shift), bounded**2)


def exchange(fit: str) -> Callable[..., Value]:
    def energy(d: Density, mu: Value) -> Value:
        s2 = as_variable(d.s2)
        s, s2 = _bounded(s2) if fit == "b88-v2" else (np.sqrt(s2), s2)
        return uniform.exchange(d.rs) * _factor(s, s2, as_variable(folded(mu) / d.kf), *FITS[fit])

    return energy
