"""r²SCAN: Furness, Kaplan, Ning, Perdew, Sun, J. Phys. Chem. Lett. 11, 8208 (2020). p is s²."""

from collections.abc import Sequence

import numpy as np

from srfunc import Density, uniform
from srfunc.maths import Value, as_variable, derivative, polynomial
from srfunc_plugins.functionals.gws_pbe import BETA_PBE
from srfunc_plugins.functionals.mu_pbe import GAMMA
from srfunc_plugins.interactions.erf import ERF

ETA, DAMPING, H0, K1 = 0.001, 0.361, 1.174, 0.065
B1, B2, B3, CHI = 0.0285764, 0.0889, 0.125541, 0.12802585262625815
# The switches f(α) up to α = 2.5.
SWITCH_X = (1, -0.667, -0.4445555, -0.663086601049, 1.451297044490, -0.887998041597, 0.234528941479, -0.023185843322)
SWITCH_C = (1, -0.64, -0.4352, -1.535685604549, 3.061560252175, -1.915710236206, 0.516884468372, -0.051848879792)


def _switch(d: Density, spin_scaling: Value, series: Sequence[float], c2: float, depth: float) -> Value:
    """τ counts as at least τ_W, so the branch for α < 0 is never needed."""
    alpha = as_variable((d.tau - d.tau_weizsaecker) / (spin_scaling * d.tau_uniform + ETA * d.tau_weizsaecker))
    return np.where(alpha <= 2.5, polynomial(alpha, series), -depth * np.exp(c2 / (1 - alpha)))


def _slope_at_one(series: Sequence[float]) -> float:
    return sum(k * c for k, c in enumerate(series))


def _damping(p: Value) -> Value:
    return np.exp(-(p**2) / DAMPING**4)


def _factor(d: Density) -> Value:
    p = as_variable(d.s2)
    x = p * (10 / 81 + (20 / 27 + 5 / 3 * ETA) * _slope_at_one(SWITCH_X) * (H0 - 1) * _damping(p))
    h1 = 1 + K1 * x / (K1 + x)
    g = -np.expm1(-4.9479 * np.maximum(p, 1e-8) ** -0.25)  # under that p, it is 1 to 200 digits
    return (h1 + _switch(d, 1.0, SWITCH_X, 0.8, 1.24) * (H0 - h1)) * g


def exchange(d: Density) -> Value:
    return uniform.exchange(d.rs) * _factor(d)


def short_range_exchange(d: Density, mu: Value) -> Value:
    return uniform.short_range_exchange(d.rs, mu, ERF) * _factor(d)


def _corrected(local: Value, gamma: Value, growth: Value, y: Value) -> Value:
    """ε + γ ln[1 + w(1 − g)], with g = (1 + 4y)^−¼ and w = `growth`. At large y the two go under one logarithm."""
    g = (1 + 4 * y) ** -0.25
    rest = growth * 4 * y * g**4 / ((1 + g) * (1 + g**2))
    h = gamma * np.log1p(np.where(y < 1, rest, growth * g / (1 + rest)))
    return np.where(y < 1, local + h, -h)


def correlation(d: Density) -> Value:
    p, spin, gamma = as_variable(d.s2), d.spin, GAMMA * d.phi**3
    one_minus_zeta12 = spin.up * spin.down * polynomial(d.zeta**2, (1,) * 6)
    spin_factor = (1 - 2.363 * (spin.phi(4) - 1)) * one_minus_zeta12

    def one_orbital(rs: Value) -> Value:
        return -B1 / (1 + B2 * np.sqrt(rs) + B3 * rs)

    def gap(rs: Value) -> Value:
        return one_orbital(rs) * spin_factor - uniform.pw92(rs, spin, modified=True)

    local, local0 = uniform.pw92(d.rs, spin, modified=True), one_orbital(d.rs)
    growth, beta = np.expm1(-local / gamma), BETA_PBE * (1 + 0.1 * d.rs) / (1 + 0.1778 * d.rs)
    shift = (20 * d.rs * derivative(gap, d.rs) - 45 * ETA * gap(d.rs)) * p * _damping(p)
    y = (beta / GAMMA * d.t2 - _slope_at_one(SWITCH_C) * shift / (27 * gamma * spin.phi(5))) / growth
    slow = _corrected(local, gamma, growth, y)
    single = _corrected(local0, B1, np.expm1(-local0 / B1), CHI * p) * spin_factor
    return slow + _switch(d, spin.phi(5), SWITCH_C, 1.5, 0.7) * (single - slow)
