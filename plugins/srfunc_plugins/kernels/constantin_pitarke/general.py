"""The dynamic kernel of Constantin, Pitarke, Phys. Rev. B 75, 245127 (2007), Eq. 12. For imaginary frequencies only."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from srfunc import Citation, Kernel, uniform
from srfunc.kernel import Limits, exact_limits
from srfunc.maths import Value, erfc
from srfunc_plugins.kernels.papers import CP07, MCS95
from srfunc_plugins.papers import PW92


class CpGeneral(Kernel):
    name = "cp-general"
    summary = "An error-function effective interaction, with the large-q terms B and C"
    citations: Sequence[Citation] = (CP07, MCS95, PW92)
    rs_range = (0, 15)
    route: Literal["definition", "fit"] = "definition"

    def reduced(self, rs: Value, Q: Value, w: Value) -> Value:
        limits, q = self._limits(rs), Q * uniform.fermi_wavevector(rs)
        return -limits.B * np.expm1(-self._k(rs, w, limits) * q**2) / Q**2 + limits.C / (1 + 1 / q**2)  # Eq. 12

    def transform(self, rs: Value, r: Value, w: Value) -> tuple[Value, Value]:
        """Eq. A5 less 1/r, with the contact term that it omits."""
        limits = self._limits(rs)
        yukawa = limits.C / uniform.fermi_wavevector(rs) ** 2
        return (
            yukawa * np.exp(-r) - limits.B * erfc(r / np.sqrt(4 * self._k(rs, w, limits)))
        ) / r, -4 * math.pi * yukawa

    def _k(self, rs: Value, w: Value, limits: Limits) -> Value:
        kf, c = uniform.fermi_wavevector(rs), limits.D / limits.A  # Eq. 10
        u = w * kf**2  # in hartree, as q above is in 1/bohr
        return limits.A / (limits.B * kf**2) * (1 + self._a(rs, c) * u + c * u**2) / (1 + u**2)  # Eqs. 9, A3

    def _a(self, rs: Value, c: Value) -> Value:
        return np.exp(10.5 / (1 + rs) ** 6.5) + 0.5  # Eq. A4

    def _limits(self, rs: Value) -> Limits:
        limits = exact_limits(rs)  # Eqs. 5, 7, A2
        if self.route == "definition":
            return limits
        n, unit = uniform.density(rs), -(uniform.fermi_wavevector(rs) ** 2) / (4 * math.pi)
        static = 4 * math.pi * -0.0255184916 * n**-0.691590707  # Eq. 6
        fast = -0.114548231 * n**-0.614523371  # Eq. 8
        return limits._replace(A=unit * static, D=unit * fast)

    def coefficients(self, rs: ArrayLike) -> Limits:
        """A, B, C and D as this kernel uses them."""
        return self._limits(self.warn_of_range(rs))


KERNEL = CpGeneral()
