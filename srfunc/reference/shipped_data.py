"""The curves that come with srfunc, and those that users saved."""

from __future__ import annotations

import functools
import math
import os
from pathlib import Path

from srfunc.atoms.elements import parse_species
from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction, get_interaction
from srfunc.reference.connection import Connection
from srfunc.reference.curve import Curve
from srfunc.reference.files import read_curve

_DATA = Path(__file__).with_name("data")


def for_interaction(curve: Curve, interaction: Interaction) -> Connection | None:
    """The whole connection, if the curve is that of this interaction, with μ rescaled or not."""
    stretch = curve.shape.stretch(interaction)
    if stretch is None:
        return None
    return Connection(curve, interaction, [0, *(point.mu / stretch for point in curve.points[:-1])], stretch)


@functools.cache
def _curves(name: str) -> list[Curve]:
    return [read_curve(path) for path in sorted(_DATA.glob(f"{name}_*.json"))]


def list_shipped() -> list[str]:
    """The atoms and ions that have shipped curves."""
    species = {parse_species(path.name.partition("_")[0]) for path in _DATA.glob("*.json")}
    return [one.name for one in sorted(species, key=lambda one: (one.electrons, one.nuclear_charge))]


def shipped(name: str, interaction: str | Interaction = "erf") -> Connection | None:
    """The shipped connection of an atom or ion, or None if there is none. It needs no PySCF.

    An interaction that is a shipped one with μ rescaled is served too.
    """
    chosen = get_interaction(interaction)
    try:
        species = parse_species(name)
    except SrfuncError:
        return None
    return next(filter(None, (for_interaction(curve, chosen) for curve in _curves(species.name))), None)


def shipped_for_any(name: str) -> list[Connection]:
    """The shipped connections of an atom or ion, whatever their interaction."""
    return [found for interaction in ("erf", "erfgau") if (found := shipped(name, interaction))]


def load(path: str | os.PathLike[str], interaction: str | Interaction | None = None) -> Connection:
    """The connection in a checkpoint file. It needs no PySCF. `interaction` is for one that is not registered."""
    curve = read_curve(Path(path))
    if not curve.points or curve.points[-1].mu < math.inf:
        raise SrfuncError(f"{path} does not yet hold the Coulomb limit. Resume the run that wrote it.")
    chosen = get_interaction(curve.shape.name if interaction is None else interaction)
    if (connection := for_interaction(curve, chosen)) is None:
        raise SrfuncError(f"{path} was computed with the interaction {curve.shape.name}, which differs from {chosen}.")
    return connection
