"""The correlation energy between and beyond the computed points.

Each of its two parts vanishes as a power of μ at one end, so the logarithm of their ratio is almost straight in ln μ.
"""

from __future__ import annotations

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import maximum_filter1d
from scipy.special import expit

from srfunc.support.arrays import Array

FEWEST_POINTS = 4


def _doubt_between(known: Array, values: Array, degree: int, x: Array) -> Array:
    """How far a spline of lower degree departs. In one interval they may agree by chance, so its neighbours count."""
    middles = (known[1:] + known[:-1]) / 2
    higher, lower = (make_interp_spline(known, values, k=k)(middles) for k in (degree, degree - 2))
    place = np.interp(x, known, np.arange(len(known)))
    interval = np.minimum(place.astype(int), len(middles) - 1)
    return maximum_filter1d(abs(higher - lower), 3)[interval] * abs(np.sin(np.pi * place))


def interpolate(known_mu: Array, long_range: Array, total: float, mu: Array) -> tuple[Array, Array, Array]:
    """The long- and short-range correlation at finite μ above 0, and the error of this interpolation."""
    known, values, x = np.log(known_mu), np.log(long_range / (total - long_range)), np.log(mu)
    degree = 5 if len(known) > 5 else 3
    spline = make_interp_spline(known, values, k=degree)
    below, above = np.minimum(x - known[0], 0), np.maximum(x - known[-1], 0)
    # The short-range correlation is a/μ² + b/μ³ + ..., so the slope tends to 2, and its excess falls as 1/μ.
    excess = (spline(known[-1], 1) - 2) * -np.expm1(-above)
    logit = spline(np.clip(x, known[0], known[-1])) + max(spline(known[0], 1), 1) * below + 2 * above + excess
    doubt = 3 * _doubt_between(known, values, degree, x) + abs(excess)
    error = abs(total) * np.minimum(expit(logit) * expit(-logit) * np.expm1(np.minimum(doubt, 50)), 1)
    # Below the first point, all that is known is that the energy lies between this power law and 0.
    return total * expit(logit), total * expit(-logit), np.where(below < 0, abs(total) * expit(logit), error)
