"""From what a file of orbitals holds to a molecule. Importing this needs PySCF."""

from __future__ import annotations

import dataclasses

import numpy as np
from numpy.typing import NDArray
from pyscf import gto

from srfunc.atoms.readers.files import at_line
from srfunc.atoms.readers.gaussian import basis
from srfunc.atoms.readers.gaussian.contents import Contents, Correlated
from srfunc.atoms.readers.gaussian.electrons import MOST_FOR_ONE_SPIN, fill
from srfunc.atoms.readers.molecule import Molecule
from srfunc.errors import SrfuncError, warn
from srfunc.support.arrays import Array

_ORTHONORMAL = 5e-4


def to_molecule(contents: Contents, name: str, grid_level: int | None, closed_shell: bool | None) -> Molecule:
    if not contents.occupations.any():
        raise SrfuncError(f"{name} has no occupied orbital: every occupation is 0.")
    contents, mol, functions = _orthonormal_reading(contents, name)
    rows, doubled, remarks = fill(contents, name, closed_shell)
    if contents.correlated and not doubled:
        dm = _correlated(contents.correlated, functions, mol, rows.sum(), name)
        kind, determinant = f"the {contents.correlated.method} density", False
        if len(dm) < len(rows) and contents.stated.unpaired:
            remarks.append(f"{name} has no spin density to go with {kind}, so that is taken as unpolarised.")
    else:
        orbitals = functions @ contents.coefficients
        dm = np.array([(orbitals * row) @ orbitals.T for row in rows])
        # The occupations decide, since coefficients with few digits blur those of the density matrix.
        filling = rows * len(rows) / 2
        determinant = bool(np.all(np.minimum(abs(filling), abs(filling - 1)) < 2e-5))
        kind = "orbitals" if determinant else "natural orbitals"
    origin = f"{contents.format} file of {kind}" + " for two spins" * (len(dm) == 2)
    molecule = Molecule(name, origin + ", one spin read as a closed shell" * doubled, mol, dm, grid_level)
    molecule.has_orbitals = determinant
    for remark in (*contents.remarks, *remarks):
        warn(remark)
    return molecule


def _orthonormal_reading(contents: Contents, name: str) -> tuple[Contents, gto.Mole, Array]:
    """Programs differ on normalisation and signs. The right reading is the one that makes the orbitals orthonormal."""
    occupied = np.flatnonzero(contents.occupations)
    best = None
    for mol, functions in basis.readings(contents):
        orbitals = functions @ contents.coefficients[:, occupied]
        errors = np.tril(abs(orbitals.T @ mol.intor_symmetric("int1e_ovlp") @ orbitals - np.eye(len(occupied))))
        if contents.guessed_spins:
            contents = _with_spins(contents, occupied, errors)
        fault = (errors * np.equal.outer(*[contents.beta[occupied]] * 2)).max(axis=1)
        if best is None or fault.max() < best[0].max() / 2:  # rounding must not decide between equals
            best = fault, mol, functions
        if fault.max() < 1e-8:
            break
    assert best is not None
    fault, mol, functions = best
    if not fault.max() < _ORTHONORMAL:
        index = occupied[np.argmin(fault < _ORTHONORMAL)]
        problem = (
            f"is not orthonormal to those before it, by up to {fault.max():.2g}. The file is cut off or damaged, or "
            f"its {'[5D] flag or its ' * (contents.format == 'Molden')}normalisation is not the format's."
        )
        if contents.lines:
            raise at_line(name, contents.lines[index], f"this orbital {problem}")
        raise SrfuncError(f"{name}: orbital {index + 1} {problem}")
    return contents, mol, functions


def _with_spins(contents: Contents, occupied: NDArray[np.intp], errors: Array) -> Contents:
    """The second spin starts at the first orbital that overlaps an earlier one."""
    overlapping = occupied[np.tril(errors, -1).max(axis=1) > 100 * _ORTHONORMAL]
    if not len(overlapping) or contents.occupations.max() > MOST_FOR_ONE_SPIN:
        return contents
    return dataclasses.replace(contents, beta=np.arange(len(contents.beta)) >= overlapping[0])


def _correlated(given: Correlated, functions: Array, mol: gto.Mole, electrons: float, name: str) -> Array:
    total, spin = given.total, given.spin
    matrices = [total] if spin is None or not spin.any() else [(total + spin) / 2, (total - spin) / 2]
    dm = functions @ np.array(matrices) @ functions.T
    held = np.sum(dm * mol.intor_symmetric("int1e_ovlp"))
    if not abs(held - electrons) < 0.01:
        raise SrfuncError(
            f"The {given.method} density of {name} holds {held:.6g} electrons, not {electrons:.6g}. It is damaged."
        )
    return dm
