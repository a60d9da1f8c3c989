"""The density at one point, as a formula sees it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from srfunc import uniform
from srfunc.maths import Value


@dataclass(frozen=True, eq=False)
class Density:
    """A formula's first argument. An exchange formula always sees an unpolarised density.

    `n` is above zero, but `n_up` or `n_down` may be exactly zero. `pairs` is n↑n↓/n. `sigma` is |∇n|², and `lapl`
    is ∇²n. The ingredients that a formula reads make it an LDA, a GGA or a Laplacian meta-GGA.
    """

    n: Value
    sigma: Value
    lapl: Value
    spin: uniform.Polarisation
    n_up: Value
    n_down: Value
    pairs: Value
    sigma_up: Value
    sigma_updown: Value
    sigma_down: Value

    @classmethod
    def unpolarised(cls, n: Value, sigma: Value = 0.0, lapl: Value = 0.0) -> Density:
        spin, quarter = uniform.Polarisation.of(0.0), sigma / 4
        return cls(n, sigma, lapl, spin, n / 2, n / 2, n / 4, quarter, quarter, quarter)

    @property
    def zeta(self) -> Value:
        """(n↑ − n↓)/n. For 1 ± ζ, use `spin.up` and `spin.down`."""
        return self.spin.zeta

    @property
    def phi(self) -> Value:
        """[(1 + ζ)^⅔ + (1 − ζ)^⅔]/2."""
        return self.spin.phi(2)

    @property
    def rs(self) -> Value:
        return uniform.seitz_radius(self.n)

    @property
    def kf(self) -> Value:
        return uniform.fermi_wavevector(self.rs)

    @property
    def ks(self) -> Value:
        """The Thomas-Fermi screening wave vector."""
        return np.sqrt(4 / math.pi * self.kf)

    @property
    def gradient(self) -> Value:
        """|∇n|."""
        return np.sqrt(self.sigma)

    @property
    def s2(self) -> Value:
        """s², with s = |∇n|/(2k_F n)."""
        return self.sigma / (2 * self.kf * self.n) ** 2

    @property
    def s(self) -> Value:
        return self.gradient / (2 * self.kf * self.n)

    @property
    def t2(self) -> Value:
        """t², with t = |∇n|/(2φk_s n)."""
        return self.sigma / (2 * self.ks * self.n) ** 2 / self.phi**2

    @property
    def q(self) -> Value:
        """The reduced Laplacian ∇²n/(4k_F² n)."""
        return self.lapl / (4 * self.kf**2 * self.n)
