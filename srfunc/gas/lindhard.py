"""The density response of the non-interacting, unpolarised electron gas, at imaginary frequency."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from srfunc.support.arrays import Array

# Beyond this |z ± it| the closed form cancels, and this many terms of the series reach rounding.
_FAR, _TERMS = 4.0, 13
# Keeps 1/Q and the logarithm at Q = 2 finite, and changes no digit.
_TINY = 1e-150


def _closed_form(z: Array, t: Array) -> Array:
    ratio = 4 * z / (t * t + (1 - z) ** 2 + _TINY)
    if np.iscomplexobj(t):
        from scipy.special import log1p  # NumPy's loses the digits of a small complex number

        shifted = t + _TINY
        logarithm, angle = log1p(ratio), np.arctan((1 + z) / shifted) + np.arctan((1 - z) / shifted)
    else:
        logarithm, angle = np.log1p(ratio), np.arctan2(2 * t, t * t + z * z - 1)
    return 0.5 + ((1 - z) * (1 + z) + t * t) / (8 * z) * logarithm - t / 2 * angle


def _series(z: Array, t: Array) -> Array:
    """Σ r_m/((2m + 1)(2m + 3)), where r_m = Re (z + it)^(−2m−1)/z follows a recurrence that never divides by z."""
    p = 1 / (z * z + t * t)
    trace, determinant = 2 * p * (2 * z * z * p - 1), p * p
    before, term, total = np.ones_like(p), p, p / 3
    for m in range(1, _TERMS):
        before, term = term, trace * term - determinant * before
        total += term / ((2 * m + 1) * (2 * m + 3))
    return total


def reduced_lindhard(Q: ArrayLike, w: ArrayLike = 0.0) -> Array:
    """L in χ₀ = −(k_F/π²) L, at Q = q/k_F and w = u/k_F², for the frequency iu. The arguments broadcast.

    L is even in both, L(0, 0) = 1, and about 14 digits hold everywhere. A complex w continues it off the axis.
    """
    z = np.clip(np.abs(np.asarray(Q, float)) / 2, _TINY, 1 / _TINY)
    frequency = np.asarray(w)
    if np.iscomplexobj(frequency):
        t = np.where(frequency.real < 0, -frequency, frequency) / (2 * z)
        nearest = np.minimum(np.abs(z + 1j * t), np.abs(z - 1j * t))
    else:
        t = np.minimum(np.abs(frequency.astype(float)), 2 * z / _TINY) / (2 * z)
        nearest = np.sqrt(z * z + t * t)
    z, t, far = np.broadcast_arrays(z, t, nearest > _FAR)
    result = np.empty(t.shape, t.dtype)
    result[far] = _series(z[far], t[far])
    result[~far] = _closed_form(z[~far], t[~far])
    return result[()]
