"""The density at one point, as a formula sees it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from srfunc import uniform
from srfunc.functional.ingredients import layout
from srfunc.maths import Value


@dataclass(frozen=True, eq=False)
class Density:
    """A formula's first argument. An exchange formula always sees an unpolarised density.

    `n` is above zero, but `n_up` or `n_down` may be exactly zero. `pairs` is n↑n↓/n. `sigma` is |∇n|², `lapl` is
    ∇²n, and `tau` is ½Σ|∇φ|². `ontop` is the on-top pair density of opposite spins, n↑n↓ for a determinant. The
    ingredients that a formula reads make it an LDA, a GGA or a meta-GGA.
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
    #: The further ingredients, by the names of the attributes that they are read as.
    _others: tuple[tuple[str, Value], ...] = ()
    _doubled: tuple[Density, Density] | None = None

    @classmethod
    def unpolarised(cls, n: Value, sigma: Value = 0.0, lapl: Value = 0.0, **others: Value) -> Density:
        spin, quarter = uniform.Polarisation.of(0.0), sigma / 4
        halves = {
            f"{name}_{side}": value / 2
            for name, value in {"lapl": lapl, **others}.items()
            for side in ("up", "down")
            if layout.columns(name, 2) == 2
        }
        return cls(n, sigma, lapl, spin, n / 2, n / 2, n / 4, quarter, quarter, quarter, (*(others | halves).items(),))

    def __getattr__(self, name: str) -> Value:
        try:
            return dict(self._others)[name]
        except KeyError:
            raise AttributeError(f"'Density' object has no attribute {name!r}", name=name, obj=self) from None

    @property
    def doubled(self) -> tuple[Density, Density]:
        """For each spin, the unpolarised density of twice that spin. An empty spin gets a harmless stand-in."""
        return self._doubled or (self, self)

    def spin_sum(self, energy: Callable[[Density], Value]) -> Value:
        """Σ (n_σ/n) energy(twice that spin), over the occupied spins: the spin scaling of an energy per particle."""
        if self._doubled is None:
            return energy(self)
        spins = zip((self.n_up, self.n_down), self._doubled, strict=True)
        return sum(np.where(n > 0, twice.n * energy(twice) / 2, 0) for n, twice in spins) / self.n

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

    @property
    def tau_uniform(self) -> Value:
        """The τ of the unpolarised uniform gas of this density."""
        return 0.3 * self.kf**2 * self.n

    @property
    def tau_weizsaecker(self) -> Value:
        """The τ of one orbital with this density, |∇n|²/8n."""
        return self.sigma / (8 * self.n)
