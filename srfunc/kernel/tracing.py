"""Formulas that take the compiler's derivatives, at NumPy's cost for each call."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from srfunc.compiler import backends, graph, lowering, numpy_backend
from srfunc.compiler.program import Program
from srfunc.maths import Value
from srfunc.support.arrays import Array


def trace_once(function: Callable[..., Sequence[Value]]) -> Callable[..., list[Array]]:
    """Decorate a formula that returns several values and uses `maths.partials`, which would trace at every call.

    Its positional arguments are arrays above zero, or None. Its keywords are hashable constants.
    """

    @functools.lru_cache(maxsize=32)
    def program(given: tuple[bool, ...], **constants: Any) -> Program:
        with backends.lock:
            symbols = [graph.symbol(f"argument{i}", True) if present else None for i, present in enumerate(given)]
            return lowering.lower([graph.as_number(value) for value in function(*symbols, **constants)])

    @functools.wraps(function)
    def run(*arguments: Value, **constants: Any) -> list[Array]:
        arrays = {f"argument{i}": np.asarray(x, float) for i, x in enumerate(arguments) if x is not None}
        zeros = np.zeros(np.broadcast_shapes(*(array.shape for array in arrays.values())))
        results = numpy_backend.run(program(tuple(x is not None for x in arguments), **constants), arrays)
        return [result + zeros for result in results]

    return run
