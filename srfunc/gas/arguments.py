"""Checks of what users pass to the electron gas's functions."""

from __future__ import annotations

from typing import Any

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array, real_array

# Beyond this, a distance or wave vector is as good as infinite, and its powers still fit in a float.
FAR = 1e30


def read_within(values: Any, name: str, low: float, high: float, wanted: str) -> Array:
    array = real_array(values, name).astype(float)
    refused = ~((array >= low) & (array <= high))
    if refused.any():
        raise SrfuncError(f"{name} must be {wanted}; got {array[refused][0]}.")
    return array


def read_rs(rs: Any, low: float = 1e-20, high: float = 1e20) -> Array:
    return read_within(rs, "rs", low, high, f"a positive radius in bohr, from {low:g} to {high:g}")


def read_zeta(zeta: Any) -> Array:
    return read_within(zeta, "zeta", -1, 1, "a spin polarisation from -1 to 1")


def read_length(values: Any, name: str) -> Array:
    """Distances, or lengths of wave vectors."""
    return np.minimum(read_within(values, name, 0, np.inf, "0 or more, and neither negative nor NaN"), FAR)
