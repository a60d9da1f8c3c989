"""M11 and N12-SX, by Peverati and Truhlar."""

import numpy as np

from srfunc import Density, uniform
from srfunc.maths import Value, as_variable, polynomial
from srfunc_plugins.catalogue.forms import b97, correlation, enhancement
from srfunc_plugins.interactions.erf import ERF

# fmt: off
# The series in w that multiply PBE's and RPBE's enhancement factors, then PW92 and PBE's gradient correction.
M11_PBE = (-0.183999, -13.9046703, 11.8206837, 31.0098465, -51.9625696, 15.5750312, -6.9477573, -158.465014,
           -1.48447565, 55.1042124, -13.4714184)
M11_RPBE = (0.755999, 13.7137944, -12.7998304, -29.3428814, 59.1075674, -22.7604866, -10.276934, 164.752731,
            18.5349258, -55.6825639, 7.47980859)
M11_LOCAL = (1.0, 0.0, -3.893325, -2.1688455, 9.34972, -19.84514, 2.3455253, 79.246513, 9.6042757, -67.856719,
             -9.1841067)
M11_GRADIENT = (0.72239798, 0.43730564, -16.088809, -65.542437, 32.05723, 186.17888, 20.483468, -70.853739,
                44.483915, -94.484747, -114.59868)
N12_SX = ((0.681116, 1.88858, 1.7859, 0.879456), (-0.081227, -1.08723, -4.18682, -30.0),
          (0.536236, -5.45678, 30.0, 55.1105), (-0.709913, 13.0001, -72.4877, 29.8363))
N12_SX_SAME = [(2.63373, -1.0545, -0.729853, 4.94024, -7.3176)]
N12_SX_OPPOSITE = [(0.833615, 3.24128, -10.6407, -16.0471, 25.1047)]
# fmt: on


def m11_exchange(d: Density, mu: Value) -> Value:
    s2, w = as_variable(d.s2), b97.w(d)
    pbe, rpbe = enhancement.pbe(s2, b=0.21951), 1.552 - 0.552 * np.exp(-10 / 81 / 0.552 * s2)
    return uniform.short_range_exchange(d.rs, mu, ERF) * (pbe * polynomial(w, M11_PBE) + rpbe * polynomial(w, M11_RPBE))


def m11_correlation(d: Density) -> Value:
    """PBE's gradient correction is its whole minus PW92, so that the two cancel at large t without loss."""
    local, gradient = (polynomial(b97.w(d), series) for series in (M11_LOCAL, M11_GRADIENT))
    return uniform.pw92(d.rs, d.spin, modified=True) * (local - gradient) + correlation.pbe(d) * gradient


def n12_sx_exchange(d: Density) -> Value:
    """A series in the density as well as its gradient. It is fitted beside screened exact exchange, but has no μ."""
    v = 1 / (1 + (d.n / 2) ** (-1 / 3) / 2.5)
    return uniform.exchange(d.rs) * b97.double_series(N12_SX, v, b97.u(b97.GAMMA_X, as_variable(d.s2)))


n12_sx_correlation = b97.correlation(N12_SX_SAME, N12_SX_OPPOSITE, modified=False)
