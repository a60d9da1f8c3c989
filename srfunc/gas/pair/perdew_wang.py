"""The correlation hole of Perdew, Wang, Phys. Rev. B 46, 12947 (1992), averaged over the coupling constant.

It is n g_c = φ⁵k_s² (f₁ + f₂)/4πv², at v = φk_s u with the Thomas-Fermi k_s. f₁ is the RPA's long-range part.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

import numpy as np
from scipy import integrate

from srfunc import uniform
from srfunc.gas import arguments
from srfunc.maths import Value, polynomial
from srfunc.support.arrays import common_shape

_NUMERATOR, _DENOMINATOR = (-0.1244, 0.027032, 0.0024317), (1, 0.2199, 0.086664, 0.012858, 0.0020)


def _hole(rs: float, zeta: float, phi: float) -> Callable[[float], float]:
    """f₁ + f₂. c₁ gives the on-top value, c₂ the cusp, and c₃ and c₄ the particle and energy sum rules."""
    p = math.pi * uniform.fermi_wavevector(rs) * (0.305 - 0.136 * zeta**2) / (4 * phi**4)
    root, energy = math.sqrt(p), uniform.pw92(rs, zeta) / phi**3
    on_top = (1 + 0.193 * rs) / (1 + 0.525 * rs * (1 + 0.193 * rs))
    cusp = on_top * (1 + 0.3393 * rs) / (2 + 0.9 * rs + 0.10161 * rs**2)
    c1 = -0.0012529 + 0.1244 * p + 0.61386 * (1 - zeta**2) * (on_top - 1) / (phi**5 * rs**2)
    c2 = 0.0033894 - 0.054388 * p + 0.39270 * (1 - zeta**2) * cusp / (phi**6 * rs**1.5)
    c3 = polynomial(root, (0, -1.9030 * c2, -3.5297 * c1, 0.51749, 1.4604, 0.10847))
    c3 += p**2 * (1.0685 * math.log(p) + 34.356 * energy)
    c4 = polynomial(root, (0, 0, 0.76485 * c2, 1.9030 * c1, -0.31677, -1.0810, -0.081596))
    c4 -= p**2.5 * (0.71019 * math.log(p) + 22.836 * energy)
    a1, a2, _ = _NUMERATOR
    near = (-a1, a1 * _DENOMINATOR[1] - a2, c1, c2, c3, c4)
    return lambda v: (
        polynomial(v, _NUMERATOR) / polynomial(v, _DENOMINATOR) + polynomial(v, near) * math.exp(-p * v * v)
    )


def _transform(rs: float, zeta: float, q: float) -> float:
    phi, kf = uniform.Polarisation.of(zeta).phi(), uniform.fermi_wavevector(rs)
    hole, ks = _hole(rs, zeta, phi), math.sqrt(4 * kf / math.pi)
    k = q * kf / (phi * ks)
    # ∫ (f₁ + f₂) j₀(kv) dv, on panels that double until f₁'s tail no longer counts.
    panels = itertools.pairwise([0, *2.0 ** np.arange(-2, 32)])
    if k < 1e-12:
        parts = (integrate.quad(hole, a, b)[0] for a, b in panels)
    else:
        parts = (
            integrate.quad(lambda v: v and hole(v) / (k * v), a, b, weight="sin", wvar=k, epsabs=1e-12)[0]
            for a, b in panels
        )
    return float(phi**2 / ks * sum(parts))


def perdew_wang_structure_factor(rs: Value, zeta: Value, q: Value) -> Value:
    """S_c at q = k/k_F, averaged over the coupling constant. The model holds for r_s from 0.1 to 10."""
    rs, zeta = arguments.read_rs(rs, 0.1, 10), arguments.read_zeta(zeta)
    q = np.minimum(arguments.read_length(q, "q"), 1e6)
    common_shape(rs=rs, zeta=zeta, q=q)
    return np.vectorize(_transform, otypes=[float])(rs, zeta, q)[()]
