"""The long-range Hamiltonian as an FCIDUMP file: Knowles and Handy, Comput. Phys. Commun. 54, 75 (1989).

Two one-electron matrices take Molpro's unrestricted form: IUHF=1, and the blocks ↑↑, ↓↓, ↑↓, ↑ and ↓, each closed by a
line of zeros.
"""

from __future__ import annotations

import os
from typing import Any, TextIO

import numpy as np
from pyscf import ao2mo, symm
from pyscf.tools import fcidump

from srfunc.hosts.pyscf import energy
from srfunc.support.files import writable

_SUBGROUPS = {"Dooh": "D2h", "Coov": "C2v", "SO3": "D2h"}


def _symmetries(mc: Any, active: np.ndarray) -> tuple[list[int], int]:
    """Of the orbitals and of the state, in Molpro's numbers."""
    mol = mc.mol
    if not mol.symmetry or mol.groupname == "C1":
        return [1] * mc.ncas, 1
    numbers = fcidump.ORBSYM_MAP[_SUBGROUPS.get(mol.groupname, mol.groupname)]
    orbitals = symm.label_orb_symm(mol, mol.irrep_id, mol.symm_orb, active) % 10
    state = getattr(mc.fcisolver, "wfnsym", None)
    if state is None:  # that of the singly occupied orbitals
        state = np.bitwise_xor.reduce(orbitals[min(mc.nelecas) : max(mc.nelecas)], initial=0)
    elif isinstance(state, str):
        state = symm.irrep_name2id(mol.groupname, state)
    return [numbers[irrep] for irrep in orbitals], numbers[state % 10]


def _write_constant(file: TextIO, value: float) -> None:
    file.write(f" {value:.16g}    0    0    0    0\n")


def write(mc: Any, path: str | os.PathLike[str], restricted: bool) -> None:
    target, size, (up, down) = writable(path), mc.ncas, mc.nelecas
    active, dm = mc.mo_coeff[:, mc.ncore : mc.ncore + size], mc._starting_density()
    with mc._model():
        (h1, constant), eri, w = mc.get_h1eff(), ao2mo.restore(4, mc.get_h2eff(), size), mc._spin_potential
    if restricted and w is not None:
        constant, w = constant + energy.trace(w, dm[0] - dm[1]), None
    orbitals, state = _symmetries(mc, active)
    with open(target, "w", encoding="ascii") as file:
        file.write(f" &FCI NORB={size},NELEC={up + down},MS2={up - down},\n  ORBSYM={','.join(map(str, orbitals))},\n")
        file.write(f"  ISYM={state},\n" + "  IUHF=1,\n" * (w is not None) + " &END\n")
        if w is None:
            fcidump.write_eri(file, ao2mo.restore(8, eri, size), size)
            fcidump.write_hcore(file, h1, size)
        else:
            for block in (*[ao2mo.restore(8, eri, size)] * 2, eri):  # ↑↓ is written without the symmetry of its pairs
                fcidump.write_eri(file, block, size)
                _write_constant(file, 0)
            for sign in (1, -1):
                fcidump.write_hcore(file, h1 + sign * active.T @ w @ active, size)
                _write_constant(file, 0)
        _write_constant(file, constant)
