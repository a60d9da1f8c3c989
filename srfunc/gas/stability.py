"""Where an interaction's attractive part makes the gas collapse: Appendix D of Toulouse, Savin, Flad 2004."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import optimize

from srfunc.errors import SrfuncError
from srfunc.gas.lindhard import reduced_lindhard
from srfunc.gas.modified_gas import ModifiedGas
from srfunc.gas.pair.exchange_hole import free_structure_factor
from srfunc.maths import Value

Response = Callable[[Value], Value]


class InstabilityError(SrfuncError):
    """The gas has no solution, because the interaction attracts. There is one above `critical_mu`."""

    def __init__(self, message: str, critical_mu: float = math.nan) -> None:
        super().__init__(message)
        self.critical_mu = critical_mu

    @classmethod
    def of(cls, method: str, gas: ModifiedGas, critical_mu: float, digits: int) -> InstabilityError:
        return cls(
            f"{method} has no solution for {gas}: the attraction in v(q) makes it unstable below the critical "
            f"μ = {critical_mu:.{digits}g}. Use a larger μ.",
            critical_mu,
        )


def state_averaged_response(q: Value) -> Value:
    """What stands for the Lindhard function in Eq. D5."""
    return 4 / 3 * (free_structure_factor(q) / q) ** 2


def least_dielectric(gas: ModifiedGas, response: Response = reduced_lindhard) -> float:
    """The least 1 − v(q)χ₀(q, 0) over q. The gas is stable while it is positive."""

    def dielectric(log_q: Value) -> Value:
        return 1 + gas.fourier(np.exp(log_q)) * response(np.exp(log_q)) / math.pi**2

    if gas.mu == 0 or gas.is_coulomb:
        return 1.0
    gas = replace(gas, mu=max(gas.mu, 1e-30))
    grid = math.log(gas.cutoff) + np.linspace(-7, 7, 1401)
    values = dielectric(grid)
    index = int(np.argmin(values))
    if values[index] >= 1:
        return 1.0
    bounds = grid[max(index - 1, 0)], grid[min(index + 1, len(grid) - 1)]
    return min(optimize.minimize_scalar(dielectric, bounds=bounds, options={"xatol": 1e-8}).fun, values[index])


def boundary(gas: ModifiedGas, response: Response = reduced_lindhard) -> float:
    """The μ below which a gas of this density and interaction is unstable, or 0. Attraction grows as μ falls."""

    def margin(log_mu: float) -> float:
        return least_dielectric(replace(gas, mu=math.exp(log_mu)), response)

    low, high = math.log(1e-6 / gas.rs), math.log(1e6 / gas.rs)
    if margin(low) > 0:
        return 0.0
    if margin(high) <= 0:
        raise SrfuncError(f"The gas is unstable at every μ: check that {gas.interaction.name} tends to 4π/q².")
    return math.exp(optimize.brentq(margin, low, high, xtol=1e-12))
