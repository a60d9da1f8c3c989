"""The interval in which a node's value lies, as far as signs, minima and maxima make that plain."""

from __future__ import annotations

import math

from srfunc.compiler.graph import Node

Interval = tuple[float, float]


def bounds(x: Node, depth: int = 7) -> Interval:
    """From the last `depth` operations."""
    low, high = _from_operands(x, depth - 1) if depth else (-math.inf, math.inf)
    return max(low, 0.0) if x.positive else low, high


def _from_operands(x: Node, depth: int) -> Interval:
    match x.op:
        case "const":
            return x.value, x.value
        case "tie":
            return bounds(x.args[0], depth + 1)
        case "scale":
            low, high = sorted(x.value * end for end in bounds(x.args[0], depth + 1))
            return low, high
        case "select":
            test, a, b = x.args
            ends = bounds(a, depth), bounds(b, depth)
            if test.op == "lt" and {*test.args} == {a, b}:
                low, high = map(min if test.args[0] is a else max, *ends)
                return low, high
            return min(ends)[0], max(ends[0][1], ends[1][1])
        case "pow" if x.value == 2:
            low, high = bounds(x.args[0], depth)
            return 0.0, max(low * low, high * high)
        case "pow" if x.value.numerator % 2 == 0 or x.value.denominator % 2 == 0:
            return 0.0, math.inf
    keeps_sign = x.op in ("add", "mul", "pow") or (x.op == "poly" and min(x.value) >= 0)
    return 0.0 if keeps_sign and all(bounds(arg, depth)[0] >= 0 for arg in x.args) else -math.inf, math.inf
