"""Values of μ as users give them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array, read_number, real_array


def read_mu(mu: Any) -> float:
    """One value of μ."""
    number = mu if type(mu) is float else read_number(mu, "mu (μ)")
    if not number >= 0:
        problem = "NaN" if math.isnan(number) else "negative"
        raise SrfuncError(f"mu (μ) cannot be {problem}; got {mu}. Use 0 for the Coulomb limit, or a value above 0.")
    return number + 0.0


def read_mu_values(mu: Any) -> Array:
    """One μ or several, as a checked one-dimensional array."""
    if isinstance(mu, str):
        return np.array([read_mu(mu)])
    values = np.atleast_1d(real_array(mu, "mu (μ)"))
    if values.ndim != 1 or not len(values):
        raise SrfuncError(f"mu (μ) must be one number or a list of them; got the shape {values.shape}.")
    return np.array([read_mu(float(value)) for value in values])
