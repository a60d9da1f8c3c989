"""Each node as a number times powers of atoms, so that powers cancel and common factors leave sums and selects.

No sum is multiplied out or regrouped: an author's guards against cancellation hold.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from srfunc.compiler import graph
from srfunc.compiler.graph import Node
from srfunc.compiler.lowering.bounds import bounds

#: Exponents count twelfths.
WHOLE = 12
# Beyond these, the factors of a product stay together: s¹² is harmless, but |∇n|¹²/n¹⁶ overflows.
_HIGHEST, _HIGHEST_UNIFORM, _MOST_ATOMS = 5 * WHOLE, 8 * WHOLE, 8
# Pairs of an atom's index and its exponent, by index.
Powers = tuple[tuple[int, int], ...]


class Term(NamedTuple):
    number: float
    powers: Powers = ()

    def times(self, other: Term) -> Term:
        return Term(self.number * other.number, _merged(self.powers, other.powers, 1))

    def over(self, other: Term) -> Term:
        return Term(self.number / other.number + 0.0, _merged(self.powers, other.powers, -1))


class Atom(NamedTuple):
    """An operation that is no product. "whole" is a product that stays in one piece."""

    op: str
    args: tuple[Term, ...]
    value: Any


class Factoring:
    """Without `regroup`, every product stays as the graph has it.

    `uniform` says of each atom whether it depends on the `scalars` alone. `positive` holds some that exceed zero.
    """

    def __init__(self, scalars: Collection[str], regroup: bool) -> None:
        self.atoms: list[Atom] = []
        self.uniform: list[bool] = []
        self.positive: set[int] = set()
        self._scalars, self._regroup = scalars, regroup
        self._known: dict[Atom, Term] = {}
        self._terms: dict[Node, Term] = {}

    def term(self, root: Node) -> Term:
        for node in graph.ordered([root], self._terms, tie_side=0):
            if node not in self._terms:
                term = self._rewrite(node, [self._terms[x] for x in node.args[: 1 if node.op == "tie" else None]])
                self._terms[node] = term if self._regroup else self._whole(term)
        return self._terms[root]

    def _atom(self, op: str, *args: Term, value: Any = None) -> Term:
        atom = Atom(op, args, value)
        if atom not in self._known:
            self._known[atom] = Term(1.0, ((len(self.atoms), WHOLE),))
            self.atoms.append(atom)
            operands = [self.uniform[index] for arg in args for index, _ in arg.powers]
            self.uniform.append(value in self._scalars if op == "input" else all(operands))
        return self._known[atom]

    def _whole(self, x: Term) -> Term:
        """As a number times at most one atom."""
        if [p for _, p in x.powers] in ([], [WHOLE]):
            return x
        return Term(x.number, self._atom("whole", Term(1.0, x.powers)).powers)

    def _rewrite(self, node: Node, args: list[Term]) -> Term:
        match node.op:
            case "const":
                return Term(node.value)
            case "tie":
                return args[0]
            case "scale":
                return args[0].times(Term(node.value))
            case "mul":
                return self._product(*args)
            case "add":
                return self._sum(*args)
            case "pow":
                return self._power(args[0], node.value, node.args[0])
            case "select":
                return self._select(*args)
            case "poly":
                return self._polynomial(args[0], node)
            case "erf":  # its slope needs the Gaussian too
                args.append(self.term(graph.function("exp", -(node.args[0] ** 2))))
        has_short_cut = node.op in ("exp", "expm1", "erf", "log", "log1p")
        return self._atom(node.op, *args, value=bounds(node.args[0]) if has_short_cut else node.value)

    def _product(self, a: Term, b: Term) -> Term:
        if not _is_ordinary(a.number * b.number) and a.number and b.number:
            a, b = self._atom("whole", a), self._atom("whole", b)
        product = a.times(b)
        return product if self._is_moderate(product) else self._whole(a).times(self._whole(b))

    def _power(self, x: Term, p: int | Fraction, source: Node) -> Term:
        is_whole = p.denominator == 1
        if not _is_ordinary(x.number, p) or (x.number < 0 and not is_whole):
            x = self._atom("whole", x)
        outside = Term(x.number ** float(p))
        if is_whole and self._is_moderate(spread := Term(outside.number, tuple((i, e * int(p)) for i, e in x.powers))):
            return spread
        if not x.powers:
            return outside
        ((base, _),) = self._whole(x).powers
        if source.positive and x.number > 0:
            self.positive.add(base)
        if (p * WHOLE).denominator > 1:
            fraction_and_least = float(p - int(p)), bounds(source)[0] / x.number
            outside, p = outside.times(self._atom("pow", Term(1.0, ((base, WHOLE),)), value=fraction_and_least)), int(p)
        return outside.times(Term(1.0, ((base, int(p * WHOLE)),)))

    def _is_moderate(self, x: Term) -> bool:
        within = all(abs(p) <= (_HIGHEST_UNIFORM if self.uniform[atom] else _HIGHEST) for atom, p in x.powers)
        return len(x.powers) < 2 or (within and len(x.powers) <= _MOST_ATOMS)

    def _common(self, a: Term, b: Term) -> Term:
        """A root comes out only if both have it, or its atom is positive: x is not √x √x where it is negative."""
        other, common = dict(b.powers) if self._regroup else {}, []
        for atom, p in a.powers:
            if (q := other.get(atom, 0)) * p > 0 and ((p - q) % WHOLE == 0 or atom in self.positive):
                common.append((atom, min(p, q, key=abs)))
        return Term(1.0, tuple(common))

    def _divisor(self, numbers: Sequence[float], wish: float) -> float:
        """That, or 1 where it would round numbers that were all exact: 4 − 3x − x³ must stay 0 at x = 1."""
        if not (self._regroup and 1e-20 < abs(wish) < 1e20):
            return 1.0
        return 1.0 if all(map(_is_short, numbers)) and not all(_is_short(x / wish) for x in numbers) else wish

    def _costly_numbers(self, *terms: Term) -> list[float]:
        """Those that cost a multiplication. The others join a factor that is computed once in a call."""
        return [x.number for x in terms if x.powers and not any(self.uniform[index] for index, _ in x.powers)]

    def _sum(self, a: Term, b: Term) -> Term:
        if a.powers == b.powers:
            return Term(a.number + b.number, a.powers) if a.number != -b.number else Term(0.0)
        if not (a.number and b.number):
            return a if a.number else b
        common = self._common(a, b)
        a, b = sorted((a.over(common), b.over(common)), key=lambda x: x.powers)
        size = max(map(abs, self._costly_numbers(a, b)), key=lambda x: x == 1, default=1.0)
        number = Term(math.copysign(self._divisor([a.number, b.number], size), a.number))
        return self._atom("add", a.over(number), b.over(number)).times(number).times(common)

    def _select(self, test: Term, a: Term, b: Term) -> Term:
        if {*self.atoms[test.powers[0][0]].args} == {a, b}:  # a minimum or maximum is one instruction
            return self._atom("select", test, a, b)
        a, b = self._unguarded(a, test, 1), self._unguarded(b, test, 2)
        common = self._common(a, b)
        a, b = a.over(common), b.over(common)
        numbers = self._costly_numbers(a, b) if all(x.powers or not x.number for x in (a, b)) else []
        number = Term(self._divisor([a.number, b.number], numbers[0]) if numbers else 1.0)
        return self._atom("select", test, a.over(number), b.over(number)).times(number).times(common)

    def _unguarded(self, branch: Term, test: Term, side: int) -> Term:
        """Without the selects among its factors that repeat the branch's own test, and else give zero."""
        for index, p in branch.powers:
            op, args, _ = self.atoms[index]
            if op == "select" and p == WHOLE and args[0] == test and not args[3 - side].number:
                branch = branch.over(Term(1.0, ((index, p),))).times(args[side])
        return branch

    def _polynomial(self, x: Term, node: Node) -> Term:
        zeros = next((k for k, c in enumerate(node.value) if c), 0)
        outside, c = self._power(x, zeros, node.args[0]) if zeros else Term(1.0), list(node.value[zeros:])
        if len(c) < 3:
            return outside.times(self._sum(Term(c[0]), x.times(Term(sum(c[1:])))))
        low, high = bounds(node.args[0])
        c = _economised(c, high) if low >= 0 and high < 1e3 else c
        if not 1e-4 < abs(x.number) < 1e4:
            x = self._atom("whole", x)
        c = [coefficient * x.number**k for k, coefficient in enumerate(c)]
        lead = self._divisor(c, c[-1])  # a leading 1 turns a multiplication into a sum
        inner = self._atom("poly", Term(1.0, x.powers), value=tuple(coefficient / lead for coefficient in c))
        return inner.times(outside).times(Term(lead))


