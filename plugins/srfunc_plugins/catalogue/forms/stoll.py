"""PW92, split into the correlation of equal and of opposite spins as by Stoll, Pavlidou and Preuss."""

import numpy as np

from srfunc import Density, uniform
from srfunc.maths import Value, polynomial


def same_spin(twice: Density, modified: bool) -> Value:
    """That of one spin alone, from the density of twice that spin."""
    return uniform.pw92_polarised(2 ** (1 / 3) * twice.rs, modified)


def opposite_spins(d: Density, modified: bool) -> Value:
    """The whole minus each spin alone. It vanishes with the minority's share, so that is a factor of every term."""
    up, down = d.doubled
    if up is down:
        return uniform.pw92(d.rs, 0.0, modified) - same_spin(up, modified)
    spin, up_leads = d.spin, d.n_up > d.n_down
    minor, major = np.where(up_leads, spin.down / 2, spin.up / 2), np.where(up_leads, spin.up / 2, spin.down / 2)
    of_up, of_down = same_spin(up, modified), same_spin(down, modified)
    of_major, of_minor = np.where(up_leads, of_up, of_down), np.where(up_leads, of_down, of_up)
    of_minority = minor * (of_major - np.where(minor > 0, of_minor, 0))
    return _over_polarised(d, minor, major, modified) + _polarised_rise(d.rs, minor, major, modified) + of_minority


def _over_polarised(d: Density, minor: Value, major: Value, modified: bool) -> Value:
    """ε(r_s, ζ) − ε(r_s, 1)."""
    power = major ** (4 / 3)
    short_of_one = minor * polynomial(major, (1, 1, 1, 1)) / (1 + power * (1 + power))  # 1 − major^(4/3)
    one_minus_f = (short_of_one - minor ** (4 / 3)) / (1 - 2 ** (-1 / 3))
    f_times_rest = (1 - one_minus_f) * 4 * minor * major * (1 + d.zeta**2)  # f (1 − ζ⁴)
    gap = uniform.pw92(d.rs, 0.0, modified) - uniform.pw92_polarised(d.rs, modified)
    stiffness = uniform.pw92_stiffness(d.rs, modified) / uniform.PW92_CURVATURE[modified]
    return gap * (one_minus_f + f_times_rest) + stiffness * f_times_rest


def _polarised_rise(rs: Value, minor: Value, major: Value, modified: bool) -> Value:
    """ε(r_s, 1) − ε(r_s′, 1), where r_s′ is that of the majority alone. x and y are their roots."""
    a, alpha, *b = uniform.PW92_POLARISED[modified]
    ratio, x = major ** (-1 / 6), np.sqrt(rs)
    y, step = x * ratio, x * minor / (major * polynomial(ratio, (1,) * 6))  # y − x
    at_x, at_y = (z * polynomial(z, b) for z in (x, y))
    slope = b[0] + (x + y) * (b[1] + b[3] * (x**2 + y**2)) + b[2] * (x**2 + x * y + y**2)
    of_logarithm = (1 + alpha * rs) * np.log1p(step * slope / (at_x * (1 + 2 * a * at_y)))
    return 2 * a * (alpha * step * (x + y) * np.log1p(1 / (2 * a * at_y)) - of_logarithm)
