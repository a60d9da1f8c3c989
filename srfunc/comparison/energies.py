"""Functionals beside the right answer, over μ."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.atoms.integrals import beyond_semilocal, energy
from srfunc.atoms.system import GridDensity, System
from srfunc.comparison.candidates import Entrant, Selection, select
from srfunc.comparison.curves import WHOLE, Curve
from srfunc.comparison.results import Comparison
from srfunc.comparison.subjects import Subject, distinct_names, prepare, read_systems, references
from srfunc.errors import SrfuncError, warn
from srfunc.interaction import Interaction
from srfunc.support.arrays import Array
from srfunc.support.units import read_mu_values
from srfunc.support.workers import Workers

DEFAULT_MU = (0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 8.0)
# A grid error above this, in hartree, would show in a plot of the functionals' errors.
_LARGE_GRID_ERROR = 5e-3


def compare(
    systems: Any,
    functionals: Any = None,
    mu: ArrayLike | None = None,
    interaction: str | Interaction | None = None,
    part: str = "xc",
    *,
    density: str | None = None,
    jobs: int = 1,
    scheduler: Any = None,
    progress: bool = False,
) -> Comparison:
    """The short-range exchange and correlation of each functional on each system, with the references that exist.

    `systems` is one or a list: names of atoms, files, systems or PySCF objects. `functionals` are names or
    functionals, whose own μ is replaced; the default is all that are registered. `interaction` defaults to theirs,
    or erf. Atoms given by name get the `density` "hf" (the default), "lda" or "accurate". A hybrid has one part,
    "whole": all of its energy, exact exchange included. `scheduler` is the address or the client of a Dask cluster.
    """
    functionals = list(functionals) if isinstance(functionals, Iterator) else functionals
    values = distinct_mu(default_mu(functionals, interaction, part) if mu is None else mu)
    selection, workers = select(functionals, values, interaction, part), Workers(jobs, progress, scheduler)
    subjects = prepare_all(systems, density, selection, workers)
    tasks = [(subject, name, selection.parts, values, selection.interaction) for name, subject in subjects.items()]
    known = workers.map(references, tasks, "References")
    grids = {name: (s.system.density, s.system.second_grid()) for name, s in subjects.items()}
    by_name = {name: subject.system for name, subject in subjects.items()}
    origins = {name: system.origin for name, system in by_name.items()}
    sweeps = [
        (e, origins, grids, by_name if e.part == WHOLE or e.functional.corrections else {}) for e in selection.entrants
    ]
    swept = workers.map(_sweep, sweeps, "Functionals")
    exact = {(curve.system, curve.part): curve for curves, _ in known for curve in curves}
    approximate = [curve.against(exact.get((curve.system, curve.part))) for curves, _ in swept for curve in curves]
    _warn_of_coarse_grids(approximate)
    order = [(name, part) for name in subjects for part in selection.parts]
    curves = sorted([*exact.values(), *approximate], key=lambda curve: order.index((curve.system, curve.part)))
    remarks = [*selection.remarks, *(remark for _, remarks in known + swept for remark in remarks)]
    return Comparison(selection.interaction.name, values, by_name, tuple(curves), tuple(dict.fromkeys(remarks)))


def default_mu(functionals: Any, interaction: str | Interaction | None, part: str) -> Array:
    """The standard values, and each hybrid's own."""
    entrants = select(functionals, np.array(DEFAULT_MU), interaction, part, own_mu=True).entrants
    return np.union1d(DEFAULT_MU, np.concatenate([entrant.mu for entrant in entrants]))


def distinct_mu(mu: ArrayLike) -> Array:
    return np.array(list(dict.fromkeys(read_mu_values(mu))))


def prepare_all(systems: Any, density: str | None, selection: Selection, workers: Workers) -> dict[str, Subject]:
    sources, density = read_systems(systems, density)
    subjects = workers.map(prepare, [(source, density, selection.interaction) for source in sources], "Atoms")
    return dict(zip(distinct_names(subjects), subjects, strict=True))


def _sweep(
    entrant: Entrant, origins: dict[str, str], grids: dict[str, tuple[GridDensity, ...]], systems: dict[str, System]
) -> tuple[list[Curve], list[str]]:
    """One task serves every system, so that no two processes compile the same functional.

    `systems` is empty if the functional is semilocal, and so needs only the grids.
    """
    curves, remarks = [], []
    for name, both in grids.items():
        try:
            rest = beyond_semilocal(entrant.functional, systems[name], entrant.mu) if systems else 0.0
            first, second = np.array([[energy(entrant.functional, grid, mu) for mu in entrant.mu] for grid in both])
        except SrfuncError as error:
            if entrant.asked:
                raise
            remarks.append(f"Left out on {name}: {error}")
        else:
            values = first + rest, origins[name], abs(first - second)
            curves.append(Curve(name, entrant.label, entrant.part, entrant.mu, *values))
    return curves, remarks


def _warn_of_coarse_grids(curves: list[Curve]) -> None:
    for name in dict.fromkeys(curve.system for curve in curves):
        largest = max(float(c.uncertainty.max()) for c in curves if c.system == name and c.uncertainty is not None)
        if largest > _LARGE_GRID_ERROR:
            message = f"The grid error of {name} may reach {largest:.1g} hartree. Use more rows, or a finer grid."
            warn(message)
