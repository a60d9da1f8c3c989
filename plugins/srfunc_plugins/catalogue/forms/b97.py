"""Becke's power series in u = γx²/(1 + γx²), and their extension by w = (τ_unif − τ)/(τ_unif + τ)."""

from collections.abc import Callable, Sequence

from srfunc import Density, uniform
from srfunc.maths import Value, as_variable, polynomial
from srfunc_plugins.catalogue.forms.enhancement import X2_PER_S2, saturated
from srfunc_plugins.catalogue.forms.options import with_options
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


def _constants(prefix: str, table: Table) -> dict[str, tuple[int, int]]:
    """An option for each coefficient: c2 for u², or c21 for w²u in a table with w."""
    places = [(i, j) for i, row in enumerate(table) for j, c in enumerate(row) if c]
    return {f"{prefix}{i if len(table) > 1 else ''}{j}": (i, j) for i, j in places}


def _adjustable(energy: Callable[..., Value], **tables: Table) -> Callable[..., Value]:
    """`energy` with the coefficients of its `tables` as options."""
    places = {prefix: _constants(prefix, table) for prefix, table in tables.items()}

    def formula(d: Density, **given: Value) -> Value:
        filled = {prefix: [list(row) for row in table] for prefix, table in tables.items()}
        for prefix in tables:
            for name, (i, j) in places[prefix].items():
                filled[prefix][i][j] = given.pop(name, tables[prefix][i][j])
        return energy(d, **given, **filled)

    defaults = {name: tables[prefix][i][j] for prefix in tables for name, (i, j) in places[prefix].items()}
    return with_options(formula, energy, defaults)


def exchange(table: Table) -> Callable[..., Value]:
    def energy(d: Density, mu: Value, *, cx: Table) -> Value:
        return uniform.short_range_exchange(d.rs, mu, ERF) * double_series(cx, w(d), u(GAMMA_X, as_variable(d.s2)))

    return _adjustable(energy, cx=table)


def correlation(same: Table, opposite: Table, modified: bool) -> Callable[..., Value]:
    """`modified` chooses the digits of PW92."""

    def energy(d: Density, *, css: Table, cos: Table) -> Value:
        def one_spin(twice: Density) -> Value:
            return same_spin(twice, modified) * double_series(css, w(twice), u(GAMMA_SAME, as_variable(twice.s2)))

        up, down = d.doubled
        s2 = (as_variable(up.s2) + as_variable(down.s2)) / 2
        mean_t = sum(1 / as_variable(twice.tau / twice.tau_uniform) for twice in d.doubled) / 2
        series = double_series(cos, w(up) if up is down else 2 * saturated(mean_t) - 1, u(GAMMA_OPPOSITE, s2))
        return d.spin_sum(one_spin) + opposite_spins(d, modified) * series

    return _adjustable(energy, css=same, cos=opposite)
