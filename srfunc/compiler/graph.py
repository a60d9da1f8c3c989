"""Expression graphs. Nodes are hash-consed and simplified as they are built, so equal subexpressions are one object."""

from __future__ import annotations

import math
import operator
import weakref
import zlib
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from srfunc.compiler.operators import Operators, TraceError

FUNCTIONS: dict[str, Callable[[float], float]] = {
    name: getattr(math, name) for name in ("exp", "expm1", "log", "log1p", "atan", "erf", "erfc", "sin", "cos")
}


class Node(Operators):
    """One operation. `value` is its fixed part: a number, a name, an exponent or polynomial coefficients.

    `positive` is true where the result is known to exceed zero. `rank` orders the operands of sums and
    products by structure alone, so that rounding does not depend on what else was traced before.
    """

    __slots__ = ("__weakref__", "args", "op", "positive", "rank", "value")
    op: str
    args: tuple[Node, ...]
    value: Any
    positive: bool
    rank: int

    def __repr__(self) -> str:
        return f"<formula node {self.op}{'' if self.value is None else f' {self.value}'}>"


_interned: weakref.WeakValueDictionary[tuple[Any, ...], Node] = weakref.WeakValueDictionary()


def _make(op: str, args: tuple[Node, ...] = (), value: Any = None, positive: bool = False) -> Node:
    key = (op, value, positive, *map(id, args))
    node = _interned.get(key)
    if node is None:
        node = Node()
        node.op, node.args, node.value, node.positive = op, args, value, positive
        fixed = zlib.crc32(value.encode()) if isinstance(value, str) else value or 0
        node.rank = hash((zlib.crc32(op.encode()), fixed, *[arg.rank for arg in args]))
        _interned[key] = node
    return node


def constant(value: float) -> Node:
    return _make("const", value=float(value) + 0.0, positive=bool(value > 0))


ZERO, ONE = constant(0), constant(1)


def symbol(name: str, positive: bool = False) -> Node:
    """An input of the compiled program."""
    return _make("input", value=name, positive=positive)


def as_node(value: Any) -> Node:
    if isinstance(value, Node):
        return value
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        return as_node(value.item())
    if isinstance(value, Real):
        return constant(float(value))
    raise TraceError(
        f"A formula works on one point at a time, with numbers and its own arguments; it met {type(value).__name__}. "
        "Loop over a table's entries in Python, and end the formula with `return`."
    )


def split_factor(x: Node) -> tuple[float, Node]:
    """Write x as a number times a node that has no numerical factor."""
    if x.op == "scale":
        return x.value, x.args[0]
    return (x.value, ONE) if x.op == "const" else (1.0, x)


def scale(factor: float, x: Node) -> Node:
    own, x = split_factor(x)
    factor *= own
    if x is ONE or factor == 0:
        return constant(factor)
    return x if factor == 1 else _make("scale", (x,), factor, x.positive and factor > 0)


def _ordered(a: Node, b: Node) -> tuple[Node, Node]:
    return (a, b) if a.rank <= b.rank else (b, a)


def add(a: Node, b: Node) -> Node:
    if a is ZERO or b is ZERO:
        return b if a is ZERO else a
    (factor_a, bare_a), (factor_b, bare_b) = split_factor(a), split_factor(b)
    if bare_a is bare_b:
        return scale(factor_a + factor_b, bare_a)
    positive = (a.positive and is_never_negative(b)) or (b.positive and is_never_negative(a))
    return _make("add", _ordered(a, b), None, positive)


def is_never_negative(x: Node, depth: int = 3) -> bool:
    """Whether that is plain from the last few operations."""
    factor, bare = split_factor(x)
    if bare.positive or (bare.op == "pow" and (bare.value.numerator % 2 == 0 or bare.value.denominator % 2 == 0)):
        return factor >= 0
    terms = {"add": bare.args, "mul": bare.args, "select": bare.args[1:], "tie": bare.args[:1]}.get(bare.op)
    return bool(factor > 0 and depth and terms and all(is_never_negative(term, depth - 1) for term in terms))


