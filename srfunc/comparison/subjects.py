"""The systems of a comparison, and the right answers that are known for each."""

from __future__ import annotations

import dataclasses
import os
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from srfunc import reference
from srfunc.atoms.configuration import format_configuration, ground_configuration
from srfunc.atoms.elements import expand_ranges, parse_species
from srfunc.atoms.loading import is_pair, load, names_atom
from srfunc.atoms.solver import Atom, solve
from srfunc.atoms.system import System
from srfunc.comparison.curves import EXACT, WHOLE, Curve
from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction
from srfunc.reference import Connection, shipped
from srfunc.reference.files import is_checkpoint
from srfunc.reference.shipped_data import for_interaction, shipped_for_any
from srfunc.support import names
from srfunc.support.arrays import Array

DENSITIES = ("hf", "lda", "accurate")


@dataclass(frozen=True)
class Subject:
    """A system. `connection` is its accurate adiabatic connection, if there is one for the interaction.

    `coulomb` is one for any interaction, which still gives the density, and the energies at μ = 0.
    """

    system: System
    connection: Any = None
    coulomb: Any = None

    @property
    def is_accurate(self) -> bool:
        return self.coulomb is not None and self.system is self.coulomb.density


Source = str | System | Connection


def _read_system(given: Any) -> Source:
    if names_atom(given):
        return parse_species(given).name
    if isinstance(given, str | os.PathLike) and is_checkpoint(path := os.path.expanduser(given)):
        return reference.load(path)
    return given if isinstance(given, Connection) else load(given)


def read_systems(systems: Any, density: str | None) -> tuple[list[Source], str]:
    """Loaded systems, and the checked names of atoms still to be solved, so that a mistake costs no waiting."""
    several = isinstance(systems, list | tuple) and not is_pair(systems)
    found = [_read_system(given) for given in expand_ranges(systems if several else [systems])]
    if not found:
        raise SrfuncError("There is no system to compare on. Name an atom, such as Be, or a file.")
    if density is not None and not any(isinstance(source, str) for source in found):
        raise SrfuncError("The choice of density is for atoms given by name, but each system here brings its own.")
    return list(dict.fromkeys(found)), names.choose(density or DENSITIES[0], "density", DENSITIES)


def prepare(source: Source, density: str, interaction: Interaction) -> Subject:
    if isinstance(source, Connection):
        return Subject(source.density, for_interaction(source._curve, interaction), source)
    name = source if isinstance(source, str) else source.name
    known = [found for found in (shipped(name, interaction), *shipped_for_any(name)) if found]
    if not isinstance(source, str):
        known = [found for found in known if source is found.density] or known * _is_ground_state(source)
        system = source
    elif density != "accurate":
        system = solve(source, density)
    elif known:
        system = known[0].density
    elif parse_species(source).electrons == 1:
        system = solve(source)  # Hartree-Fock is exact
    else:
        raise SrfuncError(
            f"srfunc ships no accurate density of {source}, only of {', '.join(reference.list_shipped())}. Use another "
            f"density, or compute one with `srfunc reference` and give its checkpoint."
        )
    return Subject(system, for_interaction(known[0]._curve, interaction), known[0]) if known else Subject(system)


def distinct_names(subjects: list[Subject]) -> list[str]:
    """Systems of one name are told apart by their densities, or else by numbers."""
    labels = [subject.system.name for subject in subjects]
    for tag in (lambda i: subjects[i].system.origin, lambda i: i + 1):
        tagged = [f"{subject.system.name} ({tag(i)})" for i, subject in enumerate(subjects)]
        counts = Counter(labels)
        labels = [new if counts[old] > 1 else old for old, new in zip(labels, tagged, strict=True)]
    return labels


def references(
    subject: Subject, name: str, parts: tuple[str, ...], mu: Array, interaction: Interaction
) -> tuple[list[Curve], list[str]]:
    """The reference curves of these parts, and the reason for each that is missing."""
    found, remarks = {}, []
    for part, source in (("x", _exchange), ("c", _correlation)):
        if part in parts or "xc" in parts:
            try:
                found[part] = Curve(name, EXACT, part, mu, *source(subject, mu, interaction))
            except SrfuncError as error:
                remarks.append(str(error))
    if len(found) == 2:
        x, c = found.values()
        density = x.density if x.density == c.density else f"{x.density} for exchange, {c.density} for correlation"
        doubt = c.uncertainty if x.uncertainty is None or c.uncertainty is None else x.uncertainty + c.uncertainty
        found["xc"] = Curve(name, EXACT, "xc", mu, x.energy + c.energy, density, doubt)
    if WHOLE in parts:
        curves, reasons = references(subject, name, ("xc",), np.zeros(len(mu)), interaction)
        if curves:
            found[WHOLE] = dataclasses.replace(curves[0], part=WHOLE, mu=mu)
        remarks += reasons
    return [curve for part, curve in found.items() if part in parts], remarks


def _exchange(subject: Subject, mu: Array, interaction: Interaction) -> tuple[Array, str, Array | None]:
    distinct, inverse = np.unique(mu, return_inverse=True)
    energy = subject.system.exact_exchange(distinct, interaction)[inverse]
    if not subject.is_accurate:
        return energy, subject.system.origin, None
    coulomb = subject.coulomb.at(0)
    return energy, subject.system.origin, coulomb.exchange_error * abs(energy / coulomb.short_range_exchange)


def _correlation(subject: Subject, mu: Array, interaction: Interaction) -> tuple[Array, str, Array | None]:
    system = subject.system
    if known := subject.connection or (None if mu.any() else subject.coulomb):
        accurate = known.at(mu)
        return accurate.short_range_correlation, known.density.origin, accurate.error
    if system.has_orbitals and abs(system.electrons - 1) < 1e-3:
        return np.zeros(len(mu)), system.origin, None  # one electron has no correlation
    other = f" The connection at hand is for {subject.coulomb.interaction}." if subject.coulomb else ""
    raise SrfuncError(f"srfunc ships no accurate correlation for {system.name} with {interaction}.{other}")


def _is_ground_state(system: System) -> bool:
    """Whether this is a solved atom with a whole number of electrons, in its ground configuration."""
    if not isinstance(system, Atom) or "." in system.name:
        return False
    return system.configuration == format_configuration(ground_configuration(parse_species(system.name)))
