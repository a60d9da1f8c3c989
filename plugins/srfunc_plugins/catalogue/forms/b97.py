"""Becke's power series in u = γx²/(1 + γx²), and their extension by w = (τ_unif − τ)/(τ_unif + τ)."""

from collections.abc import Callable, Sequence

from srfunc import Density, uniform
from srfunc.maths import Value, as_variable, polynomial
from srfunc_plugins.catalogue.forms.enhancement import X2_PER_S2, saturated
from srfunc_plugins.catalogue.forms.stoll import opposite_spins, same_spin
from srfunc_plugins.interactions.erf import ERF

# Row i has the coefficients of w^i u⁰, w^i u¹ and so on.
Table = Sequence[Sequence[float]]
GAMMA_X, GAMMA_SAME, GAMMA_OPPOSITE = 0.004, 0.2, 0.006


def u(gamma: float, s2: Value) -> Value:
    return saturated(gamma * X2_PER_S2 * s2)


def w(d: Density) -> Value:
    return 2 / (1 + as_variable(d.tau / d.tau_uniform)) - 1


def double_series(table: Table, outer: Value, inner: Value) -> Value:
    return polynomial(outer, [polynomial(inner, row) if row else 0.0 for row in table])


def exchange(table: Table) -> Callable[..., Value]:
    def energy(d: Density, mu: Value) -> Value:
        return uniform.short_range_exchange(d.rs, mu, ERF) * double_series(table, w(d), u(GAMMA_X, as_variable(d.s2)))

    return energy


def correlation(same: Table, opposite: Table, modified: bool) -> Callable[..., Value]:
    """`modified` chooses the digits of PW92."""

    def one_spin(d: Density) -> Value:
        return same_spin(d, modified) * double_series(same, w(d), u(GAMMA_SAME, as_variable(d.s2)))

    def energy(d: Density) -> Value:
        up, down = d.doubled
        s2 = (as_variable(up.s2) + as_variable(down.s2)) / 2
        a, b = (as_variable(twice.tau / twice.tau_uniform) for twice in d.doubled)
        mean_w = w(up) if up is down else 2 * saturated((1 / a + 1 / b) / 2) - 1
        series = double_series(opposite, mean_w, u(GAMMA_OPPOSITE, s2))
        return d.spin_sum(one_spin) + opposite_spins(d, modified) * series

    return energy
