"""The momentum distribution of Daniel and Vosko, Phys. Rev. 120, 2041 (1960): first order in the RPA self-energy."""

from __future__ import annotations

import math

import numpy as np

from srfunc.gas.momentum.screening import PanelTable, Screening, band_edges, gauss_rule, logarithmic_rule

_NU, _NU_WEIGHTS = logarithmic_rule(1e-16, 1e12, 0.45)
# The distance from k_F at which the two sides of the jump are taken.
_SIDE = 1e-9


class Rpa:
    def __init__(self, screening: Screening) -> None:
        self._screening = screening
        self._induced = PanelTable(screening, lambda q: screening.induced(q, _NU) * _NU_WEIGHTS)

    def z_factor(self) -> float:
        return 1 + self.change(1 - _SIDE) - self.change(1 + _SIDE)

    def change(self, k: float) -> float:
        """n(k) − θ(1 − k) = ±1/(4π³k) ∫q dq ∫dν U [Δ₁/(ν² + Δ₁²) − Δ₂/(ν² + Δ₂²)]."""
        edges = self._screening.panels(k, abs(k - 1), k + 1 if k > 1 else self._screening.far(k))
        q, weights = gauss_rule(edges)
        xi = (k - 1) * (k + 1) / 2
        lower, upper = band_edges(k, q[:, None])
        first, second = (xi, xi - lower) if k > 1 else (np.maximum(lower, 0) - xi, upper - xi)
        lorentzians = (second - first) * (first * second - _NU**2) / ((_NU**2 + first**2) * (_NU**2 + second**2))
        integral = float((weights * q) @ (self._induced.on(edges) * lorentzians).sum(axis=1))
        return (integral if k > 1 else -integral) / (4 * math.pi**3 * k)
