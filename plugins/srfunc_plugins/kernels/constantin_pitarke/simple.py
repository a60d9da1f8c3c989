"""Eq. 4 of Constantin, Pitarke, Phys. Rev. B 75, 245127 (2007): their Eq. 12 with B = 1, C = 0 and another a."""

import numpy as np

from srfunc.kernel import Limits
from srfunc.maths import Value
from srfunc_plugins.kernels.constantin_pitarke.general import CpGeneral
from srfunc_plugins.kernels.papers import CP07
from srfunc_plugins.papers import PW92


class CpSimple(CpGeneral):
    name = "cp-simple"
    summary = "An error-function effective interaction whose range depends on the frequency"
    citations = (CP07, PW92)

    def _a(self, rs: Value, c: Value) -> Value:
        return 6 * np.sqrt(c)  # Eq. 11

    def _limits(self, rs: Value) -> Limits:
        return super()._limits(rs)._replace(B=np.ones_like(rs)[()], C=np.zeros_like(rs)[()])


KERNEL = CpSimple()
