"""Checks of what users pass to a kernel."""

from __future__ import annotations

from typing import Any

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array, common_shape, real_array
from srfunc.support.units import mu_number

_CURES = {
    "rs": "The Wigner-Seitz radius is in bohr.",
    "r": "f_xc(r) diverges at r = 0, and its contact term is returned apart.",
    "q": "Pass the length of the wave vector, in 1/bohr.",
    "u": "The frequency is iu, in hartree, and the result is even in u.",
}


def read_variable(values: Any, name: str) -> Array:
    """`rs` and `r` are finite and above 0. `q` and `u` may be 0 or infinite."""
    array = real_array(values, name).astype(float)
    closed = name in ("q", "u")
    good = array >= 0 if closed else (array >= 1e-20) & (array <= 1e20)
    if not good.all():
        wanted = "0 or more" if closed else "positive and finite, from 1e-20 to 1e20"
        raise SrfuncError(f"{name} must be {wanted}; got {array[~good].flat[0]}. {_CURES[name]}")
    return array


def read_variables(**values: Any) -> list[Array]:
    """Arrays that can be broadcast together. They keep their shapes, so what depends on r_s alone stays cheap."""
    arrays = {name: read_variable(value, name) for name, value in values.items()}
    common_shape(**arrays)
    return list(arrays.values())


def read_mu(mu: Any) -> float | None:
    if mu is None:
        return None
    number = mu_number(mu)
    if not number >= 0:
        raise SrfuncError(f"mu (μ) must be 0 or more; got {mu}. Leave it out for the Coulomb interaction.")
    return number + 0.0


def first_point(where: Any, **variables: Any) -> str:
    """Text such as "rs = 4, q = 0" for the first place at which `where` holds."""
    where, *arrays = np.broadcast_arrays(where, *variables.values())
    return ", ".join(f"{name} = {array[where].flat[0]:.4g}" for name, array in zip(variables, arrays, strict=True))
