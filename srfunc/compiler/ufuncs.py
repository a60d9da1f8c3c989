"""NumPy's and SciPy's functions by name, in terms of the graph's few primitives."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from srfunc.compiler import graph
from srfunc.compiler.graph import ONE, ZERO, Node
from srfunc.compiler.operators import RULES

exp, expm1, log, log1p, atan = (
    functools.partial(graph.function, name) for name in ("exp", "expm1", "log", "log1p", "atan")
)


def _power(base: Node, exponent: Node) -> Node:
    if exponent.op == "const":
        return graph.power(base, exponent.value)
    power = exp((exponent if base.op == "const" else graph.as_exponent(exponent)) * log(base))
    return power if base.positive else graph.select((base == 0) & (base < exponent), ZERO, power)


def _maximum(a: Node, b: Node) -> Node:
    larger = graph.select(a < b, b, a)
    return graph.tie(larger, larger, positive=True) if a.positive or b.positive else larger


def _minimum(a: Node, b: Node) -> Node:
    return graph.select(b < a, b, a)


def _absolute(x: Node) -> Node:
    return x if x.positive else graph.select(x < 0, -x, x)


def _odd(right_half: Callable[[Node], Node]) -> Callable[[Node], Node]:
    def whole(x: Node) -> Node:
        y = right_half(_absolute(x))
        return y if x.positive else graph.select(x < 0, -y, y)

    return whole


def _arctan2(y: Node, x: Node) -> Node:
    half_turn = graph.select(y < 0, -math.pi * ONE, math.pi * ONE)
    flat = atan(y / x) + graph.select(x < 0, half_turn, ZERO)
    return graph.select(abs(y) < abs(x), flat, graph.select(y == 0, ZERO, half_turn / 2 - atan(x / y)))


def _erfcx(x: Node) -> Node:
    if graph.is_never_negative(x):
        return graph.function("erfcx", x)
    mirrored = graph.function("erfcx", _absolute(x))
    return graph.select(x < 0, 2 * exp(x * x) - mirrored, mirrored)


_ON_NUMBERS: dict[str, Callable[..., Node]] = {
    "add": graph.add,
    "subtract": lambda a, b: graph.add(a, graph.scale(-1, b)),
    "multiply": graph.multiply,
    "divide": lambda a, b: graph.multiply(a, graph.power(b, -1)),
    "negative": lambda x: graph.scale(-1, x),
    "positive": lambda x: x,
    "power": _power,
    "float_power": _power,
    "square": lambda x: graph.power(x, 2),
    "reciprocal": lambda x: graph.power(x, -1),
    "sqrt": lambda x: graph.power(x, Fraction(1, 2)),
    "cbrt": lambda x: graph.power(x, Fraction(1, 3)),
    "hypot": lambda a, b: (a * a + b * b) ** 0.5,
    "absolute": _absolute,
    "fabs": _absolute,
    "sign": lambda x: (x > 0) - (x < 0),
    "heaviside": lambda x, at_zero: graph.select(x == 0, at_zero, 1 * (x > 0)),
    "maximum": _maximum,
    "fmax": _maximum,
    "minimum": _minimum,
    "fmin": _minimum,
    **{name: functools.partial(graph.function, name) for name in graph.FUNCTIONS if name != "atan"},
    "erfcx": _erfcx,
    "scaled_exp1": functools.partial(graph.function, "scaled_exp1"),
    "exp1": lambda x: exp(-x) * graph.function("scaled_exp1", x),
    "exp2": lambda x: exp(math.log(2) * x),
    "log2": lambda x: log(x) / math.log(2),
    "log10": lambda x: log(x) / math.log(10),
    "logaddexp": lambda a, b: _maximum(b, a) + log1p(exp(-_absolute(b - a))),
    "tan": lambda x: graph.function("sin", x) / graph.function("cos", x),
    "arctan": atan,
    "arctan2": _arctan2,
    "arcsin": lambda x: 2 * atan(x / (1 + ((1 - x) * (1 + x)) ** 0.5)),
    "arccos": lambda x: 2 * atan(((1 - x) / (1 + x)) ** 0.5),
    "sinh": lambda x: (expm1(x) - expm1(-x)) / 2,
    "cosh": lambda x: (exp(x) + exp(-x)) / 2,
    "tanh": _odd(lambda x: -expm1(-2 * x) / (1 + exp(-2 * x))),
    "arcsinh": _odd(lambda x: log1p(x + x * x / (1 + (1 + x * x) ** 0.5))),
    "arccosh": lambda x: log1p(x - 1 + ((x - 1) * (x + 1)) ** 0.5),
    "arctanh": lambda x: (log1p(x) - log1p(-x)) / 2,
    "less": lambda a, b: graph.condition("lt", a, b),
    "less_equal": lambda a, b: graph.condition("le", a, b),
    "greater": lambda a, b: graph.condition("lt", b, a),
    "greater_equal": lambda a, b: graph.condition("le", b, a),
    "equal": lambda a, b: graph.condition("eq", a, b),
    "not_equal": lambda a, b: graph.condition("not", graph.condition("eq", a, b)),
}


def _on_numbers(rule: Callable[..., Node]) -> Callable[..., Node]:
    return lambda *operands: rule(*map(graph.as_number, operands))


def _logic(op: str) -> Callable[..., Node]:
    return lambda *operands: graph.condition(op, *map(graph.as_node, operands))


def _clip(x: Any, a_min: Any = None, a_max: Any = None) -> Node:
    x = x if a_min is None else RULES["maximum"](x, a_min)
    return x if a_max is None else RULES["minimum"](x, a_max)


def _polyval(coefficients: Any, x: Node) -> Node:
    if any(isinstance(c, Node) for c in coefficients):
        return functools.reduce(lambda total, c: total * x + c, coefficients, ZERO)
    return graph.polynomial(x, list(coefficients)[::-1])


RULES |= {
    **{name: _on_numbers(rule) for name, rule in _ON_NUMBERS.items()},
    **{f"{kind}_{op}": _logic(op) for kind in ("logical", "bitwise") for op in ("and", "or", "not")},
    "where": lambda test, a, b: graph.select(graph.as_node(test), graph.as_number(a), graph.as_number(b)),
    "clip": _clip,
    "polyval": _polyval,
    "zeros_like": lambda x: ZERO,
    "ones_like": lambda x: ONE,
}
