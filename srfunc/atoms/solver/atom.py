"""Self-consistent spherical atoms and ions."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from srfunc.atoms.configuration import (
    Configuration,
    Shell,
    format_configuration,
    ground_configuration,
    parse_configuration,
    shells_of,
)
from srfunc.atoms.elements import SYMBOLS, Species, parse_species
from srfunc.atoms.exchange import self_repulsion
from srfunc.atoms.orbital_system import OrbitalSystem
from srfunc.atoms.solver.fock import Hamiltonian, RadialFunctions
from srfunc.atoms.solver.method import read_method
from srfunc.atoms.solver.scf import State, iterate
from srfunc.atoms.splines import Splines
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.support import names
from srfunc.support.arrays import Array

_OPEN_SHELLS = ("average", "fractional")
# An anion's iteration is stable in a small box, so it is given room for its tail step by step.
_ANION_BOXES = (10.0, 25.0, 70.0, 250.0)
# A box of radius R lifts a barely bound level by less than this over R². A higher level stays unbound in any box.
_CONFINEMENT = 10.0


class Orbital(NamedTuple):
    """`spin` is "up", "down" or "both", and `occupation` is the number of electrons in the whole subshell."""

    label: str
    spin: str
    occupation: float
    energy: float


class Atom(OrbitalSystem):
    """The result of `solve`. `energies` holds the parts of `energy`."""

    def __init__(self, name: str, configuration: Configuration, hamiltonian: Hamiltonian, state: State) -> None:
        shells, splines = hamiltonian.shells, hamiltonian.splines
        self._coefficients = hamiltonian.spline_coefficients(state.orbitals)
        # Each orbital starts positive at the nucleus.
        near = self._coefficients @ splines.at(splines.breaks[2:3])[0, 0]
        self._coefficients *= np.copysign(1.0, near)[:, None]
        super().__init__(name, hamiltonian.method.name, shells, splines, hamiltonian.fractional)
        self.nuclear_charge = hamiltonian.nuclear_charge
        self.configuration = format_configuration(configuration)
        self.energy, self.energies, self.iterations = state.energy, state.energies, state.iteration
        self.orbitals = tuple(
            Orbital(shell.label, shell.spin, shell.electrons, level)
            for shell, level in zip(shells, state.levels, strict=True)
        )

    def _radial(self, r: Array, derivatives: int) -> Array:
        return self._coefficients @ self._splines.at(r, derivatives).transpose(0, 2, 1)

    def __repr__(self) -> str:
        return f"<Atom {self.name} ({self.configuration}): {self.origin}, energy={self.energy:.8f}>"


def solve(
    name: str,
    method: str | Functional = "hf",
    *,
    configuration: str | None = None,
    polarised: bool = True,
    open_shells: str = "average",
    max_iterations: int = 100,
    start: Atom | None = None,
) -> Atom:
    """Solve an atom or ion from H to U, such as "Be", "Ne6+" or "F-".

    `method` is "hf", "lda" (Slater with VWN5), a hybrid, or a short-range functional, which gets exact long-range
    exchange. `configuration`, such as "[He] 2s1 2p1", replaces the ground one. Open shells are spherical, and follow
    Hund's rule unless `polarised` is False. Their exact exchange is the "average" over determinants, or that of
    "fractional" occupations. `start` is a solution with the same shells, whose orbitals are the first guess.
    """
    species, chosen = parse_species(name), read_method(method)
    _check_settings(polarised, open_shells, max_iterations)
    occupied = ground_configuration(species) if configuration is None else parse_configuration(configuration)
    charge = species.nuclear_charge - sum(occupied.values())
    title = _title(species, charge)
    shells, fractional = shells_of(occupied, polarised), open_shells == "fractional"
    if chosen.has_exact_exchange and not fractional:
        _require_distinct_open_shells(shells)
    fine = chosen.functional is not None and chosen.functional.family != "lda"
    guess, unbound = None if start is None else _functions_of(start, shells), None
    for box in _boxes(charge, shells):
        splines = Splines.for_atom(species.nuclear_charge, box, fine)
        hamiltonian = Hamiltonian(species.nuclear_charge, shells, chosen, splines, fractional)
        state, converged = iterate(hamiltonian, max_iterations, guess)
        if not converged:
            raise unbound or _not_converged(title, hamiltonian, state, charge)
        unbound = _unbound(title, hamiltonian, state) if max(state.levels) >= 0 else None
        if max(state.levels) > _CONFINEMENT / box**2:
            break
        guess = hamiltonian.functions(state.orbitals)
    if unbound:
        raise unbound
    return Atom(title, occupied, hamiltonian, state)


def _functions_of(start: Atom, shells: Sequence[Shell]) -> RadialFunctions:
    if [orbital[:2] for orbital in getattr(start, "orbitals", ())] != [(shell.label, shell.spin) for shell in shells]:
        raise SrfuncError(f"start must be a solved atom with the same shells and spins; got {start!r}.")
    return lambda r: start._radial(r, 0)[0]


def _unbound(title: str, hamiltonian: Hamiltonian, state: State) -> SrfuncError:
    level, shell = max(zip(state.levels, hamiltonian.shells, strict=True))
    cure = (
        "More exact exchange may bind it: try Hartree-Fock, or a short-range functional at a larger μ."
        if hamiltonian.method.functional
        else "If the ion exists, it needs correlation: try a short-range functional."
    )
    return SrfuncError(
        f"{title} is unbound with {hamiltonian.method.name}: the energy of its {shell.label} orbital is above zero "
        f"({level:+.2g} hartree in a sphere of {hamiltonian.splines.box:.0f} bohr). {cure}"
    )


def _not_converged(title: str, hamiltonian: Hamiltonian, state: State, charge: float) -> SrfuncError:
    causes = ["the anion is unbound with this method"] if charge < 0 else []
    if hamiltonian.method.functional:
        causes.append("the functional has no minimum, like a gradient expansion at small μ")
    hint = f" If that fails, it is likely that {', or that '.join(causes)}." if causes else ""
    return SrfuncError(
        f"{title} did not converge with {hamiltonian.method.name} in {state.iteration} iterations: the gradient of "
        f"the energy is still {state.residual:.1e}. Raise max_iterations (--max-iterations).{hint}"
    )


def _check_settings(polarised: object, open_shells: object, max_iterations: object) -> None:
    if not isinstance(polarised, bool | np.bool_):
        raise SrfuncError(f"polarised must be True or False; got {polarised!r}.")
    if open_shells not in _OPEN_SHELLS:
        raise names.unknown("treatment of open shells", open_shells, _OPEN_SHELLS)
    if not isinstance(max_iterations, numbers.Integral) or int(max_iterations) < 1:
        raise SrfuncError(f"The limit on iterations must be a whole number of 1 or more; got {max_iterations!r}.")


def _title(species: Species, charge: float) -> str:
    """A configuration may differ from the species by a fraction of an electron, which the name then shows."""
    if abs(charge - species.charge) < 1e-9:
        return species.name
    if abs(charge - species.charge) > 1 - 1e-9:
        raise SrfuncError(
            f"{species.name} has {species.electrons} electrons, but the configuration holds "
            f"{species.nuclear_charge - charge:g}. Mend the configuration, or name the ion that it belongs to."
        )
    return f"{SYMBOLS[species.nuclear_charge - 1]}{abs(charge):g}{'+' if charge > 0 else '-'}"


def _require_distinct_open_shells(shells: Sequence[Shell]) -> None:
    """Roothaan's coupling of two shells divides by the difference of their occupations."""
    for a, b in itertools.combinations(filter(self_repulsion, shells), 2):
        if (a.l, a.spin, a.electrons) == (b.l, b.spin, b.electrons):
            raise SrfuncError(
                f"The average over determinants cannot be solved with {a.label} and {b.label} partly and equally "
                f'filled. Use open_shells="fractional" (--open-shells fractional).'
            )


def _boxes(charge: float, shells: Sequence[Shell]) -> tuple[float, ...]:
    """Radii at which the density has fallen under about 1e-20."""
    n = max(shell.n for shell in shells)
    return _ANION_BOXES if charge < -1e-9 else ((24 + 8 * n + 3 * n**2) / (charge + 1),)
