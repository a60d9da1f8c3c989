"""How nodes depend on the variables of a derivative: on which of them, and whether as a plain power."""

from __future__ import annotations

import functools
import itertools
import math
import operator
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from srfunc.compiler import graph
from srfunc.compiler.graph import Node


class PowerLaw(NamedTuple):
    """A node that varies as Π (1 + u)^p, with the exponent p of each magnitude's change u.

    `gates` are the selects, such as minima, that put a constant in its place somewhere.
    """

    exponents: Mapping[int, int | Fraction]
    gates: tuple[Node, ...] = ()

    def to_the(self, power: int | Fraction) -> PowerLaw:
        return PowerLaw({variable: p * power for variable, p in self.exponents.items()}, self.gates)

    def binomials(self, degree: int) -> dict[int, float]:
        """The Taylor coefficients of that degree, over the node's value."""
        found = {}
        for chosen in itertools.combinations_with_replacement(self.exponents, degree):
            falling = [(self.exponents[u] - j) / Fraction(j + 1) for u, n in Counter(chosen).items() for j in range(n)]
            if all(falling):
                found[sum(chosen)] = float(math.prod(falling))
        return found


def shared_nodes(root: Node) -> set[Node]:
    """Those with more than one user."""
    used: set[Node] = set()
    shared: set[Node] = set()
    for node in graph.ordered([root]):
        shared |= used.intersection(node.args)
        used.update(node.args)
    return shared


class Dependence:
    """`variables` gives each variable a bit. `tie_side` is the side of a tie that is differentiated."""

    def __init__(self, variables: Mapping[Node, int], tie_side: int, shared: set[Node]) -> None:
        self._tie_side, self._shared = tie_side, shared
        self._supports = dict(variables)
        self._laws = {x: PowerLaw({bit: 1}) if x.value == "magnitude" else None for x, bit in variables.items()}

    def law(self, node: Node) -> PowerLaw | None:
        if node not in self._laws:
            for x in graph.ordered([node], self._laws, self._tie_side):
                if x not in self._laws:
                    args = () if graph.is_condition(x) else (x.args[self._tie_side],) if x.op == "tie" else x.args
                    self._supports[x] = functools.reduce(operator.or_, [self._supports[arg] for arg in args], 0)
                    self._laws[x] = self._find_law(x) if self._supports[x] else PowerLaw({})
        return self._laws[node]

    def _find_law(self, node: Node) -> PowerLaw | None:
        if node.op == "scale" or (node.op == "tie" and node.args[0] is node.args[1]):
            return self._laws[node.args[0]]
        if node.op not in ("pow", "mul", "select"):
            return None
        found = [self._laws[arg] for arg in node.args if self._supports[arg]]
        laws = [law for law in found if law is not None]
        if len(laws) < len(found):
            return None
        if node.op == "pow":
            return laws[0].to_the(node.value)
        if len(laws) == 1:
            return PowerLaw(laws[0].exponents, laws[0].gates + (node,) * (node.op == "select"))
        (a, gates_a), (b, gates_b) = laws
        if node.op == "select" or gates_a or gates_b:
            return None
        return PowerLaw({variable: a.get(variable, 0) + b.get(variable, 0) for variable in {**a, **b}})

    def gated(self, derivative: Node, law: PowerLaw) -> Node:
        """Zero where a gate holds the node constant."""
        for gate in law.gates:
            test, *branches = gate.args
            derivative = graph.select(test, *(derivative if self._supports[x] else graph.ZERO for x in branches))
        return derivative

    def halves(self, product: Node) -> tuple[Node, Node]:
        """Two factors for the product rule. All plain powers make one factor, and those of fewer variables come first.

        A factor that has other users stays whole, since its derivatives are needed anyway.
        """
        powers, factors, stack = [], [], list(product.args)
        while stack:
            x = stack.pop()
            if (law := self.law(x)) and not law.gates:
                powers.append(x)
            elif x.op == "mul" and x not in self._shared:
                stack += x.args
            else:
                factors.append(x)
        *first, last = sorted([*factors, functools.reduce(graph.multiply_bare, powers, graph.ONE)], key=self._lateness)
        return functools.reduce(graph.multiply_bare, first), last

    def _lateness(self, x: Node) -> tuple[int, ...]:
        is_law, support = self.law(x) is not None, self._supports[x]
        return support.bit_count(), support, not is_law, x.op == "pow" and x.value == -1, x.op != "exp", x.rank
