"""The atoms and orbitals of a Molden file. Importing this needs PySCF."""

from __future__ import annotations

import re

import numpy as np
from pyscf.data.elements import ELEMENTS

from srfunc.atoms.readers.gaussian.basis import check_shells
from srfunc.atoms.readers.gaussian.contents import GHOST, Centre, Contents
from srfunc.atoms.readers.molden.text import Molden, parse


def read_molden(text: str, name: str) -> Contents:
    molden = parse(text, name)
    check_shells(molden.shells, name)
    # One empty orbital of each spin is kept, to show that the file has that spin.
    empty = {orbital.beta: orbital for orbital in molden.orbitals if not orbital.occupation}
    orbitals = [*(orbital for orbital in molden.orbitals if orbital.occupation), *empty.values()]
    coefficients = np.zeros((sum(shell.size for shell in molden.shells), len(orbitals)))
    for column, orbital in enumerate(orbitals):
        coefficients[list(orbital.coefficients), column] = list(orbital.coefficients.values())
    return Contents(
        "Molden",
        {index: _centre(molden, index) for index in molden.atoms},
        molden.shells,
        coefficients,
        np.array([orbital.occupation for orbital in orbitals]),
        np.array([orbital.beta for orbital in orbitals]),
        has_dialects=True,
        lines=[orbital.line.position for orbital in orbitals],
    )


def _centre(molden: Molden, index: int) -> Centre:
    """Under a core potential, [Atoms] has the atomic number or the valence charge, as the program likes."""
    label, number, position = molden.atoms[index]
    symbol = re.sub("[^A-Za-z]", "", label).capitalize()
    element = ELEMENTS.index(symbol) if symbol in ELEMENTS[1:] else number
    if not number or GHOST.match(symbol):
        return Centre(element, 0, position)
    for key in (str(index), ELEMENTS[element].lower()):
        if key in molden.valence:
            return Centre(element, molden.valence[key], position)
        if key in molden.cores:
            return Centre(element, element - molden.cores[key], position)
    return Centre(element, number, position)
