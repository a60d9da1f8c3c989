"""The pair-distribution model of Gori-Giorgi, Perdew, Phys. Rev. B 66, 165118 (2002), for any r_s and ζ.

Every function broadcasts over rs, zeta and its last argument. `averaged` asks for the average over the coupling
constant. The hole's u² coefficient is srfunc's reconstruction, so the authors' routine gives slightly other numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from srfunc import uniform
from srfunc.errors import SrfuncError
from srfunc.gas import arguments
from srfunc.gas.pair.correlation_hole import CorrelationHole
from srfunc.gas.pair.exchange_hole import exchange_pair_distribution, exchange_structure_factor
from srfunc.gas.pair.spin_resolution import antiparallel_correlation
from srfunc.maths import Value
from srfunc.support import names
from srfunc.support.arrays import Array, common_shape, read_number

Spins: TypeAlias = Literal["all", "antiparallel", "parallel"]
Energy: TypeAlias = Callable[[float], float] | float | None

# Each kind of pair as a sum of the whole hole and the ↑↓ hole: Eq. 44 at ζ = 0.
_SPIN_WEIGHTS = {"all": (1, 0), "antiparallel": (0, 1), "parallel": (2, -1)}


def _spin_weights(spins: str, zeta: Array) -> tuple[int, int]:
    weights = _SPIN_WEIGHTS[names.choose(spins, "spins", _SPIN_WEIGHTS)]
    if weights[1] and zeta.any():
        raise SrfuncError(
            'The model resolves the spins only at zeta = 0: elsewhere their long-range parts are unknown. Use "all".'
        )
    return weights


def _energy_function(energy: Energy, averaged: bool) -> Callable[[float], float]:
    if energy is None:
        return antiparallel_correlation
    if not callable(energy) and not averaged:
        raise SrfuncError(
            "The hole at full coupling needs the slope of antiparallel_energy. Pass a function of rs, or averaged=True."
        )

    def checked(rs: float) -> float:
        value = read_number(energy(rs) if callable(energy) else energy, "antiparallel_energy")
        if not math.isfinite(value):
            raise SrfuncError(f"antiparallel_energy must be finite, but is {value} at rs = {rs:g}.")
        return value

    return checked


def _over_gases(function: Callable[[float, float, Array], Array], rs: Array, zeta: Array, **points: Array) -> Value:
    """Call function(rs, zeta, points) once for each distinct gas."""
    shape = common_shape(rs=rs, zeta=zeta, **points)
    (x,) = (np.broadcast_to(values, shape).ravel() for values in points.values())
    gases, labels = np.unique(rs + 1j * zeta, return_inverse=True)
    labels = np.broadcast_to(labels.reshape(np.broadcast(rs, zeta).shape), shape).ravel()
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels, minlength=len(gases))))
    result = np.empty(len(x))
    for gas, group in zip(gases, groups[:-1], strict=True):
        result[group] = function(float(gas.real), float(gas.imag), x[group])
    return result.reshape(shape)[()]


def _evaluate(
    quantity: Callable[[CorrelationHole, Array], Array],
    rs: Value,
    zeta: Value,
    averaged: bool,
    spins: str,
    energy: Energy,
    **points: Array,
) -> Value:
    rs, zeta = arguments.read_rs(rs), arguments.read_zeta(zeta)
    weights = _spin_weights(spins, zeta)
    if energy is not None and not weights[1]:
        raise SrfuncError(
            'antiparallel_energy acts only with spins="antiparallel" or "parallel". Add that, or drop it.'
        )
    holes = [pair for pair in zip(weights, (None, _energy_function(energy, averaged)), strict=True) if pair[0]]

    def one_gas(rs: float, zeta: float, x: Array) -> Value:
        return sum(weight * quantity(CorrelationHole(rs, zeta, averaged, kind), x) for weight, kind in holes)

    return _over_gases(one_gas, rs, zeta, **points)


def pair_correlation(
    rs: Value,
    zeta: Value,
    y: Value,
    averaged: bool = False,
    *,
    spins: Spins = "all",
    antiparallel_energy: Energy = None,
) -> Value:
    """g_c at y = k_F u: Eqs. 4 and 21.

    At ζ = 0, `spins` picks the "antiparallel" or "parallel" pairs, whose mean is the whole. `antiparallel_energy` is
    their ε_c↑↓ as a function of r_s (a number will do if `averaged`); the default is `antiparallel_correlation`.
    """
    y = arguments.read_length(y, "y")
    return _evaluate(CorrelationHole.pair_correlation, rs, zeta, averaged, spins, antiparallel_energy, y=y)


def correlation_structure_factor(
    rs: Value,
    zeta: Value,
    q: Value,
    averaged: bool = False,
    *,
    spins: Spins = "all",
    antiparallel_energy: Energy = None,
) -> Value:
    """S_c at q = k/k_F: the integral in Eq. 5, of the g_c that `pair_correlation` gives with the same keywords."""
    q = arguments.read_length(q, "q")
    return _evaluate(CorrelationHole.structure_factor, rs, zeta, averaged, spins, antiparallel_energy, q=q)


def pair_distribution(
    rs: Value,
    zeta: Value,
    y: Value,
    averaged: bool = False,
    *,
    spins: Spins = "all",
    antiparallel_energy: Energy = None,
) -> Value:
    """g = g_x + g_c at y = k_F u. The exchange is the smooth one, whose tail cancels that of g_c."""
    correlation = pair_correlation(rs, zeta, y, averaged, spins=spins, antiparallel_energy=antiparallel_energy)
    whole, antiparallel = _spin_weights(spins, np.asarray(zeta))
    return whole * exchange_pair_distribution(zeta, y, smooth=True) + antiparallel + correlation


def structure_factor(rs: Value, zeta: Value, q: Value, averaged: bool = False) -> Value:
    """S = S_x + S_c at q = k/k_F, with the smooth exchange."""
    return correlation_structure_factor(rs, zeta, q, averaged) + exchange_structure_factor(zeta, q, smooth=True)


def _kinetic_energy_analysis(rs: float, zeta: float, q: Array) -> Array:
    # Closer to 0, the limit of Eq. 48 has more digits than the difference.
    result, away = np.full_like(q, math.sqrt(3 / rs**3) / 4), q > 1e-4 * min(1, math.sqrt(rs))
    mean, physical = (CorrelationHole(rs, zeta, averaged).structure_factor(q[away]) for averaged in (True, False))
    result[away] = 2 * uniform.fermi_wavevector(rs) / (3 * math.pi) * (mean - physical) / q[away] ** 2
    return result


def kinetic_energy_analysis(rs: Value, zeta: Value, q: Value) -> Value:
    """T_c of Eq. 47 at q = k/k_F, in hartree. The kinetic energy of correlation is t_c = (3/2) ∫ q² T_c dq."""
    rs, zeta, q = arguments.read_rs(rs), arguments.read_zeta(zeta), arguments.read_length(q, "q")
    return _over_gases(_kinetic_energy_analysis, rs, zeta, q=q)
