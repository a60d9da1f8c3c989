"""The static kernel of Toulouse, Phys. Rev. B 72, 035117 (2005), for the Coulomb and long-range erf interactions."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import sici, spherical_jn

from srfunc import Interaction, Kernel, SrfuncError, uniform
from srfunc.kernel import trace_once
from srfunc.maths import Value, derivative
from srfunc_plugins.kernels.alda import compressibility, long_range_correlation, long_range_energy
from srfunc_plugins.kernels.papers import T05
from srfunc_plugins.kernels.toulouse import fits
from srfunc_plugins.papers import TSF04, VWN80


class Coefficients(NamedTuple):
    A: Value
    B: Value
    C: Value


class Moments(NamedTuple):
    delta2: Value
    delta4: Value


@trace_once
def _from_energy(rs: Value, mu: Value | None, *, interaction: Interaction) -> tuple[Value, Value]:
    """δ₂, and the first term of B."""
    kinetic = -derivative(lambda r: r * long_range_correlation(r, mu, interaction), rs)  # Eq. A5
    if mu is None:
        on_top = 2 / 3 * (1 - uniform.on_top_gp(rs))  # Eq. 20
    else:
        kinetic += mu * derivative(lambda m: long_range_correlation(rs, m, interaction), mu)  # Eq. A6
        slope = derivative(lambda m: long_range_energy(rs, m, interaction), mu)
        on_top = -2 * mu**3 / (3 * math.pi * uniform.density(rs)) * slope  # Eq. 23
    return 10 / (3 * uniform.fermi_wavevector(rs) ** 2) * kinetic, on_top


class Toulouse(Kernel):
    name = "toulouse"
    summary = "A step between the exact static limits, for the Coulomb and erf interactions"
    citations = (T05, TSF04, VWN80)
    rs_range, mu_range = (0.1, 10), (0.1, 30)
    route: Literal["definition", "fit"] = "definition"
    delta4: Literal["g0w0", "rpa", "gz"] | Callable[[Value, Value], Value] = "g0w0"

    def reduced(self, rs: Value, Q: Value, mu: Value) -> Value:
        A, B, C = self._coefficients(rs, mu)
        return np.minimum(A, C + B / Q**2)  # Eq. 24

    def corner(self, rs: Value, mu: Value) -> Value:
        A, B, C = self._coefficients(rs, mu)
        return np.sqrt(B / (A - C))  # √γ

    def transform(self, rs: Value, r: Value, mu: Value) -> tuple[Value, Value]:
        if problem := self.doubt(rs, mu):
            raise SrfuncError(f"{problem} It has no real-space form there: raise μ or change rs.")
        (A, B, C), kf = self._coefficients(rs, mu), uniform.fermi_wavevector(rs)
        k = self.corner(rs, mu) * kf
        # Eq. 26, with sin x − x cos x = x² j₁(x)
        ripple = 2 * (C - A) * (k / kf) ** 2 / math.pi * spherical_jn(1, k * r)
        return (ripple - B * (1 - 2 / math.pi * sici(k * r)[0])) / r, -4 * math.pi * C / kf**2

    def _coefficients(self, rs: Value, mu: Value) -> Coefficients:
        if self.route == "fit":
            return Coefficients(*(fits.coulomb(rs) if mu is None else fits.erf(rs, mu)))
        (A,) = compressibility(rs, mu, interaction=self.interaction)  # Eqs. 18, 21
        delta2, on_top = _from_energy(rs, mu, interaction=self.interaction)
        s = 3 * math.pi * uniform.fermi_wavevector(rs) / 4  # k_F⁴/ω_p²
        B = on_top + s * (12 * self._delta4(rs, mu) / 35 - 4 * (2 * delta2 + delta2**2) / 25)  # Eqs. 20, 23
        return Coefficients(A, B, s * delta2 / 5)  # Eqs. 19, 22

    def _delta4(self, rs: Value, mu: Value) -> Value:
        return self.delta4(rs, mu) if callable(self.delta4) else fits.delta4(rs, mu, self.delta4)

    def coefficients(self, rs: ArrayLike) -> Coefficients:
        """A, B and C of Eqs. 16 and 17."""
        return Coefficients(*self.combine(self._coefficients, rs, 3))

    def moments(self, rs: ArrayLike) -> Moments:
        """δ₂ from the virial theorem, and δ₄ from its parametrisation."""

        def both(rs: Value, mu: Value) -> tuple[Value, Value]:
            return _from_energy(rs, mu, interaction=self.interaction)[0], self._delta4(rs, mu)

        return Moments(*self.combine(both, rs, 2))

    def doubt(self, rs: Value, mu: Value) -> str | None:
        A, B, C = self._coefficients(rs, mu)
        for broken, how in ((B <= 0, "B ≤ 0, so it diverges at q = 0"), (A <= C, "A ≤ C, so it is just the ALDA")):
            if np.any(broken):
                span = "rs ≤ 10" if mu is None else "μ·rs > 1 with rs ≤ 10"
                return f"{self.label} needs B > 0 and A > C, as for {span}. At rs = {rs[broken].flat[0]:g}, {how}."
        return None

    def validate(self) -> None:
        if self.route == "fit" and self.delta4 != "g0w0":
            raise SrfuncError("The fit of B in toulouse was made with delta4=g0w0. For another, use route=definition.")
        if self.delta4 == "gz" and not self.is_coulomb:
            raise SrfuncError("delta4=gz exists for the Coulomb interaction only. With mu, use g0w0 or rpa.")


KERNEL = Toulouse()
