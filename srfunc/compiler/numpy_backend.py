"""Run a program with NumPy, where there is no JIT and for one-off work."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from srfunc.compiler.program import Program
from srfunc.compiler.routine import Routine
from srfunc.support.arrays import Array

# Points at a time: the temporaries stay in the cache, and their memory does not grow with the input.
_BLOCK = 8192


def _special(name: str) -> Callable[[Any], Any]:
    def call(x: Any) -> Any:
        from scipy import special

        return getattr(special, name)(x)

    return call


def _scaled_exp1(x: Any) -> Any:
    """Before exp(x) overflows, the asymptotic series takes over."""
    near, z = np.minimum(x, 500.0), 1 / np.maximum(x, 500.0)
    series = z * np.polynomial.polynomial.polyval(-z, [math.factorial(k) for k in range(10)])
    return np.where(x > 500, series, np.exp(near) * _special("exp1")(near))[()]


OPERATIONS: dict[str, Callable[..., Any]] = {
    "const": np.float64,
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "neg": np.negative,
    "fma": lambda a, b, c: a * b + c,
    "pow": np.power,
    "atan": np.arctan,
    **{name: _special(name) for name in ("erf", "erfc", "erfcx", "exp1")},
    "scaled_exp1": _scaled_exp1,
    "lt": np.less,
    "le": np.less_equal,
    "eq": np.equal,
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "select": np.where,
    **{name: getattr(np, name) for name in ("sqrt", "cbrt", "exp", "expm1", "log", "log1p", "sin", "cos")},
}


def run(
    program: Program, inputs: Mapping[str, Any], operations: Mapping[str, Callable[..., Any]] = OPERATIONS
) -> list[Any]:
    """The outputs for inputs given by name. Other `operations` give another arithmetic."""
    last_use = {arg: index for index, step in enumerate(program.steps) for arg in step.args}
    last_use.update(dict.fromkeys(program.outputs, -1))
    values: list[Any] = []
    with np.errstate(all="ignore"):  # the branch that a select drops may overflow
        for index, (op, args, value) in enumerate(program.steps):
            if args:
                values.append(operations[op](*[values[arg] for arg in args]))
                for arg in args:
                    if last_use[arg] == index:
                        values[arg] = None
            else:
                values.append(inputs[value] if op == "input" else operations[op](value))
    return [values[index] for index in program.outputs]


class NumpyRoutine:
    def __init__(self, routine: Routine) -> None:
        self._routine = routine
        self._program = routine.program()

    def __call__(self, inputs: list[Array], scalars: tuple[float, ...]) -> tuple[dict[str, Array], bool]:
        routine, count, finite = self._routine, len(inputs[0]), True
        outputs = {name: np.empty((count, len(columns))) for name, columns in routine.outputs.items()}
        named: dict[str, Any] = {node.value: x for node, x in zip(routine.scalars, scalars, strict=True)}
        for start in range(0, count, _BLOCK):
            block = slice(start, start + _BLOCK)
            for columns, array in zip(routine.inputs.values(), inputs, strict=True):
                rows = np.ascontiguousarray(array[block].reshape(-1, len(columns)).T, dtype=float)
                finite &= bool(np.isfinite(rows).all())
                named.update({node.value: row for node, row in zip(columns, rows, strict=True)})
            results = iter(run(self._program, named))
            for output in outputs.values():
                for column in output[block].T:
                    column[:] = next(results)
                finite &= bool(np.isfinite(output[block]).all())
        return {name: array[:, 0] if array.shape[1] == 1 else array for name, array in outputs.items()}, finite
