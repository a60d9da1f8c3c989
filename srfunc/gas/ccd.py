"""Ring coupled-cluster doubles: Appendix B of Toulouse, Savin, Flad, Int. J. Quantum Chem. 100, 1047 (2004).

Eq. B3 factorises into t = −v h_i h_j/3π²(Δ_i + Δ_j), with Δ = q·k + q²/2 and h known in closed form. So nothing is
iterated, and the Fermi sea is cut into slices across q, on each of which Δ is constant. Units are k_F = 1.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import integrate, interpolate

from srfunc.errors import warn
from srfunc.gas import stability
from srfunc.gas.lindhard import reduced_lindhard
from srfunc.gas.modified_gas import ModifiedGas
from srfunc.gas.quadrature import crowded_rule
from srfunc.interaction import Interaction
from srfunc.support.arrays import Array

# Gauss nodes across the Fermi sea, for about 1e-8 hartree. Without screening, small q matters and needs more.
_SCREENED_ORDER, _BARE_ORDER, _ANGLE_ORDER, _SLOPE_ORDER = 12, 20, 12, 100
_FREQUENCY_STEP = 0.4
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class RingCCD:
    """Energies per particle, in hartree: `direct` is the RPA (Eq. B5), and `exchange` the screened exchange (B6)."""

    direct: float
    exchange: float

    @property
    def energy(self) -> float:
        """The correlation energy, Eq. B4."""
        return self.direct + self.exchange


def _slices(q: float, order: int) -> tuple[Array, Array, Array, Array]:
    """The holes k with |k + q| > 1, as annuli: their Δ, weight, and outer and inner squared radii."""
    edges = np.array([-q / 2, 1 - q, 1.0] if q < 2 else [-1.0, 1.0])
    widths = np.diff(edges)[:, None]
    nodes, weights = crowded_rule(order)
    x, weights = (edges[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()
    return q * (x + q / 2), weights, np.maximum(1 - x**2, 0), np.maximum(1 - (x + q) ** 2, 0)


def _frequencies(gas: ModifiedGas, q: float, delta: Array) -> Array:
    return np.exp(np.arange(math.log(delta.min()) - 14, math.log(q + q * q + math.sqrt(gas.rs)) + 10, _FREQUENCY_STEP))


def _screening(gas: ModifiedGas, q: float, v: float, delta: Array) -> Array:
    """h = 1 + 6π²T, from ln h(Δ) = −(1/π) ∫ dω Δ/(Δ² + ω²) ln[1 − vχ₀(q, iω)]."""
    omega = _frequencies(gas, q, delta)
    weights = _FREQUENCY_STEP * omega * np.log1p(v * reduced_lindhard(q, omega) / math.pi**2)
    return np.exp(-delta / math.pi * (1 / (delta[:, None] ** 2 + omega**2) @ weights))


def _screening_slope(gas: ModifiedGas, q: float, v: float, delta: Array) -> Array:
    """The derivative of ln h by a gap that adds to every Δ, those in χ₀ too."""
    omega, column = _frequencies(gas, q, delta), delta[:, None]
    x = v * reduced_lindhard(q, omega) / math.pi**2
    moved = (omega**2 - column**2) / (column**2 + omega**2) ** 2 * np.log1p(x)
    weakened = column / (column**2 + omega**2) * v * _lindhard_slope(q, omega) / (math.pi**2 * (1 + x))
    return -_FREQUENCY_STEP / math.pi * (moved + weakened) @ omega


def _lindhard_slope(q: float, omega: Array) -> Array:
    """The Lindhard function is (1/2π) ∫ area Δ/(Δ² + ω²) over the slices. This is its derivative by a gap."""
    delta, weights, outer, inner = _slices(q, _SLOPE_ORDER)
    square = delta[:, None] ** 2
    return weights * (outer - inner) / 2 @ ((omega**2 - square) / (square + omega**2) ** 2)


def _primitive(gas: ModifiedGas) -> Callable[[Array], Array]:
    """U = ∫ v d(p²), as a function of ln p²."""
    log_p2 = np.arange(2 * math.log(gas.least_scale) - 40, 30, 0.04)
    return interpolate.CubicSpline(log_p2, np.exp(log_p2) * gas.fourier(np.exp(log_p2 / 2))).antiderivative()


def _between_discs(primitive: Callable[[Array], Array], z2: Array, a2: Array, b2: Array) -> Array:
    """v integrated over two coaxial discs, of squared radii a2 and b2, that are √z2 apart."""
    result, real = np.zeros_like(z2), a2 * b2 > 0
    z2, a, b = z2[real, None], np.sqrt(a2[real, None]), np.sqrt(b2[real, None])
    angles, weights = (math.pi * part for part in crowded_rule(_ANGLE_ORDER))
    s2 = (a - b) ** 2 + 4 * a * b * np.sin(angles / 2) ** 2
    mean = (primitive(np.log(z2 + s2)) - primitive(np.log(z2))) / s2
    result[real] = 2 * math.pi * (a * b) ** 2 * mean @ (weights * np.sin(angles) ** 2)
    return result


def _integrands(
    gas: ModifiedGas, primitive: Callable[[Array], Array], q: float, screened: bool, by_gap: bool = False
) -> Array:
    """What ln q contributes to Eqs. B5 and B6, or to their derivatives by a gap above the Fermi sea."""
    v = float(gas.fourier(q))
    if abs(v) * q**2 * gas.kf < 1e-15:
        return np.zeros(2)
    delta, weights, outer, inner = _slices(q, _SCREENED_ORDER if screened else _BARE_ORDER)
    if screened:
        weights = weights * _screening(gas, q, v, delta)
    i, j = np.triu_indices(len(delta))
    amplitudes = np.where(i == j, 1, 2) * v * weights[i] * weights[j] / (delta[i] + delta[j])
    if by_gap:
        slope = _screening_slope(gas, q, v, delta)
        amplitudes *= (slope[i] + slope[j] - 2 / (delta[i] + delta[j])) / gas.kf**2
    z2, area = ((delta[i] + delta[j]) / q) ** 2, math.pi * (outer - inner)
    discs = ((1, outer), (-1, inner))
    crossed = sum(s * t * _between_discs(primitive, z2, a2[i], b2[j]) for s, a2 in discs for t, b2 in discs)
    sums = np.array([-2 * v * area[i] * area[j], crossed]) @ amplitudes
    return 12 * math.pi**3 / (2 * math.pi) ** 9 * gas.kf**2 * q**3 * sums


def _energies(gas: ModifiedGas, screened: bool, by_gap: bool = False) -> RingCCD:
    if gas.is_free:
        return RingCCD(0.0, 0.0)
    primitive = _primitive(gas)
    # The integrands fall as q² and q⁻³, and have a kink at q = 2.
    low, high = math.log(gas.least_scale) - 10, 7 + math.log(max(gas.rs, 1)) / 4
    (direct, exchange), error = integrate.quad_vec(
        lambda log_q: _integrands(gas, primitive, math.exp(log_q), screened, by_gap),
        low,
        high,
        points=[low + 7, math.log(gas.least_scale) - 1, math.log(2), 2.5],
        epsrel=_TOLERANCE,
        quadrature="gk15",
        limit=60,
    )
    if not error < 100 * _TOLERANCE * abs(direct):
        message = f"Ring CCD for {gas} is good only to {error:.0e} hartree. Is the interaction's fourier() smooth?"
        warn(message)
    return RingCCD(float(direct), float(exchange))


def first_order_structure(q: Array) -> tuple[Array, Array]:
    """The direct and exchange parts of the exact S_c/r_s of the Coulomb gas at r_s → 0, for q > 0.

    They are the derivatives of the second-order energy by v(q).
    """
    gas = ModifiedGas.read(1.0, None, "erf")
    primitive = _primitive(gas)
    integrands = np.array([_integrands(gas, primitive, float(point), screened=False) for point in q])
    direct, exchange = 8 * math.pi**2 * integrands.T / (gas.kf**2 * q**3 * gas.fourier(q))
    return direct, exchange


def failure(gas: ModifiedGas) -> stability.InstabilityError:
    """Why there is no solution."""
    return stability.InstabilityError.of("Ring CCD", gas, stability.boundary(gas), digits=6)


def solve(gas: ModifiedGas) -> RingCCD | None:
    """None if the gas is unstable."""
    return _energies(gas, screened=True) if stability.least_dielectric(gas) > 0 else None


def ring_ccd(rs: float, mu: float | None = None, interaction: str | Interaction = "erf") -> RingCCD:
    """The correlation energy of the unpolarised gas with the long-range interaction, or Coulomb's if `mu` is None.

    Raises `InstabilityError`, with the critical μ, where the interaction's attraction makes the gas unstable.
    """
    gas = ModifiedGas.read(rs, mu, interaction)
    if (solution := solve(gas)) is None:
        raise failure(gas)
    return solution


def ring_ccd_excited_fraction(rs: float, mu: float | None = None, interaction: str | Interaction = "erf") -> float:
    """ΔN/N, the fraction of the electrons above k_F: the slope of `ring_ccd`'s energy as their levels are raised."""
    gas = ModifiedGas.read(rs, mu, interaction)
    if stability.least_dielectric(gas) <= 0:
        raise failure(gas)
    return _energies(gas, screened=True, by_gap=True).energy


def second_order_exchange(rs: float, mu: float | None = None, interaction: str | Interaction = "erf") -> float:
    """Eq. B6 with unscreened amplitudes. For Coulomb it is ln 2/6 − 3ζ(3)/4π², at any density."""
    return _energies(ModifiedGas.read(rs, mu, interaction), screened=False).exchange
