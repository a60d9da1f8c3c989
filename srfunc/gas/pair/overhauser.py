"""The pair distribution of the unpolarised gas at small s = u/r_s: g↑↓ = a₀ + a₁s + a₂↑↓s² and g↑↑ = a₂↑↑s².

a₀ is the fit of Gori-Giorgi, Perdew, Phys. Rev. B 64, 155102 (2001). The two a₂ are not that paper's: they are
srfunc's own fits to the same Overhauser model, with the exact slopes at r_s = 0.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from scipy.special import gammainc

from srfunc.maths import polynomial
from srfunc.uniform import ALPHA, ON_TOP_DECAY, ON_TOP_POLYNOMIAL


@dataclass(frozen=True)
class Coefficient:
    """exp(−decay·r_s) Σ p_k r_s^k."""

    decay: float
    p: tuple[float, ...]

    def change(self, rs: float, averaged: bool) -> float:
        """Its value less that of the free gas, p₀, or the average of that from 0 to r_s. Nothing cancels."""
        x, (free, *rest) = self.decay * rs, self.p
        if not averaged:
            return free * math.expm1(-x) + math.exp(-x) * rs * polynomial(rs, rest)
        moments = (p * math.factorial(k) * gammainc(k + 1, x) / self.decay**k for k, p in enumerate(rest, 1))
        return free * math.expm1(-x) + (free * gammainc(2, x) + sum(moments)) / x


_FREE_CURVATURE = 1 / (5 * ALPHA**2)

ON_TOP = Coefficient(ON_TOP_DECAY, ON_TOP_POLYNOMIAL)
CUSP = Coefficient(ON_TOP.decay, (0, *ON_TOP.p))  # a₁ = r_s a₀
ANTIPARALLEL_CURVATURE = Coefficient(0.4617, (0, -0.335594, 0.4377, -0.04928, 0.00443))
PARALLEL_CURVATURE = Coefficient(
    0.7094, (_FREE_CURVATURE, 0.7094 * _FREE_CURVATURE - 0.421873, 0.3542, -0.088, 0.013035)
)
