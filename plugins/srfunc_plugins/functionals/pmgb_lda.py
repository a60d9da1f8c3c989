"""The short-range spin-polarised LDA: Paziani, Moroni, Gori-Giorgi, Bachelet, Phys. Rev. B 73, 155111 (2006)."""

import math

import numpy as np

from srfunc import Density, Formula, uniform
from srfunc.maths import Value, polynomial, with_slopes
from srfunc.uniform import ALPHA
from srfunc_plugins.functionals import mu_lda
from srfunc_plugins.papers import PMGB06, PW92, TSF04

B = 0.784949  # b₀/r_s


def _q(x: Value) -> Value:
    """Q(x), the high-density limit, as the logarithm of 1 plus the difference of its two polynomials."""
    excess = polynomial(x, (0, 0, -3 * math.pi * ALPHA / (4 * math.log(2) - 4), 3.91744))
    return (2 * math.log(2) - 2) / math.pi**2 * np.log1p(excess / polynomial(x, (1, 5.84605, 3.44851)))


def _parallel(rs: Value, w: Value) -> Value:
    """r_s² w² g″(0; r_s/w^⅓) of the polarised gas, multiplied out so that an empty channel is no special case."""
    c = np.cbrt(2 * w) / 2 ** (1 / 3)
    return 2 ** (5 / 3) / (5 * ALPHA**2) * w**3 * (c - 0.02267 * rs) / (c**2 + rs * (0.4319 * c + 0.04 * rs))


def _contact(d: Density, mu: Value, g0: Value) -> Value:
    """The term in m⁶C₂, all that is left at large μ. Its plain factor n↑n↓ keeps the digits of a small channel."""
    # 1/r_s² + B²μ². Its value shares the reciprocal of 1 + m² with the other terms.
    below = with_slopes((1 + (B * d.rs * mu) ** 2) / d.rs**2, (d.rs**-2, 1), (mu, 2 * B**2 * mu))
    return 2 * math.pi * B**8 * mu**6 / below**4 * (g0 - 0.5) * d.pairs


def correlation(d: Density, mu: Value) -> Value:
    rs, spin, opposite = d.rs, d.spin, d.spin.up * d.spin.down  # 1 − ζ²
    g0 = uniform.on_top_gp(rs, rounded=True)
    # P, D₂ and D₃, each times r_s².
    p = _parallel(rs, spin.up / 2) + _parallel(rs, spin.down / 2)
    d2 = polynomial(rs, (0, -0.388, 0.676)) * np.exp(-0.547 * rs)
    d3 = (rs - 4.95) * np.exp(-0.31 * rs)
    # C₂ to C₅, each times its power of b₀.
    c2 = -3 * B**2 / 8 * opposite * (g0 - 0.5) / rs
    c3 = -(B**3) / math.sqrt(2 * math.pi) * opposite * g0
    c4 = -9 * B**4 / 64 * (p + opposite * d2 - spin.phi(8) / (5 * ALPHA**2)) / rs
    c5 = -9 * B**5 / (40 * math.sqrt(2 * math.pi)) * (p + opposite * d3)
    m = B * rs * mu
    # ε minus the long-range correlation, over one denominator: the terms in m⁴ε, m⁶ε and m⁸ε have cancelled.
    head = uniform.pw92(rs, spin) * (1 + 4 * m**2) - d.phi**3 * _q(mu * np.sqrt(rs) / d.phi)
    tail = m**3 * (c5 + m * c4 + (4 + m**2) * c3 + 4 * m * c2)
    return (head - tail) / (1 + m**2) ** 4 + _contact(d, mu, g0)


FORMULA = Formula(
    "pmgb-lda",
    exchange=mu_lda.exchange,
    correlation=correlation,
    summary="The short-range LDA for open shells, fitted to quantum Monte Carlo",
    citations=[PMGB06, TSF04, PW92],
    aliases=["srLDA"],
)