def multiply(a: Node, b: Node) -> Node:
    (factor_a, a), (factor_b, b) = split_factor(a), split_factor(b)
    return scale(factor_a * factor_b, multiply_bare(a, b))


def _base_and_exponent(x: Node) -> tuple[Node, int | Fraction]:
    return (x.args[0], x.value) if x.op == "pow" else (x, 1)


def multiply_bare(a: Node, b: Node) -> Node:
    """The product of two nodes without numerical factors. Powers of one base merge."""
    if a is ONE or b is ONE:
        return b if a is ONE else a
    (base_a, exponent_a), (base_b, exponent_b) = _base_and_exponent(a), _base_and_exponent(b)
    if base_a is base_b:
        return power(base_a, exponent_a + exponent_b)
    return _make("mul", _ordered(a, b), None, a.positive and b.positive)


def _exact_exponent(exponent: float) -> Fraction:
    """Recognise 4/3 and its like, which a float only approximates."""
    simple = Fraction(exponent).limit_denominator(12)
    return simple if math.isclose(simple, exponent, rel_tol=1e-15) else Fraction(exponent)


def power(x: Node, exponent: float | Fraction) -> Node:
    p = _exact_exponent(exponent) if isinstance(exponent, float) else exponent
    whole = p.denominator == 1
    if p == 0 or p == 1:
        return ONE if p == 0 else x
    factor, bare = split_factor(x)
    if factor != 1 and (factor > 0 or whole):
        if factor == 0 and p < 0:
            raise TraceError("The formula divides by an expression that is always zero.")
        return scale(factor ** float(p), power(bare, p))
    if x is ONE or x is ZERO:
        return x
    # A negative number has a cube root of its cube root, but no power 1/9.
    if x.op == "pow" and (whole or x.args[0].positive or (x.value.numerator % 2 and (x.value * p).denominator != 9)):
        return power(x.args[0], x.value * p)
    return _make("pow", (x,), int(p) if whole else p, x.positive)


def function(name: str, x: Node) -> Node:
    if x.op == "const" and name in FUNCTIONS:
        try:
            return constant(FUNCTIONS[name](x.value))
        except (ValueError, OverflowError):
            pass  # Left to run time: it may stand in a branch that is never taken.
    return _make(name, (x,), None, name == "exp" or (name == "log1p" and x.positive))


def polynomial(x: Node, coefficients: Sequence[float]) -> Node:
    """Σ c_k x^k, lowest power first."""
    factor, bare = split_factor(x)
    if bare is ONE or len(coefficients) == 1:
        return constant(float(np.polynomial.polynomial.polyval(factor, coefficients)))
    scaled = tuple(float(c) * factor**k for k, c in enumerate(coefficients))
    return _make("poly", (bare,), scaled, bare.positive and min(scaled) >= 0 and max(scaled) > 0)


def condition(op: str, *args: Node) -> Node:
    """A comparison (lt, le, eq) of numbers, or logic (and, or, not) on conditions."""
    if op in ("and", "or", "not"):
        args = tuple(map(_as_condition, args))
    elif all(arg.op == "const" for arg in args):
        return constant(getattr(operator, op)(*(arg.value for arg in args)))
    return _make(op, args)


def is_condition(x: Node) -> bool:
    return x.op in ("lt", "le", "eq", "and", "or", "not")


def _as_condition(x: Node) -> Node:
    return x if is_condition(x) else _make("not", (_make("eq", (x, ZERO)),))


def as_number(value: Any) -> Node:
    """As `as_node`, with a condition counted as 0 or 1."""
    x = as_node(value)
    return select(x, ONE, ZERO) if is_condition(x) else x


def select(test: Node, if_true: Node, if_false: Node) -> Node:
    if test.op == "const":
        return if_true if test.value else if_false
    if if_true is if_false:
        return if_true
    return _make("select", (_as_condition(test), if_true, if_false), None, if_true.positive and if_false.positive)


