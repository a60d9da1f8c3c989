"""Python's and NumPy's operators on graph nodes, and the advice for what cannot be traced."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from srfunc.errors import SrfuncError


class TraceError(SrfuncError):
    """A formula did something that cannot be recorded in a graph."""


#: What each of NumPy's functions does to nodes. ufuncs.py, which is built on the graph, fills it.
RULES: dict[str, Callable[..., Any]] = {}


def _rule(name: str) -> Callable[..., Any]:
    if name not in RULES:
        raise TraceError(f"`{name}` cannot be used in a formula. Write it with these: {', '.join(sorted(RULES))}.")
    return RULES[name]


def _operator(name: str, reflected: bool = False) -> Any:
    if reflected:
        return lambda self, other: _rule(name)(other, self)
    return lambda *operands: _rule(name)(*operands)


class Operators:
    __slots__ = ()

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)
    __pow__, __rpow__ = _operator("power"), _operator("power", reflected=True)
    __and__, __rand__ = _operator("logical_and"), _operator("logical_and", reflected=True)
    __or__, __ror__ = _operator("logical_or"), _operator("logical_or", reflected=True)
    __neg__, __pos__ = _operator("negative"), _operator("positive")
    __abs__, __invert__ = _operator("absolute"), _operator("logical_not")
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __eq__, __ne__ = _operator("equal"), _operator("not_equal")
    __hash__ = object.__hash__

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        if method != "__call__" or keywords:
            raise TraceError(f"In a formula, call `{ufunc.__name__}` plainly: no `out=`, `where=` or `.reduce`.")
        return _rule(ufunc.__name__)(*inputs)

    def __array_function__(self, function: Any, types: Any, args: Any, keywords: Any) -> Any:
        return _rule(function.__name__)(*args, **keywords)

    def __bool__(self) -> NoReturn:
        raise TraceError(
            "A Python `if`, `and`, `or`, `min` or `max` cannot look at a density or μ, because a formula is traced "
            "once for all points. Write `np.where(condition, a, b)`, `np.maximum(a, b)` or `np.minimum(a, b)`, "
            "and join conditions with `&` and `|`."
        )

    def __float__(self) -> NoReturn:
        raise TraceError(
            "A density or μ is not a Python float inside a formula, so `math.exp`, `math.sqrt`, `float()` and their "
            "like cannot take it. Write `np.exp`, `np.sqrt` and so on; `erf` and `erfc` are in `srfunc.maths`."
        )

    def __getitem__(self, index: Any) -> NoReturn:
        raise TraceError(
            "A formula sees one point, not an array, so it cannot index or mask. Write `np.where(condition, a, b)`; "
            "the spin densities are `d.n_up` and `d.n_down`."
        )
