"""Mathematics for formulas that NumPy lacks. Each function takes numbers, arrays and traced values alike."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from srfunc.compiler import backends, derivatives, graph, lowering, numpy_backend
from srfunc.compiler.operators import RULES

# A number, an array, or a value that is being traced.
Value: TypeAlias = Any

# The variables of the `partials` calls in progress; an inner call must not reuse an outer one's.
_open_variables: list[graph.Node] = []


def _special(name: str, x: Value) -> Value:
    if isinstance(x, graph.Node):
        return RULES[name](x)
    is_plain = isinstance(x, float) and name in graph.FUNCTIONS
    return graph.FUNCTIONS[name](x) if is_plain else numpy_backend.OPERATIONS[name](x)


def erf(x: Value) -> Value:
    return _special("erf", x)


def erfc(x: Value) -> Value:
    return _special("erfc", x)


def erfcx(x: Value) -> Value:
    """exp(x²) erfc(x)."""
    return _special("erfcx", x)


def exp1(x: Value) -> Value:
    """The exponential integral E₁(x), for x > 0."""
    return _special("exp1", x)


def scaled_exp1(x: Value) -> Value:
    """exp(x) E₁(x), for x > 0."""
    return _special("scaled_exp1", x)


def as_variable(x: Value) -> Value:
    """x, differentiated as a variable of its own, with the chain rule once at the end. A long function of x alone,
    such as one of s², then carries one derivative in place of one for each ingredient.
    """
    return graph.variable(x) if isinstance(x, graph.Node) else x


def with_slopes(value: Value, *slopes: tuple[Value, Value]) -> Value:
    """`value` with its first derivatives given, as a pair (x, ∂value/∂x) for each x that it depends on. Higher ones
    follow from those. It serves where the automatic derivative would cancel, or is far longer than the known one.
    """
    if not any(isinstance(x, graph.Node) for x, _ in slopes):
        return value
    return graph.with_slopes(graph.as_node(value), [(graph.as_node(x), graph.as_node(slope)) for x, slope in slopes])


def folded(mu: Value) -> Value:
    """A μ that a hybrid fixes, as a constant: at μ = 0 the terms that it multiplies then drop out of the code.
    Only for formulas that never divide by μ.
    """
    is_fixed = isinstance(mu, graph.Node) and mu.op == "tie" and mu.args[0].op == "const" and mu.args[1] is graph.ZERO
    return mu.args[0] if is_fixed else mu


def polynomial(x: Value, coefficients: Sequence[Value]) -> Value:
    """Σ c_k x^k, lowest power first."""
    if any(isinstance(c, graph.Node) for c in coefficients):
        return functools.reduce(lambda total, c: total * x + c, reversed(coefficients))
    if isinstance(x, graph.Node):
        return graph.polynomial(x, coefficients)
    return np.polynomial.polynomial.polyval(x, coefficients)


def partials(function: Callable[..., Value], point: Sequence[Value], *counts: tuple[int, ...]) -> list[Value]:
    """Exact derivatives of a formula: partials(f, (x, y), (0, 0), (2, 1)) is [f, ∂³f/∂x²∂y] at (x, y)."""
    with backends.lock:
        first = len(_open_variables)
        variables = [
            graph.symbol(f"variable{first + i}", isinstance(x, graph.Node) and x.positive) for i, x in enumerate(point)
        ]
        _open_variables.extend(variables)
        try:
            root = graph.as_number(function(*variables))
        finally:
            del _open_variables[first:]
        found = derivatives.differentiate(root, variables, max(map(sum, counts)))
        roots = [found.get(tuple(count), graph.ZERO) for count in counts]
        inputs = {node for node in graph.ordered(roots) if node.op == "input"}
        if any(isinstance(x, graph.Node) for x in point) or not inputs <= set(variables):
            return graph.substitute(roots, dict(zip(variables, map(graph.as_node, point), strict=True)))
        program = lowering.lower(roots)
    arrays = np.broadcast_arrays(*[np.asarray(x, float) for x in point])
    results = numpy_backend.run(program, {node.value: x for node, x in zip(variables, arrays, strict=True)})
    return [result + np.zeros_like(arrays[0]) for result in results]


def derivative(function: Callable[[Value], Value], x: Value, order: int = 1) -> Value:
    """The exact derivative of a formula of one variable, at x."""
    return partials(function, (x,), (order,))[0]
