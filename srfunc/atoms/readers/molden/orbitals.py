"""From a Molden file to a molecule. Importing this needs PySCF."""

from __future__ import annotations

import functools
import itertools
import math
import re
import warnings
from collections.abc import Iterator

import numpy as np
import scipy.linalg
from pyscf import gto
from pyscf.data.elements import ELEMENTS
from pyscf.tools.molden import order_ao_index

from srfunc.atoms.readers.files import at_line
from srfunc.atoms.readers.molden import text as molden_text
from srfunc.atoms.readers.molden.text import Molden, Orbital, Shell
from srfunc.atoms.readers.molecule import Molecule
from srfunc.atoms.readers.table.doubts import is_whole
from srfunc.errors import SrfuncError, SrfuncWarning
from srfunc.support.arrays import Array

_ORTHONORMAL = 5e-4
_MOST_FUNCTIONS = 3000


def read_molden(text: str, name: str, grid_level: int | None) -> Molecule:
    molden = molden_text.parse(text, name)
    occupied = [orbital for orbital in molden.orbitals if orbital.occupation]
    if not occupied:
        raise SrfuncError(f"{name} has no occupied orbital: every Occup= is 0.")
    mol, coefficients = _orthonormal_reading(molden, occupied, name)
    occupations = _spin_occupations(occupied, any(orbital.beta for orbital in molden.orbitals))
    dm = np.array([(coefficients * row) @ coefficients.T for row in occupations])
    molecule = Molecule(name, "", mol, dm, grid_level)
    kind = "orbitals" if molecule.has_orbitals else "natural orbitals"
    molecule.origin = f"Molden file of {kind}" + " for two spins" * (len(dm) == 2)
    _check_electrons(float(occupations.sum()), molden, molecule)
    return molecule


def _orthonormal_reading(molden: Molden, occupied: list[Orbital], name: str) -> tuple[gto.Mole, Array]:
    """Programs differ on normalisation and signs. The right reading is the one that makes the orbitals orthonormal."""
    same_spin = np.equal.outer(*[[orbital.beta for orbital in occupied]] * 2)
    faults = []
    for mol, functions in _readings(molden, name):
        given = np.zeros((functions.shape[1], len(occupied)))
        for column, orbital in enumerate(occupied):
            given[list(orbital.coefficients), column] = list(orbital.coefficients.values())
        coefficients = functions @ given
        overlap = coefficients.T @ mol.intor_symmetric("int1e_ovlp") @ coefficients
        faults.append((np.tril(abs(overlap - np.eye(len(occupied))) * same_spin).max(axis=1), mol, coefficients))
        if faults[-1][0].max() < 1e-8:
            break
    fault, mol, coefficients = min(faults, key=lambda reading: reading[0].max())
    if not fault.max() < _ORTHONORMAL:
        raise at_line(
            name,
            occupied[int(np.argmin(fault < _ORTHONORMAL))].line.position,
            f"this orbital is not orthonormal to those before it, by up to {fault.max():.2g}. The file is cut off or "
            f"damaged, or its [5D] flag or its normalisation is not the format's.",
        )
    return mol, coefficients


def _readings(molden: Molden, name: str) -> Iterator[tuple[gto.Mole, Array]]:
    """PySCF's molecule, and the file's basis functions in terms of its own, under each known convention."""
    shells = molden.shells
    cartesian = any(shell.l > 1 and shell.l not in molden.spherical for shell in shells)
    if not 0 < sum(2 * shell.l + 1 for shell in shells) <= _MOST_FUNCTIONS:
        raise SrfuncError(f"{name} must have from 1 to {_MOST_FUNCTIONS} basis functions: that is the size limit.")
    for bare_primitives in (False, True):
        mol = _build(molden, cartesian, bare_primitives)
        for variant in range(4 if cartesian else 2):
            yield mol, _functions(mol, molden, variant)


