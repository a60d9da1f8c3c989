"""A sum of formula terms as a routine for the compiler."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence

from srfunc.compiler import backends, graph
from srfunc.compiler.derivatives import differentiate
from srfunc.compiler.graph import ZERO, Node
from srfunc.compiler.routine import Compiled, Routine
from srfunc.errors import SrfuncError
from srfunc.functional.formula import Formula
from srfunc.functional.ingredients import layout
from srfunc.functional.ingredients.density import Density
from srfunc.functional.ingredients.inputs import is_bounded, is_no_square
from srfunc.functional.ingredients.screening import LARGEST_MU, THRESHOLD, Point
from srfunc.functional.term import Term

_MU = graph.symbol("mu")


def _energy(term: Term, point: Point) -> Node:
    """The term's energy per volume."""
    formula, options = term.definition, dict(term.options)
    if not isinstance(formula, Formula):
        raise SrfuncError(f"{formula.name} brings its own arrays: it has no formula to compile or export.")
    # The tie keeps a fixed μ of 0 from being folded into a division by zero.
    mu = _MU if term.fixed_mu is None else graph.tie(graph.constant(term.fixed_mu), ZERO)

    def per_volume(d: Density) -> Node:
        return graph.distribute(d.n, formula.trace(term.part, d, mu, term.interaction, options))

    if term.part == "c" or not point.channels:
        return per_volume(point.total)
    return sum((graph.select(occupied, per_volume(d) / 2, ZERO) for occupied, d in point.channels), ZERO)


def build_routine(
    terms: Sequence[Term],
    ingredients: layout.Ingredients,
    spins: int,
    order: int,
    *,
    mu_per_point: bool = False,
    dmu: bool = False,
) -> Routine:
    """The inputs are the ingredients; then `mu`, an input or a scalar; the scalar `threshold`."""
    with backends.lock:
        point = Point(spins)
        inputs = {name: point.inputs[name] for name in ingredients}
        terms = [leaf for term in terms for leaf in term.leaves]
        variables = [(name, i) for name, symbols in inputs.items() for i in range(len(symbols))]
        following = sum((t.weight * _energy(t, point) for t in terms if t.fixed_mu is None), ZERO)
        fixed = [t.weight * _energy(t, point) for t in terms if t.fixed_mu is not None and t.fixed_mu <= LARGEST_MU]
        alive, in_range = point.alive, _MU <= LARGEST_MU
        if fixed:
            energy = sum(fixed, graph.select(in_range, following, ZERO))
        else:
            energy, alive = following, alive & in_range
        partials = differentiate(energy, [inputs[name][i] for name, i in variables], order)
        outputs = {"zk": [energy / point.total.n]}
        for key, columns in layout.derivatives(ingredients, spins, order).items():
            outputs[key] = [partials.get(tuple(map(column.count, variables)), ZERO) for column in columns]
        if dmu:
            outputs["vmu"] = [differentiate(energy, [_MU], 1).get((1,), ZERO)]
        screened = {key: tuple(graph.select(alive, node, ZERO) for node in nodes) for key, nodes in outputs.items()}
    if mu_per_point:
        return Routine({**inputs, "mu": (_MU,)}, (THRESHOLD,), screened)
    return Routine(inputs, (_MU, THRESHOLD), screened)


@functools.lru_cache(maxsize=128)
def compiled(
    terms: tuple[Term, ...],
    ingredients: layout.Ingredients,
    spins: int,
    order: int,
    mu_per_point: bool,
    dmu: bool,
    backend: str,
) -> Compiled:
    """μ and the threshold are arguments of the code, so a sweep over them compiles once.

    A functional holds its own code. This keeps the latest besides, for an equal functional that is made later.
    """
    with backends.lock:
        routine = build_routine(terms, ingredients, spins, order, mu_per_point=mu_per_point, dmu=dmu)
        # A negative sigma spoils zk, which makes `evaluate` look for the cause; a check beforehand would cost a pass.
        (zk,) = routine.outputs["zk"]
        rho, bounded = routine.inputs["rho"], [routine.inputs[name] for name in ingredients if is_bounded(name)]
        for squares in (routine.inputs.get("sigma", ())[::2], *bounded):
            for square, n in zip(squares, rho if len(squares) == len(rho) else [sum(rho)], strict=False):
                zk = graph.select(is_no_square(square, n), graph.constant(math.inf), zk)
        return backends.compile_routine(
            Routine(routine.inputs, routine.scalars, {**routine.outputs, "zk": (zk,)}), backend
        )
