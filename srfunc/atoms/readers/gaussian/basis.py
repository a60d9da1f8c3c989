"""A file's basis functions in terms of PySCF's. Importing this needs PySCF."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator

import numpy as np
import scipy.linalg
from pyscf import gto
from pyscf.data.elements import ELEMENTS
from pyscf.tools.molden import order_ao_index

from srfunc.atoms.readers.gaussian.contents import Contents, Shell
from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array

_MOST_FUNCTIONS = 3000
# Far beyond any basis set. Outside, the norms overflow.
_LEAST_EXPONENT, _GREATEST_EXPONENT = 1e-12, 1e16


def check_shells(shells: list[Shell], name: str) -> None:
    if not 0 < sum(2 * shell.l + 1 for shell in shells) <= _MOST_FUNCTIONS:
        raise SrfuncError(f"{name} must have from 1 to {_MOST_FUNCTIONS} basis functions: that is the size limit.")
    for shell in shells:
        exponents, coefficients = np.array(shell.primitives).reshape(-1, 2).T
        for exponent in exponents[~((exponents >= _LEAST_EXPONENT) & (exponents <= _GREATEST_EXPONENT))]:
            raise SrfuncError(
                f"{name} is damaged: a shell has the exponent {exponent:g}, outside {_LEAST_EXPONENT:g} to "
                f"{_GREATEST_EXPONENT:g}."
            )
        if not 1e-30 < abs(np.bincount(np.unique(exponents, return_inverse=True)[1], coefficients)).sum() < 1e30:
            raise SrfuncError(f"{name} is damaged: the coefficients of a shell vanish, cancel or overflow.")


def readings(contents: Contents) -> Iterator[tuple[gto.Mole, Array]]:
    """PySCF's molecule, and the file's functions in terms of its own, under each convention, the likeliest first."""
    cartesian = any(shell.l > 1 and not shell.pure for shell in contents.shells)
    variants = range(4 if cartesian else 2)
    # ORCA's signs go with its primitives. On a single atom, overlaps cannot tell the signs.
    conventions = {False: [*variants], True: [1, 0, *variants[2:]]} if contents.has_dialects else {False: [0]}
    for bare_primitives, order in conventions.items():
        mol = _build(contents, cartesian, bare_primitives)
        for variant in order:
            yield mol, _functions(mol, contents.shells, variant)


def cartesian_names(l: int) -> list[str]:
    """Such as xx, yy, zz, xy, xz, yz: the order in which `Contents` has them."""
    names = ["".join(letters) or "1" for letters in itertools.combinations_with_replacement("xyz", l)]
    return [names[i] for i in _molden_order(l, False)]


def _build(contents: Contents, cartesian: bool, bare_primitives: bool) -> gto.Mole:
    """With `bare_primitives`, the contraction coefficients include the primitives' normalisation, as ORCA's do."""
    atoms, basis = [], {}
    for index, shells in itertools.groupby(_in_pyscf_order(contents.shells), key=lambda shell: shell.atom):
        centre = contents.centres[index]
        label = f"{ELEMENTS[centre.element or 1]}{index}"
        atoms.append((label, centre.position))
        basis[label] = [
            [s.l, *([a, c / gto.gto_norm(s.l, a) if bare_primitives else c] for a, c in s.primitives)] for s in shells
        ]
    return gto.M(atom=atoms, basis=basis, unit="bohr", cart=cartesian, spin=None, verbose=0)


def _in_pyscf_order(shells: list[Shell]) -> list[Shell]:
    return sorted(shells, key=lambda shell: (shell.atom, shell.l))


def _functions(mol: gto.Mole, given: list[Shell], variant: int) -> Array:
    """Columns are the file's functions. In variant 0, each is normalised.

    In 1 and 2, a Cartesian shell has one factor throughout, which normalises xx (Psi4) or xy (CFOUR); in 3, each
    function has the norm (2l − 1)!! (Turbomole). In 1, spherical functions with |m| = 3 and 4 have ORCA's sign.
    """
    overlap, blocks = mol.intor_symmetric("int1e_ovlp"), []
    shells = _in_pyscf_order(given)
    for shell, (start, stop) in zip(shells, itertools.pairwise(mol.ao_loc), strict=True):
        pure = shell.l > 1 and shell.pure
        block = gto.cart2sph(shell.l) if pure and mol.cart else np.eye(stop - start)
        norms = np.sqrt(np.diag(block.T @ overlap[start:stop, start:stop] @ block))
        factor = 1 if pure else math.sqrt(math.prod(range(1, 2 * shell.l, 2)))
        block = (block / (norms, norms[0], norms[0] / factor, norms / factor)[variant])[:, _molden_order(shell.l, pure)]
        block[:, 5:9] *= -1 if variant == 1 and pure else 1
        blocks.append(block)
    ends = np.cumsum([block.shape[1] for block in blocks])
    columns = {id(s): range(end - b.shape[1], end) for s, b, end in zip(shells, blocks, ends, strict=True)}
    return scipy.linalg.block_diag(*blocks)[:, [i for shell in given for i in columns[id(shell)]]]


@functools.cache
def _molden_order(l: int, pure: bool) -> list[int]:
    """Molden has no Cartesian functions beyond g, so those keep PySCF's order."""
    if pure:
        return [l, *(l + sign * m for m in range(1, l + 1) for sign in (1, -1))]
    if l > 4:
        return list(range((l + 1) * (l + 2) // 2))
    return order_ao_index(gto.M(atom="He", basis=[[l, [1.0, 1.0]]], cart=True, verbose=0))
