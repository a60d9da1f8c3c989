"""A functional's energies on a set of systems, and their targets. Ranking and fitting both stand on this.

An error is `grids.energies` + `beyond_semilocal` − `targets`, of one `Benchmark`.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from srfunc.atoms.integrals import beyond_semilocal
from srfunc.atoms.system import GridDensity
from srfunc.comparison.subjects import Subject, distinct_names, prepare, read_systems, references
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.ingredients import layout
from srfunc.interaction import Interaction
from srfunc.reference import list_shipped, shipped
from srfunc.support.arrays import Array


class Targets(NamedTuple):
    """Arrays [system, μ], in hartree. `elsewhere` names the systems whose target stands on another density."""

    energy: Array
    uncertainty: Array
    elsewhere: list[str]


@dataclass(frozen=True, eq=False)
class Grids:
    """Several systems' grids end to end. If one has two spins all have, so that a functional compiles only once."""

    density: GridDensity
    starts: list[int]

    @classmethod
    def of(cls, densities: Sequence[GridDensity]) -> Grids:
        if any(density.rho.ndim == 2 for density in densities):
            densities = [_with_two_spins(density) for density in densities]
        arrays = {
            name: [getattr(one, name) for one in densities] for name in ("weights", "rho", "sigma", "lapl", "tau")
        }
        joined: dict[str, Any] = {n: np.concatenate(a) for n, a in arrays.items() if all(x is not None for x in a)}
        return cls(
            GridDensity(**joined), np.cumsum([0, *(len(density.weights) for density in densities[:-1])]).tolist()
        )

    def integrate(self, per_volume: Array) -> Array:
        """For each system."""
        return np.add.reduceat(self.density.weights * per_volume, self.starts)

    def energies(self, functional: Functional, mu: Array) -> Array:
        """The semilocal energy, as [system, μ]. It is summed piece by piece, so that hybrids share compiled code."""
        total, energies = self.density.total, np.zeros((len(self.starts), len(mu)))
        for leaf in functional.leaves:
            term = dataclasses.replace(leaf, weight=1.0, fixed_mu=None if leaf.definition.uses_mu else 0.0)
            piece = Functional((term,), None if leaf.definition.uses_mu else 0.0, functional.threshold)
            values = mu if leaf.fixed_mu is None else [leaf.fixed_mu]
            found = [self.integrate(total * self.density.evaluate(piece, 0, value)["zk"]) for value in values]
            energies += leaf.weight * np.transpose(found)
        return energies


def _with_two_spins(density: GridDensity) -> GridDensity:
    if density.rho.ndim == 2:
        return density
    split: dict[str, Any] = {
        name: np.outer(values, [ingredient.share] * ingredient.columns)
        for name, ingredient in layout.TABLE.items()
        if (values := getattr(density, name, None)) is not None
    }
    return dataclasses.replace(density, **split)


def default_systems(interaction: Interaction) -> list[str]:
    """Those that are shipped for the interaction. If there are none, any accurate density still gives the exchange."""
    return [name for name in list_shipped() if shipped(name, interaction)] or list_shipped()


@dataclass(frozen=True, eq=False)
class Benchmark:
    """Systems by name, and what a functional should give on them. A part is "x", "c", "xc", or "whole" for a hybrid."""

    subjects: dict[str, Subject]
    interaction: Interaction
    grids: Grids

    @classmethod
    def of(cls, systems: Any, interaction: Interaction) -> Benchmark:
        """A name or a `Connection` stands on its accurate density, and a solved or loaded system on its own."""
        systems = default_systems(interaction) if systems is None else systems
        subjects = [prepare(source, "accurate", interaction) for source in read_systems(systems, None)[0]]
        grids = Grids.of([subject.system.density for subject in subjects])
        return cls(dict(zip(distinct_names(subjects), subjects, strict=True)), interaction, grids)

    def targets(self, part: str, mu: Array) -> Targets:
        """A system that has none is an error."""
        curves = []
        for name, subject in self.subjects.items():
            found, reasons = references(subject, name, (part,), mu, self.interaction)
            if not found:
                raise SrfuncError(" ".join(dict.fromkeys(reasons)))
            curves += found
        doubts = [np.zeros(len(mu)) if curve.uncertainty is None else curve.uncertainty for curve in curves]
        elsewhere = [curve.system for curve in curves if curve.density != self.subjects[curve.system].system.origin]
        return Targets(np.array([curve.energy for curve in curves]), np.array(doubts), elsewhere)

    def beyond_semilocal(self, functional: Functional, mu: Array) -> Array:
        """A hybrid's exact exchange, and VV10, as [system, μ]."""
        return np.array([beyond_semilocal(functional, subject.system, mu) for subject in self.subjects.values()])
