"""The share of antiparallel pairs in the correlation energy of the unpolarised gas."""

from __future__ import annotations

import math

import numpy as np

from srfunc import uniform
from srfunc.gas import arguments
from srfunc.maths import Value

_B, _C, _R = 0.178488, 2.856, 3.28
_EXCHANGE, _MADELUNG = -uniform.exchange(1.0), 0.8986
# The share F of ↑↑ pairs at low density and at r_s = R.
_F_DILUTE = (_EXCHANGE / 2 - _MADELUNG / 4) / (_EXCHANGE - _MADELUNG)
_F_R = 2 ** (-11 / 6) * uniform.pw92(_R, 1.0) / uniform.pw92(_R)
_A = (_F_R - 1 / 4) / math.sqrt(_R) + _C * _F_R + _B * math.sqrt(_R) * (_F_R - _F_DILUTE)


def antiparallel_correlation(rs: Value) -> Value:
    """ε_c↑↓ at ζ = 0, where ε_c = (ε_c↑↓ + ε_c↑↑)/2: Gori-Giorgi, Perdew, Phys. Rev. B 69, 041103 (2004)."""
    rs = arguments.read_rs(rs, 1e-30, 1e30)
    share = (1 / 4 + _A * np.sqrt(rs) + _B * _F_DILUTE * rs) / (1 + _C * np.sqrt(rs) + _B * rs)
    return 2 * (1 - 2 * share) * uniform.pw92(rs)
