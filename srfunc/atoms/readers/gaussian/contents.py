"""What a file of orbitals holds, whatever its format."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srfunc.support.arrays import Array

#: How the labels of ghost atoms start.
GHOST = re.compile(r"bq|gh|x(?!e)", re.IGNORECASE)


class Centre(NamedTuple):
    """`charge` is what the electrons of the file see: 0 for a ghost atom, and less the core under a core potential."""

    element: int
    charge: float
    position: Sequence[float]


class Shell(NamedTuple):
    """`primitives` are pairs of an exponent and a coefficient."""

    atom: int
    l: int
    pure: bool
    primitives: list[tuple[float, float]]

    @property
    def size(self) -> int:
        return 2 * self.l + 1 if self.pure else (self.l + 1) * (self.l + 2) // 2


class Stated(NamedTuple):
    """The numbers of electrons and of unpaired electrons, where a file has them apart from its occupations."""

    electrons: float | None = None
    unpaired: float | None = None


class Correlated(NamedTuple):
    """A density matrix that takes the place of the orbitals', with that of the spin density if there is one."""

    method: str
    total: Array
    spin: Array | None


@dataclass(frozen=True)
class Contents:
    """`coefficients` has a column for each orbital, and a row for each function of each shell, in Molden's order."""

    format: str
    centres: dict[int, Centre]
    shells: list[Shell]
    coefficients: Array
    occupations: Array
    #: Which orbitals have the second spin. With `guessed_spins`, the file does not say, and their overlaps decide.
    beta: NDArray[np.bool_]
    guessed_spins: bool = False
    #: Whether programs differ on this format's normalisation and signs.
    has_dialects: bool = False
    stated: Stated = Stated()  # noqa: RUF009
    correlated: Correlated | None = None
    #: The line on which each orbital starts, if it is known.
    lines: Sequence[int] = ()
    remarks: Sequence[str] = ()
