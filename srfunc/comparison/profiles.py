"""Several functionals' energy densities or potentials along r."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.atoms.exact_profile import exact_exchange_density
from srfunc.atoms.profiles import Profile, default_radii, profile
from srfunc.atoms.radial import read_radii
from srfunc.atoms.system import System
from srfunc.comparison.candidates import Entrant, Selection, select
from srfunc.comparison.curves import EXACT, PARTS, WHOLE, RadialCurve, grouped
from srfunc.comparison.energies import distinct_mu, prepare_all
from srfunc.comparison.subjects import Subject
from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction
from srfunc.support.arrays import Array
from srfunc.support.workers import Workers


@dataclass(frozen=True, eq=False)
class ProfileComparison:
    """`kind` is "energy" or "potential"."""

    kind: str
    interaction: str
    systems: dict[str, System]
    curves: list[RadialCurve]
    remarks: list[str]

    def groups(self) -> dict[tuple[str, float, str | None, str], list[RadialCurve]]:
        """The curves of each system, μ, spin and part."""
        return grouped(self.curves, "system", "mu", "spin", "part")

    def records(self) -> list[dict[str, Any]]:
        return [
            {"system": c.system, "functional": c.functional, "part": c.part, "interaction": self.interaction}
            | {"mu": c.mu, **({"spin": c.spin or "both"} if self.kind == "potential" else {}), "r": r}
            | {key: values[i] for key, values in c.columns.items()}
            for c in self.curves
            for i, r in enumerate(c.r)
        ]


def compare_profiles(
    kind: str, systems: Any, functionals: Any, mu: ArrayLike, r: ArrayLike | None, **settings: Any
) -> ProfileComparison:
    """`settings` are those of `compare`: interaction, part, density, jobs, scheduler and progress."""
    values, radii = distinct_mu(mu), None if r is None else read_radii(r)
    selection = select(functionals, values, settings["interaction"], settings["part"])
    for entrant in (entrant for entrant in selection.entrants if entrant.part == WHOLE):
        refusal = f"{entrant.label} is a hybrid, whose exact exchange has no profile."
        if entrant.asked:
            raise SrfuncError(f"{refusal} In Python, atoms.profile gives that of its semilocal part.")
        others = [other for other in selection.entrants if other is not entrant]
        parts = tuple(part for part in selection.parts if part != WHOLE)
        selection = Selection(others, selection.interaction, parts, [*selection.remarks, f"Left out: {refusal}"])
    workers = Workers(settings["jobs"], settings["progress"], settings.get("scheduler"))
    subjects = prepare_all(systems, settings["density"], selection, workers)
    found = {name: subject.system for name, subject in subjects.items()}
    places = {name: (system, default_radii(system) if radii is None else radii) for name, system in found.items()}
    curves, remarks = [], list(selection.remarks)
    for name, value, part in itertools.product(found, values.tolist(), selection.parts) if kind == "energy" else ():
        try:
            columns = _exact(subjects[name], part, places[name][1], value, selection.interaction, remarks)
        except SrfuncError as error:
            remarks.append(str(error))
        else:
            curves.append(RadialCurve(name, EXACT, part, value, None, columns[0], _energy_columns(*columns)))
    for more, notes in workers.map(_along, [(kind, entrant, places) for entrant in selection.entrants], "Profiles"):
        curves, remarks = curves + more, remarks + notes
    names, mus = list(found), list(values)
    curves.sort(key=lambda c: (names.index(c.system), mus.index(c.mu), c.spin == "down", selection.parts.index(c.part)))
    return ProfileComparison(kind, selection.interaction.name, found, curves, list(dict.fromkeys(remarks)))


def _energy_columns(r: Array, per_volume: Array) -> dict[str, Array]:
    return {"radial_energy_density": 4 * math.pi * r**2 * per_volume, "energy_density": per_volume}


def _exact(
    subject: Subject, part: str, r: Array, mu: float, interaction: Interaction, remarks: list[str]
) -> tuple[Array, Array]:
    """The radii at which the exact energy per volume is known, and its values."""
    from scipy.interpolate import CubicSpline

    name, accurate = subject.system.name, subject.connection
    if part == "x":
        return r, exact_exchange_density(subject.system, r, mu, interaction)
    missing = SrfuncError(f"srfunc ships no accurate {PARTS[part]} energy density for {name} with {interaction}.")
    if part != "c" or accurate is None:
        raise missing
    try:
        known, per_electron = accurate.correlation_energy_density(mu)
    except SrfuncError:
        raise missing from None
    if not len(r := r[(r >= known[0]) & (r <= known[-1])]):
        raise SrfuncError(f"The accurate correlation of {name} is known from r = {known[0]:g} to {known[-1]:g} only.")
    remarks.append(f"Density of the exact correlation of {name}: {accurate.density.origin}. It lacks a few per cent.")
    return r, CubicSpline(np.log(known), per_electron)(np.log(r)) * accurate.density.density_at(r).total


def _along(kind: str, entrant: Entrant, places: dict[str, tuple[System, Array]]) -> tuple[list[RadialCurve], list[str]]:
    try:
        return [
            RadialCurve(name, entrant.label, entrant.part, mu, spin, r, columns)
            for name, (system, r) in places.items()
            for mu in entrant.mu.tolist()
            for spin, columns in _columns(kind, profile(entrant.functional, system, r, mu)).items()
        ], []
    except SrfuncError as error:
        if entrant.asked or any(system.density.r is None for system, _ in places.values()):
            raise
        return [], [f"Left out: {error}"]


def _columns(kind: str, found: Profile) -> dict[str | None, dict[str, Array]]:
    """What to show of a profile, for each spin that has its own."""
    if kind == "energy":
        return {None: _energy_columns(found.r, found.energy_density)}
    terms = {key: getattr(found, key) for key in ("potential", "local", "divergence", "laplacian")}
    terms |= {} if found.by_tau is None else {"by_tau": found.by_tau}
    if found.local.ndim == 1:
        return {None: terms}
    return {spin: {key: values[:, i] for key, values in terms.items()} for i, spin in enumerate(("up", "down"))}
