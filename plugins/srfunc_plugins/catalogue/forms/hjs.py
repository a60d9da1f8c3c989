"""Screened exchange from the hole of Henderson, Janesko, Scuseria, J. Chem. Phys. 128, 194105 (2008). ν is μ/k_F."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from srfunc import Density, uniform
from srfunc.maths import Value, as_variable, folded, polynomial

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
    v = 1 / (root * (root + nu))
    u = lam * v  # 1 − χ
    return v * (b / 2 + v * (c * polynomial(u, (3 / 4, -1 / 4)) + v * e * polynomial(u, (20 / 8, -15 / 8, 3 / 8))))


def _factor(s: Value, s2: Value, nu: Value, above: Sequence[float], below: Sequence[float]) -> Value:
    zeta = np.maximum(s2**2 * polynomial(s, above) / polynomial(s, (1, *below)), _LEAST_ZETA)
    eta, lam = A + zeta, D + zeta
    cf = C - s2 / (27 * (1 + s2 / 4)) - zeta / 2  # C F̄(s)
    roots = 4 / 5 * math.sqrt(math.pi) + 12 / 5 * (np.sqrt(zeta) - np.sqrt(eta))
    eg = -lam * (2 / 5 * cf + lam * (4 / 15 * B + lam * (6 / 5 * A + np.sqrt(lam) * roots)))  # E Ḡ(s)
    # As printed, the remaining terms cancel to order 1/ν². Here each is of that order: no two roots are subtracted.
    a, b, c = (np.sqrt(x + nu**2) for x in (zeta, eta, lam))
    algebraic = A * (zeta * (b + nu) + eta * (a + nu)) / ((a + nu) * (b + nu) * (a + b))
    logarithms = zeta * np.log1p(D / ((a + c) * (a + nu))) + eta * np.log1p((A - D) / ((b + c) * (c + nu)))
    return algebraic - 2 * logarithms - 8 / 9 * gaussian_terms(B, cf, eg, lam, nu)


def _bounded(s2: Value) -> tuple[Value, Value]:
    """s and s² after s → −ln[(e^−s + ξ)/(1 + ξ)], which ends at 20: Weintraub, Henderson, Scuseria (2009)."""
    s = np.minimum(np.sqrt(s2), 60.0)
    shift = np.log1p(math.exp(-20) * np.expm1(s))
    return s - shift, np.where(s < 1, s2 - shift * (2 * s - shift), (s - shift) ** 2)


def exchange(fit: str) -> Callable[..., Value]:
    def energy(d: Density, mu: Value) -> Value:
        s2 = as_variable(d.s2)
        s, s2 = _bounded(s2) if fit == "b88-v2" else (np.sqrt(s2), s2)
        return uniform.exchange(d.rs) * _factor(s, s2, as_variable(folded(mu) / d.kf), *FITS[fit])

    return energy
