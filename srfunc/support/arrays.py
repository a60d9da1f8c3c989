"""Numbers and arrays as users pass them."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from srfunc.errors import SrfuncError

Array = NDArray[np.float64]
_FLOAT64 = np.dtype(np.float64)


def real_array(values: Any, name: str) -> Array:
    """An array of real numbers of any type. No copy is made of one that already is."""
    if type(values) is np.ndarray and values.dtype is _FLOAT64:
        return values
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O" and values is not None:
            array = array.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        raise SrfuncError(f"{name} must be an array of real numbers with rows of equal length: {error}") from None
    if array.dtype.kind not in "fiu":
        raise SrfuncError(f"{name} must hold real numbers, not {'None' if values is None else array.dtype}.")
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise SrfuncError(f"{name} has masked entries. Fill them, with {name}.filled(0) for instance.")
    return array


def read_number(value: Any, name: str) -> float:
    """One real number, which may come as text."""
    try:
        if not isinstance(value, bool | complex) and np.ndim(value) == 0:
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise SrfuncError(f"{name} must be one real number; got {value!r}.")


def common_shape(**arrays: Array) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        cure = f"For a grid, add an axis, as in {next(iter(arrays))}[:, None]."
        raise SrfuncError(f"These shapes do not broadcast: {shapes}. {cure}") from None
