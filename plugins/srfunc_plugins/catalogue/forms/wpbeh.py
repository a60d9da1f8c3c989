"""ωPBEh: the hole of Ernzerhof and Perdew, screened as by Heyd, Scuseria, Ernzerhof, J. Chem. Phys. 118, 8207 (2003).

With ν = μ/k_F and h = s²H(s), the enhancement factor is −8/9 of the integral over y of y erfc(νy) exp(−hy²) times

    (A/y²) [exp(−Dy²) − 1/(1 + βy²)] + [B + C(1 + s²F)y² + E(1 + s²G)y⁴] exp(−Dy²),    β = 4A/9.

The first term is integrated with a fit to erfc, which is part of the functional as every code has it.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from srfunc import Density, uniform
from srfunc.maths import Value, as_variable, erfcx, folded, polynomial, scaled_exp1, with_slopes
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
# The ν at which the recurrences of the Lorentzian's moments change their direction.
_SEAM = 1.8


def _bounded(s2: Value) -> tuple[Value, Value]:
    """s and s², held under the Lieb-Oxford bound by Eq. 8 of Henderson, Izmaylov, Scalmani, Scuseria (2009)."""
    s = np.sqrt(s2)
    bounded = np.where(s > 15, LARGEST_S, LARGEST_S - np.log1p(np.exp(LARGEST_S - s)))
    square = np.where(s < 1, s2, bounded**2)
    return np.where(s < 1, s, bounded), square


def _shape(s: Value, s2: Value) -> tuple[Value, Value, Value]:
    """h, C(1 + s²F) and E(1 + s²G). The last normalises the hole."""
    h_over_s4 = (0.00979681 + 0.0410834 * s2) / (1 + s2**2 * (0.187440 + 0.00120824 * s + 0.0347188 * s2))
    h = s2**2 * h_over_s4
    lam, c = D + h, C + (BETA * A + B - A * D) * h - s2 / 27
    y = s2 * np.sqrt(h_over_s4 / BETA)
    scaled = with_slopes(erfcx(y), (y, 2 * y * erfcx(y) - 2 / math.sqrt(math.pi)))  # y < 2, so this does not cancel
    rest = 12 * math.sqrt(math.pi) * np.sqrt(lam) * (1 - math.sqrt(A) * scaled)
    return h, c, -lam * (6 * c + lam * (4 * B + lam * (8 * A + rest))) / 15


@functools.cache
def _continued_fraction(k: int) -> tuple[list[float], list[float]]:
    """The two polynomials in z of R_k = 1/(1 + (k/2)z/(1 + z/(1 + (k/2 + 1)z/(1 + 2z/…)))), deep enough at the seam."""
    above = below = np.polynomial.Polynomial([1.0])
    for j in range(22, 0, -1):
        step = np.polynomial.Polynomial([0, j // 2 + k / 2 * (j % 2)])
        above, below = below, below + step * above
    return list(above.coef), list(below.coef)


def _lorentzian(x: Value, is_far: Value) -> dict[int, Value]:
    """R_k, which is ∫ y^(k−1) exp(−py²)/(1 + βy²) dy over its value at β = 0, at x = p/β."""
    up = {1: math.sqrt(math.pi) * np.sqrt(x) * erfcx(np.sqrt(x)), 2: x * scaled_exp1(x)}
    down = {
        k: polynomial(1 / x, _continued_fraction(k)[0]) / polynomial(1 / x, _continued_fraction(k)[1]) for k in (9, 10)
    }
    for k in range(1, 9):
        up[k + 2] = 2 / k * x * (1 - up[k])
        down[9 - k] = 1 - (9 - k) / 2 / x * down[11 - k]
    return {k: np.where(is_far, down[k], up[k]) for k in up}


def _long_tail(h: Value, nu: Value) -> Value:
    """The integral of the hole's first term, over A. With the fit to erfc, its Gaussian is exp(−py²)."""
    p, fitted = h + np.where(nu < 14, ERFC_B, 2.0) * nu**2, np.where(nu < 14, nu, 0.0)
    x, is_far, narrow, wide = p / BETA, nu > _SEAM, (p + D) ** -0.5, p**-0.5
    r, e1 = _lorentzian(x, is_far), scaled_exp1(x)

    def moments(shift: int, weights: Sequence[float]) -> Value:
        """Σ weights[j] ν^j ∫ y^(k−1) exp(−py²) [exp(−Dy²) − 1/(1 + βy²)] dy, with k = j + shift."""
        gaussian = [weight * math.gamma(k / 2) / 2 for k, weight in enumerate(weights, shift)]
        lorentzian = [weight * r[k] for k, weight in enumerate(gaussian, shift)]
        return narrow**shift * polynomial(fitted * narrow, gaussian) - wide**shift * polynomial(
            fitted * wide, lorentzian
        )

    total = (e1 - np.log1p(D / p)) / 2 + fitted * moments(1, ERFC_A)
    by_p = np.where(is_far, (D * narrow**2 - r[4] / x) / p, e1 / BETA - narrow**2) / 2 - fitted * moments(3, ERFC_A)
    return with_slopes(total, (p, by_p), (fitted, moments(1, [k * a for k, a in enumerate(ERFC_A, 1)])))


def exchange(d: Density, mu: Value, *, stretch: float = 1.0) -> Value:
    """`stretch` multiplies μ: HSE03 screens this part more strongly than its exact exchange."""
    h, c, e = _shape(*_bounded(as_variable(d.s2)))
    nu = as_variable(stretch * folded(mu) / d.kf)
    return -8 / 9 * uniform.exchange(d.rs) * (A * _long_tail(h, nu) + gaussian_terms(B, c, e, D + h, nu))
