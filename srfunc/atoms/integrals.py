"""Energies of a system: a functional's, and exact exchange."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.atoms import vv10
from srfunc.atoms.loading import as_system
from srfunc.atoms.orbital_system import OrbitalSystem
from srfunc.atoms.system import GridDensity, System
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.hosting import exact_part
from srfunc.interaction import Interaction, get_interaction
from srfunc.support.arrays import Array
from srfunc.support.units import read_mu_values, without_units


def integrate(functional: Functional, system: Any, mu: ArrayLike | None = None) -> Any:
    """The functional's energy on the system's density. `mu` replaces its μ; several values give an array.

    For a hybrid this is the semilocal part.
    """
    require_functional(functional)
    density = as_system(system).density
    if mu is None:
        return energy(functional, density)
    return _shaped_like(mu, np.array([energy(functional, density, value) for value in read_mu_values(mu)]))


def grid_error(functional: Functional, system: Any, mu: ArrayLike | None = None) -> Any:
    """An estimate of the numerical error of `integrate`: how much it changes on a second grid."""
    require_functional(functional)
    system = as_system(system)
    first, second = system.density, system.second_grid()
    if mu is None:
        return abs(energy(functional, first) - energy(functional, second))
    changes = [energy(functional, first, value) - energy(functional, second, value) for value in read_mu_values(mu)]
    return _shaped_like(mu, np.abs(changes))


def exact_exchange(system: Any, mu: ArrayLike | None = None, interaction: str | Interaction = "erf") -> Any:
    """The short-range exchange of the system's orbitals: a float for one μ, an array for several."""
    if mu is None:
        raise SrfuncError("exact_exchange has no default μ. Pass mu=, which is 0 for the Coulomb interaction.")
    values, chosen = read_mu_values(mu), get_interaction(interaction)
    return _shaped_like(mu, as_system(system).exact_exchange(values, chosen))


def beyond_semilocal(functional: Functional, system: System, mu: Array) -> Array:
    """What `integrate` leaves out, at each μ: the exact exchange that the functional declares, and its VV10."""
    total = np.zeros(len(mu))
    if functional.corrections and not isinstance(system, OrbitalSystem):
        raise SrfuncError(f"{functional.name} has a dispersion term, which is added only for an atom with orbitals.")
    if isinstance(system, OrbitalSystem) and functional.vv10:
        total += vv10.vv10(functional, system._on_grid(vv10.POINTS))[0]  # a sum over pairs of atoms is zero
    if functional.is_hybrid:
        parts = [exact_part(functional.with_mu(value)) for value in mu]
        coulomb, *short = system.exact_exchange(np.array([0, *(part.mu for part in parts)]), parts[0].interaction)
        fractions = np.array([tuple(part.fractions) for part in parts])
        total += fractions[:, 0] * short + fractions[:, 1] * (coulomb - np.array(short))
    return total


def energy(functional: Functional, density: GridDensity, mu: float | None = None) -> float:
    zk = density.evaluate(functional, 0, mu)["zk"]
    return float(density.weights @ (density.total * zk))


def require_functional(functional: Any) -> None:
    if not isinstance(functional, Functional):
        raise SrfuncError(
            f'The first argument must be a functional, such as srfunc.get_functional("mu-pbe", mu=0.5), and the '
            f"second a system; got {functional!r} first."
        )


def _shaped_like(mu: Any, values: Array) -> Any:
    return values if np.ndim(without_units(mu)) else float(values[0])
