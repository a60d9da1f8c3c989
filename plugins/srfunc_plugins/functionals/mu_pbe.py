"""μ-PBE: Appendix B of Toulouse, Colonna, Savin, J. Chem. Phys. 122, 014110 (2005)."""

import math

import numpy as np

from srfunc import Density, Formula, Interaction
from srfunc.maths import Value, polynomial, with_slopes
from srfunc_plugins.functionals import mu_gea, mu_lda
from srfunc_plugins.papers import TCS05, TSF04, VWN80

LIEB_OXFORD = 1.6358
GAMMA = (1 - math.log(2)) / math.pi**2


def pbe_exchange(local: Value, gradient_term: Value, limit: Value) -> Value:
    """Eqs. B1 and B2, from ε̄_x, ε̄_x b s² and ε̄_x κ."""
    return local + gradient_term / (1 + gradient_term / limit)


def pbe_correlation(d: Density, local: Value, beta_t2: Value) -> Value:
    """Eqs. B7 and B11. At large gradients H cancels ε̄_c, so there the two are taken under one logarithm."""
    gamma = GAMMA * d.phi**3
    growth = np.expm1(x := -local / gamma)
    y = polynomial(beta_t2 / (GAMMA * growth), (0, 1, 1))  # At² + A²t⁴, with Eq. B12
    z = (1 + growth) * y
    slow = z < 1
    h = np.log1p(growth * np.where(slow, y / (1 + y), 1 / (1 + z)))  # H/γ, or else −(ε̄_c + H)/γ
    slopes = (x, np.where(slow, z, -1) / (1 + z)), (y, growth / (1 + z) / (1 + y))
    return np.where(slow, local, 0) + gamma * with_slopes(np.where(slow, h, -h), *slopes)


def exchange(d: Density, mu: Value, interaction: Interaction) -> Value:
    local = mu_lda.exchange(d, mu, interaction)
    limit = -LIEB_OXFORD * np.cbrt(d.n) - local  # Eq. B6
    return pbe_exchange(local, mu_gea.gradient_term(d, mu, interaction), limit)


def correlation(d: Density, mu: Value, interaction: Interaction, *, fit: str | None = None) -> Value:
    return pbe_correlation(d, mu_lda.correlation(d, mu, interaction, fit=fit), mu_gea.beta_t2(d, mu, interaction))


FORMULA = Formula(
    "mu-pbe",
    exchange=exchange,
    correlation=correlation,
    summary="The short-range PBE of Toulouse, Colonna and Savin",
    citations=[TCS05, TSF04, VWN80],
)
