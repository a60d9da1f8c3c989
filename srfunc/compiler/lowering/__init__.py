"""From a graph to a straight-line program: powers become roots and products, sums of products become fma."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence

from srfunc.compiler.graph import Node
from srfunc.compiler.lowering.factoring import WHOLE, Atom, Factoring, Term
from srfunc.compiler.lowering.products import Products
from srfunc.compiler.program import Builder, Program, Value

Inlined = Mapping[str, Callable[..., Value]]


def lower(
    roots: Sequence[Node],
    inlined: Inlined | None = None,
    scalars: Collection[Node] = (),
    regroup: bool = False,
    apart: int = 0,
) -> Program:
    """`inlined` replaces elementary functions, by name, with sequences of simpler steps.

    `regroup` lets the factors of products change places. It gathers those that depend on the `scalars` alone.
    A root is lowered with no regard to those after it, so lower orders keep their bits when higher ones are added.
    The last `apart` roots are lowered as if they came right after the first, and so keep theirs too.
    """
    builder, names, cut = Builder(), {node.value for node in scalars}, len(roots) - apart

    def outputs(nodes: Sequence[Node]) -> list[Value]:
        return list(map(_Lowering(builder, inlined or {}, Factoring(names, regroup)).output, nodes))

    return builder.finish(outputs(roots[:cut]) + (outputs([roots[0], *roots[cut:]])[1:] if apart else []))


class _Lowering:
    def __init__(self, builder: Builder, inlined: Inlined, factoring: Factoring) -> None:
        self.builder, self.inlined, self.factoring = builder, inlined, factoring
        self.products = Products(self.builder, factoring.uniform, self.power)
        self.values: dict[int, Value] = {}

    def output(self, node: Node) -> Value:
        if node.op == "select":  # its factors stay inside, or it would give −0 for 0
            if_false, if_true, test = map(self.output, node.args[::-1])
            return test.choose(if_true, if_false)
        root, atoms = self.factoring.term(node), self.factoring.atoms
        new, stack = set(), [index for index, _ in root.powers]
        while stack:
            index = stack.pop()
            if index not in self.values and index not in new:
                new.add(index)
                stack += [i for arg in atoms[index].args for i, _ in arg.powers]
        order = sorted(new)
        self.products.expect([*(arg for index in order for arg in atoms[index].args), root])
        for index in order:
            self.values[index] = self.step(atoms[index])
            self.products.served(len(atoms[index].args))
        return self.products.value(root)

    def step(self, atom: Atom) -> Value:
        op, args, value = atom
        match op:
            case "input":
                return self.builder.emit(op, value=value)
            case "add":
                return self.products.sum(*args)
            # An argument that is rounded anyway may as well be the exponent of 2.
            case "exp" | "expm1" if "exp2" in self.inlined and not _is_exact(args[0]):
                exponent = self.products.value(args[0].over(Term(math.log(2))))
                return self.call("exp2" if op == "exp" else "exp2m1", exponent, *value)
        x, *others = map(self.products.value, args)
        match op:
            case "whole":
                return x
            case "poly":
                return x.polynomial(value)
            case "pow":
                return self.inlined[op](x, *value) if op in self.inlined else x.apply(op, value[0])
            case "erf":
                above_one = "erf_above_one" in self.inlined and value[0] >= 1
                return self.call("erf_above_one", x, *others, value[1]) if above_one else self.call(op, x)
            case "log" | "log1p" if op in self.inlined:
                return self.call(op, x, value[0])
        return self.call(op, x, *others)

    def call(self, op: str, *args: Value | float) -> Value:
        return self.inlined[op](*args) if op in self.inlined else self.builder.emit(op, *args)

    def power(self, atom: int, p: int) -> Value:
        """The atom to the power p/12."""
        x, (whole, part), sign = self.values[atom], divmod(abs(p), WHOLE), 1 if p > 0 else -1
        if abs(p) == WHOLE:
            return x if p > 0 else 1.0 / x
        if abs(p) == 4:
            return self.cube_root(x, p < 0, atom in self.factoring.positive)
        if whole or part == 8:
            first = sign * (4 if not whole else WHOLE * (whole if part else whole // 2))
        elif p == 2 or (p == -6 and atom in self.factoring.positive):  # shares its root with x^−p
            first = 2 * p
        else:
            return self.power(atom, 2 * p).apply("sqrt")
        return self.power(atom, first) * self.power(atom, p - first)

    def cube_root(self, x: Value, inverse: bool, positive: bool) -> Value:
        if "inverse_cbrt" in self.inlined:
            return self.inlined["inverse_cbrt" if inverse else "cbrt"](x, positive)
        return 1.0 / self.call("cbrt", x) if inverse else self.call("cbrt", x)


def _is_exact(x: Term) -> bool:
    return abs(math.frexp(x.number)[0]) == 0.5 and [p for _, p in x.powers] == [WHOLE]
