"""A run along the adiabatic connection: what it accepts, its progress and its checkpoint."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from pathlib import Path

from numpy.typing import ArrayLike

from srfunc.atoms.elements import Species, parse_species
from srfunc.errors import SrfuncError
from srfunc.extras import require_pyscf
from srfunc.interaction import Interaction, get_interaction
from srfunc.reference.connection import Connection
from srfunc.reference.curve import Curve, Shape
from srfunc.reference.files import read_curve, write_curve
from srfunc.reference.solver.basis import outer_decay
from srfunc.support import progress as bars
from srfunc.support.units import read_mu_values

_LAST_FOUR_ELECTRON_ION = 20
_POINTS_PER_OCTAVE = 2
# The default grid is halved, at most so often, where interpolation errs by more than this part of the total.
_REFINEMENTS, _INTERPOLATION_TOLERANCE = 3, 1e-3


def read_species(name: str) -> Species:
    species = parse_species(name)
    if species.electrons != 2 and (species.electrons != 4 or species.charge < 0):
        raise SrfuncError(
            f"The accurate connection cannot be computed for {species.name}. It covers the two-electron ions "
            f"(H-, He, Li+, ...) and the four-electron ions from Be on (Be, B+, ..., Ca16+)."
        )
    if species.electrons == 4 and species.nuclear_charge > _LAST_FOUR_ELECTRON_ION:
        raise SrfuncError(
            f"The accurate connection of four electrons goes up to Ca16+, and not to {species.name}. Near Z = 23 the "
            f"Kohn-Sham 2p level sinks below 2s, and the connection no longer starts from 1s²2s²."
        )
    return species


def _rounded(values: Iterable[float]) -> list[float]:
    return [float(f"{value:.3g}") for value in values]


def _default_mu(species: Species) -> list[float]:
    """Even steps in ln μ, from where the long-range correlation is negligible to where the rest falls as 1/μ²."""
    ends = 0.04 * outer_decay(species.nuclear_charge, species.electrons), 24 * species.nuclear_charge
    first, last = (round(_POINTS_PER_OCTAVE * math.log2(end)) for end in ends)
    return [0, *_rounded(2 ** (step / _POINTS_PER_OCTAVE) for step in range(first, last + 1))]


def _resumed(path: Path, species: Species, shape: Shape, method: str, energy_density: bool) -> Curve | None:
    if not path.parent.is_dir():
        raise SrfuncError(f"Cannot write {path}: the folder {path.parent} does not exist.")
    if not path.exists() or (path.is_file() and not path.stat().st_size):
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


class _Run:
    """A curve that grows point by point."""

    def __init__(
        self, species: Species, interaction: Interaction, path: Path | None, energy_density: bool, progress: bool
    ) -> None:
        from srfunc.reference.solver import lieb

        self._species, self._interaction, self._path, self._progress = species, interaction, path, progress
        shape, method = Shape.of(interaction), lieb.method(species)
        radii = lieb.profile_radii(species) if energy_density else ()
        resumed = _resumed(path, species, shape, method, energy_density) if path else None
        self._curve = resumed or Curve(lieb.accurate_density(species), shape, method, radii)

    def compute(self, mu: Iterable[float]) -> Connection:
        """Add the points that are missing, and return all that there are."""
        from srfunc.reference.solver import lieb

        title = f"{self._species.name} with {self._interaction}"
        missing = {*map(float, mu), math.inf} - {0, *(point.mu for point in self._curve.points)}
        for value in bars.track(sorted(missing, reverse=True), title, show=self._progress and bool(missing)):
            try:
                self._curve = self._curve.with_point(lieb.solve_point(self._curve, self._interaction, value))
            except SrfuncError as error:
                raise SrfuncError(f"{title} failed at μ = {value:g}. {error}") from error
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
) -> Connection:
    """Compute the accurate exchange and correlation of a two- or four-electron ion, such as "He" or "Ne6+".

    At each μ the Lieb functional is maximised, so that the long-range-interacting ground state has the accurate
    density. Without `mu`, a grid that refines itself covers the whole connection. The file `checkpoint` receives each
    point as it is finished, and a later call computes only what it lacks. `energy_density` prepares for
    `Connection.correlation_energy_density`, at about twice the cost. Needs PySCF.
    """
    species, chosen = read_species(name), get_interaction(interaction)
    values = read_mu_values(_default_mu(species) if mu is None else mu)
    require_pyscf("The accurate adiabatic connection")
    run = _Run(species, chosen, None if checkpoint is None else Path(checkpoint), energy_density, progress)
    connection = run.compute(values)
    if mu is not None:
        return connection.at(values)
    for _ in range(_REFINEMENTS):
        connection = run.compute(_rounded(connection._gaps(_INTERPOLATION_TOLERANCE)))
    return connection
