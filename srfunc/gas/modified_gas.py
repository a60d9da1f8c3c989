"""An unpolarised electron gas with any interaction, in the units of the many-body solvers: k_F = 1."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from srfunc import uniform
from srfunc.errors import SrfuncError
from srfunc.gas import arguments
from srfunc.interaction import Interaction, get_interaction
from srfunc.maths import Value
from srfunc.support.arrays import Array, read_number
from srfunc.support.units import mu_number, read_mu

# Below the first of these values of μr_s the gas is free, to rounding, and above the second it is Coulomb's.
_FREE_RANGE, _COULOMB_RANGE = 1e-8, 1e12


@dataclass(frozen=True)
class ModifiedGas:
    """Its electrons repel by the long-range part of `interaction`. `mu` is infinite for Coulomb."""

    rs: float
    mu: float
    interaction: Interaction

    @classmethod
    def read(cls, rs: Any, mu: Any, interaction: str | Interaction) -> ModifiedGas:
        radius = float(arguments.read_rs(read_number(rs, "rs"), 1e-6, 1e6))
        if mu is not None and mu_number(mu) < 0:
            raise SrfuncError(f"mu (μ) cannot be negative; got {mu}. Use 0 for the free gas, or None for Coulomb.")
        return cls(radius, math.inf if mu is None else read_mu(mu), get_interaction(interaction))

    @property
    def kf(self) -> float:
        return uniform.fermi_wavevector(self.rs)

    @property
    def is_free(self) -> bool:
        return self.mu * self.rs < _FREE_RANGE

    @property
    def is_coulomb(self) -> bool:
        return self.mu * self.rs > _COULOMB_RANGE

    @property
    def cutoff(self) -> float:
        """The wave vector, roughly, at which the interaction falls below Coulomb's."""
        return self.mu / (self.interaction.mu_scale * self.kf)

    @property
    def least_scale(self) -> float:
        """The smallest of the Fermi, screening and cutoff wave vectors."""
        return min(1.0, math.sqrt(self.rs), self.cutoff)

    def fourier(self, q: Value) -> Value:
        """v(q), in units of k_F⁻¹."""
        if self.is_coulomb:
            return 4 * math.pi / (self.kf * q**2)
        return self.kf * self._checked("fourier", self.kf * np.asarray(q))

    def potential(self, r: Array) -> Array:
        """v(r), in units of k_F²."""
        return 1 / (self.kf * r) if self.is_coulomb else self._checked("potential", r / self.kf) / self.kf**2

    def _checked(self, method: str, x: Array) -> Array:
        values = np.asarray(getattr(self.interaction, method)(x, self.mu), float)
        if not np.isfinite(values).all():
            raise SrfuncError(
                f"{method}({x[~np.isfinite(values)].flat[0]:g}, mu={self.mu:g}) of the interaction "
                f"{self.interaction.name} is not finite. Write it in a form that holds at any positive argument."
            )
        return values

    def __str__(self) -> str:
        force = "the Coulomb interaction" if self.is_coulomb else f"{self.interaction.name} at μ = {self.mu:g}"
        return f"the gas of rs = {self.rs:g} with {force}"
