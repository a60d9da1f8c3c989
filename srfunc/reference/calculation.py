"""A run along the adiabatic connection: what it accepts, its progress and its checkpoint."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from srfunc.atoms.elements import Species
from srfunc.errors import SrfuncError
from srfunc.extras import require_pyscf
from srfunc.interaction import Interaction, get_interaction
from srfunc.reference.connection import Connection
from srfunc.reference.coverage import outer_decays, read_species
from srfunc.reference.curve import Curve, Point, Shape
from srfunc.reference.density import AccurateDensity
from srfunc.reference.files import read_curve, write_curve
from srfunc.support.files import writable
from srfunc.support.units import read_mu_values
from srfunc.support.workers import Workers

_POINTS_PER_OCTAVE = 2
# The default grid is halved, at most so often, where interpolation errs by more than this part of the total.
_REFINEMENTS, _INTERPOLATION_TOLERANCE = 3, 1e-3


def _rounded(values: Iterable[float]) -> list[float]:
    return [float(f"{value:.3g}") for value in values]


def _default_mu(species: Species) -> list[float]:
    """Even steps in ln μ, from where the long-range correlation is negligible to where the rest falls as 1/μ²."""
    ends = 0.04 * outer_decays(species)[0], 24 * species.nuclear_charge
    first, last = (round(_POINTS_PER_OCTAVE * math.log2(end)) for end in ends)
    return [0, *_rounded(2 ** (step / _POINTS_PER_OCTAVE) for step in range(first, last + 1))]


def _resumed(path: Path, species: Species, shape: Shape, method: str, energy_density: bool) -> Curve | None:
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        writable(path)
        return None
    cure = "It was left as it is. Name another file as the checkpoint."
    try:
        curve = read_curve(path)
    except SrfuncError as error:
        raise SrfuncError(f"{error} {cure}") from None
    differences = {
        f"{curve.density.name}, not {species.name}": curve.density.name != species.name,
        f"the interaction {curve.shape.name}, which differs from {shape.name}": not curve.shape.matches(shape),
        f"other settings ({curve.method})": curve.method != method,
        "a run without the energy density": energy_density and not curve.radii,
    }
    if found := [text for text, differs in differences.items() if differs]:
        raise SrfuncError(f"{path} is for {found[0]}. {cure}")
    return curve


def _density(species: Species) -> AccurateDensity:
    from srfunc.reference.solver import lieb

    return lieb.accurate_density(species)


def _point(curve: Curve, interaction: Interaction, mu: float) -> Point:
    from srfunc.reference.solver import lieb

    try:
        return lieb.solve_point(curve, interaction, mu)
    except SrfuncError as error:
        raise SrfuncError(f"{curve.density.name} with {interaction} failed at μ = {mu:g}. {error}") from error


class _Run:
    """A curve that grows point by point. Only this process writes the checkpoint."""

    def __init__(
        self, species: Species, interaction: Interaction, path: Path | None, energy_density: bool, workers: Workers
    ) -> None:
        from srfunc.reference.solver import lieb

        self._interaction, self._path, self._workers = interaction, path, workers
        shape, method = Shape.of(interaction), lieb.method(species)
        radii = lieb.profile_radii(species) if energy_density else ()
        resumed = _resumed(path, species, shape, method, energy_density) if path else None
        self._curve = resumed or Curve(workers.map(_density, [(species,)], "Density")[0], shape, method, radii)

    def compute(self, mu: Iterable[float]) -> Connection:
        """Add the points that are missing, and return all that there are."""
        missing = {*map(float, mu), math.inf} - {0, *(point.mu for point in self._curve.points)}
        if missing and self._path:  # a complete checkpoint may be read-only
            writable(self._path)
        tasks = [(self._curve, self._interaction, value) for value in sorted(missing, reverse=True)]
        for _, point in self._workers.as_finished(
            _point, tasks, f"{self._curve.density.name} with {self._interaction}"
        ):
            self._curve = self._curve.with_point(point)
            if self._path:
                write_curve(self._curve, self._path)
        return Connection(self._curve, self._interaction, [0, *(point.mu for point in self._curve.points[:-1])])


def adiabatic_connection(
    name: str,
    mu: ArrayLike | None = None,
    interaction: str | Interaction = "erf",
    *,
    checkpoint: str | os.PathLike[str] | None = None,
    energy_density: bool = False,
    progress: bool = True,
    jobs: int = 1,
    scheduler: Any = None,
) -> Connection:
    """Compute the accurate exchange and correlation of an atom or ion, such as "He", "N" or "Ne6+".

    At each μ the Lieb functional is maximised, so that the long-range-interacting ground state has the accurate
    density. Without `mu`, a grid that refines itself covers the whole connection. The file `checkpoint` receives each
    point as it is finished, and a later call computes only what it lacks. `energy_density` prepares for
    `Connection.correlation_energy_density`. The points are shared among `jobs` processes, or on the Dask cluster
    whose address or client is `scheduler`. Needs PySCF.
    """
    species, chosen = read_species(name), get_interaction(interaction)
    values = read_mu_values(_default_mu(species) if mu is None else mu)
    require_pyscf("The accurate adiabatic connection")
    workers = Workers(jobs, progress, scheduler)
    run = _Run(species, chosen, None if checkpoint is None else Path(checkpoint), energy_density, workers)
    connection = run.compute(values)
    if mu is not None:
        return connection.at(values)
    for _ in range(_REFINEMENTS):
        connection = run.compute(_rounded(connection._gaps(_INTERPOLATION_TOLERANCE)))
    return connection
