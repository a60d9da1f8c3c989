"""The atoms and ions whose connection can be computed: those in which each spin fills whole subshells.

Their ground state is spherical, and starts from one Kohn-Sham determinant.
"""

from __future__ import annotations

from typing import NamedTuple

from srfunc.atoms.configuration import Shell, ground_configuration, shells_of
from srfunc.atoms.elements import SYMBOLS, Species, parse_species
from srfunc.errors import SrfuncError


class Sequence(NamedTuple):
    """The ions with one number of electrons."""

    #: For both spins, or for up and down: n and s, such that the outer orbital falls as exp(−r (Z − s)/n).
    screening: tuple[tuple[int, float], ...]
    #: The numbers of natural p, d, f and g orbitals, for the density and for each μ. An occupied l keeps all.
    density_orbitals: tuple[int, ...]
    connection_orbitals: tuple[int, ...]
    last_nuclear_charge: int


SEQUENCES = {
    2: Sequence(((1, 0.7),), (8, 6, 5, 3), (6, 4, 3), 54),
    3: Sequence(((2, 1.74), (1, 0.8)), (10, 7, 5, 3), (8, 5, 3), 20),
    4: Sequence(((2, 2.35),), (10, 7, 5, 3), (8, 5, 3), 20),
    7: Sequence(((2, 4.93), (2, 4.6)), (0, 8, 6, 4), (0, 7, 5, 3), 20),
    10: Sequence(((2, 7.48),), (0, 8, 6, 4), (0, 7, 5, 3), 20),
    11: Sequence(((3, 9.16), (2, 7.7)), (0, 9, 6, 4), (0, 8, 5, 3), 14),
    12: Sequence(((3, 9.75),), (0, 9, 6, 4), (0, 8, 5, 3), 14),
    15: Sequence(((3, 12.37), (3, 11.9)), (0, 9, 7, 5), (0, 8, 6, 4), 20),
    18: Sequence(((3, 14.77),), (0, 9, 7, 5), (0, 8, 6, 4), 20),
}


def read_species(name: str) -> Species:
    species = parse_species(name)
    if species.electrons not in SEQUENCES or (species.charge < 0 and species.electrons != 2):
        raise SrfuncError(
            f"The accurate connection cannot be computed for {species.name}. It needs each spin to fill whole "
            f"subshells, and covers H-, the atoms {', '.join(SYMBOLS[count - 1] for count in SEQUENCES)}, and the "
            f"cations with as many electrons as one of these."
        )
    if species.nuclear_charge > (last := SEQUENCES[species.electrons].last_nuclear_charge):
        reason = " Near Z = 23 the Kohn-Sham 2p level sinks below 2s, and the connection no longer starts from 1s²2s²."
        raise SrfuncError(
            f"The accurate connection of {species.electrons} electrons goes up to {SYMBOLS[last - 1]}"
            f"{last - species.electrons}+, and not to {species.name}.{reason * (species.electrons == 4)}"
        )
    return species


def shells_of_species(species: Species) -> tuple[Shell, ...]:
    return shells_of(ground_configuration(species))


def outer_decays(species: Species) -> list[float]:
    """The outer orbital falls as exp(−decay·r). One value serves both spins of a closed shell."""
    return [(species.nuclear_charge - s) / n for n, s in SEQUENCES[species.electrons].screening]