def tie(value: Node, motion: Node, positive: bool = False) -> Node:
    """A node with the value of `value` and the derivatives of `motion`."""
    return _make("tie", (value, motion), None, positive or value.positive)


def intermediate(value: Node, motion: Node, positive: bool = False) -> Node:
    """A `tie` that is differentiated as a variable of its own, with the chain rule applied once at the end."""
    return _make("tie", (value, motion), "intermediate", positive or value.positive)


def magnitude(value: Node, motion: Node) -> Node:
    """A positive `intermediate` that is differentiated by its relative change: its powers then need no new ones."""
    return _make("tie", (value, motion), "magnitude", True)


def alternatives(careful: Node, cheap: Node) -> Node:
    """Two forms of one function. Derivatives come from `cheap`, unless `distribute` can cancel in `careful`."""
    return _make("tie", (careful, cheap), "alternatives")


def as_exponent(x: Node) -> Node:
    """x, marked as the exponent of a power."""
    return _make("tie", (x, x), "exponent", x.positive)


def variable(x: Node) -> Node:
    """An `intermediate` for x itself. The intermediates within x stay variables of their own."""
    factor, bare = split_factor(x)
    return x if bare is ONE else scale(factor, _make("tie", (bare, bare), "variable", bare.positive))


def with_slopes(value: Node, slopes: Iterable[tuple[Node, Node]]) -> Node:
    """`value`, whose differential is the sum of slope · dx over the pairs (x, slope)."""
    steps = [_make("integral", (x, slope)) for x, slope in slopes if x.op != "const"]
    return tie(value, sum(steps, ZERO)) if steps else value


def distribute(factor: Node, x: Node) -> Node:
    """factor · x. Where a term of x is divided by `factor`, the two cancel exactly, and so do their derivatives."""
    number, base = split_factor(factor)
    cancelled = _cancel(base, x)
    return multiply(factor, x) if cancelled is None else scale(number, cancelled)


def _cancel(base: Node, x: Node) -> Node | None:
    if x.op == "pow" and x.args[0] is base and x.value == -1:
        return ONE
    if x.op == "tie" and x.value == "alternatives":
        return _cancel(base, x.args[0])
    terms = x.args[1:] if x.op == "select" else x.args if x.op in ("scale", "add", "mul") else ()
    found = [_cancel(base, term) for term in terms]
    if all(new is None for new in found):
        return None
    if x.op in ("add", "select"):
        products = [multiply(base, term) if new is None else new for term, new in zip(terms, found, strict=True)]
        return _rebuild(x, [*x.args[:-2], *products])
    position, new = next((i, new) for i, new in enumerate(found) if new is not None)
    return _rebuild(x, [new if i == position else arg for i, arg in enumerate(x.args)])


def ordered(roots: Iterable[Node], leaves: Container[Node] = (), tie_side: int | None = None) -> list[Node]:
    """Every node under `roots`, operands first. `tie_side` follows only the value (0) or the motion (1) of ties."""
    order: list[Node] = []
    seen: set[Node] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, finished = stack.pop()
        if finished:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            if node not in leaves:
                args = node.args if tie_side is None or node.op != "tie" else (node.args[tie_side],)
                stack.extend([(arg, False) for arg in reversed(args) if arg not in seen])
    return order


def substitute(roots: Sequence[Node], replacements: Mapping[Node, Node]) -> list[Node]:
    """Rebuild `roots` with some nodes replaced."""
    new = dict(replacements)
    for node in ordered(roots, replacements):
        if node not in new:
            new[node] = _rebuild(node, [new[arg] for arg in node.args]) if node.args else node
    return [new[root] for root in roots]


def _rebuild(node: Node, args: list[Node]) -> Node:
    match node.op:
        case "add":
            return add(*args)
        case "mul":
            return multiply(*args)
        case "scale":
            return scale(node.value, args[0])
        case "pow":
            return power(args[0], node.value)
        case "poly":
            return polynomial(args[0], node.value)
        case "select":
            return select(*args)
        case name if name in FUNCTIONS:
            return function(name, args[0])
    return _make(node.op, tuple(args), node.value, node.positive)
