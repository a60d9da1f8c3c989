"""A formula in double precision against the same formula in mpmath."""

from __future__ import annotations

import contextlib
import functools
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from srfunc.checks.judging import Skip, within
from srfunc.checks.points import Points, delicate
from srfunc.checks.trial import Trial, Values
from srfunc.compiler import backends, lowering, numpy_backend
from srfunc.functional import routines
from srfunc.functional.formula import Formula

_DIGITS = 80
_ADVICE = "Terms cancel there. Use np.expm1 and np.log1p, rearrange the formula, or switch to a series with np.where."


@functools.cache
def _operations() -> dict[str, Callable[..., Any]]:
    import mpmath

    mp = mpmath.MPContext()
    mp.dps = _DIGITS

    def like_floats(name: str, function: Callable[..., Any], largest: float = math.inf) -> Callable[..., Any]:
        """A branch that is dropped may divide by zero, leave the domain or overflow. NumPy answers for those."""

        def call(*arguments: Any) -> Any:
            with contextlib.suppress(ArithmeticError, ValueError):
                if abs(arguments[0]) < largest and isinstance(result := function(*arguments), mp.mpf):
                    return result
            return mp.mpf(float(numpy_backend.OPERATIONS[name](*map(float, arguments))))

        return call

    return {
        **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "lt", "le", "eq")},
        **{name: like_floats(name, getattr(mp, name)) for name in ("sqrt", "log", "log1p", "atan", "sin", "cos")},
        **{name: like_floats(name, getattr(mp, name), largest=1e4) for name in ("exp", "expm1", "erf", "erfc")},
        "erfcx": like_floats("erfcx", lambda x: mp.exp(x * x) * mp.erfc(x), largest=1e15),
        "scaled_exp1": like_floats("scaled_exp1", lambda x: mp.exp(x) * mp.e1(x), largest=1e30),
        "const": functools.lru_cache(maxsize=4096)(mp.mpf),
        "div": like_floats("div", operator.truediv),
        "pow": like_floats("pow", operator.pow),
        "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
        "fma": lambda a, b, c: a * b + c,
        "and": operator.and_,
        "or": operator.or_,
        "not": operator.not_,
        "select": lambda test, a, b: a if test else b,
    }


def _precise(trial: Trial, points: Points) -> Values:
    operations = _operations()
    with backends.lock:
        routine = routines.build_routine((trial.term,), trial.term.reads, points.spins, trial.order, mu_per_point=True)
        program = lowering.lower(routine.roots)
    arrays = {**points.arrays, "mu": points.mu[:, None]}
    columns = {node.value: arrays[name][:, i] for name, nodes in routine.inputs.items() for i, node in enumerate(nodes)}
    columns["threshold"] = np.full(len(points.mu), trial.threshold)
    rows = [
        numpy_backend.run(program, dict(zip(columns, map(operations["const"], row), strict=True)), operations)
        for row in zip(*columns.values(), strict=True)
    ]
    ends = np.cumsum([len(nodes) for nodes in routine.outputs.values()])
    return trial.by_derivative(dict(zip(routine.outputs, np.hsplit(np.array(rows, float), ends), strict=False)), points)


def lost_digits(trial: Trial) -> str:
    """The energy and the potential."""
    if not isinstance(trial.term.definition, Formula):
        raise Skip("it has no formula")
    errors = []
    for spins in (1, 2):
        points = delicate(spins, trial.mus(10.0, 0.5, 0.0, 1e-4)[::-1] + trial.mus(3.0, 0.2))
        expected = _precise(trial.at_order(min(trial.order, 1)), points)
        errors += trial.strict().compare(
            points, trial.evaluate(points), expected, f"{_DIGITS} digits give", 1e-8, _ADVICE
        )
    return f"{within(errors)} of mpmath"
