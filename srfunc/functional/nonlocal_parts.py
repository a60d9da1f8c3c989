"""What a functional leaves to its host: exact exchange, and corrections for dispersion."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from srfunc.errors import SrfuncError
from srfunc.support import names
from srfunc.support.arrays import read_number


def _finite(value: Any, name: str) -> float:
    number = read_number(value, name)
    if not math.isfinite(number):
        raise SrfuncError(f"{name} must be finite; got {value}.")
    return number + 0.0


@dataclass(frozen=True)
class ExactExchange:
    """The fractions of the exact exchange of 1/r − v(r) and of v(r). Add it to a functional to make a hybrid.

    Libxc's α is `long_range`, and its β is `short_range − long_range`.
    """

    short_range: float = 0.0
    long_range: float = 0.0

    def __post_init__(self) -> None:
        for name in ("short_range", "long_range"):
            object.__setattr__(self, name, _finite(getattr(self, name), f"The {name} fraction of exact exchange"))

    @classmethod
    def of(cls, given: ExactExchange | tuple[float, float]) -> ExactExchange:
        if isinstance(given, ExactExchange):
            return given
        if not isinstance(given, tuple | list) or len(given) != 2:
            raise SrfuncError(f"exact_exchange must be the two fractions (short_range, long_range); got {given!r}.")
        return cls(*given)

    @property
    def is_global(self) -> bool:
        """Whether it is the same at all distances, and so has no use for μ."""
        return math.isclose(self.short_range, self.long_range, rel_tol=0, abs_tol=1e-14)

    def at(self, mu: float | None) -> ExactExchange:
        """At μ = 0 every distance is short, and at infinity every distance is long."""
        fraction = {0.0: self.short_range, math.inf: self.long_range}.get(math.nan if mu is None else mu)
        return self if fraction is None else ExactExchange(fraction, fraction)

    def __iter__(self) -> Any:
        return iter((self.short_range, self.long_range))

    def __add__(self, other: ExactExchange) -> ExactExchange:
        if not isinstance(other, ExactExchange):
            return NotImplemented
        return ExactExchange(self.short_range + other.short_range, self.long_range + other.long_range)

    def __radd__(self, other: int) -> ExactExchange:
        return self if isinstance(other, int) and other == 0 else NotImplemented  # for sum()

    def __mul__(self, factor: float) -> ExactExchange:
        if not isinstance(factor, Real):
            return NotImplemented
        return ExactExchange(factor * self.short_range, factor * self.long_range)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> ExactExchange:
        return self * (1 / divisor)

    def __neg__(self) -> ExactExchange:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __str__(self) -> str:
        return f"{self.short_range:.10g} at short range, {self.long_range:.10g} at long range"


#: What completes a functional that declares nothing.
LONG_RANGE = ExactExchange(0, 1)


@dataclass(frozen=True, init=False)
class Correction:
    """A term that is no function of one point: Correction("vv10", b=6.0, C=0.01), or a sum over pairs of atoms,
    such as Correction("d3zero", s6=1.0, s8=1.0, rs6=1.281, rs8=1.094).
    """

    kind: str
    weight: float
    _parameters: tuple[tuple[str, float], ...]

    def __init__(self, kind: str, weight: float = 1.0, **parameters: float) -> None:
        kind = names.normalise(str(kind))
        if kind == "vv10" and parameters.keys() != {"b", "C"}:
            raise SrfuncError(f"VV10 has the parameters b and C; got {', '.join(parameters) or 'none'}.")
        values = tuple((key, _finite(value, f"The parameter {key} of {kind}")) for key, value in parameters.items())
        vars(self).update(kind=kind, weight=_finite(weight, f"The weight of {kind}"), _parameters=values)

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self._parameters)

    def __str__(self) -> str:
        settings = ", ".join(f"{key} = {value:g}" for key, value in self._parameters)
        return f"{self.weight:g} " * (self.weight != 1) + self.kind.upper() + f" ({settings})" * bool(settings)


def summed(weighted: Iterable[tuple[float, Correction]]) -> tuple[Correction, ...]:
    """Corrections that differ only in weight become one."""
    weights: dict[tuple[str, tuple[tuple[str, float], ...]], float] = {}
    for factor, correction in weighted:
        key = correction.kind, correction._parameters
        weights[key] = weights.get(key, 0.0) + factor * correction.weight
    return tuple(Correction(kind, weight, **dict(values)) for (kind, values), weight in weights.items() if weight)
