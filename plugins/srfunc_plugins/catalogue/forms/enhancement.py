"""Exchange from an enhancement factor F(s²): at full range, and attenuated as by Iikura, Tsuneda, Yanai and Hirao."""

import math
from collections.abc import Callable

import numpy as np

from srfunc import Density, Interaction, uniform
from srfunc.maths import Value, as_variable, polynomial, with_slopes
from srfunc_plugins.catalogue.forms.options import with_options
from srfunc_plugins.functionals.gws_pbe import B_PBE, KAPPA

Factor = Callable[..., Value]

# x²/s², for Becke's x = |∇n_σ|/n_σ^(4/3); and the LDA exchange per particle over −n_σ^⅓.
X2_PER_S2 = 4 * (6 * math.pi**2) ** (2 / 3)
SLATER = 1.5 * (3 / (4 * math.pi)) ** (1 / 3)
# The derivative of x arsinh x by x².
_ARSINH_SERIES = [(-1) ** k * (k + 1) * math.comb(2 * k, k) / (4**k * (2 * k + 1)) for k in range(9)]


def saturated(x: Value) -> Value:
    """x/(1 + x). The quotient rule would cancel at large x."""
    return with_slopes(x / (1 + x), (x, (1 + x) ** -2))


def pbe(s2: Value, *, kappa: float = KAPPA, b: float = B_PBE) -> Value:
    """b is the paper's μ."""
    return 1 + kappa * saturated(b / kappa * s2)


def b88(s2: Value, *, beta: float = 0.0042, gamma: float = 6.0) -> Value:
    x2 = X2_PER_S2 * s2
    x, root = np.sqrt(x2), np.sqrt(1 + x2)
    arsinh = np.log1p(x + x2 / (1 + root))
    # Through √x², the higher derivatives would cancel at small x.
    slope = np.where(x2 < 0.01, polynomial(x2, _ARSINH_SERIES), (arsinh / x + 1 / root) / 2)
    return 1 + beta / SLATER * x2 / (1 + gamma * beta * with_slopes(x * arsinh, (x2, slope)))


def optx(s2: Value, *, a1: float = 1.05151, a2: float = 1.43169, gamma: float = 0.006) -> Value:
    return a1 + a2 / SLATER * saturated(gamma * X2_PER_S2 * s2) ** 2


def s12(
    s2: Value, *, a: float = 1.03842032, c: float = 0.00403198, d4: float = 0.00104596, e: float = 0.00594635
) -> Value:
    """Swart's A, C, D and E, by default those of S12g. His B makes the limit 1.757."""
    x2 = X2_PER_S2 * s2
    return a + (1.757 - a) * saturated(x2 * (c + d4 * x2)) * saturated(e * x2)


def full_range(factor: Factor, **defaults: float) -> Callable[..., Value]:
    def exchange(d: Density, **options: float) -> Value:
        return uniform.exchange(d.rs) * factor(as_variable(d.s2), **options)

    return with_options(exchange, exchange, {**(factor.__kwdefaults__ or {}), **defaults})


def attenuated(factor: Factor, interaction: Interaction, **defaults: float) -> Callable[..., Value]:
    """The hole is that of a uniform gas whose Fermi wave vector is k_F/√F."""

    def exchange(d: Density, mu: Value, **options: float) -> Value:
        width = as_variable(np.sqrt(factor(as_variable(d.s2), **options)) / d.kf)
        return -9 * math.pi / 4 * d.n * interaction.exchange_coefficient(1 / width, mu)

    return with_options(exchange, exchange, {**(factor.__kwdefaults__ or {}), **defaults})
