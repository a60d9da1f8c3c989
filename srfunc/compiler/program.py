"""Straight-line programs: what every back end runs. No algebra happens here, only sharing of equal steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Step(NamedTuple):
    """`op` on the results of the earlier steps `args`.

    Operations: const and input (both in `value`); add, sub, mul, div, neg, fma, sqrt, cbrt, pow;
    exp, expm1, log, log1p, atan, erf, erfc, erfcx, scaled_exp1, sin, cos; lt, le, eq, and, or, not, select.
    Inlined elementary functions add abs, copysign, and iadd, isub, iand, ior, shl, shr on the bits of a double.
    """

    op: str
    args: tuple[int, ...]
    value: Any = None


@dataclass(frozen=True)
class Program:
    """Steps in the order of execution, and the index of the step behind each output."""

    steps: tuple[Step, ...]
    outputs: tuple[int, ...]

    def compact_order(self) -> list[int]:
        """An order that keeps few values alive: the steps beyond the first output run as soon as their operands have.

        Derivatives then travel beside the values that they belong to.
        """
        place: list[int] = []
        for index, step in enumerate(self.steps):
            place.append(index if index <= self.outputs[0] else max([place[arg] for arg in step.args], default=0))
        return sorted(range(len(place)), key=place.__getitem__)


class Builder:
    def __init__(self) -> None:
        self._steps: list[Step] = []
        self._values: dict[Step, Value] = {}

    def emit(self, op: str, *args: Value | float, value: Any = None) -> Value:
        indices = [arg.index if isinstance(arg, Value) else self.constant(arg).index for arg in args]
        step = Step(op, tuple(sorted(indices) if op in ("add", "mul") else indices), value)
        if step not in self._values:
            self._values[step] = Value(self, len(self._steps))
            self._steps.append(step)
        return self._values[step]

    def constant(self, number: float) -> Value:
        return self.emit("const", value=float(number))

    def finish(self, outputs: Sequence[Value]) -> Program:
        """Drop the steps that no output needs."""
        needed = {output.index for output in outputs}
        for index in reversed(range(len(self._steps))):
            if index in needed:
                needed.update(self._steps[index].args)
        position = {index: new for new, index in enumerate(sorted(needed))}
        kept = (self._steps[index] for index in position)
        steps = tuple(Step(op, tuple([position[arg] for arg in args]), value) for op, args, value in kept)
        return Program(steps, tuple(position[output.index] for output in outputs))


class Value:
    """The result of a step. Its operators emit exactly the operation written."""

    __slots__ = ("builder", "index")

    def __init__(self, builder: Builder, index: int) -> None:
        self.builder, self.index = builder, index

    def apply(self, op: str, *others: Value | float) -> Value:
        return self.builder.emit(op, self, *others)

    def __add__(self, other: Value | float) -> Value:
        return self.apply("add", other)

    def __sub__(self, other: Value | float) -> Value:
        return self.apply("sub", other)

    def __rsub__(self, other: float) -> Value:
        return self.builder.emit("sub", other, self)

    def __mul__(self, other: Value | float) -> Value:
        return self.apply("mul", other)

    def __truediv__(self, other: Value | float) -> Value:
        return self.apply("div", other)

    def __rtruediv__(self, other: float) -> Value:
        return self.builder.emit("div", other, self)

    def __neg__(self) -> Value:
        return self.apply("neg")

    def __lt__(self, other: Value | float) -> Value:
        return self.apply("lt", other)

    def __gt__(self, other: Value | float) -> Value:
        return self.builder.emit("lt", other, self)

    def fma(self, factor: Value | float, addend: Value | float) -> Value:
        """self · factor + addend, rounded once where the processor can."""
        return self.apply("fma", factor, addend)

    def choose(self, if_true: Value | float, if_false: Value | float) -> Value:
        return self.apply("select", if_true, if_false)

    def polynomial(self, coefficients: Sequence[float]) -> Value:
        """Σ c_k x^k. A long one runs as its even and odd halves, two chains that the processor overlaps."""
        if len(coefficients) > 13:
            square = self * self
            return self.fma(square._horner(coefficients[1::2]), square._horner(coefficients[::2]))
        return self._horner(coefficients)

    def _horner(self, coefficients: Sequence[float]) -> Value:
        total, rest = self.builder.constant(coefficients[-1]), coefficients[-2::-1]
        if rest and coefficients[-1] == 1:
            total, rest = self + rest[0] if rest[0] else self, rest[1:]
        for coefficient in rest:
            total = self.fma(total, coefficient) if coefficient else self * total
        return total
