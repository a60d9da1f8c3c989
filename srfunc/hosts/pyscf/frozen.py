"""PySCF's `frozen`: a count of core orbitals, a list of orbitals, or a list for each spin."""

from __future__ import annotations

from typing import Any

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.hosts.pyscf.mixins import Unsupported


def spin_occupations(mo_occ: Any, feature: str) -> np.ndarray:
    """Which orbitals a determinant occupies, in a row for each spin."""
    occupations = np.asarray(mo_occ)
    if not np.isin(occupations, (0, 1, 2) if occupations.ndim == 1 else (0, 1)).all():
        raise Unsupported(
            f"{feature} needs whole occupation numbers. Run the mean field without smearing or fractions."
        )
    return np.array([occupations > 0, occupations > 1]) if occupations.ndim == 1 else occupations > 0


def _is_whole(value: Any) -> bool:
    return isinstance(value, int | np.integer)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or np.ndim(value) > 0


def correlated(frozen: Any, size: int, pairs: int, unrestricted: bool) -> np.ndarray:
    """Which of `size` orbitals are not frozen, in a row for each spin. `pairs` of them are doubly occupied."""
    mask = np.ones((2, size), dtype=bool)
    if frozen is None or (_is_whole(frozen) and 0 <= frozen <= pairs):
        mask[:, : frozen or 0] = False
        return mask
    by_spin = unrestricted and _is_list(frozen) and len(frozen) == 2 and all(map(_is_list, frozen))
    for row, indices in zip(mask, frozen if by_spin else (frozen, frozen), strict=True):
        if not (_is_list(indices) and all(_is_whole(i) and -size <= i < size for i in indices)):
            raise SrfuncError(
                f"frozen must be a count of doubly occupied orbitals, 0 to {pairs}, or a list of orbitals from 0 to "
                f"{size - 1}{', or one for each spin' * unrestricted}; got {frozen!r}."
            )
        row[list(indices)] = False
    return mask
