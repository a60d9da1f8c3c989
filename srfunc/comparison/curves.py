"""The curves of a comparison: over μ, or along r."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from srfunc.support.arrays import Array

#: The part of a hybrid: all of its energy, exact exchange included. Its reference is that of the Coulomb interaction.
WHOLE = "whole"
PARTS = {"x": "exchange", "c": "correlation", "xc": "exchange-correlation", WHOLE: "whole exchange-correlation"}
#: What a reference is called among the functionals.
EXACT = "exact"


def title_of(part: str, interaction: str) -> str:
    return f"{PARTS[part]} of hybrids" if part == WHOLE else f"short-range {PARTS[part]}, {interaction}"


@dataclass(frozen=True, eq=False)
class Curve:
    """One part of one functional on one system, over μ. `density` says on which density it stands.

    `uncertainty` is the estimated grid error, or the stated error of an accurate curve. `error` is the energy less
    the reference, if there is one.
    """

    system: str
    functional: str
    part: str
    mu: Array
    energy: Array
    density: str
    uncertainty: Array | None = None
    error: Array | None = None

    def against(self, reference: Curve | None) -> Curve:
        if reference is None:
            return self
        return dataclasses.replace(self, error=self.energy - reference.energy[np.isin(reference.mu, self.mu)])

    def _at(self, mu: ArrayLike) -> Curve:
        kept = np.isin(self.mu, mu)
        arrays: dict[str, Any] = {key: value[kept] for key, value in vars(self).items() if type(value) is np.ndarray}
        return dataclasses.replace(self, **arrays)


@dataclass(frozen=True, eq=False)
class RadialCurve:
    """`columns` are the values along `r`, by name. The first is the one that tables and plots show."""

    system: str
    functional: str
    part: str
    mu: float
    spin: str | None
    r: Array
    columns: dict[str, Array]

    @property
    def values(self) -> Array:
        return next(iter(self.columns.values()))


_C = TypeVar("_C", Curve, RadialCurve)


def grouped(curves: Iterable[_C], *fields: str) -> dict[Any, list[_C]]:
    groups: dict[Any, list[_C]] = {}
    for curve in curves:
        groups.setdefault(tuple(getattr(curve, field) for field in fields), []).append(curve)
    return groups
