"""Which functionals are the same, and which are best."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.comparison.curves import EXACT, Curve

#: A functional's energy, or its energies on several systems, at each μ.
ByMu = Mapping[Any, Any]


def places(errors: ArrayLike, uncertainty: float) -> list[int]:
    """For each error, 1 and the number of others that are smaller by more than the uncertainty."""
    sizes = np.abs(errors)
    return (1 + np.sum(sizes[:, None] - sizes > uncertainty + 1e-12, axis=1)).tolist()


def _same(first: ByMu, second: ByMu) -> bool:
    """A twin may be undefined at μ = 0, as a gradient expansion is after an integration by parts."""
    if first.keys() != second.keys() and (first.keys() - {0} != second.keys() or second.keys() == {np.inf}):
        return False
    return np.allclose([first[mu] for mu in second], list(second.values()), rtol=1e-7, atol=1e-10)


def twins(energies: Mapping[str, ByMu]) -> list[list[str]]:
    """The names in groups that have identical values. The first of a group has all of its μ."""
    groups: list[list[str]] = []
    for name in sorted(energies, key=lambda name: -len(energies[name])):
        group = next((group for group in groups if _same(energies[group[0]], energies[name])), None)
        if group is None:
            groups.append(group := [])
        group.append(name)
    return sorted(groups, key=lambda group: min(map(list(energies).index, group)))


def shared(names: Iterable[str]) -> str:
    return " = ".join(names)


def distinct(curves: Iterable[Curve]) -> dict[str, Curve]:
    """The functionals' curves, with one for all twins, under their shared name."""
    by_name = {curve.functional: curve for curve in curves if curve.functional != EXACT}
    groups = twins({name: dict(zip(curve.mu, curve.energy, strict=True)) for name, curve in by_name.items()})
    return {shared(group): by_name[group[0]] for group in groups}
