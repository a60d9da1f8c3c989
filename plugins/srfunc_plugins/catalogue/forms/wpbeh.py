"""ωPBEh: the hole of Ernzerhof and Perdew, screened as by Heyd, Scuseria, Ernzerhof, J. Chem. Phys. 118, 8207 (2003).

With ν = μ/k_F and h = s²H(s), the enhancement factor is −8/9 of the integral over y of y erfc(νy) exp(−hy²) times

    (A/y²) [exp(−Dy²) − 1/(1 + βy²)] + [B + C(1 + s²F)y² + E(1 + s²G)y⁴] exp(−Dy²),    β = 4A/9.

The first term is integrated with a fit to erfc, which is part of the functional as every code has it.
"""

import functools
import math

import numpy as np

from srfunc import Density, uniform
from srfunc.maths import Value, as_variable, erfcx, folded, polynomial, scaled_exp1, with_slope
from srfunc_plugins.catalogue.forms.hjs import gaussian_terms

A, B, C, D = 1.0161144, -0.37170836, -0.077215461, 0.57786348
BETA = 4 * A / 9
LARGEST_S = 8.572844
# fmt: off
# erfc(x) ≈ exp(−bx²) (1 + a₁x + … + a₈x⁸) for ν < 14, and exp(−2x²) beyond.
ERFC_B, ERFC_A = 1.455915450052607, (
    -1.128223946706117, 1.452736265762971, -1.243162299390327, 0.971824836115601,
    -0.568861079687373, 0.246880514820192, -0.065032363850763, 0.008401793031216,
)
# fmt: on
# ∫ y^(k−1) exp(−y²) dy
_GAUSSIAN = {k: math.gamma(k / 2) / 2 for k in range(1, 9)}
# The x at which the recurrences of the Lorentzian's moments change their direction.
_SEAM = 10.0


def _bounded(s2: Value) -> tuple[Value, Value]:
    """s and s², held under the Lieb-Oxford bound by Eq. 8 of Henderson, Izmaylov, Scalmani, Scuseria (2009)."""
    s = np.sqrt(s2)
    bounded = np.where(s > 15, LARGEST_S, s - np.log1p(np.exp(s - LARGEST_S)))
    return np.where(s < 1, s, bounded), np.where(s < 1, s2, bounded**2)


def _shape(s: Value, s2: Value) -> tuple[Value, Value, Value]:
    """h, C(1 + s²F) and E(1 + s²G). The last normalises the hole."""
    h_over_s4 = (0.00979681 + 0.0410834 * s2) / (1 + s2**2 * (0.187440 + 0.00120824 * s + 0.0347188 * s2))
    h = s2**2 * h_over_s4
    lam, c = D + h, C + (BETA * A + B - A * D) * h - s2 / 27
    rest = 12 * math.sqrt(math.pi) * np.sqrt(lam) * (1 - math.sqrt(A) * erfcx(s2 * np.sqrt(h_over_s4 / BETA)))
    return h, c, -lam * (6 * c + lam * (4 * B + lam * (8 * A + rest))) / 15


@functools.cache
def _continued_fraction(k: int) -> tuple[list[float], list[float]]:
    """The two polynomials in z of R_k = 1/(1 + (k/2)z/(1 + z/(1 + (k/2 + 1)z/(1 + 2z/…)))), deep enough at the seam."""
    above = below = np.polynomial.Polynomial([1.0])
    for j in range(24, 0, -1):
        step = np.polynomial.Polynomial([0, j // 2 + k / 2 * (j % 2)])
        above, below = below, below + step * above
    return list(above.coef), list(below.coef)


def _lorentzian_near(x: Value, nu: Value, ratio: Value) -> Value:
    """Σ a_k m_k, with m_k = ν^k ∫ y^(k−1) exp(−py²)/(1 + βy²) dy, x = p/β and `ratio` = ν/√p. Upwards in k."""
    w2 = nu**2 / BETA
    m = {1: math.pi / 2 * nu / math.sqrt(BETA) * erfcx(np.sqrt(x)), 2: w2 * scaled_exp1(x) / 2}
    for k in range(1, 7):
        m[k + 2] = w2 * (_GAUSSIAN[k] * ratio**k - m[k])
    return sum(a * m[k] for k, a in enumerate(ERFC_A, 1))


def _lorentzian_far(x: Value, ratio: Value) -> tuple[Value, Value]:
    """The same downwards, through R_k, which is m_k over its value at β = 0; and exp(x) E₁(x) = R₂/x."""
    z = 1 / x
    r = {k: polynomial(z, _continued_fraction(k)[0]) / polynomial(z, _continued_fraction(k)[1]) for k in (7, 8)}
    for k in range(6, 0, -1):
        r[k] = 1 - k / 2 * z * r[k + 2]
    return ratio * polynomial(ratio, [a * _GAUSSIAN[k] * r[k] for k, a in enumerate(ERFC_A, 1)]), z * r[2]


def _long_tail(h: Value, nu: Value) -> Value:
    """The integral of the hole's first term, over A."""
    p = h + np.where(nu < 14, ERFC_B, 2.0) * nu**2
    x, fitted = p / BETA, np.where(nu < 14, nu, 0.0)
    gaussian = polynomial(fitted / np.sqrt(p + D), [0, *(a * _GAUSSIAN[k] for k, a in enumerate(ERFC_A, 1))])
    # The logarithms of E₁ and of the Gaussian's integral cancel at x = 0, and so would their derivatives.
    regular = with_slope(scaled_exp1(x) + np.log(x), x, scaled_exp1(x))
    near = (regular - np.log(x + D / BETA)) / 2 - _lorentzian_near(x, fitted, fitted / np.sqrt(p))
    moments, exponential_integral = _lorentzian_far(x, fitted / np.sqrt(p))
    return gaussian + np.where(x < _SEAM, near, (exponential_integral - np.log1p(D / p)) / 2 - moments)


def exchange(d: Density, mu: Value, *, stretch: float = 1.0) -> Value:
    """`stretch` multiplies μ: HSE03 screens this part more strongly than its exact exchange."""
    h, c, e = _shape(*_bounded(as_variable(d.s2)))
    nu = as_variable(stretch * folded(mu) / d.kf)
    return -8 / 9 * uniform.exchange(d.rs) * (A * _long_tail(h, nu) + gaussian_terms(B, c, e, D + h, nu))
