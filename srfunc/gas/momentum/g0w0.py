"""The G₀W₀ momentum distribution: Dyson's equation on the imaginary axis, with the Fermi level aligned.

The self-energy is a product in imaginary time τ. With the paths of ν and τ turned into the complex plane nothing
oscillates, so that both Fourier transforms are fixed matrices whose error falls exponentially with the step.
"""

from __future__ import annotations

import cmath
import functools
import math

import numpy as np

from srfunc.gas.momentum.rpa import Rpa
from srfunc.gas.momentum.screening import PanelTable, Screening, band_edges, gauss_rule, logarithmic_rule
from srfunc.support.arrays import Array

_TURN_NU, _TURN_TAU = cmath.exp(1j * math.pi / 3), cmath.exp(1j * math.pi / 6)
# The steps differ, so that the sum over τ averages out the error of the sum over ν.
_NU, _NU_WEIGHTS = (_TURN_NU * array for array in logarithmic_rule(1e-11, 1e12, 0.2))
_TAU, _TAU_WEIGHTS = (_TURN_TAU * array for array in logarithmic_rule(1e-10, 1e9, 0.3))
_OMEGA, _OMEGA_WEIGHTS = logarithmic_rule(1e-12, 1e11, 0.48)


@functools.cache
def _transforms() -> tuple[Array, Array, Array]:
    """From U(ν) and its conjugate to U(τ) = 1/2π ∫dν exp(iντ) U(|ν|), and from S(τ) to ∫₀^∞dτ exp(iωτ) S(τ)."""
    forward = _NU_WEIGHTS[:, None] * np.exp(1j * np.outer(_NU, _TAU)) / (2 * math.pi)
    backward = _NU_WEIGHTS.conj()[:, None] * np.exp(-1j * np.outer(_NU.conj(), _TAU)) / (2 * math.pi)
    return forward, backward, _TAU_WEIGHTS[:, None] * np.exp(1j * np.outer(_TAU, _OMEGA))


class G0w0:
    def __init__(self, screening: Screening) -> None:
        self._screening = screening
        self._induced = PanelTable(screening, self._induced_in_time)
        particle, hole = self._self_energy(1.0)
        # Σ(k_F, 0) is real. Its computed imaginary part is quadrature error, which cancels for k near k_F.
        self._fermi_shift = particle[0] + hole[0]

    def z_factor(self) -> float:
        """Both levels have the same slope of Σ(k_F, ω): Z is 1 + slope in the RPA, and 1/(1 − slope) here."""
        return 1 / (2 - Rpa(self._screening).z_factor())

    def change(self, k: float) -> float:
        """n(k) − θ(1 − k) = 1/π ∫₀^∞dω Re (G − G₀)."""
        particle, hole = self._self_energy(k)
        free = 1j * _OMEGA - (k - 1) * (k + 1) / 2
        shift = particle - self._fermi_shift
        # Well above k_F, a G without the hole term is as empty as G₀, and subtracting it keeps the tail's digits.
        if k > 2 and (free[0] - shift[0]).real < free[0].real / 2:
            free, shift = free - shift, np.zeros_like(shift)
        return float(_OMEGA_WEIGHTS @ ((shift + hole) / (free * (free - shift - hole))).real) / math.pi

    def _induced_in_time(self, q: Array) -> Array:
        forward, backward, _ = _transforms()
        induced = self._screening.induced(q, _NU)
        return induced @ forward + induced.conj() @ backward

    def _self_energy(self, k: float) -> tuple[Array, Array]:
        """Σ(k, iω) in two parts: exchange with the correlation through empty states, and that through filled ones."""
        edges = self._screening.panels(k, 0.0, self._screening.far(k))
        q, weights = gauss_rule(edges)
        weights = weights * q / (4 * math.pi**2 * k)
        lower, upper = band_edges(k, q)
        exchange = -weights @ (self._screening.gas.fourier(q) * (np.minimum(upper, 0) - np.minimum(lower, 0)))
        induced = self._induced.on(edges)
        particle, hole = (_band(weights, induced, *band) for band in ((lower, upper), (-upper, -lower)))
        return exchange - particle, hole.conj()


def _band(weights: Array, induced: Array, bottom: Array, top: Array) -> Array:
    """∫dτ exp(iωτ) ∫q dq U(q, τ) ∫dξ exp(−ξτ), over the positive ξ from `bottom` to `top`."""
    used = top > 0
    start = np.maximum(bottom[used], 0)[:, None]
    propagator = _saturating(np.exp, start, 0.0) * _saturating(np.expm1, top[used, None] - start, -1.0)
    return (weights[used] @ (induced[used] * propagator) / -_TAU) @ _transforms()[2]


def _saturating(function: np.ufunc, energies: Array, limit: float) -> Array:
    """function(−Eτ), which is not called where it has reached its limit, or has not yet left its tangent."""
    size, argument = energies * _TAU.real, energies * -_TAU
    result = np.where(size < 1, argument + function(0.0), limit)
    return function(argument, out=result, where=(size > 1e-8) & (size < 40))
