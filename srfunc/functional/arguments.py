"""Which numeric options of a formula can be arguments of its code, so that new values do not compile again.

The choice depends on the values alone, never on what was evaluated before.
"""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from srfunc.compiler import backends, graph, lowering, numpy_backend
from srfunc.compiler.graph import Node
from srfunc.compiler.operators import TraceError
from srfunc.compiler.program import Program
from srfunc.errors import SrfuncError
from srfunc.functional.definition import Definition
from srfunc.functional.formula import Formula
from srfunc.functional.ingredients import layout
from srfunc.functional.ingredients.screening import DEFAULT_THRESHOLD, Point
from srfunc.interaction import Interaction

Options = tuple[tuple[str, Any], ...]
# For a few numbers, SciPy's are not worth its import.
_OPERATIONS = numpy_backend.OPERATIONS | {f.__name__: np.vectorize(f) for f in (math.erf, math.erfc)}


class _Symbol(Node):
    """It refuses to be a key or text: `table.get(option)` would miss in silence."""

    __slots__ = ()

    def __hash__(self) -> int:
        if not sys._getframe(1).f_globals.get("__name__", "").startswith("srfunc."):
            raise TraceError("The formula looks an option up.")
        return id(self) >> 4

    def __str__(self) -> str:
        raise TraceError("The formula makes text of an option.")


@dataclass(frozen=True)
class Argument:
    """Stands for the number that the code is given at this position, after μ and the threshold."""

    position: int

    @property
    def symbol(self) -> Node:
        return _symbol(self.position)


@functools.cache
def _symbol(position: int) -> Node:
    plain, symbol = graph.symbol(f"argument{position}"), _Symbol()
    for field in ("op", "args", "value", "positive", "rank"):
        setattr(symbol, field, getattr(plain, field))
    return symbol


def opened(options: Options, names: Collection[str], values: list[float]) -> Options:
    """With arguments in place of the named options, whose numbers are appended to `values`."""
    found = []
    for name, value in options:
        if name in names:
            values.append(float(value))
        found.append((name, Argument(len(values) - 1) if name in names else value))
    return tuple(found)


def with_symbols(options: Options) -> dict[str, Any]:
    return {name: value.symbol if isinstance(value, Argument) else value for name, value in options}


@dataclass(frozen=True)
class Use:
    """One part of a definition, with the options that it takes."""

    definition: Definition
    part: str
    interaction: Interaction
    options: Options

    @property
    def numeric(self) -> list[str]:
        """The options that are numbers, with no list of choices."""
        declared = self.definition.options
        numbers = (
            name for name, value in self.options if isinstance(value, int | float) and not isinstance(value, bool)
        )
        return [name for name in numbers if not declared[name].choices]

    def is_traceable(self, names: Collection[str]) -> bool:
        """Whether the formula works with symbols for these options."""
        return self._general(names)[0] is not None

    def _general(self, names: Collection[str]) -> tuple[_Coefficients | None, list[float]]:
        values: list[float] = []
        general = Use(self.definition, self.part, self.interaction, opened(self.options, names, values))
        whole = tuple(isinstance(value, int) for name, value in self.options if name in names)
        return _coefficients(general, whole) if isinstance(self.definition, Formula) else None, values

    def _serves(self, names: Collection[str]) -> bool:
        coefficients, values = self._general(names)
        return coefficients is not None and coefficients.are_ordinary(values)


@functools.lru_cache(maxsize=512)
def at_run_time(use: Use) -> tuple[str, ...]:
    """The options to pass as arguments. Defaults and zeros stay constants, around which the compiler simplifies."""
    values, declared = dict(use.options), use.definition.options
    if any(isinstance(value, Argument) for value in values.values()):  # the choice has been made
        return ()
    changed = [name for name in use.numeric if values[name] not in (0, declared[name].default)]
    if not changed or use._serves(changed):
        return tuple(changed)
    chosen: tuple[str, ...] = ()
    for name in changed:
        chosen += (name,) * use._serves((*chosen, name))
    return chosen


@dataclass(frozen=True)
class _Coefficients:
    """Computes all that a formula makes of its arguments alone. The last `exponents` of those are exponents."""

    program: Program
    exponents: int

    def are_ordinary(self, values: list[float]) -> bool:
        """A zero removes terms, and perhaps an ingredient. A whole power or a cube root allows a negative base, and
        has derivatives that vanish exactly. Such values get code of their own.
        """
        found = [float(x) for x in numpy_backend.run(self.program, _named(values), _OPERATIONS)]
        thirds = [3 * x for x in found[len(found) - self.exponents :]]
        return all(x and math.isfinite(x) for x in found) and not any(
            math.isclose(x, round(x), rel_tol=1e-14) for x in thirds
        )


def _named(values: list[float]) -> dict[str, Any]:
    return {_symbol(position).value: np.float64(value) for position, value in enumerate(values)}


@functools.lru_cache(maxsize=256)
def _coefficients(general: Use, whole: tuple[bool, ...]) -> _Coefficients | None:
    """None unless the formula does with symbols what it does with numbers. It might ask for their type."""
    formula = general.definition
    assert isinstance(formula, Formula)
    defaults = [formula.options[name].default for name, x in general.options if isinstance(x, Argument)]
    near = [0.9871 * x if isinstance(x, int | float) and x else 0.7309 for x in defaults]
    trial: list[Any] = [round(x) + 1 if is_whole else x for x, is_whole in zip(near, whole, strict=True)]
    numbers = {name: trial[x.position] if isinstance(x, Argument) else x for name, x in general.options}
    with backends.lock, np.errstate(all="ignore"):
        point = Point(spins=2 if general.part == "c" else 1)
        try:
            energies = [
                formula.trace(general.part, point.total, graph.symbol("mu"), general.interaction, options)
                for options in (with_symbols(general.options), numbers)
            ]
        except SrfuncError:
            return None
        found = numpy_backend.run(lowering.lower(energies), {**_samples(point), **_named(trial)}, _OPERATIONS)
        if not np.allclose(found[0], found[1], rtol=1e-9, atol=0, equal_nan=True):
            return None
        factors, exponents = _of_arguments_alone(energies[0])
        if any(map(graph.is_condition, factors)):  # a branch, which may read other ingredients
            return None
        return _Coefficients(lowering.lower([*factors, *exponents]), len(exponents))


def _samples(point: Point) -> dict[str, Any]:
    n, q = np.array([0.02, 0.3, 7.0]), np.array([0.4, -0.2, 0.1])
    named = {"mu": np.array([0.2, 0.5, 1.3]), "threshold": DEFAULT_THRESHOLD}
    for name, symbols in point.inputs.items():
        sample = layout.TABLE[name].sample(n, 9 * n**2, q)
        named |= {symbol.value: sample * (1 + 0.3 * i) for i, symbol in enumerate(symbols)}
    return named


def _of_arguments_alone(energy: Node) -> tuple[list[Node], list[Node]]:
    """The largest such subexpressions, and those that are exponents."""
    nodes = graph.ordered([energy], tie_side=0)
    varying: set[Node] = set()
    for node in nodes:
        if (node.op == "input" and not isinstance(node, _Symbol)) or not varying.isdisjoint(node.args):
            varying.add(node)
    reached = set(nodes) - varying
    largest = {arg: None for node in nodes if node in varying for arg in node.args if arg in reached}
    factors = [node for node in largest if any(isinstance(leaf, _Symbol) for leaf in graph.ordered([node]))]
    return factors, [node for node in factors if node.op == "tie" and node.value == "exponent"]
