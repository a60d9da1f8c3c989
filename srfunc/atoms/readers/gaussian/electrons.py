"""From a file's occupations to those of each spin, and doubts about the electrons that it holds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from srfunc.atoms.readers.gaussian.contents import Contents
from srfunc.atoms.readers.table.doubts import is_whole
from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array

#: The most that an orbital of one spin holds. Relaxed densities pass 1 by a little.
MOST_FOR_ONE_SPIN = 1.02
# Ions with so many electrons are studied along their isoelectronic series, at any charge.
_SERIES = (1, 2, 3, 4, 10)
_AS_CLOSED = "--closed-shell (closed_shell=True in Python)"
_AS_WRITTEN = "--no-closed-shell (closed_shell=False in Python)"


class Filling(NamedTuple):
    """`rows` has the orbitals' occupations: one row for an unpolarised density, or one for each spin."""

    rows: Array
    doubled: bool
    remarks: list[str]


def fill(contents: Contents, name: str, closed_shell: bool | None) -> Filling:
    occupations, beta = contents.occupations, contents.beta
    electrons = float(occupations.sum())
    one_spin = occupations.max() <= MOST_FOR_ONE_SPIN and len(set(beta[occupations != 0])) == 1
    doubled = bool(one_spin and (_is_half(contents) if closed_shell is None else closed_shell))
    rows = 2 * occupations[None] if doubled else _by_spin(contents, one_spin)
    if closed_shell and len(rows) == 2 and abs(rows[0].sum() - rows[1].sum()) > 0.01:
        raise SrfuncError(
            f"{name} is an open shell with electrons of both spins, so it cannot be read with {_AS_CLOSED}. "
            f"Leave that out."
        )
    overruled = one_spin and closed_shell is not None
    stated = contents.stated.electrons
    if stated is not None and not overruled and abs(rows.sum() - stated) > 0.5:
        raise SrfuncError(
            f"{name} states {stated:.6g} electrons, but its orbitals hold {electrons:.6g}. It is cut off or damaged, "
            f"or orbitals are left out."
        )
    remarks = []
    if doubled and not overruled:
        remarks.append(
            f"{name} holds {electrons:.6g} electrons of one spin and none of the other: half of what it should. It is "
            f"read as a closed shell of {2 * electrons:.6g}. Confirm that with {_AS_CLOSED}, or keep the occupations "
            f"as written with {_AS_WRITTEN}."
        )
    if doubt := _doubt_of_count(contents, rows, overruled):
        remarks.append(f"{name} holds {rows.sum():.6g} electrons{doubt}")
    elif (doubled or not overruled) and (doubt := _doubt_of_charge(contents, rows.sum(), one_spin and not doubled)):
        remarks.append(f"{name} holds {rows.sum():.6g} electrons {doubt}")
    return Filling(rows, doubled, remarks)


def _protons(contents: Contents) -> float:
    return sum(centre.charge for centre in contents.centres.values())


def _states_spins(contents: Contents) -> bool:
    """Empty orbitals of the second spin say as much as a stated count."""
    return contents.stated.electrons is not None or len(set(contents.beta)) == 2


def _is_half(contents: Contents) -> bool:
    """Whether one spin stands for both, as in CFOUR's Molden files of closed shells."""
    electrons, stated = contents.occupations.sum(), contents.stated
    if stated.electrons is not None:
        return not stated.unpaired and abs(2 * electrons - stated.electrons) < 0.02
    return not _states_spins(contents) and electrons > 1.5 and abs(2 * electrons - _protons(contents)) < 0.02


def _by_spin(contents: Contents, one_spin: bool) -> Array:
    """Singly occupied orbitals have parallel spins, unless the file states a singlet."""
    occupations, beta, unpaired = contents.occupations, contents.beta, contents.stated.unpaired
    whole = np.rint(occupations)
    if not beta.any() and unpaired != 0 and np.allclose(occupations, whole, rtol=0, atol=1e-5) and np.any(whole == 1):
        return np.array([whole >= 1, whole == 2], dtype=float)
    if beta.any() or (one_spin and abs(occupations.sum() - (unpaired or 0)) < 0.01):
        return np.array([occupations * ~beta, occupations * beta])
    return occupations[None]


def _doubt_of_count(contents: Contents, rows: Array, overruled: bool) -> str | None:
    electrons, unpaired = float(rows.sum()), None if overruled else contents.stated.unpaired
    if not is_whole(electrons):
        return ", which is far from an integer. Probably orbitals are left out, or the file is cut off."
    if len(rows) == 1 and (round(electrons) % 2 or unpaired):
        return " but no spins, so its density is taken as unpolarised. Write natural orbitals for each spin."
    excess = abs(rows[0].sum() - rows[-1].sum())
    if unpaired is not None and abs(excess - unpaired) > 0.01:
        return f", {excess:.6g} of them unpaired, but states the multiplicity {unpaired + 1:g}. The orbitals are used."
    return None


def _doubt_of_charge(contents: Contents, held: float, one_spin: bool) -> str | None:
    electrons, protons = round(held), _protons(contents)
    charge = protons - electrons
    start = f"for a nuclear charge of {protons:g}"
    ion_if_doubled = abs(protons - 2 * electrons) <= 1 and not _states_spins(contents)
    if one_spin and charge > 1.5 and (electrons > 2 or (electrons == 2 and ion_if_doubled)):
        return f"of one spin {start}. If they stand for both spins, pass {_AS_CLOSED}; if not, {_AS_WRITTEN}."
    if -charge > 2 + protons / 20 or (electrons > 2 and electrons >= 2 * protons):
        return f"{start}. Are orbitals counted twice, or the charges of its atoms wrong?"
    if sum(centre.charge > 0 for centre in contents.centres.values()) == 1:
        plausible = electrons in _SERIES or charge <= (4 if electrons > 10 else 3)
    else:
        plausible = charge <= 4 + protons / 50 and (charge < 1.5 or electrons > 0.7 * protons or electrons == 1)
    return None if plausible else f"{start}. Are orbitals, one spin or the cores left out?"
