"""The momentum distribution of the unpolarised electron gas: Sec. II of Toulouse, Phys. Rev. B 72, 035117 (2005)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from srfunc.gas import arguments, stability
from srfunc.gas.modified_gas import ModifiedGas
from srfunc.gas.momentum.g0w0 import G0w0
from srfunc.gas.momentum.gz import Gz
from srfunc.gas.momentum.rpa import Rpa
from srfunc.gas.momentum.screening import Screening, gauss_rule
from srfunc.interaction import Interaction
from srfunc.support import names
from srfunc.support.arrays import Array, read_number

_LEVELS: dict[str, type[G0w0 | Rpa | Gz]] = {"g0w0": G0w0, "rpa": Rpa, "gz": Gz}
_RS_RANGE = (1e-6, 1e3)
# n(k) is flat below _CENTRE and within _SURFACE of either side of k_F, and follows its asymptote beyond _TAIL.
_CENTRE, _SURFACE, _TAIL = 1e-4, 1e-7, 1024.0


@dataclass(frozen=True)
class MomentumDistribution:
    """n(k) of one gas, with its moments. `mu` is infinite for the Coulomb interaction."""

    rs: float
    mu: float
    interaction: Interaction
    level: str
    #: The jump of n(k) at k_F.
    z_factor: float = 1.0
    #: ΔN/N, the fraction of the electrons above k_F.
    excited_fraction: float = 0.0
    #: The relative changes of ⟨k²⟩ and ⟨k⁴⟩ that the interaction brings.
    delta2: float = 0.0
    delta4: float = 0.0
    #: The relative change of the number of electrons. The RPA conserves it; G₀W₀ does not quite.
    number_error: float = 0.0

    def occupation(self, k: ArrayLike) -> Array:
        """n(k) of one spin orbital, for k in units of k_F, in the shape of `k`. At k = 1 it is the jump's middle."""
        points, gas = arguments.read_length(k, "k"), ModifiedGas(self.rs, self.mu, self.interaction)
        step = np.heaviside(1 - points, 0.5)
        if gas.is_free:
            return step
        distinct, places = np.unique(points, return_inverse=True)
        return step + _changes(gas, _LEVELS[self.level](Screening(gas)), distinct)[places].reshape(step.shape)


def momentum_distribution(
    rs: float, mu: float | None = None, level: str = "g0w0", interaction: str | Interaction = "erf"
) -> MomentumDistribution:
    """The momentum distribution of the gas whose electrons feel the long-range `interaction` at `mu`.

    Without `mu` they feel the Coulomb interaction. `level` is "g0w0", "rpa" or, for Coulomb alone, "gz": the fit of
    Gori-Giorgi and Ziesche.
    """
    arguments.read_rs(read_number(rs, "rs"), *_RS_RANGE)
    gas, level = ModifiedGas.read(rs, mu, interaction), names.choose(level, "level", _LEVELS)
    free = MomentumDistribution(gas.rs, gas.mu, gas.interaction, level)
    if gas.is_free:
        return free
    _require_stable(gas)
    screening = Screening(gas)
    solver = _LEVELS[level](screening)
    k, weights = _wavevector_rule(screening)
    shells = weights * k**2 * _changes(gas, solver, k)
    return replace(
        free,
        z_factor=solver.z_factor(),
        excited_fraction=float(3 * shells[k > 1].sum()),  # Eq. 12
        delta2=float(5 * shells @ k**2),  # Eq. 13
        delta4=float(7 * shells @ k**4),  # Eq. 14, relative to ⟨E_K²⟩₀
        number_error=float(3 * shells.sum()),
    )


def _require_stable(gas: ModifiedGas) -> None:
    if stability.least_dielectric(gas) <= 0:
        critical = stability.boundary(gas)
        raise stability.InstabilityError(
            f"There is no momentum distribution for {gas}: its density response is unstable below the critical "
            f"μ = {critical:.6g}. Use a larger μ.",
            critical,
        )


def _wavevector_rule(screening: Screening) -> tuple[Array, Array]:
    """Panels that shrink towards k_F, where the slope of n(k) diverges, and double along the tail."""
    gaps = 3.0 ** -np.arange(1, math.log(500 / max(screening.gas.least_scale, 1e-4), 3))
    bends = [abs(1 + q * factor) for q in screening.soft_mode() for factor in (-1.1, -1, -0.9, 0.9, 1, 1.1)]
    return gauss_rule(np.unique([0, *(1 - gaps), 1, *(1 + gaps), *bends, 3, *2.0 ** np.arange(1, 40)]))


def _changes(gas: ModifiedGas, solver: G0w0 | Rpa | Gz, k: Array) -> Array:
    """n(k) − θ(1 − k)."""

    def change(point: float) -> float:
        if point > _TAIL and not isinstance(solver, Gz):  # first-order pair excitations: (nv/k²)²/2
            return float(gas.fourier(point) / (3 * math.pi**2 * point**2)) ** 2 / 2
        if point == 1:
            return (change(1 - _SURFACE) + change(1 + _SURFACE)) / 2
        return solver.change(max(point, 1 + _SURFACE) if point > 1 else min(max(point, _CENTRE), 1 - _SURFACE))

    return np.array([change(point) for point in k.tolist()])
