"""The short-range PBE of Goll, Werner, Stoll, Phys. Chem. Chem. Phys. 7, 3917 (2005)."""

import numpy as np

from srfunc import Density, Formula, uniform
from srfunc.maths import Value
from srfunc_plugins.functionals import mu_gea, mu_lda, pmgb_lda
from srfunc_plugins.functionals.mu_pbe import pbe_correlation, pbe_exchange
from srfunc_plugins.interactions.erf import ERF
from srfunc_plugins.papers import GWS05, PMGB06, PW92, TCS05

KAPPA, B_PBE, BETA_PBE = 0.804, 0.2195149727645171, 0.06672455060314922


def adjustable_exchange(d: Density, mu: Value, *, kappa: float = KAPPA, b: float = B_PBE, decay: float = 19.0) -> Value:
    local = mu_lda.exchange(d, mu, ERF)
    damping = b / (7 / 81) * np.exp(-decay * (mu / (2 * d.kf)) ** 2)
    return pbe_exchange(local, damping * mu_gea.gradient_term(d, mu, ERF), kappa * local)


def adjustable_correlation(d: Density, mu: Value, *, beta: float = BETA_PBE, power: float = 2.78) -> Value:
    local = pmgb_lda.correlation(d, mu)
    ratio = local / uniform.pw92(d.rs, d.spin)
    return np.where(ratio > 0, pbe_correlation(d, local, beta * np.maximum(ratio, 1e-300) ** power * d.t2), local)


def exchange(d: Density, mu: Value) -> Value:
    return adjustable_exchange(d, mu)


def correlation(d: Density, mu: Value) -> Value:
    return adjustable_correlation(d, mu)


FORMULA = Formula(
    "gws-pbe",
    exchange=exchange,
    correlation=correlation,
    summary="The short-range PBE for open shells, which is PBE at μ = 0",
    citations=[GWS05, TCS05, PMGB06, PW92],
    aliases=["srPBE"],
)
