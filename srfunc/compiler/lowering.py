"""From a graph to a straight-line program: powers become roots and products, sums of products become fma."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from srfunc.compiler import graph
from srfunc.compiler.graph import Node
from srfunc.compiler.program import Builder, Program, Value


def lower(roots: Sequence[Node], inlined: Mapping[str, Callable[..., Value]] | None = None) -> Program:
    """`inlined` replaces elementary functions, by name, with sequences of simpler steps."""
    lowering = _Lowering(inlined or {})
    return lowering.builder.finish([lowering.value(root) for root in roots])


class _Lowering:
    def __init__(self, inlined: Mapping[str, Callable[..., Value]]) -> None:
        self.builder = Builder()
        self.inlined = inlined
        self.values: dict[Node, Value] = {}

    def value(self, root: Node) -> Value:
        for node in graph.ordered([root], self.values, tie_side=0):
            if node not in self.values:
                self.values[node] = self.step(node)
        return self.values[root]

    def step(self, node: Node) -> Value:
        if not node.args:
            return self.builder.emit(node.op, value=node.value)
        x = self.values[node.args[0]]
        match node.op:
            case "tie":
                return x
            case "scale":
                return -x if node.value == -1 else x * node.value
            case "add":
                return self.sum(*sorted(node.args, key=_saving_when_fused))
            case "pow" if node.value == Fraction(-1, 2) and node.args[0].positive:  # shares its root with √x
                return self.power(x, -node.value) * self.power(x, -1)
            case "pow":
                return self.power(x, node.value)
            case "erf" if "erf_above_one" in self.inlined and _least(node.args[0]) >= 1:
                return self.call("erf_above_one", x, self.value(graph.function("exp", -(node.args[0] ** 2))))
            case "log1p" if "log1p_of_positive" in self.inlined and graph.is_never_negative(node.args[0]):
                return self.call("log1p_of_positive", x)
            case "poly":
                return x.polynomial(node.value)
        return self.call(node.op, *[self.values[arg] for arg in node.args])

    def call(self, op: str, *args: Value | float) -> Value:
        return self.inlined[op](*args) if op in self.inlined else self.builder.emit(op, *args)

    def sum(self, addend: Node, fused: Node) -> Value:
        """Fusing depends on the two operands alone, never on their other uses: so all orders round alike."""
        rest = self.values[addend]
        factor, bare = graph.split_factor(fused)
        if fused.op == "scale" and factor != -1:
            return self.values[bare].fma(factor, rest)
        if bare.op == "mul":
            a, b = (self.values[arg] for arg in bare.args)
            return (a if factor == 1 else -a).fma(b, rest)
        return rest - self.values[bare] if fused.op == "scale" else rest + self.values[fused]

    def power(self, x: Value, p: int | Fraction) -> Value:
        whole, part = divmod(abs(Fraction(p)), 1)
        sign = 1 if p > 0 else -1
        if not part:
            if whole == 1:
                return x if p > 0 else 1.0 / x
            return self.power(x, sign * (whole // 2)) * self.power(x, sign * (whole - whole // 2))
        if whole:
            return self.power(x, sign * whole) * self.power(x, sign * part)
        if part.denominator == 3:
            return self.power(self.cube_root(x, inverse=p < 0), part.numerator)
        if part == Fraction(1, 6) and p > 0:  # shares its root with x^(−1/6)
            return self.power(x, 2 * p) * self.power(x, -p)
        if part.denominator in (2, 4, 6, 12):
            return self.power(x, 2 * p).apply("sqrt")
        return self.call("pow", x, float(p))

    def cube_root(self, x: Value, inverse: bool) -> Value:
        if inverse and "inverse_cbrt" in self.inlined:
            return self.call("inverse_cbrt", x)
        return 1.0 / self.call("cbrt", x) if inverse else self.call("cbrt", x)


def _least(x: Node) -> float:
    """The bound that a maximum with a number sets."""
    if x.op == "tie":
        return _least(x.args[0])
    if x.op == "select" and x.args[0].op == "lt":
        (a, b), if_less, otherwise = x.args[0].args, *x.args[1:]
        if if_less is b and otherwise is a and b.op == "const":
            return b.value
    return -math.inf


def _saving_when_fused(term: Node) -> int:
    factor, bare = graph.split_factor(term)
    if term.op == "scale":
        return 1 if factor == -1 and bare.op != "mul" else 3
    return 2 if term.op == "mul" else 0
