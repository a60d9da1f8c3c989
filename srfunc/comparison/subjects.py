"""The systems of a comparison, and the right answers that are known for each."""

from __future__ import annotations

import dataclasses
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from srfunc.atoms.configuration import format_configuration, ground_configuration
from srfunc.atoms.elements import expand_ranges, parse_species
from srfunc.atoms.loading import is_pair, load, names_atom
from srfunc.atoms.solver import Atom, solve
from srfunc.atoms.system import System
from srfunc.comparison.curves import EXACT, Curve
from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction
from srfunc.reference import shipped
from srfunc.support import names
from srfunc.support.arrays import Array

DENSITIES = ("hf", "lda", "accurate")


@dataclass(frozen=True)
class Subject:
    """A system. `connection` is its accurate adiabatic connection, if srfunc ships one."""

    system: System
    connection: Any = None

    @property
    def is_accurate(self) -> bool:
        return self.connection is not None and self.system is self.connection.density


def read_systems(systems: Any, density: str | None) -> tuple[list[str | System], str]:
    """Loaded systems, and the checked names of atoms still to be solved, so that a mistake costs no waiting."""
    several = isinstance(systems, list | tuple) and not is_pair(systems)
    given = expand_ranges(systems if several else [systems])
    found = [parse_species(s).name if names_atom(s) else load(s) for s in given]
    if not found:
        raise SrfuncError("There is no system to compare on. Name an atom, such as Be, or a file.")
    if density is not None and not any(isinstance(source, str) for source in found):
        raise SrfuncError("The choice of density is for atoms given by name, but each system here brings its own.")
    return list(dict.fromkeys(found)), names.choose(density or DENSITIES[0], "density", DENSITIES)


def prepare(source: str | System, density: str, interaction: Interaction) -> Subject:
    if not isinstance(source, str):
        known = shipped(source.name, interaction)
        return Subject(source, known if known and (source is known.density or _is_ground_state(source)) else None)
    connection = shipped(source, interaction)
    if density != "accurate":
        return Subject(solve(source, density), connection)
    if connection is None:
        raise SrfuncError(
            f"srfunc ships no accurate density of {source} for {interaction}. Use the density hf or lda, or make one "
            f"with srfunc.reference.adiabatic_connection."
        )
    return Subject(connection.density, connection)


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
    for part, reference in (("x", _exchange), ("c", _correlation)):
        if part in parts or "xc" in parts:
            try:
                found[part] = Curve(name, EXACT, part, mu, *reference(subject, mu, interaction))
            except SrfuncError as error:
                remarks.append(str(error))
    if len(found) == 2:
        x, c = found.values()
        density = x.density if x.density == c.density else f"{x.density} for exchange, {c.density} for correlation"
        found["xc"] = dataclasses.replace(c, part="xc", energy=x.energy + c.energy, density=density)
    return [curve for part, curve in found.items() if part in parts], remarks


def _exchange(subject: Subject, mu: Array, interaction: Interaction) -> tuple[Array, str, Array | None]:
    if subject.is_accurate:
        accurate = subject.connection.at(mu)
        return accurate.short_range_exchange, subject.system.origin, accurate.exchange_error
    return subject.system.exact_exchange(mu, interaction), subject.system.origin, None


def _correlation(subject: Subject, mu: Array, interaction: Interaction) -> tuple[Array, str, Array | None]:
    system = subject.system
    if subject.connection is not None:
        accurate = subject.connection.at(mu)
        return accurate.short_range_correlation, subject.connection.density.origin, accurate.error
    if system.has_orbitals and abs(system.electrons - 1) < 1e-3:
        return np.zeros(len(mu)), system.origin, None  # one electron has no correlation
    raise SrfuncError(f"srfunc ships no accurate correlation for {system.name} with {interaction}.")


def _is_ground_state(system: System) -> bool:
    """Whether this is a solved atom with a whole number of electrons, in its ground configuration."""
    if not isinstance(system, Atom) or "." in system.name:
        return False
    return system.configuration == format_configuration(ground_configuration(parse_species(system.name)))
