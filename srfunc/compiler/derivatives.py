"""Derivatives of a graph, by propagating sparse Taylor series.

Each Taylor coefficient of each node is built once, so the work grows as a polynomial in the order, and a
coefficient does not depend on the highest order asked for. Every recurrence runs forwards: a NaN in the branch
that a `select` does not take stays there.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence

from srfunc.compiler import graph
from srfunc.compiler.dependence import Dependence, PowerLaw, shared_nodes
from srfunc.compiler.graph import ONE, ZERO, Node

# A monomial is an integer whose base-16 digits are the exponents of the variables, so products are sums.
_DIGIT = 4
# The terms of one total degree, as {monomial: coefficient}.
Form = dict[int, Node]
_STAGED = ("intermediate", "magnitude", "variable")
_ASYMPTOTIC_FROM, _ASYMPTOTIC_TERMS = 45, 36

_SLOPES: dict[str, Callable[[Node], Node]] = {
    "exp": lambda u: graph.function("exp", u),
    "expm1": lambda u: graph.function("exp", u),
    "atan": lambda u: 1 / (1 + u * u),
    "erf": lambda u: 2 / math.sqrt(math.pi) * graph.function("exp", -(u * u)),
    "erfc": lambda u: -2 / math.sqrt(math.pi) * graph.function("exp", -(u * u)),
    "erfcx": lambda u: _erfcx_slope(u),
    "scaled_exp1": lambda u: _scaled_exp1_slope(u),
    "sin": lambda u: graph.function("cos", u),
    "cos": lambda u: -graph.function("sin", u),
}


def _erfcx_slope(u: Node) -> Node:
    """The differential equation cancels at large u, so there the asymptotic series takes over."""
    series = [(-1) ** k * math.prod(range(1, 2 * k, 2)) / 2**k if k else 0 for k in range(_ASYMPTOTIC_TERMS)]
    near = math.sqrt(math.pi) * u * graph.function("erfcx", u) - 1
    return 2 / math.sqrt(math.pi) * graph.select(u * u < _ASYMPTOTIC_FROM, near, graph.polynomial(u**-2, series))


def _scaled_exp1_slope(u: Node) -> Node:
    series = [0, 0, *((-1) ** k * math.factorial(k) for k in range(1, _ASYMPTOTIC_TERMS))]
    return graph.select(u < _ASYMPTOTIC_FROM, graph.function("scaled_exp1", u) - 1 / u, graph.polynomial(1 / u, series))


class _FormSum:
    """A sum of products of forms, with like terms collected."""

    def __init__(self) -> None:
        self.terms: dict[int, dict[Node, float]] = {}

    def add(self, weight: float, left: Form, right: Form, by_share: float = 0) -> None:
        """Each product counts weight + by_share · j/k, where the product's last variable has the exponent k in it, and
        j in its left factor. A recurrence in that one variable has fewer terms than one in the total degree.
        """
        for monomial_a, a in left.items():
            factor_a, a = graph.split_factor(a)
            for monomial_b, b in right.items():
                monomial, own = monomial_a + monomial_b, weight
                if by_share:
                    last = (monomial.bit_length() - 1) // _DIGIT * _DIGIT
                    own += by_share * (monomial_a >> last) / (monomial >> last)
                if own:
                    factor_b, b = graph.split_factor(b)
                    terms, product = self.terms.setdefault(monomial, {}), graph.multiply_bare(a, b)
                    terms[product] = terms.get(product, 0.0) + own * factor_a * factor_b

    def form(self) -> Form:
        sums = {monomial: _sum(terms) for monomial, terms in self.terms.items()}
        return {monomial: total for monomial, total in sums.items() if total is not ZERO}


def _sum(terms: dict[Node, float]) -> Node:
    """Σ weight · term. The first weight is taken outside, so that multiples of one sum share a node."""
    outside = next(filter(None, terms.values()), 1.0)
    return graph.scale(outside, functools.reduce(graph.add, [graph.scale(w / outside, x) for x, w in terms.items()]))


class _Expansion:
    """The Taylor series of any node in a fixed set of variables."""

    def __init__(self, variables: Sequence[Node], shared: set[Node], tie_side: int = 1) -> None:
        self.tie_side = tie_side
        self.variables = {variable: 1 << (_DIGIT * i) for i, variable in enumerate(variables)}
        self.dependence = Dependence(self.variables, tie_side, shared)
        self.known: dict[tuple[Node, int], Form] = {}

    def series(self, root: Node, order: int) -> list[Form]:
        nodes = graph.ordered([root], self.variables, self.tie_side)
        for degree in range(1, order + 1):
            for node in nodes:  # operands first, which keeps the recursion shallow
                self.form(node, degree)
        return [self.form(root, degree) for degree in range(order + 1)]

    def form(self, node: Node, degree: int) -> Form:
        if degree == 0:
            return {} if node.op == "tie" and node.args[0] is ZERO else {0: node}
        form = self.known.get((node, degree))
        if form is None:
            form = self.known[node, degree] = self._derive(node, degree)
        return form

    def _derive(self, node: Node, k: int) -> Form:
        if law := self.dependence.law(node):
            return {m: graph.scale(c, self.dependence.gated(node, law)) for m, c in law.binomials(k).items()}
        if node in self.variables:
            return {self.variables[node]: ONE} if k == 1 else {}
        u, total = node.args[0], _FormSum()
        match node.op:
            case "tie":
                return self.form(node.args[self.tie_side], k)
            case "scale":
                return {monomial: graph.scale(node.value, c) for monomial, c in self.form(u, k).items()}
            case "select":
                a, b = self.form(node.args[1], k), self.form(node.args[2], k)
                return {monomial: graph.select(u, a.get(monomial, ZERO), b.get(monomial, ZERO)) for monomial in a | b}
            case "add":
                for arg in node.args:
                    total.add(1, self.form(arg, k), {0: ONE})
            case "mul":
                halves = self.dependence.halves(node)
                for above, below in (halves, halves[::-1]):
                    if below.op == "pow" and below.value == -1 and not self.dependence.law(below):
                        return self._quotient(node, above, below, k)
                return self._product(*halves, k)
            case "poly" if law := self.dependence.law(u):
                return self._polynomial(node, law, k)
            case "log" | "log1p":  # k u f_k = k u_k − Σ j f_j u_(k−j)
                total.add(1, self.form(u, k), {0: ONE})
                for j in range(1, k):
                    total.add(0, self.form(node, j), self.form(u, k - j), -1)
                return _times(total.form(), 1 / (u if node.op == "log" else 1 + u))
            case "pow":
                return self._power(node, k)
            case _:  # k f_k = Σ j u_j f'(u)_(k−j)
                slope = _slope(node)
                for j in range(1, k + 1):
                    if self.form(u, j):
                        total.add(0, self.form(u, j), self.form(slope, k - j), 1)
        return total.form()

    def _polynomial(self, node: Node, law: PowerLaw, k: int) -> Form:
        """In a power law, each Taylor coefficient is a polynomial again."""
        terms = [law.to_the(power).binomials(k) for power in range(len(node.value))]
        form = {}
        for monomial in dict.fromkeys(monomial for term in terms for monomial in term):
            coefficients = [c * term.get(monomial, 0) for c, term in zip(node.value, terms, strict=True)]
            form[monomial] = self.dependence.gated(graph.polynomial(node.args[0], coefficients), law)
        return form

    def _product(self, a: Node, b: Node, k: int) -> Form:
        total = _FormSum()
        for j in range(k + 1):
            total.add(1, self.form(a, j), self.form(b, k - j))
        return total.form()

    def _quotient(self, node: Node, above: Node, inverse: Node, k: int) -> Form:
        total = _FormSum()
        total.add(1, self.form(above, k), {0: ONE})
        for j in range(1, k + 1):  # b q_k = a_k − Σ b_j q_(k−j)
            total.add(-1, self.form(inverse.args[0], j), self.form(node, k - j))
        return _times(total.form(), inverse)

    def _power(self, node: Node, k: int) -> Form:
        u, p = node.args[0], node.value
        if isinstance(p, int) and p > 0:
            return self._product(graph.power(u, p // 2), graph.power(u, p - p // 2), k)
        total = _FormSum()
        for j in range(1, k + 1):  # k u f_k = Σ (pj − k + j) u_j f_(k−j)
            total.add(-1, self.form(u, j), self.form(node, k - j), float(p + 1))
        # At u = 0 a fractional power has derivatives that vanish or diverge. Both are given as zero.
        inverse = 1 / u if u.positive or p < 0 else graph.select(u == 0, ZERO, 1 / u)
        return _times(total.form(), inverse)


def _times(form: Form, factor: Node) -> Form:
    return {monomial: graph.multiply(c, factor) for monomial, c in form.items()}


def _slope(node: Node) -> Node:
    if node.op == "integral":
        return node.args[1]
    if node.op == "poly":
        return graph.polynomial(node.args[0], [k * c for k, c in enumerate(node.value)][1:])
    return _SLOPES[node.op](node.args[0])


def _in_own_unit(variable: Node, change: Form) -> Form:
    return _times(change, 1 / variable) if variable.value == "magnitude" else change


def _chained_series(root: Node, variables: Sequence[Node], order: int) -> list[Form]:
    """Expand in the graph's intermediate variables, then put in their own series."""
    leaves = set(variables)
    leaves |= {node for node in graph.ordered([root], leaves) if node.op == "tie" and node.value in _STAGED}
    inner = [node for node in graph.ordered([root], leaves, tie_side=1) if node in leaves]
    shared = shared_nodes(root)
    in_variables = _Expansion(variables, shared)

    def own_series(node: Node) -> list[Form]:
        if node.value == "variable" and node.op == "tie":
            return _chained_series(node.args[1], variables, order)
        return in_variables.series(node, order)

    steps = [[{}, *(_in_own_unit(node, form) for form in own_series(node)[1:])] for node in inner]
    products: dict[int, list[Form]] = {0: [{0: ONE}] + [{}] * order}

    def product(monomial: int) -> list[Form]:
        if monomial not in products:
            last = (monomial.bit_length() - 1) // _DIGIT
            rest = product(monomial - (1 << (_DIGIT * last)))
            sums = [_FormSum() for _ in rest]
            for k, total in enumerate(sums):
                for j in range(k):
                    total.add(1, rest[j], steps[last][k - j])
            products[monomial] = [total.form() for total in sums]
        return products[monomial]

    totals = [_FormSum() for _ in range(order + 1)]
    for form in _Expansion(inner, shared).series(root, order):
        for monomial, coefficient in form.items():
            for total, terms in zip(totals, product(monomial), strict=True):
                total.add(1, {0: coefficient}, terms)
    return [total.form() for total in totals]


def differentiate(root: Node, variables: Sequence[Node], order: int) -> dict[tuple[int, ...], Node]:
    """The partial derivatives up to `order`, keyed by how often each variable is taken. Zeros are left out."""
    partials = {}
    for form in _chained_series(root, variables, order):
        for monomial, coefficient in form.items():
            counts = tuple((monomial >> (_DIGIT * i)) % (1 << _DIGIT) for i in range(len(variables)))
            partials[counts] = graph.scale(math.prod(map(math.factorial, counts)), coefficient)
    return partials


def value_slopes(root: Node, variables: Sequence[Node]) -> list[Node]:
    """First derivatives of what `root` computes. Ties are passed over: an author's slopes hold options constant."""
    if not variables:
        return []
    expansion = _Expansion(variables, shared_nodes(root), tie_side=0)
    first = expansion.series(root, 1)[1]
    return [first.get(expansion.variables[variable], ZERO) for variable in variables]
