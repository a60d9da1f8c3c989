"""Optimal tuning of an atom."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from srfunc.atoms.elements import SYMBOLS, parse_species
from srfunc.atoms.solver.atom import Atom, solve
from srfunc.functional import Functional
from srfunc.functional.lookup import as_functional
from srfunc.hosts import tuning


def tune(
    name: str,
    functional: Functional | str,
    *,
    anion: bool = False,
    dielectric: float | None = None,
    bounds: Sequence[float | str] = tuning.BOUNDS,
    report: Callable[[tuning.Step], object] | None = None,
) -> tuning.Tuning:
    """The μ at which an atom's or ion's highest level is minus its ionisation energy. All are spherical.

    With `anion`, the sum of the squares of that error and the anion's is least. `dielectric` holds the long-range
    fraction of exact exchange at 1/ε. Each step goes to `report`.
    """
    species, last = parse_species(name), dict[int, Atom]()

    def solved(f: Functional, added: int) -> tuple[float, float]:
        if species.electrons + added == 0:
            return 0.0, 0.0
        ion = f"{SYMBOLS[species.nuclear_charge - 1]}{species.charge - added:+d}"
        atom = last[added] = solve(ion, f, start=last.get(added))
        return atom.energy, max(orbital.energy for orbital in atom.orbitals)

    return tuning.tune(solved, as_functional(functional), anion, dielectric, bounds, report)
