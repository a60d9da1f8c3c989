"""A sum of formula terms as a routine for the compiler."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Sequence

from srfunc.compiler import backends, graph
from srfunc.compiler.derivatives import differentiate, value_slopes
from srfunc.compiler.graph import ZERO, Node
from srfunc.compiler.routine import Compiled, Routine
from srfunc.errors import SrfuncError
from srfunc.functional import arguments
from srfunc.functional.arguments import Argument
from srfunc.functional.formula import Formula
from srfunc.functional.ingredients import layout
from srfunc.functional.ingredients.density import Density
from srfunc.functional.ingredients.inputs import is_bounded, is_no_square
from srfunc.functional.ingredients.screening import LARGEST_MU, THRESHOLD, Point
from srfunc.functional.term import Term
from srfunc.support.arrays import Array

_MU = graph.symbol("mu")


@dataclasses.dataclass(frozen=True)
class _Scaled(Term):
    """A term whose weight is multiplied by an argument."""

    factor: Argument = dataclasses.field(kw_only=True)


def with_arguments(terms: Sequence[Term]) -> tuple[tuple[Term, ...], list[float]]:
    """The formulas among the leaves, with arguments for what a user has changed; and the arguments' values.

    A hybrid's pieces keep their own options and weights as constants.
    """
    weighted = any(term.weight != 1 for term in terms)
    found: list[Term] = []
    values: list[float] = []
    for term in terms:
        options = arguments.opened(term.use.options, arguments.at_run_time(term.use), values)
        bare = dataclasses.replace(term, options=options, weight=1.0)
        leaves = [leaf for leaf in bare.leaves if isinstance(leaf.definition, Formula)]
        if weighted and leaves:
            leaves = [_Scaled(**vars(leaf), factor=Argument(len(values))) for leaf in leaves]
            values.append(term.weight)
        found += leaves
    return tuple(found), values


def _symbols(terms: Sequence[Term]) -> list[Node]:
    settings = [x for term in terms for x in (getattr(term, "factor", None), *dict(term.options).values())]
    return [Argument(i).symbol for i in sorted({x.position for x in settings if isinstance(x, Argument)})]


def _weighted(term: Term, point: Point, mu: Node = _MU) -> Node:
    energy = term.weight * _energy(term, point, mu)
    return term.factor.symbol * energy if isinstance(term, _Scaled) else energy


def _energy(term: Term, point: Point, common_mu: Node) -> Node:
    """The term's energy per volume."""
    formula, options = term.definition, arguments.with_symbols(term.options)
    if not isinstance(formula, Formula):
        raise SrfuncError(f"{formula.name} brings its own arrays: it has no formula to compile or export.")
    # The tie keeps a fixed μ of 0 from being folded into a division by zero.
    mu = common_mu if term.fixed_mu is None else graph.tie(graph.constant(term.fixed_mu), ZERO)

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
    by: Sequence[Argument] = (),
) -> Routine:
    """The inputs are the ingredients; then `mu`, an input or a scalar; the scalar `threshold`.

    Options and weights are constants, unless the terms come from `with_arguments`: its values are further scalars.
    The outputs `by0`, `by1` and so on are the derivatives of the energy per volume by those in `by`.
    """
    with backends.lock:
        point = Point(spins)
        inputs = {name: point.inputs[name] for name in ingredients}
        terms = [leaf for term in terms for leaf in term.leaves]
        variables = [(name, i) for name, symbols in inputs.items() for i in range(len(symbols))]
        fixed = [_weighted(t, point) for t in terms if t.fixed_mu is not None and t.fixed_mu <= LARGEST_MU]
        alive, in_range = point.alive, _MU <= LARGEST_MU
        # Beside a fixed term, the chain rule of an intermediate acts outside the select, and 0 · ∞ is NaN.
        mu = graph.select(in_range, _MU, graph.constant(LARGEST_MU)) if fixed else _MU
        mu = graph.select(mu < 0, ZERO, mu)  # its known sign shortens the code
        following = sum((_weighted(t, point, mu) for t in terms if t.fixed_mu is None), ZERO)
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
        outputs |= {f"by{i}": [slope] for i, slope in enumerate(value_slopes(energy, [x.symbol for x in by]))}
        scalars = (THRESHOLD, *_symbols(terms))
        screened = {key: tuple(graph.select(alive, node, ZERO) for node in nodes) for key, nodes in outputs.items()}
    if mu_per_point:
        return Routine({**inputs, "mu": (_MU,)}, scalars, screened, like_scalars=(_MU,), apart=dmu + len(by))
    return Routine(inputs, (_MU, *scalars), screened, apart=dmu + len(by))


@functools.lru_cache(maxsize=128)
def compiled(
    terms: tuple[Term, ...],
    ingredients: layout.Ingredients,
    spins: int,
    order: int,
    mu_per_point: bool,
    dmu: bool,
    backend: str,
    by: tuple[Argument, ...] = (),
    regroup: bool = True,
) -> Compiled:
    """μ and the threshold are arguments of the code, so a sweep over them compiles once.

    A functional holds its own code. This keeps the latest besides, for an equal functional that is made later.
    """
    with backends.lock:
        routine = build_routine(terms, ingredients, spins, order, mu_per_point=mu_per_point, dmu=dmu, by=by)
        # A negative sigma spoils zk, which makes `evaluate` look for the cause; a check beforehand would cost a pass.
        (zk,) = routine.outputs["zk"]
        rho, bounded = routine.inputs["rho"], [routine.inputs[name] for name in ingredients if is_bounded(name)]
        for squares in (routine.inputs.get("sigma", ())[::2], *bounded):
            for square, n in zip(squares, rho if len(squares) == len(rho) else [sum(rho)], strict=False):
                zk = graph.select(is_no_square(square, n), graph.constant(math.inf), zk)
        checked = dataclasses.replace(routine, outputs={**routine.outputs, "zk": (zk,)}, regroup=regroup)
        return backends.compile_routine(checked, backend)


def run(
    code: Compiled, arrays: list[Array], mu: float | Array, threshold: float, values: Sequence[float]
) -> tuple[dict[str, Array], bool]:
    if isinstance(mu, float):
        return code(arrays, (mu, threshold, *values))
    return code([*arrays, mu], (threshold, *values))