def _merged(a: Powers, b: Powers, sign: int) -> Powers:
    if not b:
        return a
    powers = dict(a)
    for atom, p in b:
        powers[atom] = powers.get(atom, 0) + sign * p
    return tuple(sorted([x for x in powers.items() if x[1]]))


def _is_ordinary(number: float, power: int | Fraction = 1) -> bool:
    """Whether that power of it may stand apart from its atoms, with no fear that they overflow."""
    return number != 0 and abs(math.log10(abs(number)) * power) < 60


def _is_short(number: float) -> bool:
    return (math.frexp(number)[0] * 2**20).is_integer()


def _economised(coefficients: list[float], reach: float) -> list[float]:
    """Fewer terms for 0 ≤ x ≤ reach. Multiples of Chebyshev polynomials remove the last ones, as long as that costs
    less than one rounding of the first.
    """
    c, allowed = list(coefficients), abs(coefficients[0]) * 2.0**-53
    while (n := len(c) - 1) > 3 and (allowed := allowed - 2 * abs(c[n]) * (reach / 4) ** n) > 0:
        term = c.pop()
        for k in range(n, 0, -1):
            term *= -reach * k * (2 * k - 1) / (2 * (n + k - 1) * (n - k + 1))
            c[k - 1] -= term
    return c