def _build(molden: Molden, cartesian: bool, bare_primitives: bool) -> gto.Mole:
    """With `bare_primitives`, the contraction coefficients include the primitives' normalisation, as ORCA's do."""
    atoms, basis = [], {}
    for index, shells in itertools.groupby(_in_pyscf_order(molden.shells), key=lambda shell: shell.atom):
        symbol, charge, position = molden.atoms[index]
        letters = re.sub("[^A-Za-z]", "", symbol).capitalize()
        label = f"{letters if letters in ELEMENTS[1:] else ELEMENTS[charge or 1]}{index}"
        atoms.append((label, position))
        basis[label] = [
            [s.l, *([a, c / gto.gto_norm(s.l, a) if bare_primitives else c] for a, c in s.primitives)] for s in shells
        ]
    return gto.M(atom=atoms, basis=basis, unit="bohr", cart=cartesian, spin=None, verbose=0)


def _in_pyscf_order(shells: list[Shell]) -> list[Shell]:
    return sorted(shells, key=lambda shell: (shell.atom, shell.l))


def _functions(mol: gto.Mole, molden: Molden, variant: int) -> Array:
    """Columns are the file's functions. Variant 0 is the format's own.

    In 1 and 2, a Cartesian shell has one factor throughout, which normalises xx (Psi4) or xy (CFOUR); in 3, each
    function has the norm (2l − 1)!! (Turbomole). In 1, spherical functions with |m| = 3 and 4 have ORCA's sign.
    """
    overlap, blocks = mol.intor_symmetric("int1e_ovlp"), []
    shells = _in_pyscf_order(molden.shells)
    for shell, (start, stop) in zip(shells, itertools.pairwise(mol.ao_loc), strict=True):
        pure = shell.l > 1 and shell.l in molden.spherical
        block = gto.cart2sph(shell.l) if pure and mol.cart else np.eye(stop - start)
        norms = np.sqrt(np.diag(block.T @ overlap[start:stop, start:stop] @ block))
        factor = 1 if pure else math.sqrt(math.prod(range(1, 2 * shell.l, 2)))
        block = (block / (norms, norms[0], norms[0] / factor, norms / factor)[variant])[:, _molden_order(shell.l, pure)]
        block[:, 5:9] *= -1 if variant == 1 and pure else 1
        blocks.append(block)
    ends = np.cumsum([block.shape[1] for block in blocks])
    columns = {id(s): range(end - b.shape[1], end) for s, b, end in zip(shells, blocks, ends, strict=True)}
    return scipy.linalg.block_diag(*blocks)[:, [i for shell in molden.shells for i in columns[id(shell)]]]


@functools.cache
def _molden_order(l: int, pure: bool) -> list[int]:
    if pure:
        return [l, *(l + sign * m for m in range(1, l + 1) for sign in (1, -1))]
    return order_ao_index(gto.M(atom="He", basis=[[l, [1.0, 1.0]]], cart=True, verbose=0))


def _spin_occupations(orbitals: list[Orbital], two_spins: bool) -> Array:
    """One row for an unpolarised density, or one for each spin. Singly occupied orbitals have parallel spins."""
    occupations = np.array([orbital.occupation for orbital in orbitals])
    if two_spins:
        beta = np.array([orbital.beta for orbital in orbitals])
        return np.array([occupations * ~beta, occupations * beta])
    whole = np.rint(occupations)
    if np.allclose(occupations, whole, rtol=0, atol=1e-5) and np.any(whole == 1):
        return np.array([whole >= 1, whole == 2], dtype=float)
    return occupations[None]


def _check_electrons(electrons: float, molden: Molden, molecule: Molecule) -> None:
    protons = sum(charge for _, charge, _ in molden.atoms.values())
    start = f"{molecule.name} holds {electrons:.6g} electrons"
    if not is_whole(electrons):
        doubt = f"{start}, which is far from an integer. Probably orbitals are left out, or the file is cut off."
    elif molecule.density.rho.ndim == 1 and round(electrons) % 2:
        doubt = f"{start} but no spins, so its density is taken as unpolarised. Write natural orbitals for each spin."
    elif len(molden.atoms) > 1 and electrons <= 0.7 * protons and protons - electrons > 1.5:
        doubt = f"{start} for a nuclear charge of {protons}. Are orbitals, one spin or the cores left out?"
    else:
        return
    warnings.warn(doubt, SrfuncWarning, stacklevel=5)
